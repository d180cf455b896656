import type { Collection, Comp, Dict, DictComp, Expression } from "@pylair/parser";
import { asAncestor, derivesFrom } from "../classes/hierarchy.ts";
import type { Evaluator } from "../evaluator.ts";
import { limits } from "../limits.ts";
import { type InstanceType, NONE, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import type { Context } from "./context.ts";
import { deferred } from "./expressions.ts";
import { elementOf } from "./iteration.ts";
import { force, lazy, slotAtMost } from "./slots.ts";
import { standardClass, standardInstance, tupleOf } from "./standard-types.ts";
import { mapUnion, orUnknown, union, widen } from "./union.ts";

/** Displays and comprehensions. Their elements are evaluated only when something reads one. */

/** Other code may put anything into a container. */
function elementType<T>(parts: readonly T[], slotOf: (part: T) => Slot): Slot {
  return lazy((ev) => {
    ev.lower("likely");
    return orUnknown(union(ev.cut(parts, limits.elements).map((part) => widen(force(ev, slotOf(part))))));
  });
}

function element(node: Expression, context: Context): Slot {
  return node.kind === "Starred"
    ? lazy((ev) => elementOf(ev, force(ev, deferred(node.value, context))))
    : deferred(node, context);
}

export function collectionType(ev: Evaluator, { kind, elts }: Collection, context: Context): Type {
  const isFixed =
    kind === "Tuple" && elts.length <= limits.unionSize && elts.every((node) => node.kind !== "Starred");
  if (isFixed)
    return tupleOf(
      ev,
      elts.map((node) => deferred(node, context)),
    );
  const args = elts.length > 0 ? [elementType(elts, (node) => element(node, context))] : [];
  return standardInstance(ev, kind.toLowerCase(), args);
}

/** The key (0) or value (1) type of a mapping. */
export function mappingArgument(ev: Evaluator, type: Type, index: 0 | 1): Type {
  const mapping = standardClass(ev, "typing.Mapping");
  return mapUnion(type, (member) =>
    member.kind === "instance" ? force(ev, asAncestor(ev, member, mapping)?.args[index]) : UNKNOWN,
  );
}

export function dictType(ev: Evaluator, { items }: Dict, context: Context): Type {
  const cls = standardClass(ev, "dict");
  if (!cls) return UNKNOWN;
  const part = (index: 0 | 1): Slot =>
    elementType(items, ({ key, value }) => {
      if (key) return deferred(index === 0 ? key : value, context);
      return lazy((asker) => mappingArgument(asker, force(asker, deferred(value, context)), index));
    });
  const entries = new Map(
    items.flatMap(({ key, value }) =>
      key?.kind === "String" ? [[key.value, deferred(value, context)] as const] : [],
    ),
  );
  return {
    kind: "instance",
    cls,
    args: items.length > 0 ? [part(0), part(1)] : [],
    entries: entries.size > 0 ? entries : undefined,
  };
}

export function comprehensionType(ev: Evaluator, node: Comp | DictComp, { scope, frame }: Context): Type {
  const inside = (child: Expression): Slot =>
    elementType([child], (part) => element(part, { scope: scope.child(node), frame }));
  if (node.kind === "DictComp" && node.isUnpacking) return standardInstance(ev, "dict", []);
  if (node.kind === "DictComp") return standardInstance(ev, "dict", [inside(node.key), inside(node.value)]);
  if (node.kind !== "GeneratorExp")
    return standardInstance(ev, node.kind === "ListComp" ? "list" : "set", [inside(node.elt)]);
  // The run-time class is one that implements this one.
  ev.lower("declared");
  const isAsync = node.generators.some((clause) => clause.isAsync);
  return standardInstance(
    ev,
    isAsync ? "typing.AsyncGenerator" : "typing.Generator",
    isAsync ? [inside(node.elt), NONE] : [inside(node.elt), NONE, NONE],
  );
}

/** What a dict display or a namespace was given under a name, which other code may have replaced since. */
export function entryOf({ entries }: InstanceType, name: string): Slot | undefined {
  const value = entries?.get(name);
  return value && slotAtMost(value, "likely");
}

/** Whether an instance's `entries` are its attributes, as a `SimpleNamespace`'s are, and not its keys. */
export function isNamespace(ev: Evaluator, { cls, entries }: InstanceType): boolean {
  return entries !== undefined && !derivesFrom(ev, cls, "typing.Mapping");
}
