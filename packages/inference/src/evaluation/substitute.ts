import type { Evaluator } from "../evaluator.ts";
import {
  type CallableType,
  type Slot,
  type Solution,
  type Type,
  type TypeVariable,
  toClass,
  UNKNOWN,
} from "../types/type.ts";
import { force, lazy } from "./slots.ts";
import { mapUnion, union } from "./union.ts";

/** What becomes of a type variable that the solution lacks. */
export type Unsolved = "keep" | "erase";

/** Replaces type variables. Types that are still to be worked out stay so. */
export function substitute(ev: Evaluator, type: Type, solution: Solution, unsolved: Unsolved = "keep"): Type {
  if (solution.size === 0 && unsolved === "keep") return type;
  return force(ev, substituteSlot(ev, type, solution, unsolved));
}

export function substituteSlot(
  ev: Evaluator,
  slot: Slot,
  solution: Solution,
  unsolved: Unsolved = "keep",
): Slot {
  const inner = (part: Slot): Slot => substituteSlot(ev, part, solution, unsolved);
  switch (slot.kind) {
    case "lazy":
      return lazy((asker) => substitute(asker, force(asker, slot), solution, unsolved));
    case "type-variable": {
      const value = solution.get(slot.id) ?? (unsolved === "erase" ? erase(ev, slot, solution) : undefined);
      if (!value) return slot;
      return slot.isClass ? classesOf(force(ev, value)) : value;
    }
    case "union":
      return union(slot.members.map((member) => force(ev, inner(member))));
    case "instance":
    case "class": {
      if (slot.args.length === 0) return slot;
      const items = slot.items?.flatMap((item) => spliced(ev, item, inner(item)));
      return { ...slot, args: slot.args.map(inner), items };
    }
    case "callable":
      return substituteCallable(ev, slot, solution);
    case "alias":
      return { ...slot, target: force(ev, inner(slot.target)) };
    default:
      return slot;
  }
}

function erase(ev: Evaluator, variable: TypeVariable, solution: Solution): Slot {
  if (!variable.default || !ev.enter()) return UNKNOWN;
  const value = substituteSlot(ev, variable.default, solution, "erase");
  ev.leave();
  return value;
}

/** A solved `*Ts` stands for the items of the tuple that it was solved as. */
function spliced(ev: Evaluator, item: Slot, value: Slot): readonly Slot[] {
  if (item.kind !== "type-variable" || item.category !== "TypeVarTuple") return [value];
  const packed = force(ev, value);
  return (packed.kind === "instance" && packed.items) || [value];
}

/** Unsolved variables stay, since a callable that a decorator factory returns is generic in its turn. */
function substituteCallable(ev: Evaluator, callable: CallableType, solution: Solution): CallableType {
  const parameters = callable.parameters.map((parameter) => ({
    ...parameter,
    type: substituteSlot(ev, parameter.type, solution),
  }));
  const own = { ...callable, parameters, returns: substituteSlot(ev, callable.returns, solution) };
  const value = typeof callable.rest === "object" ? solution.get(callable.rest.id) : undefined;
  if (!value) return own;
  const rest = force(ev, value);
  if (rest.kind === "type-variable") return { ...own, rest };
  if (rest.kind !== "callable") return { ...own, rest: "any" };
  return { ...own, parameters: [...parameters, ...rest.parameters], rest: rest.rest, origin: rest.origin };
}

/** Pairs type parameters with arguments. A parameter that has no argument gets its default, or is unknown. */
export function solutionFor(
  ev: Evaluator,
  parameters: readonly TypeVariable[],
  args: readonly Slot[],
): Map<object, Slot> {
  const solution = new Map<object, Slot>();
  for (const [index, parameter] of parameters.entries())
    solution.set(parameter.id, args[index] ?? erase(ev, parameter, solution));
  return solution;
}

/** `type[X]` for the instance type X. */
export function classesOf(type: Type): Type {
  return mapUnion(type, (member) => {
    if (member.kind === "instance") return toClass(member);
    return member.kind === "type-variable" ? { ...member, isClass: true } : UNKNOWN;
  });
}
