/** Adjacent string literals, and the replacement fields of f-strings and t-strings. */
import type { Expression, FormattedValue, StringLiteral } from "../ast.ts";
import { BACKSLASH, CLOSE_BRACE, codeAt, isLineBreak, OPEN_BRACE } from "../lexer/characters.ts";
import { Scanner } from "../lexer/scanner.ts";
import type { Source } from "../lexer/source.ts";
import {
  interpolatedEscapeEnd,
  isInterpolated,
  nestsTooDeeply,
  prefixBefore,
  quoteLength,
} from "../lexer/string-ends.ts";
import { LIMITS } from "../limits.ts";
import { findEscapeFault, resolveEscapes } from "./escapes.ts";
import { valueList } from "./expressions.ts";
import { compact, NONE, Parser, TooDeep } from "./parser.ts";
import { withLeftovers } from "./recovery.ts";

class LazyString implements StringLiteral {
  declare readonly kind: "String";
  declare readonly start: number;
  declare readonly end: number;
  declare readonly isBytes: boolean;
  /** The source, until the value takes its place. */
  #value: Source | string;

  constructor(source: Source, start: number, end: number, isBytes: boolean) {
    this.kind = "String";
    this.start = start;
    this.end = end;
    this.isBytes = isBytes;
    this.#value = source;
  }

  get value(): string {
    if (typeof this.#value === "string") return this.#value;
    const scanner = new Scanner(this.#value, this.end, true);
    let value = "";
    for (scanner.seek(this.start); scanner.token === "string"; scanner.next()) {
      const content = scanner.text.slice(contentStart(scanner), contentEnd(scanner)).replace(/\r\n?/g, "\n");
      value += prefixOf(scanner).includes("r") ? content : resolveEscapes(content, this.isBytes);
    }
    this.#value = value;
    return value;
  }
}

const prefixOf = (s: Scanner): string => (s.quote === s.start ? "" : prefixBefore(s.text, s.quote));
const contentStart = (s: Scanner): number => s.quote + quoteLength(s.text, s.quote, s.end);
const contentEnd = (s: Scanner): number => s.end - (s.isClosed ? quoteLength(s.text, s.quote, s.end) : 0);

export function strings(p: Parser): Expression {
  const { start } = p;
  const firstPrefix = prefixOf(p);
  const isBytes = firstPrefix !== "" && firstPrefix.includes("b");
  const isTemplate = firstPrefix !== "" && firstPrefix.includes("t");
  let fields: FormattedValue[] | undefined;
  do {
    const prefix = prefixOf(p);
    if (prefix !== firstPrefix) {
      if (prefix.includes("b") !== isBytes) p.reportHere("Bytes cannot be joined to a string");
      if (prefix.includes("t") !== isTemplate) p.reportHere("A t-string can only be joined to t-strings");
    }
    if (isInterpolated(prefix)) {
      fields ??= [];
      interpolated(p, prefix, fields);
    } else {
      checkText(p, contentStart(p), contentEnd(p), prefix);
    }
    p.next();
  } while (p.token === "string");
  if (fields === undefined) return new LazyString(p.source, start, p.lastEnd, isBytes);
  return { kind: isTemplate ? "TemplateStr" : "JoinedStr", start, end: p.lastEnd, fields: compact(fields) };
}

function checkText(p: Parser, start: number, end: number, prefix: string): void {
  const content = p.text.slice(start, end);
  const isBytes = prefix !== "" && prefix.includes("b");
  const wide = isBytes ? content.search(/[\x80-\uffff]/) : -1;
  if (wide >= 0) p.report(start + wide, start + wide + 1, "Bytes can only hold ASCII characters");
  if (!content.includes("\\") || prefix.includes("r")) return;
  const fault = findEscapeFault(content, isBytes);
  if (fault) p.report(start + fault.index, start + fault.index + fault.length, fault.message);
}

/** The scanner has found the literal's end. A parser of its own reads the inside, and cannot run past that. */
function interpolated(outer: Parser, prefix: string, fields: FormattedValue[]): void {
  // Such a literal was scanned as plain text, so its fields would give a misleading error.
  if (nestsTooDeeply(outer.text, outer.quote, outer.limit, prefix)) throw tooManyFields();
  const p = new Parser(outer.source, contentEnd(outer), true);
  p.errors = outer.errors;
  p.quietUntil = outer.quietUntil;
  p.depth = outer.depth;
  p.fields = outer.fields;
  const isOneLine = contentStart(outer) === outer.quote + 1;
  literalText(p, contentStart(outer), { prefix, isOneLine, outerFields: outer.fields }, fields, false);
  outer.quietUntil = p.quietUntil;
  outer.deepest = Math.max(outer.deepest, p.deepest);
}

const tooManyFields = (): TooDeep => new TooDeep("replacement fields", LIMITS.interpolations);

interface Literal {
  readonly prefix: string;
  readonly isOneLine: boolean;
  /** How many fields are open around the literal. */
  readonly outerFields: number;
}

/** Reads text and the fields in it, to the literal's end or to that of a format specification. */
function literalText(
  p: Parser,
  start: number,
  literal: Literal,
  fields: FormattedValue[],
  isSpec: boolean,
): number {
  const { text, limit } = p;
  let textStart = start;
  let at = start;
  while (at < limit) {
    const code = text.charCodeAt(at);
    if (isSpec && (code === CLOSE_BRACE || (literal.isOneLine && isLineBreak(code)))) break;
    if (code === BACKSLASH) {
      at = Math.min(interpolatedEscapeEnd(text, at, limit, literal.prefix), limit);
    } else if (code !== OPEN_BRACE && code !== CLOSE_BRACE) {
      at++;
    } else if (!isSpec && codeAt(text, at + 1, limit) === code) {
      at += 2;
    } else if (code === CLOSE_BRACE) {
      p.report(at, ++at, "A '}' in the text is written '}}'");
    } else {
      checkText(p, textStart, at, literal.prefix);
      const added = field(p, at, literal);
      fields.push(added);
      textStart = at = added.end;
    }
  }
  checkText(p, textStart, at, literal.prefix);
  return at;
}

function field(p: Parser, start: number, literal: Literal): FormattedValue {
  if (++p.fields > LIMITS.interpolations) throw tooManyFields();
  if (p.fields - literal.outerFields > 3)
    p.report(start, start + 1, "Format specifications are nested too deeply");
  p.seek(start + 1);
  const value = withLeftovers(p, valueList(p), endsFieldExpression);
  const isDebug = p.eat("=");
  const conversion = p.eat("!") ? conversionLetter(p) : undefined;
  let specFields: readonly FormattedValue[] = NONE;
  if (p.at(":") || p.at(":=")) {
    const nested: FormattedValue[] = [];
    p.seek(literalText(p, p.start + 1, literal, nested, true));
    specFields = compact(nested);
  }
  if (!p.at("}")) p.reportHere("Expected '}' to close the replacement field");
  while (!p.at("}") && !p.at("newline")) p.skipGroup();
  p.fields--;
  return { kind: "FormattedValue", start, end: p.end, value, isDebug, conversion, specFields };
}

function endsFieldExpression({ token }: Parser): boolean {
  return token === "}" || token === ":" || token === "!" || token === "=" || token === ":=";
}

function conversionLetter(p: Parser): string | undefined {
  const letter = p.token === "name" && p.start === p.lastEnd ? p.word : undefined;
  if (letter !== "s" && letter !== "r" && letter !== "a")
    p.reportHere("Expected 's', 'r' or 'a' right after '!'");
  p.eat("name");
  return letter;
}
