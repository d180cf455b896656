import type { Collection, Comp, Dict, DictComp, Expression } from "@pylair/parser";
import { asAncestor } from "../classes/hierarchy.ts";
import { limits } from "../limits.ts";
import { standardClass, standardInstance, tupleOf } from "../types/known.ts";
import { force, lazy, NONE, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { mapUnion, orUnknown, union, widen } from "../types/union.ts";
import type { Context } from "./context.ts";
import type { Evaluator } from "./evaluator.ts";
import { deferred } from "./expressions.ts";
import { elementOf } from "./iteration.ts";

/** Displays and comprehensions. Their elements are evaluated only when something reads one. */

function elementType(slots: readonly Slot[]): Slot {
  return lazy((ev) =>
    orUnknown(union(slots.slice(0, limits.elements).map((slot) => widen(force(ev, slot))))),
  );
}

function element(node: Expression, context: Context): Slot {
  return node.kind === "Starred"
    ? lazy((ev) => elementOf(ev, force(ev, deferred(node.value, context))))
    : deferred(node, context);
}

export function collectionType(ev: Evaluator, { kind, elts }: Collection, context: Context): Type {
  const isFixed =
    kind === "Tuple" && elts.length <= limits.unionSize && elts.every((each) => each.kind !== "Starred");
  if (isFixed)
    return tupleOf(
      ev,
      elts.map((each) => deferred(each, context)),
    );
  const elements = elts.slice(0, limits.elements).map((each) => element(each, context));
  return standardInstance(ev, kind.toLowerCase(), elements.length > 0 ? [elementType(elements)] : []);
}

/** The key (0) or value (1) type of a mapping. */
export function mappingArgument(ev: Evaluator, type: Type, index: 0 | 1): Type {
  const mapping = standardClass(ev, "typing.Mapping");
  return mapUnion(type, (each) =>
    each.kind === "instance" ? force(ev, asAncestor(ev, each, mapping)?.args[index]) : UNKNOWN,
  );
}

export function dictType(ev: Evaluator, { items }: Dict, context: Context): Type {
  const cls = standardClass(ev, "dict");
  if (!cls) return UNKNOWN;
  const part = (index: 0 | 1): Slot =>
    elementType(
      items.slice(0, limits.elements).map(({ key, value }) => {
        if (key) return deferred(index === 0 ? key : value, context);
        return lazy((asker) => mappingArgument(asker, force(asker, deferred(value, context)), index));
      }),
    );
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
  const inside = (each: Expression): Slot =>
    elementType([element(each, { scope: scope.child(node), frame })]);
  if (node.kind === "DictComp" && node.isUnpacking) return standardInstance(ev, "dict", []);
  if (node.kind === "DictComp") return standardInstance(ev, "dict", [inside(node.key), inside(node.value)]);
  if (node.kind !== "GeneratorExp")
    return standardInstance(ev, node.kind === "ListComp" ? "list" : "set", [inside(node.elt)]);
  const isAsync = node.generators.some((each) => each.isAsync);
  return standardInstance(
    ev,
    isAsync ? "typing.AsyncGenerator" : "typing.Generator",
    isAsync ? [inside(node.elt), NONE] : [inside(node.elt), NONE, NONE],
  );
}
