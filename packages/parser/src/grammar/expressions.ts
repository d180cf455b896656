/** Expressions, from the loosest binding down to attributes, calls and subscripts. */
import type { BinaryOperator, CompareOperator, Expression, Identifier, Name } from "../ast.ts";
import { isLineBreak, skipBlanks } from "../lexer/characters.ts";
import { AND, BIT_OR, COMPARISON, KEYWORDS, NOT, OR, POWER, UNARY } from "../lexer/tokens.ts";
import { call, subscript } from "./arguments.ts";
import { atom } from "./atoms.ts";
import { parameters } from "./parameters.ts";
import { compact, type Parser } from "./parser.ts";
import { describe } from "./targets.ts";

/** What may stand on either side of `=`. */
export function valueList(p: Parser): Expression {
  return p.token === "yield" ? yieldExpression(p) : expressionList(p);
}

/** One expression, or a tuple without parentheses. */
export function expressionList(p: Parser): Expression {
  const { start } = p;
  const first = starredOrPlain(p);
  return p.token === "," ? restOfTuple(p, start, first, starredOrPlain) : first;
}

export function restOfTuple(
  p: Parser,
  start: number,
  first: Expression,
  item: (p: Parser) => Expression,
): Expression {
  const elts = [first];
  while (p.eat(",") && p.atExpression()) elts.push(item(p));
  return { kind: "Tuple", start, end: p.lastEnd, elts: compact(elts) };
}

export function starredOrPlain(p: Parser): Expression {
  return p.token === "*" ? starred(p, bitwiseOr) : expression(p);
}

export function starredOrNamed(p: Parser): Expression {
  return p.token === "*" ? starred(p, bitwiseOr) : namedExpression(p);
}

export function starred(p: Parser, operand: (p: Parser) => Expression): Expression {
  const { start } = p;
  p.next();
  const value = operand(p);
  return { kind: "Starred", start, end: p.lastEnd, value };
}

export function namedExpression(p: Parser): Expression {
  const { start } = p;
  const target = expression(p);
  if (p.token !== ":=") return target;
  const isName = isBareName(target, start);
  if (!isName) p.report(start, p.lastEnd, `':=' assigns to a plain name, not to ${describe(target)}`);
  p.next();
  const value = expression(p);
  if (!isName) return { kind: "Error", start, end: p.lastEnd, parts: [target, value] };
  return { kind: "NamedExpr", start, end: p.lastEnd, target, value };
}

/** Whether an expression that was read from `start` on is a name without parentheses. */
export function isBareName(node: Expression, start: number): node is Name {
  return node.kind === "Name" && node.start === start;
}

export function yieldExpression(p: Parser): Expression {
  const { start } = p;
  p.next();
  if (p.eat("from")) {
    const value = expression(p);
    return { kind: "YieldFrom", start, end: p.lastEnd, value };
  }
  const value = p.atExpression() ? expressionList(p) : undefined;
  return { kind: "Yield", start, end: p.lastEnd, value };
}

export function expression(p: Parser): Expression {
  if (p.token === "lambda") return lambda(p);
  const { start } = p;
  const body = operation(p, OR);
  if (!p.eat("if")) return body;
  p.descend();
  const test = operation(p, OR);
  const orelse = p.eat("else") ? expression(p) : p.missingExpression("Expected 'else' after the condition");
  p.depth--;
  return { kind: "IfExp", start, end: p.lastEnd, body, test, orelse };
}

export function lambda(p: Parser): Expression {
  const { start } = p;
  if (p.fields > 0 && p.brackets.length === 0)
    p.reportHere("A lambda in a replacement field needs parentheses");
  p.next();
  p.descend();
  const list = parameters(p, ":");
  const body = p.eat(":") ? expression(p) : p.missingExpression("Expected ':' after the lambda's parameters");
  p.depth--;
  return { kind: "Lambda", start, end: p.lastEnd, parameters: list, body };
}

export function bitwiseOr(p: Parser): Expression {
  return operation(p, BIT_OR);
}

/** An operand, and every operator after it that binds at least as tightly as `weakest`. */
export function operation(p: Parser, weakest: number): Expression {
  const { start, deepest } = p;
  p.deepest = p.descend();
  let left = p.token === "name" ? primary(p) : operand(p, weakest);
  while (p.precedence >= weakest) {
    const { precedence } = p;
    if (precedence <= AND) {
      left = booleanChain(p, start, left);
    } else if (precedence === COMPARISON) {
      left = comparison(p, start, left);
    } else {
      const op = p.token as BinaryOperator;
      p.next();
      const right = operation(p, precedence === POWER ? UNARY : precedence + 1);
      left = { kind: "BinOp", start, end: p.lastEnd, left, op, right };
    }
    p.lengthenChain();
  }
  p.depth--;
  if (deepest > p.deepest) p.deepest = deepest;
  return left;
}

function operand(p: Parser, weakest: number): Expression {
  const { start, token } = p;
  if (token === "not" || token === "-" || token === "+" || token === "~") {
    if (token === "not" && weakest > NOT) p.reportHere("'not' after an operator needs parentheses");
    p.next();
    const value = operation(p, token === "not" ? NOT : UNARY);
    return { kind: "UnaryOp", start, end: p.lastEnd, op: token, operand: value };
  }
  if (!p.eat("await")) return primary(p);
  const value = primary(p);
  return { kind: "Await", start, end: p.lastEnd, value };
}

function booleanChain(p: Parser, start: number, first: Expression): Expression {
  const op = p.token === "or" ? "or" : "and";
  const tighter = p.precedence + 1;
  const values = [first];
  while (p.eat(op)) values.push(operation(p, tighter));
  return { kind: "BoolOp", start, end: p.lastEnd, op, values: compact(values) };
}

function comparison(p: Parser, start: number, left: Expression): Expression {
  const ops = [comparisonOperator(p)];
  const comparators = [bitwiseOr(p)];
  while (p.precedence === COMPARISON) {
    ops.push(comparisonOperator(p));
    comparators.push(bitwiseOr(p));
  }
  return { kind: "Compare", start, end: p.lastEnd, left, ops, comparators };
}

function comparisonOperator(p: Parser): CompareOperator {
  const { token, start } = p;
  p.next();
  if (token === "is") return p.eat("not") ? "is not" : "is";
  if (token === "not") {
    p.expect("in");
    return "not in";
  }
  if (token === "<" && p.token === ">" && p.start === p.lastEnd) {
    p.report(start, p.end, "'<>' is written '!=' in Python 3");
    p.next();
    return "!=";
  }
  return token as CompareOperator;
}

function primary(p: Parser): Expression {
  const { start } = p;
  let value = atom(p);
  for (;;) {
    if (p.token === ".") {
      p.next();
      const attr = attributeName(p);
      value = { kind: "Attribute", start, end: p.lastEnd, value, attr };
    } else if (p.token === "(") {
      value = call(p, start, value);
    } else if (p.token === "[") {
      value = subscript(p, start, value);
    } else {
      return value;
    }
    p.lengthenChain();
  }
}

/** The name after a dot, which the parser has just passed. */
export function attributeName(p: Parser): Identifier {
  const afterDot = p.lastEnd;
  if (p.token === "name" && (p.start === afterDot || !startsNextArgument(p))) return p.takeIdentifier();
  // `a.in` is on its way to `a.index`, while in `a. in b` the name is yet to come.
  if (p.start === afterDot && KEYWORDS.has(p.token)) return p.identifier("an attribute's name");
  p.report(afterDot - 1, afterDot, "Expected a name after '.'");
  return { kind: "Identifier", start: afterDot, end: afterDot, id: "" };
}

/** In brackets, a dot at the end of a line and then `name=` is never valid, so the name is no attribute. */
function startsNextArgument(p: Parser): boolean {
  const { text, limit } = p;
  if (p.brackets.length === 0 || !isLineBreak(text.charCodeAt(skipBlanks(text, p.lastEnd, limit))))
    return false;
  const after = skipBlanks(text, p.end, limit);
  return text[after] === "=" && text[after + 1] !== "=";
}
