import type { Call, Compare, Expression } from "@pylair/parser";
import { referenceKey } from "../binding/reference-key.ts";
import { argumentsOf } from "../calls/arguments.ts";
import { chooseOverload } from "../calls/call.ts";
import { Solver } from "../calls/solver.ts";
import { attributeOf } from "../classes/attributes.ts";
import { asAncestor, hierarchyOf, isSubclass } from "../classes/hierarchy.ts";
import { findMember } from "../classes/members.ts";
import type { Evaluator } from "../evaluator.ts";
import { limits } from "../limits.ts";
import { canonicalName, nameOf } from "../types/names.ts";
import { type InstanceType, membersOf, NEVER, NONE, type Type, toInstance, UNKNOWN } from "../types/type.ts";
import { asAnnotation, guardOf } from "./annotations.ts";
import type { Context } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { elementOf } from "./iteration.ts";
import { runtimeInstance } from "./runtime-instance.ts";
import { force } from "./slots.ts";
import { subscriptType } from "./subscripts.ts";
import { classesOf, substitute } from "./substitute.ts";
import { filterUnion, mapUnion, union } from "./union.ts";

/** The type of the reference `key`, given that `test` turned out as `holds`. */
export function narrowByCondition(
  ev: Evaluator,
  type: Type,
  key: string,
  test: Expression,
  holds: boolean,
  context: Context,
): Type {
  if (referenceKey(test) === key) return narrowByTruth(ev, type, holds);
  if (test.kind === "NamedExpr") return narrowByCondition(ev, type, key, test.value, holds, context);
  if (test.kind === "Call") return narrowByCall(ev, type, test, holds, context);
  return test.kind === "Compare" ? narrowByComparison(ev, type, key, test, holds, context) : type;
}

export function narrowByTruth(ev: Evaluator, type: Type, holds: boolean): Type {
  return filterUnion(type, (member) => {
    if (member.kind === "none") return !holds;
    if (member.kind !== "instance")
      return holds || member.kind === "unknown" || member.kind === "type-variable";
    if (member.literal !== undefined && member.isDeclared) return Boolean(member.literal) === holds;
    // A bare `False` beside other types is a placeholder, as `None` is.
    if (holds) return member.literal !== false;
    const { cls } = member;
    return (
      type.kind !== "union" ||
      canonicalName(cls) === "object" ||
      Boolean(findMember(ev, cls, "__bool__") ?? findMember(ev, cls, "__len__"))
    );
  });
}

/** The instances that the second argument of `isinstance` admits. */
export function admitted(ev: Evaluator, classes: Type, depth = 0): Type {
  ev.lower("declared");
  return mapUnion(classes, (member) => {
    if (member.kind !== "instance")
      return member.kind === "class" ? { ...toInstance(member), isSelf: false } : asAnnotation(ev, member);
    return canonicalName(member.cls) === "tuple" && depth < limits.classTuples
      ? admitted(ev, force(ev, member.args[0]), depth + 1)
      : UNKNOWN;
  });
}

export function isInstanceOf(ev: Evaluator, value: Type, wanted: Type): boolean {
  if (wanted.kind === "callable") return isCallable(ev, value);
  if (wanted.kind !== "instance") return value.kind === wanted.kind && wanted.kind !== "unknown";
  if (value.kind === "none") return /NoneType$|^object$/.test(canonicalName(wanted.cls));
  const instance = runtimeInstance(ev, value.kind === "type-variable" ? force(ev, value.bound) : value);
  if (instance.kind !== "instance") return false;
  return (
    isSubclass(ev, instance.cls, wanted.cls) ||
    (hierarchyOf(ev, wanted.cls).isProtocol && new Solver(ev).assign(wanted, value))
  );
}

function isCallable(ev: Evaluator, value: Type): boolean {
  return value.kind === "instance"
    ? findMember(ev, value.cls, "__call__") !== undefined
    : ["function", "callable", "class"].includes(value.kind);
}

/** `wanted` with the type arguments that `known`, an ancestor of it, implies: a `Sequence[int]` that is a list is a `list[int]`. */
function inheritArguments(ev: Evaluator, wanted: InstanceType, known: InstanceType): Type {
  const { typeParameters } = hierarchyOf(ev, wanted.cls);
  if (typeParameters.length === 0 || wanted.args.length > 0) return wanted;
  const open = { ...wanted, args: typeParameters };
  const solver = new Solver(ev);
  solver.assign(asAncestor(ev, open, known.cls) ?? UNKNOWN, known);
  return substitute(ev, open, solver.solution, "erase");
}

export function narrowToInstances(ev: Evaluator, type: Type, wanted: Type, holds: boolean): Type {
  const options = membersOf(wanted);
  const matches = (value: Type): boolean => options.some((option) => isInstanceOf(ev, value, option));
  if (!holds) return filterUnion(type, (value) => !matches(value));
  const narrowed = mapUnion(type, (value) => {
    if (matches(value)) return value;
    if (value.kind === "unknown" || value.kind === "type-variable") return wanted;
    if (value.kind !== "instance") return NEVER;
    return mapUnion(wanted, (option) => {
      if (option.kind === "unknown") return union([value, option]);
      return option.kind === "instance" && isSubclass(ev, option.cls, value.cls)
        ? inheritArguments(ev, option, value)
        : NEVER;
    });
  });
  if (narrowed.kind !== "never") return narrowed;
  // Either what was inferred is incomplete, or the value is of a class that derives from both.
  const isOpen = (value: Type): boolean =>
    value.kind === "instance" && (value.isSelf === true || hierarchyOf(ev, value.cls).hasUnknownBase);
  return union([wanted, filterUnion(type, isOpen)]);
}

function narrowByCall(ev: Evaluator, type: Type, test: Call, holds: boolean, context: Context): Type {
  const callee = evaluate(ev, test.func, context);
  const [, second] = test.arguments;
  const secondType = (): Type =>
    second && second.kind !== "Keyword" ? evaluate(ev, second, context) : UNKNOWN;
  switch (nameOf(callee)) {
    case "isinstance":
      return narrowToInstances(ev, type, admitted(ev, secondType()), holds);
    case "issubclass": {
      const instances = mapUnion(type, (member) => (member.kind === "class" ? toInstance(member) : UNKNOWN));
      return holds ? classesOf(narrowToInstances(ev, instances, admitted(ev, secondType()), holds)) : type;
    }
    case "callable":
      return filterUnion(type, (member) => member.kind === "unknown" || isCallable(ev, member) === holds);
    case "bool":
      return narrowByTruth(ev, type, holds);
    case "hasattr": {
      const name = secondType();
      if (name.kind !== "instance" || typeof name.literal !== "string") return type;
      const attribute = name.literal;
      ev.lower("likely");
      const kept = filterUnion(
        type,
        (member) => member.kind === "unknown" || (attributeOf(ev, member, attribute) !== undefined) === holds,
      );
      return kept.kind !== "never" ? kept : holds ? union([type, UNKNOWN]) : type;
    }
  }
  if (callee.kind !== "function" || !(callee.overloads ?? [callee.scope]).some((scope) => guardOf(ev, scope)))
    return type;
  const choice = chooseOverload(ev, callee, argumentsOf(test, context));
  const guard = guardOf(ev, choice.function.scope);
  if (!guard) return type;
  const guarded = substitute(ev, guard.type, choice.solution, "erase");
  return guard.isExact ? narrowToInstances(ev, type, guarded, holds) : holds ? guarded : type;
}

/** Narrows to a value that is the only one of its type: `None`, an enum member or a written literal. */
export function narrowToValue(type: Type, value: Type, holds: boolean): Type {
  if (value.kind === "none") return holds ? NONE : filterUnion(type, ({ kind }) => kind !== "none");
  if (value.kind !== "instance" || value.literal === undefined) return type;
  return filterUnion(type, (member) => {
    if (member.kind === "instance" && member.isDeclared)
      return (member.cls === value.cls && member.literal === value.literal) === holds;
    return !holds || member.kind !== "none";
  });
}

function narrowByComparison(
  ev: Evaluator,
  type: Type,
  key: string,
  { left, ops: [op], comparators: [right] }: Compare,
  holds: boolean,
  context: Context,
): Type {
  if (!right || !op) return type;
  const isEquality = op === "is" || op === "==" || op === "is not" || op === "!=";
  const isSame = (op === "is" || op === "==" || op === "in") === holds;
  if (referenceKey(left) === key) {
    if (isEquality) return narrowToValue(type, evaluate(ev, right, context), isSame);
    const isKnownPresent = (op === "in" || op === "not in") && isSame && type.kind === "union";
    return isKnownPresent &&
      !membersOf(elementOf(ev, evaluate(ev, right, context))).some(({ kind }) => kind === "none")
      ? narrowToValue(type, NONE, false)
      : type;
  }
  if (!isEquality) return type;
  if (left.kind === "Call") {
    const isTypeCall = left.func.kind === "Name" && left.func.id === "type";
    return isTypeCall && isSame
      ? narrowToInstances(ev, type, admitted(ev, evaluate(ev, right, context)), true)
      : type;
  }
  if (type.kind !== "union" || (left.kind !== "Attribute" && left.kind !== "Subscript")) return type;
  // A tag with a written literal type tells the members of a union apart.
  const value = evaluate(ev, right, context);
  return filterUnion(type, (member) => {
    const tag =
      left.kind === "Attribute"
        ? attributeOf(ev, member, left.attr.id)
        : subscriptType(ev, member, left, context);
    const isTagged =
      tag !== undefined && membersOf(tag).every((one) => one.kind === "instance" && one.isDeclared);
    return !isTagged || narrowToValue(tag, value, isSame).kind !== "never";
  });
}
