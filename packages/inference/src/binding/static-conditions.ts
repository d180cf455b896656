import type { Compare, CompareOperator, Expression } from "@pylair/parser";
import type { Target } from "../files/source-file.ts";
import { dottedName } from "./syntax.ts";

/** The value of a version, platform or `TYPE_CHECKING` test, or undefined for one that is decided at run time. */
export function staticValue(test: Expression, target: Target): boolean | undefined {
  switch (test.kind) {
    case "Constant":
      return test.value === "True" ? true : test.value === "False" ? false : undefined;
    case "Number":
      return test.text === "1" ? true : test.text === "0" ? false : undefined;
    case "Name":
      return test.id === "TYPE_CHECKING" ? true : undefined;
    case "Attribute":
      return test.attr.id === "TYPE_CHECKING" ? true : undefined;
    case "UnaryOp": {
      const operand = test.op === "not" ? staticValue(test.operand, target) : undefined;
      return operand === undefined ? undefined : !operand;
    }
    case "BoolOp": {
      const decisive = test.op === "or";
      const values = test.values.map((value) => staticValue(value, target));
      if (values.includes(decisive)) return decisive;
      return values.includes(undefined) ? undefined : !decisive;
    }
    case "Compare":
      return compare(test, target);
    case "Call": {
      const [prefix] = test.arguments;
      if (prefix?.kind !== "String" || dottedName(test.func) !== "sys.platform.startswith") return undefined;
      return target.platform.startsWith(prefix.value);
    }
    default:
      return undefined;
  }
}

function compare({ left, ops: [op], comparators }: Compare, target: Target): boolean | undefined {
  const [right] = comparators;
  if (!op || !right || comparators.length > 1) return undefined;
  if (right.kind === "String") {
    const name = dottedName(left);
    const osName = target.platform === "win32" ? "nt" : "posix";
    const actual = name === "sys.platform" ? target.platform : name === "os.name" ? osName : undefined;
    if (actual === undefined || (op !== "==" && op !== "!=")) return undefined;
    return (actual === right.value) === (op === "==");
  }
  const actual = versionParts(left, target);
  if (!actual) return undefined;
  const wanted = (right.kind === "Tuple" ? right.elts : [right]).map((part) =>
    part.kind === "Number" ? Number(part.text) : Number.NaN,
  );
  if (wanted.some(Number.isNaN)) return undefined;
  const differing = wanted.findIndex((part, index) => part !== actual[index]);
  const order =
    differing < 0 ? actual.length - wanted.length : (actual[differing] ?? -1) - (wanted[differing] ?? 0);
  return holds(op, order);
}

/** The part of `sys.version_info` that `node` reads. The micro version counts as the latest. */
function versionParts(node: Expression, target: Target): number[] | undefined {
  const version = [3, target.minor, 99];
  const name = dottedName(node.kind === "Subscript" ? node.value : node);
  if (name === "sys.version_info.major") return [3];
  if (name === "sys.version_info.minor") return [target.minor];
  if (name !== "sys.version_info") return undefined;
  if (node.kind !== "Subscript") return version;
  const { slice } = node;
  if (slice.kind === "Number") return version.slice(Number(slice.text), Number(slice.text) + 1);
  if (slice.kind !== "Slice" || slice.upper?.kind !== "Number") return undefined;
  return version.slice(
    slice.lower?.kind === "Number" ? Number(slice.lower.text) : 0,
    Number(slice.upper.text),
  );
}

function holds(op: CompareOperator, order: number): boolean | undefined {
  switch (op) {
    case "==":
      return order === 0;
    case "!=":
      return order !== 0;
    case "<":
      return order < 0;
    case "<=":
      return order <= 0;
    case ">":
      return order > 0;
    case ">=":
      return order >= 0;
    default:
      return undefined;
  }
}
