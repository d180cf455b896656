import type { BinaryOperator, Compare, UnaryOp } from "@pylair/parser";
import { solveArguments } from "../calls/arguments.ts";
import { call, chooseOverload } from "../calls/call.ts";
import { openParameters } from "../calls/signatures.ts";
import { Solver } from "../calls/solver.ts";
import { callMethod, specialMethod } from "../classes/attributes.ts";
import type { Evaluator } from "../evaluator.ts";
import { limits } from "../limits.ts";
import { canonicalName, nameOf } from "../types/names.ts";
import {
  hasUnknown,
  type InstanceType,
  instanceOf,
  membersOf,
  NEVER,
  type Slot,
  type Type,
  UNKNOWN,
} from "../types/type.ts";
import { asAnnotation } from "./annotations.ts";
import { chained, elementsInOrder, inOrder } from "./collections.ts";
import type { Context } from "./context.ts";
import { deferred, evaluate } from "./expressions.ts";
import { elementOf } from "./iteration.ts";
import { force, lazy, unionOfSlots } from "./slots.ts";
import { BINARY_METHODS, COMPARISON_METHODS, UNARY_METHODS } from "./special-methods.ts";
import { literalOf, standardInstance, tupleOf } from "./standard-types.ts";
import { mapUnion, union } from "./union.ts";

const NUMBERS = new Set(["int", "float", "bool", "complex"]);

const isTypeExpression = ({ kind }: Type): boolean =>
  kind === "class" || kind === "alias" || kind === "special-form";

/** The result of an operator's method, if it exists and takes this operand. */
function tryMethod(ev: Evaluator, value: Type, name: string, operand: Type): Type | undefined {
  const method = specialMethod(ev, value, name);
  if (!method) return undefined;
  const args = [{ value: operand }];
  if (method.kind !== "function") return call(ev, method, args);
  const choice = method.overloads && chooseOverload(ev, method, args);
  const { fits } =
    choice ?? solveArguments(ev, openParameters(method), args, new Solver(ev, method.solution), true);
  if (!fits) return undefined;
  const result = call(ev, method, args);
  return mapUnion(result, (member) => (nameOf(member)?.endsWith("NotImplementedType") ? NEVER : member));
}

export function binaryResult(
  ev: Evaluator,
  op: BinaryOperator,
  left: Type,
  rightSlot: Slot,
  isInPlace = false,
): Type {
  // The other operand's reflected method may take over.
  ev.lower("declared");
  const evident = left.kind === "instance" ? evidentResult(ev, op, left, rightSlot, isInPlace) : undefined;
  if (evident && op !== "%") allowForReflection(ev, rightSlot);
  if (evident) return evident;
  const right = force(ev, rightSlot);
  if (op === "|" && (isTypeExpression(left) || (left.kind === "none" && isTypeExpression(right)))) {
    return { kind: "alias", target: union([asAnnotation(ev, left), asAnnotation(ev, right)]) };
  }
  const meant = (type: Type): readonly Type[] =>
    type.kind === "none" ? [UNKNOWN] : membersOf(type).filter(({ kind }) => kind !== "none");
  const others = right.kind === "never" ? [UNKNOWN] : ev.cut(meant(right), limits.operands);
  return union(meant(left).flatMap((a) => others.map((b) => pairResult(ev, op, a, b, isInPlace))));
}

/** An array on the right decides the result, whatever is on the left. Only a thorough request looks. */
function allowForReflection(ev: Evaluator, right: Slot): void {
  if (ev.isThorough && !membersOf(force(ev, right)).every(isBuiltinValue)) ev.lower("likely");
}

const isBuiltinValue = (type: Type): boolean =>
  type.kind === "instance" ? type.cls.scope.file.moduleName === "builtins" : type.kind !== "unknown";

/** The commonest operations, whose results are known without working out the right operand. */
function evidentResult(
  ev: Evaluator,
  op: BinaryOperator,
  left: InstanceType,
  right: Slot,
  isInPlace: boolean,
): Type | undefined {
  const name = canonicalName(left.cls);
  if (name === "str" || name === "bytes")
    return op === "%" || op === "+" || op === "*" ? instanceOf(left.cls) : undefined;
  if (name !== "list" || (op !== "+" && op !== "*")) return undefined;
  const added = op === "+" ? [lazy((asker) => elementOf(asker, force(asker, right)))] : [];
  const list = standardInstance(ev, "list", [unionOfSlots([left.args[0] ?? UNKNOWN, ...added])]);
  return op === "+" && left.contents && !isInPlace
    ? inOrder(list, (asker) => chained([left, right].map((part) => elementsInOrder(asker, part))))
    : list;
}

function pairResult(ev: Evaluator, op: BinaryOperator, left: Type, right: Type, isInPlace: boolean): Type {
  const name = BINARY_METHODS[op];
  if (left.kind === "unknown") {
    // Mostly only a string is added to a string, and a list to a list. A number goes with arrays and dates too.
    const isTelling =
      right.kind === "instance" && !NUMBERS.has(canonicalName(right.cls)) && ["+", "|", "&"].includes(op);
    return isTelling ? union([{ ...right, literal: undefined, items: undefined }, UNKNOWN]) : UNKNOWN;
  }
  if (right.kind === "unknown" && NUMBERS.has(nameOf(left) ?? "")) return UNKNOWN;
  if (op === "+" && left.kind === "instance" && right.kind === "instance" && left.items && right.items)
    return tupleOf(ev, [...left.items, ...right.items]);
  return (
    (isInPlace ? tryMethod(ev, left, `__i${name}__`, right) : undefined) ??
    tryMethod(ev, left, `__${name}__`, right) ??
    (right.kind === "unknown" ? undefined : tryMethod(ev, right, `__r${name}__`, left)) ??
    callMethod(ev, left, `__${name}__`, [UNKNOWN]) ??
    UNKNOWN
  );
}

export function unaryResult(ev: Evaluator, { op, operand }: UnaryOp, context: Context): Type {
  if (op === "not") return standardInstance(ev, "bool");
  return mapUnion(evaluate(ev, operand, context), (member) => {
    if (op === "-" && member.kind === "instance" && typeof member.literal === "number")
      return literalOf(ev, "int", -member.literal);
    return callMethod(ev, member, UNARY_METHODS[op], []) ?? UNKNOWN;
  });
}

/** Mostly `bool`, but arrays and query builders return their own kind. */
export function comparisonResult(
  ev: Evaluator,
  { left, ops: [op], comparators: [right, ...chain] }: Compare,
  context: Context,
): Type {
  const bool = standardInstance(ev, "bool");
  const name = op && COMPARISON_METHODS[op]?.[0];
  if (name || chain.length > 0) ev.lower("declared");
  if (!name || !right || chain.length > 0) return bool;
  return mapUnion(evaluate(ev, left, context), (member) => {
    const isPlain = member.kind !== "instance" || member.cls.scope.file.moduleName === "builtins";
    const result = isPlain ? undefined : callMethod(ev, member, `__${name}__`, [deferred(right, context)]);
    allowForReflection(ev, deferred(right, context));
    // A method that gives `Any` does so because it is not always `bool`.
    if (result && hasUnknown(result)) ev.lower("likely");
    return mapUnion(result ?? bool, (one) =>
      one.kind === "instance" && !nameOf(one)?.endsWith("NotImplementedType") ? one : bool,
    );
  });
}
