import { Table } from "../evaluation/evaluator.ts";
import { limits } from "../limits.ts";
import { force, type InstanceType, lazy, membersOf, NEVER, type Slot, type Type, UNKNOWN } from "./type.ts";

const lazyUnions = new Table<Type>(UNKNOWN, NEVER);

export function union(types: readonly Type[]): Type {
  if (types.length === 1 && types[0]) return types[0];
  const members: Type[] = [];
  for (const type of types) for (const member of membersOf(type)) add(members, member);
  if (members.length <= 1) return members[0] ?? NEVER;
  return { kind: "union", members };
}

export function mapUnion(type: Type, map: (member: Type) => Type): Type {
  if (type.kind === "never") return type;
  return type.kind === "union" ? union(type.members.map(map)) : map(type);
}

export function filterUnion(type: Type, keep: (member: Type) => boolean): Type {
  return mapUnion(type, (member) => (keep(member) ? member : NEVER));
}

/** The union of types that may not have been worked out yet. */
export function unionOfSlots(slots: readonly Slot[]): Slot {
  const distinct = [...new Set(slots)];
  if (distinct.length === 1 && distinct[0]) return distinct[0];
  if (distinct.every((slot) => slot.kind !== "lazy")) return union(distinct);
  // Such unions share their parts, as after `a += b` in a loop, and would otherwise be walked once for each path.
  return lazy((ev) => ev.share(lazyUnions, distinct, () => union(distinct.map((slot) => force(ev, slot)))));
}

/** Forgets inferred literal values, so that `1` becomes `int`. */
export function widen(type: Type): Type {
  return mapUnion(type, (member) =>
    member.kind === "instance" && member.literal !== undefined && !member.isDeclared
      ? { ...member, literal: undefined }
      : member,
  );
}

export function widenSlot(slot: Slot): Slot {
  return slot.kind === "lazy" ? lazy((ev) => widen(force(ev, slot))) : widen(slot);
}

export function orUnknown(type: Type): Type {
  return type.kind === "never" ? UNKNOWN : type;
}

function add(members: Type[], type: Type): void {
  for (const [index, member] of members.entries()) {
    const merged =
      member.kind === "instance" && type.kind === "instance"
        ? merge(member, type)
        : isSame(member, type)
          ? member
          : undefined;
    if (merged) {
      members[index] = merged;
      return;
    }
  }
  // A written `Literal` with many values is kept whole, since each one is offered in completion.
  const isFull = members.length >= limits.unionSize && !(type.kind === "instance" && type.isDeclared);
  if (!isFull) members.push(type);
  else if (!members.includes(UNKNOWN)) members.push(UNKNOWN);
}

/** One instance that stands for both, unless a reader would want to see them apart. */
function merge(a: InstanceType, b: InstanceType): InstanceType | undefined {
  if (a === b) return a;
  if (a.cls !== b.cls || a.items?.length !== b.items?.length) return undefined;
  const hasSameValue = a.literal === b.literal;
  if (!hasSameValue && a.isDeclared && b.isDeclared) return undefined;
  const [longer, shorter] = a.args.length >= b.args.length ? [a.args, b.args] : [b.args, a.args];
  const isInferred =
    shorter.length === 0 || [...longer, ...shorter].some(({ kind }) => kind === "lazy" || kind === "unknown");
  if (!isInferred && !areSame(a.args, b.args, 0)) return undefined;
  const zip = (first: readonly Slot[], second: readonly Slot[] = []): Slot[] =>
    first.map((slot, index) => unionOfSlots([slot, second[index] ?? slot]));
  return {
    kind: "instance",
    cls: a.cls,
    args: zip(longer, shorter),
    literal: hasSameValue ? a.literal : undefined,
    isDeclared: hasSameValue && a.isDeclared,
    items: a.items && zip(a.items, b.items),
    entries:
      a.entries && b.entries && a.entries !== b.entries
        ? new Map([...a.entries, ...b.entries])
        : (a.entries ?? b.entries),
    construction: a.construction === b.construction ? a.construction : undefined,
    isSelf: a.isSelf || b.isSelf,
    wrapped: a.wrapped ?? b.wrapped,
  };
}

function areSame(a: readonly Slot[], b: readonly Slot[], depth: number): boolean {
  return a.length === b.length && a.every((slot, index) => isSame(slot, b[index], depth + 1));
}

export function isSame(a: Slot, b: Slot | undefined, depth = 0): boolean {
  if (a === b) return true;
  if (depth > limits.typeDepth) return false;
  switch (a.kind) {
    case "instance":
      return (
        b?.kind === "instance" && a.cls === b.cls && a.literal === b.literal && areSame(a.args, b.args, depth)
      );
    case "class":
      return b?.kind === "class" && a.cls === b.cls && areSame(a.args, b.args, depth);
    case "function":
      return b?.kind === "function" && a.scope === b.scope && !a.receiver === !b.receiver;
    case "module":
      return b?.kind === "module" && a.path === b.path && a.name === b.name;
    case "type-variable":
      return b?.kind === "type-variable" && a.id === b.id && !a.isClass === !b.isClass;
    case "alias":
      return b?.kind === "alias" && isSame(a.target, b.target, depth + 1);
    case "union":
      return b?.kind === "union" && areSame(a.members, b.members, depth);
    default:
      return false;
  }
}
