import { limits } from "../limits.ts";
import type { Slot, TypeVariable } from "./type.ts";

/** The type variables in declared types, in order of first appearance. */
export function typeVariablesIn(
  slots: readonly Slot[],
  found = new Map<object, TypeVariable>(),
  depth = 0,
): TypeVariable[] {
  for (const slot of depth > limits.typeDepth ? [] : slots) {
    if (slot.kind === "type-variable") found.set(slot.id, slot.isClass ? { ...slot, isClass: false } : slot);
    else typeVariablesIn(partsOf(slot), found, depth + 1);
  }
  return depth === 0 ? [...found.values()] : [];
}

function partsOf(slot: Slot): readonly Slot[] {
  switch (slot.kind) {
    case "instance":
    case "class":
      return slot.items ?? slot.args;
    case "union":
      return slot.members;
    case "callable":
      return [
        ...slot.parameters.map(({ type }) => type),
        ...(typeof slot.rest === "object" ? [slot.rest] : []),
        slot.returns,
      ];
    default:
      return [];
  }
}
