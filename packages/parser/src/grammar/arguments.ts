/** What stands in the brackets of a call, a class's header or a subscript. */
import type { Argument, Call, Expression, Identifier, Subscript } from "../ast.ts";
import { atComprehension, comprehensions } from "./atoms.ts";
import { expression, isBareName, namedExpression, starred } from "./expressions.ts";
import { compact, NONE, type Parser } from "./parser.ts";
import { describe } from "./targets.ts";

export function call(p: Parser, start: number, func: Expression): Call {
  const open = p.start;
  const list = argumentList(p, true);
  const isClosed = p.end > p.start;
  p.next();
  return { kind: "Call", start, end: p.lastEnd, func, arguments: list, open, isClosed };
}

/** Reads from the opening parenthesis up to the closing one, which is left to the caller. */
export function argumentList(p: Parser, allowsGenerator: boolean): readonly Argument[] {
  const open = p.start;
  p.next();
  if (p.token === ")") return NONE;
  const first = argument(p, allowsGenerator ? open : -1);
  if (p.at(")")) return [first];
  const list = [first];
  let hasKeyword = false;
  let hasMapping = false;
  for (let item = first; p.nextExpression(")"); list.push(item)) {
    if (item.kind === "Keyword") {
      hasKeyword = true;
      hasMapping ||= item.name === undefined;
    }
    item = argument(p, -1);
    if (item.kind === "Starred") {
      if (hasMapping) p.reportAt(item, "Unpacking with '*' cannot follow unpacking with '**'");
    } else if (hasKeyword && item.kind !== "Keyword") {
      p.reportAt(item, `A positional argument cannot follow ${hasMapping ? "'**'" : "a keyword argument"}`);
    }
  }
  return compact(list);
}

/** A generator that is the only argument shares the call's parentheses: `open` is where, or -1 if it may not. */
function argument(p: Parser, open: number): Argument {
  const { start } = p;
  if (p.eat("**")) return keyword(p, start, undefined);
  const value = p.token === "*" ? starred(p, expression) : namedExpression(p);
  if (p.token === "=") {
    const isName = isBareName(value, start);
    if (!isName) p.report(start, p.end, `Cannot assign to ${describe(value)} in a call. Did you mean '=='?`);
    p.next();
    if (isName) return keyword(p, start, { kind: "Identifier", start, end: value.end, id: value.id });
    const assigned = expression(p);
    return { kind: "Error", start, end: p.lastEnd, parts: [value, assigned] };
  }
  if (!atComprehension(p)) return value;
  const generators = comprehensions(p);
  if (open >= 0 && p.token === ")")
    return { kind: "GeneratorExp", start: open, end: p.end, elt: value, generators };
  p.report(start, p.lastEnd, "This generator expression needs its own parentheses");
  return { kind: "GeneratorExp", start, end: p.lastEnd, elt: value, generators };
}

function keyword(p: Parser, start: number, name: Identifier | undefined): Argument {
  const value = expression(p);
  return { kind: "Keyword", start, end: p.lastEnd, name, value };
}

export function subscript(p: Parser, start: number, value: Expression): Subscript {
  p.next();
  const sliceStart = p.start;
  let slice = sliceItem(p);
  if (p.token !== "]" || slice.kind === "Starred") {
    const elts = [slice];
    while (p.nextExpression("]")) elts.push(sliceItem(p));
    slice = { kind: "Tuple", start: sliceStart, end: p.lastEnd, elts: compact(elts) };
  }
  p.next();
  return { kind: "Subscript", start, end: p.lastEnd, value, slice };
}

function sliceItem(p: Parser): Expression {
  const { start } = p;
  if (p.token === "*") return starred(p, expression);
  const lower = p.token === ":" ? undefined : namedExpression(p);
  if (lower !== undefined && p.token !== ":") return lower;
  if (lower?.kind === "NamedExpr" && lower.start === start)
    p.reportAt(lower, "':=' needs parentheses in a slice");
  p.next();
  const upper = p.atExpression() ? expression(p) : undefined;
  const step = p.eat(":") && p.atExpression() ? expression(p) : undefined;
  return { kind: "Slice", start, end: p.lastEnd, lower, upper, step };
}
