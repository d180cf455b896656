import type { Expression } from "../ast.ts";
import { expressionList } from "./expressions.ts";
import type { Parser } from "./parser.ts";

/**
 * Reads what wrongly follows an expression, up to a token that `isEnd` accepts or to the end of the line.
 * Expressions among it stay in the tree, so that the editor can still complete in them.
 */
export function withLeftovers(p: Parser, first: Expression, isEnd: (p: Parser) => boolean): Expression {
  if (isEnd(p) || p.at("newline")) return first;
  if (p.token === "=") p.reportHere("Cannot assign here. Did you mean '==' or ':='?");
  else p.reportUnexpected();
  const parts = [first];
  while (!isEnd(p) && !p.at("newline")) {
    if (p.atExpression()) parts.push(expressionList(p));
    else p.next();
  }
  return parts.length === 1 ? first : { kind: "Error", start: first.start, end: p.lastEnd, parts };
}

const atColon = (p: Parser): boolean => p.token === ":";

/** For the last expression of a block's header. */
export function beforeColon(p: Parser, last: Expression): Expression {
  return withLeftovers(p, last, atColon);
}

export function beforeNewline(p: Parser, last: Expression): Expression {
  return withLeftovers(p, last, () => false);
}
