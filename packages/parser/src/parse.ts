import type { Expression, Module } from "./ast.ts";
import { block } from "./grammar/blocks.ts";
import { statement } from "./grammar/compound-statements.ts";
import { expression, valueList } from "./grammar/expressions.ts";
import { NONE, type ParseOptions, Parser, unlessTooDeep } from "./grammar/parser.ts";
import { beforeNewline } from "./grammar/recovery.ts";
import type { ParseError } from "./lexer/scanner.ts";
import { firstOffset, newSource } from "./lexer/source.ts";
import { LIMITS } from "./limits.ts";

export interface ParseResult {
  readonly module: Module;
  /** In source order. What merely follows from an earlier error on the same line is left out. */
  readonly errors: readonly ParseError[];
}

/** Parses a module. It gives a tree for any text, and never throws. */
export function parse(text: string, options: ParseOptions = {}): ParseResult {
  const end = text.length;
  if (end > LIMITS.sourceLength) {
    const message = `The file is too large: ${end} characters, where the limit is ${LIMITS.sourceLength}`;
    return { module: { kind: "Module", start: 0, end, body: NONE }, errors: [{ start: 0, end: 0, message }] };
  }
  const p = new Parser(newSource(text), end, false);
  p.options = { ...options };
  p.seek(firstOffset(text));
  const body = block(p, -1, statement);
  const { errors } = p;
  // The scanner does not look into comments and strings, where Python rejects this character too.
  const zero = text.indexOf("\0");
  if (zero >= 0 && !errors.some((error) => error.start === zero)) {
    errors.push({ start: zero, end: zero + 1, message: "Source code cannot hold a null character" });
  }
  return {
    module: { kind: "Module", start: 0, end, body },
    errors: errors.sort((a, b) => a.start - b.start),
  };
}

function enclosedParser(text: string, start: number, end: number): Parser {
  const limit = Math.max(0, Math.min(end, text.length));
  const p = new Parser(newSource(text), limit, true);
  p.seek(Math.max(0, Math.min(start, limit)));
  return p;
}

/** Parses a part of `text` as if it stood in parentheses. Ranges are offsets into the whole of `text`. */
export function parseExpression(
  text: string,
  start = 0,
  end = text.length,
): { readonly expression: Expression; readonly errors: readonly ParseError[] } {
  const p = enclosedParser(text, start, end);
  const whole: Expression = { kind: "Error", start: p.start, end: p.limit, parts: NONE };
  return { expression: unlessTooDeep(p, () => beforeNewline(p, valueList(p))) ?? whole, errors: p.errors };
}

export interface FunctionTypeComment {
  /** The types of `*args` and `**kwargs` come without their stars. `(...)` gives one `Constant`. */
  readonly parameters: Expression[];
  readonly returns: Expression;
}

/** Parses `(int, *str) -> bool`. Anything else gives undefined. */
export function parseFunctionTypeComment(
  text: string,
  start: number,
  end: number,
): FunctionTypeComment | undefined {
  const p = enclosedParser(text, start, end);
  const signature = p.eat("(") ? unlessTooDeep(p, () => restOfSignature(p)) : undefined;
  return p.at("newline") && p.errors.length === 0 ? signature : undefined;
}

function restOfSignature(p: Parser): FunctionTypeComment {
  const parameters: Expression[] = [];
  for (let hasMore = !p.at(")"); hasMore; hasMore = p.nextExpression(")")) {
    if (!p.eat("*")) p.eat("**");
    parameters.push(expression(p));
  }
  p.next();
  p.expect("->");
  return { parameters, returns: expression(p) };
}
