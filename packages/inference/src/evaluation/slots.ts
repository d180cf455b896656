/** Types that are worked out only when something reads them. */
import { type Evaluator, Table } from "../evaluator.ts";
import type { Certainty } from "../types/certainty.ts";
import { isVague, type Lazy, NEVER, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { atMost, union, widen } from "./union.ts";

const lazyUnions = new Table<Type>(UNKNOWN, NEVER);

export const lazy = (force: (ev: Evaluator) => Type): Lazy => ({ kind: "lazy", force });

export function force(ev: Evaluator, slot: Slot | undefined): Type {
  if (slot?.kind !== "lazy") return noted(ev, slot ?? UNKNOWN);
  if (!ev.enter()) return UNKNOWN;
  const type = slot.force(ev);
  ev.leave();
  return noted(ev, type);
}

/** Makes the result in hand rest on a type, which may be marked as less than certain. */
export function noted(ev: Evaluator, type: Type): Type {
  if (type.certainty !== undefined) ev.lower(type.certainty);
  return type;
}

/** A part of a type that lowers whatever reads it, and leaves the type that holds it as sure as it is. */
export function slotAtMost(slot: Slot, certainty: Certainty): Slot {
  if (certainty === "certain") return slot;
  return slot.kind === "lazy" ? lazy((ev) => atMost(force(ev, slot), certainty)) : atMost(slot, certainty);
}

/** The union of types that may not have been worked out yet. */
export function unionOfSlots(slots: readonly Slot[]): Slot {
  const distinct = [...new Set(slots)];
  if (distinct.length === 1 && distinct[0]) return distinct[0];
  if (distinct.every((slot) => slot.kind !== "lazy")) return union(distinct);
  // Such unions share their parts, as after `a += b` in a loop, and would otherwise be walked once for each path.
  return lazy((ev) => ev.share(lazyUnions, distinct, () => union(distinct.map((slot) => force(ev, slot)))));
}

export function widenSlot(slot: Slot): Slot {
  return slot.kind === "lazy" ? lazy((ev) => widen(force(ev, slot))) : widen(slot);
}

/** One kind of evidence. If it says nothing, it does not lower what other evidence says. */
export function unlessVague(ev: Evaluator, compute: () => Type | undefined): Type | undefined {
  const evidence = ev.weigh(compute);
  return evidence.value && !isVague(evidence.value) ? ev.accept(evidence) : undefined;
}
