import type { Unpacking } from "../binding/declaration.ts";
import { callMethod } from "../classes/attributes.ts";
import { asAncestor, derivesFrom } from "../classes/hierarchy.ts";
import { tupleItems } from "../classes/records.ts";
import type { Evaluator } from "../evaluator.ts";
import { canonicalName } from "../types/names.ts";
import { type InstanceType, NEVER, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { inOrder } from "./collections.ts";
import { force, lazy, slotAtMost, unionOfSlots, widenSlot } from "./slots.ts";
import { standardClass, standardInstance } from "./standard-types.ts";
import { mapUnion, union } from "./union.ts";

const IN_ORDER = new Set(["list", "tuple", "zip", "typing.Generator"]);

/** Python's protocols for loops, `await`, `with` and unpacking. `None` takes part in none of them. */
function mapValues(type: Type, map: (member: Type) => Type | undefined): Type {
  if (type.kind === "none") return UNKNOWN;
  return mapUnion(type, (member) => (member.kind === "none" ? NEVER : (map(member) ?? UNKNOWN)));
}

/** One type argument of `type`, seen as the standard class `ancestor`. */
function argumentAs(ev: Evaluator, type: Type, ancestor: string, index: number): Type | undefined {
  const seen = type.kind === "instance" ? asAncestor(ev, type, standardClass(ev, ancestor)) : undefined;
  return seen && force(ev, seen.args[index]);
}

/** What a generator yields (0), is sent (1) or returns (2). */
export function generatorArgument(ev: Evaluator, type: Type, index: 0 | 1 | 2): Type {
  return mapValues(type, (member) => argumentAs(ev, member, "typing.Generator", index));
}

/** What a loop over the value gives. */
export function elementOf(ev: Evaluator, type: Type, isAsync = false): Type {
  return mapValues(type, (member) => {
    if (isAsync) {
      const iterator = callMethod(ev, member, "__aiter__", []) ?? UNKNOWN;
      return awaited(
        ev,
        mapValues(iterator, (one) => callMethod(ev, one, "__anext__", [])),
      );
    }
    const items = member.kind === "instance" && !member.items ? tupleItems(ev, member) : undefined;
    if (items) return force(ev, unionOfSlots(items));
    const iterator = callMethod(ev, member, "__iter__", []);
    if (!iterator) return callMethod(ev, member, "__getitem__", [standardInstance(ev, "int")]);
    const element = mapValues(
      iterator,
      (one) => callMethod(ev, one, "__next__", []) ?? argumentAs(ev, one, "typing.Iterable", 0),
    );
    return element.kind === "unknown" ? elementGiven(ev, member) : element;
  });
}

/** A subclass of a builtin container mostly holds what it was made from. */
function elementGiven(ev: Evaluator, type: Type): Type {
  const [source] = (type.kind === "instance" && type.construction) || [];
  const isContainer = (name: string): boolean => type.kind === "instance" && derivesFrom(ev, type.cls, name);
  if (
    !source ||
    source.name ||
    source.unpack ||
    !["list", "tuple", "set", "frozenset"].some(isContainer) ||
    !ev.enter()
  )
    return UNKNOWN;
  const element = elementOf(ev, force(ev, source.value));
  ev.leave();
  return union([element, UNKNOWN]);
}

export function awaited(ev: Evaluator, type: Type): Type {
  return mapValues(
    type,
    (member) =>
      argumentAs(ev, member, "typing.Awaitable", 0) ??
      generatorArgument(ev, callMethod(ev, member, "__await__", []) ?? UNKNOWN, 2),
  );
}

/** What `with value as name` binds. */
export function entered(ev: Evaluator, type: Type, isAsync: boolean): Type {
  return mapValues(type, (member) =>
    isAsync
      ? awaited(ev, callMethod(ev, member, "__aenter__", []) ?? UNKNOWN)
      : callMethod(ev, member, "__enter__", []),
  );
}

/** The elements in order of a tuple, or as they were made of a list or a generator, which is only likely. */
export function positionsOf(ev: Evaluator, type: InstanceType): readonly Slot[] | undefined {
  if (!type.contents || !IN_ORDER.has(canonicalName(type.cls))) return tupleItems(ev, type);
  const known = ev.weigh(() => force(ev, type.contents)).value;
  return known.kind === "instance" ? known.items?.map((item) => slotAtMost(item, "likely")) : undefined;
}

/** What one target of `a, *b, c = value` gets. */
export function unpack(ev: Evaluator, type: Type, { index, count, star }: Unpacking): Type {
  return mapValues(type, (member) => {
    const fits = ({ length }: readonly Slot[]): boolean =>
      star < 0 ? length === count : length >= count - 1;
    const fixed = member.kind === "instance" ? tupleItems(ev, member) : undefined;
    // A tuple of another length is an alternative that this code does not meet.
    if (fixed && !fits(fixed)) return type.kind === "union" ? NEVER : UNKNOWN;
    const made = member.kind === "instance" && !fixed ? positionsOf(ev, member) : undefined;
    const items = fixed ?? (made && fits(made) ? made.map(widenSlot) : undefined);
    if (index === star) {
      const rest = items?.slice(star, items.length - (count - star - 1)).map(widenSlot);
      const element = rest ? unionOfSlots(rest) : lazy((asker) => elementOf(asker, member));
      return inOrder(standardInstance(ev, "list", [element]), () => rest);
    }
    return items
      ? force(ev, items[star >= 0 && index > star ? items.length - (count - index) : index])
      : elementOf(ev, member);
  });
}
