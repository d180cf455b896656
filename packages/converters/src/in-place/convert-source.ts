/**
 * Converts the docstrings of a Python file where they stand.
 *
 * No writer is trusted. Each draft (`restyle.ts`) is spelled as the old literal was (`literal.ts`), parsed
 * again as Python and then as a docstring, and taken only if it gives the old model, fits the line, and would
 * be left alone by a second run. The hard cases are escapes, doctests that cannot be wrapped, and text that
 * one style can hold and another cannot. Where no draft passes, the docstring stays, with the reason.
 */
import { type Docstring, type ParseOptions, parseDocstring } from "@pylair/docstring";
import {
  docstringOf,
  LineMap,
  parse,
  parseExpression,
  type StringLiteral,
  tokenize,
  walk,
} from "@pylair/parser";
import { longLines } from "../wrap.ts";
import { DocstringLiteral } from "./literal.ts";
import { draftsOf, firstDifference, needsRestyling, type TargetStyle } from "./restyle.ts";

export interface ConvertOptions extends Pick<ParseOptions, "customSections" | "google" | "numpy"> {
  readonly style: TargetStyle;
  /** No line gets longer than this. The default is 88. */
  readonly lineLength?: number;
}

export interface LeftDocstring {
  /** From 1, in the text that was given. */
  readonly line: number;
  readonly reason: string;
}

export interface ConvertedSource {
  readonly text: string;
  /** How many docstrings have changed. */
  readonly converted: number;
  readonly left: readonly LeftDocstring[];
}

type Outcome = { readonly written: string } | { readonly reason: string } | undefined;

const DEFAULT_LINE_LENGTH = 88;
const TAB_WIDTH = 4;
/** The docstring parser takes a tab for this many columns. */
const TAB_STEP = 8;
/** What a decorator or a loop fills in later is written in the old style, and for the old indentation. */
const PLACEHOLDER = /^[ \t]*(%(?:\([^()\n]+\))?s|\{\w*\}|\$\{?\w+\}?)\\?[ \t]*$/m;
/** The model has no place for this option of `.. attribute::`. */
const UNMODELLED = /^[ \t]*:no-?index:/gm;

const withoutTabs = (text: string): string => text.replaceAll("\t", " ".repeat(TAB_WIDTH));

const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether each line that is too long is what became of one that was too long already. */
function addsNoLongLine(before: string, after: string, limit: number): boolean {
  const [old = [], now = []] = [before, after].map((text) =>
    longLines(withoutTabs(text).replace(/\r\n?/g, "\n"), limit),
  );
  const known = new Set(old.flatMap(wordsOf));
  return (
    now.length <= old.length &&
    now.every((line) =>
      wordsOf(line)
        .slice(-1)
        .every((word) => known.has(word)),
    )
  );
}

/** doctest turns tabs into spaces before it takes off the margin, so their width depends on the column. */
function doctestTabStops(value: string): string {
  return [...value.matchAll(/^([ \t]*)(?=\S.*\t)/gm)]
    .map(([, margin = ""]) => margin.replace(/.*\t/, "").length % TAB_STEP)
    .join();
}

function valueOfLiteral(written: string): string | undefined {
  const { expression, errors } = parseExpression(written);
  return errors.length === 0 && expression.kind === "String" && isOneToken(written)
    ? expression.value
    : undefined;
}

const isOneToken = (written: string): boolean =>
  tokenize(`(${written})`).filter(({ kind }) => kind === "string" || kind === "comment").length === 1;

function obstacleIn(written: string, value: string, literal: DocstringLiteral): string | undefined {
  if (!isOneToken(written)) return "it is made of several strings";
  if (!literal.isTripleQuoted) return "it has no triple quotes";
  const placeholder = PLACEHOLDER.exec(value)?.[1];
  return placeholder && `${placeholder} may be filled in with text of the old style`;
}

class SourceConverter {
  readonly #options: ConvertOptions;
  readonly #limit: number;
  readonly #lineEnd: string;
  readonly #usesDocopt: boolean;

  constructor(source: string, options: ConvertOptions) {
    this.#options = options;
    this.#limit = options.lineLength ?? DEFAULT_LINE_LENGTH;
    this.#lineEnd = /\r\n?|\n/.exec(source)?.[0] ?? "\n";
    this.#usesDocopt = source.includes("docopt");
  }

  /** `before` is the text from the start of the line to the literal. */
  convert(written: string, value: string, before: string): Outcome {
    const { style } = this.#options;
    const model = parseDocstring(value, this.#options);
    if (!needsRestyling(model, style)) return undefined;
    if (this.#usesDocopt && /\busage:/i.test(value)) return { reason: "docopt may read it" };
    const literal = new DocstringLiteral(written, /^\s*/.exec(before)?.[0] ?? "", this.#lineEnd);
    const obstacle = obstacleIn(written, value, literal);
    if (obstacle) return { reason: obstacle };

    const spelled = parseDocstring(literal.text, this.#options);
    const extra = literal.indentsWithTabs ? TAB_STEP - TAB_WIDTH : 0;
    const layout = {
      step: TAB_WIDTH + extra,
      width: this.#limit - withoutTabs(literal.margin).length + extra,
    };
    let loss: string | undefined;
    let isTooLong = false;
    for (const draft of draftsOf(spelled, style, layout)) {
      for (const spelling of literal.spellings(draft, spelled.summary === "")) {
        const found = this.#lossIn(spelling, model);
        if (found === undefined && addsNoLongLine(before + written, before + spelling, this.#limit))
          return { written: spelling };
        isTooLong ||= found === undefined;
        loss ??= found;
      }
    }
    return {
      reason: isTooLong || !loss ? `a line that cannot be wrapped would be longer than ${this.#limit}` : loss,
    };
  }

  #lossIn(spelling: string, model: Docstring): string | undefined {
    const value = valueOfLiteral(spelling);
    if (value === undefined) return "its quotes or escapes would change";
    const part = firstDifference(model, value, this.#options);
    const [warning] = model.warnings;
    if (part)
      return warning
        ? warning.message.replace(/^T/, "t")
        : `${part.replace(/^(?:The|A) /, (word) => word.toLowerCase())} would read differently`;
    if (value.includes(">>>") && doctestTabStops(value) !== doctestTabStops(model.source))
      return "a tab in a doctest would change its width";
    if (value.match(UNMODELLED)?.length !== model.source.match(UNMODELLED)?.length)
      return ":no-index: would be lost";
    return needsRestyling(parseDocstring(value, this.#options), this.#options.style)
      ? "a part of it would keep the old style"
      : undefined;
  }
}

/**
 * The text of a Python file with the docstrings of its module, classes and functions in one style. Nothing
 * else changes, and a docstring without sections stays as it is. Throws a `SyntaxError` for broken code.
 */
export function convertSource(source: string, options: ConvertOptions): ConvertedSource {
  const { module, errors } = parse(source);
  const lines = new LineMap(source);
  const [error] = errors;
  if (error)
    throw new SyntaxError(`syntax error on line ${lines.positionAt(error.start).line + 1}: ${error.message}`);
  const literals: StringLiteral[] = [];
  walk(module, (node) => {
    const literal =
      (node.kind === "Module" || node.kind === "ClassDef" || node.kind === "FunctionDef") &&
      docstringOf(node);
    if (literal) literals.push(literal);
  });

  const converter = new SourceConverter(source, options);
  const left: LeftDocstring[] = [];
  let text = "";
  let from = 0;
  let converted = 0;
  for (const { start, end, value } of literals.sort((a, b) => a.start - b.start)) {
    const { line, character } = lines.positionAt(start);
    const outcome = converter.convert(
      source.slice(start, end),
      value,
      source.slice(start - character, start),
    );
    if (!outcome) continue;
    if ("reason" in outcome) {
      left.push({ line: line + 1, reason: outcome.reason });
    } else {
      text += source.slice(from, start) + outcome.written;
      from = end;
      converted++;
    }
  }
  return { text: text + source.slice(from), converted, left };
}
