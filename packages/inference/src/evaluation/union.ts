import { unionOfSlots } from "../evaluation/slots.ts";
import { limits } from "../limits.ts";
import { type Certainty, weakest } from "../types/certainty.ts";
import { type InstanceType, membersOf, NEVER, type Slot, type Type, UNKNOWN } from "../types/type.ts";

export function union(types: readonly Type[]): Type {
  if (types.length === 1 && types[0]) return types[0];
  const members: Type[] = [];
  let certainty: Certainty = "certain";
  for (const type of types) {
    certainty = weakest(certainty, type.certainty);
    for (const member of membersOf(type)) if (!add(members, member)) certainty = weakest(certainty, "likely");
  }
  return atMost(members.length <= 1 ? (members[0] ?? NEVER) : { kind: "union", members }, certainty);
}

/** The same type, marked as no surer than this. */
export function atMost(type: Type, certainty: Certainty | undefined): Type {
  const own = type.certainty ?? "certain";
  return weakest(own, certainty) === own || type.kind === "unknown" ? type : { ...type, certainty };
}

export function mapUnion(type: Type, map: (member: Type) => Type): Type {
  if (type.kind === "never") return type;
  return atMost(type.kind === "union" ? union(type.members.map(map)) : map(type), type.certainty);
}

export function filterUnion(type: Type, keep: (member: Type) => boolean): Type {
  return mapUnion(type, (member) => (keep(member) ? member : NEVER));
}

/** Forgets inferred literal values, so that `1` becomes `int`. */
export function widen(type: Type): Type {
  return mapUnion(type, (member) =>
    member.kind === "instance" && member.literal !== undefined && !member.isDeclared
      ? { ...member, literal: undefined }
      : member,
  );
}

export function orUnknown(type: Type): Type {
  return type.kind === "never" ? UNKNOWN : type;
}

/** Returns false if the members do not fully stand for the type afterwards. */
function add(members: Type[], type: Type): boolean {
  for (const [index, member] of members.entries()) {
    const merged =
      member.kind === "instance" && type.kind === "instance"
        ? merge(member, type)
        : isSame(member, type)
          ? member
          : undefined;
    if (merged) {
      members[index] = merged;
      // One function stands for another of the same code, whose closure or receiver may give other results.
      return (
        member.kind !== "function" ||
        type.kind !== "function" ||
        (member.closure === type.closure && member.receiver === type.receiver)
      );
    }
  }
  // A written `Literal` with many values is kept whole, since each one is offered in completion.
  const isFull =
    members.length >= limits.unionSize &&
    type.kind !== "unknown" &&
    !(type.kind === "instance" && type.isDeclared);
  if (!isFull) members.push(type);
  else add(members, UNKNOWN);
  return !isFull;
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
    contents: a.contents && b.contents && unionOfSlots([a.contents, b.contents]),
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
    case "unknown":
    case "none":
      return b?.kind === a.kind;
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
