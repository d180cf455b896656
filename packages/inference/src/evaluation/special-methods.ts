/** The special methods that Python calls for a piece of syntax, and the place in the text that stands for each call. */
import type { BinaryOperator, CompareOperator, Expression, Node, Range } from "@pylair/parser";
import { isTarget, positionalArguments } from "../binding/syntax.ts";

export const BINARY_METHODS: Readonly<Record<BinaryOperator, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "@": "matmul",
  "/": "truediv",
  "//": "floordiv",
  "%": "mod",
  "**": "pow",
  "<<": "lshift",
  ">>": "rshift",
  "|": "or",
  "^": "xor",
  "&": "and",
};
/** The left operand's method, then the one that the right operand is asked for. */
export const COMPARISON_METHODS: Partial<Record<CompareOperator, readonly [string, string]>> = {
  "==": ["eq", "eq"],
  "!=": ["ne", "ne"],
  "<": ["lt", "gt"],
  "<=": ["le", "ge"],
  ">": ["gt", "lt"],
  ">=": ["ge", "le"],
};
export const UNARY_METHODS = { "+": "__pos__", "-": "__neg__", "~": "__invert__" } as const;
/** The builtins that call the special method of their own name. */
const BUILTINS =
  /^(len|iter|next|aiter|anext|str|repr|hash|bool|int|float|complex|bytes|abs|round|reversed|format|dir)$/;

export interface ImpliedCall extends Range {
  /** The values and methods that Python tries, until one has its method. */
  readonly attempts: readonly (readonly [receiver: Expression, method: string])[];
}

/** The operator that stands between two offsets, among brackets, spaces and comments. */
function operatorIn(text: string, from: number, to: number): Range {
  const gap = text.slice(from, to).replace(/#.*/g, (comment) => " ".repeat(comment.length));
  const { index = 0, 0: found = "" } = /[^\s()\\](?:[^()]*[^\s()\\])?/.exec(gap) ?? {};
  return { start: from + index, end: from + index + found.length };
}

/** The calls that the first of `nodes` makes without naming them. The others are the nodes around it. */
export function impliedCalls(text: string, nodes: readonly Node[]): ImpliedCall[] {
  const [node] = nodes;
  const at = ({ start, end }: Range, ...attempts: ImpliedCall["attempts"]): ImpliedCall => ({
    start,
    end,
    attempts,
  });
  const between = (left: Range, right: Range): Range => operatorIn(text, left.end, right.start);
  switch (node?.kind) {
    case "BinOp": {
      const [{ left, right }, name] = [node, BINARY_METHODS[node.op]];
      return [at(between(left, right), [left, `__${name}__`], [right, `__r${name}__`])];
    }
    case "AugAssign": {
      const [{ target, value }, name] = [node, BINARY_METHODS[node.op]];
      return [
        at(
          between(target, value),
          [target, `__i${name}__`],
          [target, `__${name}__`],
          [value, `__r${name}__`],
        ),
      ];
    }
    case "UnaryOp": {
      const { op, operand, start } = node;
      const range = { start, end: start + op.length };
      return [
        op === "not"
          ? at(range, [operand, "__bool__"], [operand, "__len__"])
          : at(range, [operand, UNARY_METHODS[op]]),
      ];
    }
    case "Compare":
      return node.comparators.flatMap((right, index) => {
        const [left, op = "is"] = [node.comparators[index - 1] ?? node.left, node.ops[index]];
        const range = between(left, right);
        if (op.endsWith("in")) return at(range, [right, "__contains__"], [right, "__iter__"]);
        const [own, reflected] = COMPARISON_METHODS[op] ?? [];
        const negated = op === "!=" ? [[left, "__eq__"] as const] : [];
        return own ? at(range, [left, `__${own}__`], ...negated, [right, `__${reflected}__`]) : [];
      });
    case "Subscript": {
      const user = nodes[1];
      const isUpdated = user?.kind === "AugAssign" && user.target === node;
      const verb = !isTarget(nodes) ? "get" : user?.kind === "Delete" ? "del" : "set";
      const range = { start: text.indexOf("[", node.value.end), end: node.end };
      return (isUpdated ? ["get", "set"] : [verb]).map((name) => at(range, [node.value, `__${name}item__`]));
    }
    case "Call": {
      const { func, open } = node;
      const name = func.kind === "Name" ? func : func.kind === "Attribute" ? func.attr : undefined;
      const [argument] = positionalArguments(node);
      const own = at(name ?? { start: open, end: open + 1 }, [func, "__call__"]);
      return argument && func.kind === "Name" && BUILTINS.test(func.id)
        ? [at(func, [argument, `__${func.id}__`])]
        : [own];
    }
    case "For":
    case "Comprehension": {
      const { target, iter, isAsync } = node;
      const range = between(target, iter);
      return [
        isAsync ? at(range, [iter, "__aiter__"]) : at(range, [iter, "__iter__"], [iter, "__getitem__"]),
      ];
    }
    case "With":
      return node.items.flatMap(({ context }) =>
        ["enter", "exit"].map((name) => at(context, [context, `__${node.isAsync ? "a" : ""}${name}__`])),
      );
    case "Await":
      return [at({ start: node.start, end: node.start + "await".length }, [node.value, "__await__"])];
    default:
      return [];
  }
}
