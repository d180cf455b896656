import type { Collection, Comp, Dict, DictComp, Expression } from "@pylair/parser";
import { asAncestor, derivesFrom } from "../classes/hierarchy.ts";
import type { Evaluator } from "../evaluator.ts";
import { limits } from "../limits.ts";
import { type InstanceType, NONE, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import type { Context } from "./context.ts";
import { deferred, evaluate } from "./expressions.ts";
import { elementOf, positionsOf } from "./iteration.ts";
import { force, lazy, slotAtMost } from "./slots.ts";
import { literalOf, standardClass, standardInstance, tupleOf } from "./standard-types.ts";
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
  const type = standardInstance(ev, kind.toLowerCase(), args);
  const items = (asker: Evaluator): readonly Slot[] | undefined =>
    chained(
      elts.map((node) =>
        node.kind === "Starred"
          ? elementsInOrder(asker, deferred(node.value, context))
          : [deferred(node, context)],
      ),
    );
  return kind !== "Set" && elts.length > 0 && (kind === "List" || elts.length <= limits.unionSize)
    ? inOrder(type, items)
    : type;
}

export function elementsInOrder(ev: Evaluator, slot: Slot | undefined): readonly Slot[] | undefined {
  const type = force(ev, slot);
  return type.kind === "instance" ? positionsOf(ev, type) : undefined;
}

/** One run of elements after the other, if all are known. */
export function chained(runs: readonly (readonly Slot[] | undefined)[]): readonly Slot[] | undefined {
  const all = runs.flatMap((run) => run ?? []);
  return runs.includes(undefined) || all.length > Math.max(runs.length, limits.elements) ? undefined : all;
}

/** A list, a generator or a dict, whose elements are pairs, that also knows its elements one by one, if `items` finds them. */
export function inOrder(type: Type, items: (ev: Evaluator) => readonly Slot[] | undefined): Type {
  const contents = lazy((ev) => {
    const found = items(ev);
    return found ? tupleOf(ev, found) : UNKNOWN;
  });
  return type.kind === "instance" ? { ...type, contents } : type;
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
  const type: Type = {
    kind: "instance",
    cls,
    args: items.length > 0 ? [part(0), part(1)] : [],
    entries: entries.size > 0 ? entries : undefined,
  };
  const pairs = (asker: Evaluator): Type[] =>
    items.flatMap(({ key, value }) => {
      if (key) return tupleOf(asker, [deferred(key, context), deferred(value, context)]);
      const unpacked = force(asker, deferred(value, context));
      return [...((unpacked.kind === "instance" && unpacked.entries) || [])].map(([name, slot]) =>
        tupleOf(asker, [literalOf(asker, "str", name), slot]),
      );
    });
  return entries.size < items.length ? inOrder(type, pairs) : type;
}

export function comprehensionType(ev: Evaluator, node: Comp | DictComp, { scope, frame }: Context): Type {
  const inside = (child: Expression): Slot =>
    elementType([child], (part) => element(part, { scope: scope.child(node), frame }));
  if (node.kind === "DictComp" && node.isUnpacking) return standardInstance(ev, "dict", []);
  if (node.kind === "DictComp") return standardInstance(ev, "dict", [inside(node.key), inside(node.value)]);
  if (node.kind === "SetComp") return standardInstance(ev, "set", [inside(node.elt)]);
  const rounds = (asker: Evaluator): Slot[] | undefined => roundsOf(asker, node, { scope, frame });
  if (node.kind === "ListComp") return inOrder(standardInstance(ev, "list", [inside(node.elt)]), rounds);
  // The run-time class is one that implements this one.
  ev.lower("declared");
  const isAsync = node.generators.some((clause) => clause.isAsync);
  return isAsync
    ? standardInstance(ev, "typing.AsyncGenerator", [inside(node.elt), NONE])
    : inOrder(standardInstance(ev, "typing.Generator", [inside(node.elt), NONE, NONE]), rounds);
}

/** What each round of a comprehension gives, where it has one plain loop over elements that are known in order. */
function roundsOf(ev: Evaluator, node: Comp, context: Context): Slot[] | undefined {
  const [loop, ...others] = node.generators;
  const isPlain = loop && others.length === 0 && loop.ifs.length === 0 && node.elt.kind !== "Starred";
  const source = isPlain ? evaluate(ev, loop.iter, context) : undefined;
  const scope = context.scope.child(node);
  ev.dependOnRequest();
  return (source?.kind === "instance" ? positionsOf(ev, source) : undefined)?.map((element) => {
    const frame = {
      scope,
      element,
      receiver: undefined,
      values: undefined,
      closure: context.frame,
      isLibrary: false,
    };
    return deferred(node.elt, { scope, frame });
  });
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
