import type { Node } from "@pylair/parser";

/** Loosest first. Whatever is not listed is an atom. */
const LEVELS = [
  ["Tuple", "Yield", "YieldFrom", "NamedExpr"],
  ["Lambda"],
  ["IfExp"],
  ["or"],
  ["and"],
  ["not"],
  ["Compare"],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "//", "%", "@"],
  ["UnaryOp"],
  ["**"],
  ["Await"],
];
const ATOM = LEVELS.length;

function levelOf(node: Node): number {
  const isNamedByOperator =
    node.kind === "BinOp" || node.kind === "BoolOp" || (node.kind === "UnaryOp" && node.op === "not");
  const level = LEVELS.findIndex((names) => names.includes(isNamedByOperator ? node.op : node.kind));
  return level < 0 ? ATOM : level;
}

/** Whether `value` needs parentheses to take the place of `use` in `parent`. */
export function needsParentheses(value: Node, use: Node, parent: Node): boolean {
  const level = levelOf(value);
  switch (parent.kind) {
    case "Assign":
    case "Return":
      return level === 0 && value.kind !== "Tuple";
    case "Attribute":
      return level < ATOM || value.kind === "Number";
    case "Await":
      return level < ATOM;
    case "Call":
      return use === parent.func ? level < ATOM : level === 0;
    case "Subscript":
      return use === parent.value ? level < ATOM : level === 0;
    case "BinOp":
      return (
        level < levelOf(parent) || (level === levelOf(parent) && (use !== parent.left || parent.op === "**"))
      );
    case "BoolOp":
    case "UnaryOp":
    case "Compare":
    case "IfExp":
      return level <= levelOf(parent);
    case "Starred":
    case "Comprehension":
    case "FormattedValue":
    case "DictItem":
    case "Slice":
      return level <= LEVELS.findIndex((names) => names.includes("Compare"));
    default:
      return level === 0;
  }
}
