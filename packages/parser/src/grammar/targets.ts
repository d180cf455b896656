/** Targets are read as expressions and then checked, which takes no backtracking and gives better messages. */
import type { Expression } from "../ast.ts";
import { bitwiseOr, restOfTuple, starred } from "./expressions.ts";
import type { Parser } from "./parser.ts";

const DESCRIPTIONS: Partial<Record<Expression["kind"], string>> = {
  Name: "a name in parentheses",
  Attribute: "an attribute",
  Subscript: "a subscript",
  Call: "a function call",
  Starred: "a starred expression",
  Compare: "a comparison",
  NamedExpr: "a ':=' expression",
  Lambda: "a lambda",
  IfExp: "a conditional expression",
  Tuple: "a tuple",
  List: "a list",
  Set: "a set",
  Dict: "a dictionary",
  ListComp: "a comprehension",
  SetComp: "a comprehension",
  DictComp: "a comprehension",
  GeneratorExp: "a generator expression",
  Await: "an 'await' expression",
  Yield: "a 'yield' expression",
  YieldFrom: "a 'yield' expression",
  Number: "a literal",
  String: "a literal",
  JoinedStr: "an f-string",
  TemplateStr: "a t-string",
};

export function describe(node: Expression): string {
  return node.kind === "Constant" ? `'${node.value}'` : (DESCRIPTIONS[node.kind] ?? "an expression");
}

export function isSingleTarget({ kind }: Expression): boolean {
  return kind === "Name" || kind === "Attribute" || kind === "Subscript";
}

export function checkTarget(p: Parser, node: Expression, action: "assign to" | "delete"): void {
  if (isSingleTarget(node)) return;
  if (node.kind === "Tuple" || node.kind === "List") {
    for (const element of node.elts) checkTarget(p, element, action);
  } else if (node.kind === "Starred" && action === "assign to") {
    checkTarget(p, node.value, action);
  } else {
    p.reportAt(node, `Cannot ${action} ${describe(node)}`);
  }
}

/** Stops before `in`, which would otherwise be read as a comparison. */
function targetItem(p: Parser): Expression {
  return p.token === "*" ? starred(p, bitwiseOr) : bitwiseOr(p);
}

export function singleTarget(p: Parser): Expression {
  const target = targetItem(p);
  checkTarget(p, target, "assign to");
  return target;
}

export function loopTarget(p: Parser): Expression {
  const { start } = p;
  const first = singleTarget(p);
  return p.token === "," ? restOfTuple(p, start, first, singleTarget) : first;
}
