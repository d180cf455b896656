/** Names, literals, and everything that a bracket opens. */
import type { Comprehension, DictItem, Expression, NumberLiteral } from "../ast.ts";
import { isDigit } from "../lexer/characters.ts";
import { numberFault, numberType } from "../lexer/numbers.ts";
import { type Closer, OR } from "../lexer/tokens.ts";
import {
  bitwiseOr,
  expression,
  lambda,
  operation,
  starred,
  starredOrNamed,
  yieldExpression,
} from "./expressions.ts";
import { compact, NONE, type Parser } from "./parser.ts";
import { strings } from "./strings.ts";
import { loopTarget } from "./targets.ts";

export function atom(p: Parser): Expression {
  const { start, end, token, word } = p;
  switch (token) {
    case "name":
      p.next();
      return { kind: "Name", start, end, id: word };
    case "string":
      return strings(p);
    case "number":
      return number(p);
    case "(":
      return parenthesized(p);
    case "[":
      return list(p);
    case "{":
      return braced(p);
    case "None":
    case "True":
    case "False":
    case "...":
      p.next();
      return { kind: "Constant", start, end, value: token };
    case "lambda":
    case "yield":
      p.reportHere(`'${token}' needs parentheses here`);
      return token === "lambda" ? lambda(p) : yieldExpression(p);
    case "*":
      p.reportHere("Cannot unpack with '*' here");
      return starred(p, bitwiseOr);
    case "error":
      p.next();
      return { kind: "Error", start, end, parts: NONE };
    default:
      return p.missingExpression("Expected an expression");
  }
}

export function number(p: Parser): NumberLiteral {
  const { start, end } = p;
  const text = p.text.slice(start, end);
  let digits = 0;
  while (digits < text.length && isDigit(text.charCodeAt(digits))) digits++;
  const isPlain = digits === text.length && (digits === 1 || text[0] !== "0");
  const fault = isPlain ? undefined : numberFault(text);
  if (fault !== undefined) p.reportHere(fault);
  p.next();
  return { kind: "Number", start, end, type: isPlain ? "int" : numberType(text), text };
}

function parenthesized(p: Parser): Expression {
  const { start } = p;
  p.next();
  if (p.eat(")")) return { kind: "Tuple", start, end: p.lastEnd, elts: NONE };
  const isYield = p.token === "yield";
  const first = isYield ? yieldExpression(p) : firstItem(p);
  if (p.token === ")") {
    if (first.kind === "Starred") p.reportAt(first, "Cannot unpack with '*' here. Is a comma missing?");
    p.next();
    return first;
  }
  if (isYield) p.reportHere("Expected ')'");
  return restOfCollection(p, start, first, ")");
}

function list(p: Parser): Expression {
  const { start } = p;
  p.next();
  if (p.eat("]")) return { kind: "List", start, end: p.lastEnd, elts: NONE };
  return restOfCollection(p, start, firstItem(p), "]");
}

function firstItem(p: Parser): Expression {
  return p.token === "*" ? starred(p, unpackedOperand) : starredOrNamed(p);
}

/** A comprehension may unpack any expression, as in `[*a or b for …]`. A display needs parentheses for that. */
function unpackedOperand(p: Parser): Expression {
  const { start } = p;
  const value = expression(p);
  const isLoose =
    /^(IfExp|BoolOp|Compare|Lambda)$/.test(value.kind) || (value.kind === "UnaryOp" && value.op === "not");
  if (isLoose && value.start === start && !atComprehension(p))
    p.reportAt(value, "This needs parentheses to be unpacked");
  return value;
}

function restOfCollection(p: Parser, start: number, first: Expression, closer: Closer): Expression {
  if (atComprehension(p)) {
    const generators = comprehensions(p);
    p.close(closer);
    const kind = closer === ")" ? "GeneratorExp" : closer === "]" ? "ListComp" : "SetComp";
    return { kind, start, end: p.lastEnd, elt: first, generators };
  }
  const elts = [first];
  while (p.nextExpression(closer)) {
    elts.push(starredOrNamed(p));
    if (p.token === "for") p.report(first.start, p.lastEnd, "A tuple before 'for' needs parentheses");
  }
  p.next();
  const kind = closer === ")" ? "Tuple" : closer === "]" ? "List" : "Set";
  return { kind, start, end: p.lastEnd, elts: compact(elts) };
}

function braced(p: Parser): Expression {
  const { start } = p;
  p.next();
  if (p.eat("}")) return { kind: "Dict", start, end: p.lastEnd, items: NONE };
  const itemStart = p.start;
  const key = p.token === "**" ? undefined : firstItem(p);
  if (key !== undefined && p.token !== ":") return restOfCollection(p, start, key, "}");
  if (key?.kind === "Starred" || (key?.kind === "NamedExpr" && key.start === itemStart)) {
    p.reportAt(key, "This cannot be a dictionary's key");
  }
  const first = dictItem(p, itemStart, key, true);
  if (atComprehension(p)) {
    const generators = comprehensions(p);
    p.close("}");
    const node = { kind: "DictComp", start, end: p.lastEnd, value: first.value, generators } as const;
    if (key !== undefined) return { ...node, key };
    return {
      ...node,
      key: { kind: "Error", start: itemStart, end: itemStart, parts: NONE },
      isUnpacking: true,
    };
  }
  const items = [first];
  while (p.nextExpression("}"))
    items.push(dictItem(p, p.start, p.token === "**" ? undefined : expression(p)));
  p.next();
  return { kind: "Dict", start, end: p.lastEnd, items: compact(items) };
}

function dictItem(p: Parser, start: number, key: Expression | undefined, isFirst = false): DictItem {
  let value: Expression;
  if (key === undefined) {
    p.next();
    value = isFirst ? unpackedOperand(p) : bitwiseOr(p);
  } else {
    value = p.eat(":") ? expression(p) : p.missingExpression("Expected ':' and a value after the key");
  }
  return { kind: "DictItem", start, end: p.lastEnd, key, value };
}

export function atComprehension(p: Parser): boolean {
  return p.token === "for" || p.token === "async";
}

export function comprehensions(p: Parser): readonly Comprehension[] {
  const clauses: Comprehension[] = [];
  while (atComprehension(p)) {
    const { start } = p;
    const isAsync = p.eat("async");
    p.expect("for");
    const target = loopTarget(p);
    const iter = p.eat("in") ? operation(p, OR) : p.missingExpression("Expected 'in'");
    const ifs: Expression[] = [];
    while (p.eat("if")) ifs.push(operation(p, OR));
    clauses.push({ kind: "Comprehension", start, end: p.lastEnd, isAsync, target, iter, ifs: compact(ifs) });
  }
  return compact(clauses);
}
