import type { Expression, Subscript } from "@pylair/parser";
import { assignedValue } from "../binding/declaration.ts";
import { allDeclarations, ownerOf } from "../binding/symbols.ts";
import { callMethod } from "../classes/attributes.ts";
import { isEnum } from "../classes/enums.ts";
import { isTypedDict, tupleItems, typedDictFields } from "../classes/records.ts";
import type { Evaluator } from "../evaluator.ts";
import { frameworkItem } from "../frameworks/dispatch.ts";
import { nameOf } from "../types/names.ts";
import {
  type InstanceType,
  NEVER,
  type Slot,
  stringValue,
  type Type,
  toClass,
  toInstance,
  UNKNOWN,
} from "../types/type.ts";
import { specializedType } from "./annotations.ts";
import { entryOf, inOrder } from "./collections.ts";
import type { Context } from "./context.ts";
import { deferred, evaluate } from "./expressions.ts";
import { positionsOf } from "./iteration.ts";
import { force } from "./slots.ts";
import { standardInstance, tupleOf } from "./standard-types.ts";
import { atMost, isSame, mapUnion, union, widen } from "./union.ts";

const SEQUENCES = new Set(["list", "tuple", "str", "bytes"]);

/** The type of `base[…]`. */
export function subscriptType(ev: Evaluator, base: Type, node: Subscript, context: Context): Type {
  if (base.kind === "none") return UNKNOWN;
  return mapUnion(base, (member) => {
    if (member.kind === "none") return NEVER;
    if (member.kind === "class" && isEnum(ev, member.cls)) return toInstance(member);
    if (member.kind === "class" || member.kind === "alias" || member.kind === "special-form") {
      const target = specializedType(ev, member, node, context);
      return member.kind === "class" && target.kind === "instance"
        ? toClass(target)
        : { kind: "alias", target };
    }
    const known =
      member.kind === "instance"
        ? (frameworkItem(ev, member, node, context) ?? knownItem(ev, member, node.slice, context))
        : undefined;
    // What indexes a builtin sequence is all but always a number, unless it is written as a slice.
    const isPosition = node.slice.kind !== "Slice" && SEQUENCES.has(nameOf(member) ?? "");
    const index = isPosition ? standardInstance(ev, "int") : deferred(node.slice, context);
    return known ?? callMethod(ev, member, "__getitem__", [index]) ?? UNKNOWN;
  });
}

function literalValue(ev: Evaluator, node: Expression | undefined, context: Context): unknown {
  const type = node && evaluate(ev, node, context);
  return type?.kind === "instance" ? type.literal : undefined;
}

/** The value of a dict under a key that is no string, or that only a call site shows. */
function valueUnder(ev: Evaluator, dict: InstanceType, key: Type): Slot | undefined {
  const isKnown = key.kind === "class" || (key.kind === "instance" && key.literal !== undefined);
  const pairs = isKnown ? force(ev, dict.contents) : UNKNOWN;
  if (pairs.kind !== "instance") return undefined;
  const pair = pairs.items
    ?.map((item) => force(ev, item))
    .findLast((item) => item.kind === "instance" && isSame(force(ev, item.items?.[0]), key));
  return pair?.kind === "instance" ? pair.items?.[1] : entryOf(pairs, stringValue(key) ?? "");
}

/** An element that is known by its key or its position. */
function knownItem(ev: Evaluator, type: InstanceType, slice: Expression, context: Context): Type | undefined {
  const fields = isTypedDict(ev, type.cls) ? typedDictFields(ev, type) : undefined;
  const fixed = tupleItems(ev, type);
  if (!fields && !fixed && !type.entries && !type.contents) return undefined;
  if (slice.kind === "Slice") {
    const [lower, upper] = [slice.lower, slice.upper].map((bound) => literalValue(ev, bound, context));
    const isFixed =
      !slice.step &&
      (!slice.lower || typeof lower === "number") &&
      (!slice.upper || typeof upper === "number");
    const part = (items: readonly Slot[]): Slot[] =>
      items.slice(Number(lower ?? 0), Number(upper ?? items.length));
    if (!isFixed || fixed) return isFixed && fixed ? tupleOf(ev, part(fixed)) : undefined;
    const rest = (asker: Evaluator): Slot[] | undefined => {
      const items = positionsOf(asker, type);
      return items && part(items);
    };
    return SEQUENCES.has(nameOf(type) ?? "") ? inOrder(type, rest) : undefined;
  }
  // A list's index is not worked out unless it is plainly a constant, since that may take a search.
  if (!fixed && !fields && nameOf(type) !== "dict" && !type.entries && !isConstant(slice, context))
    return undefined;
  const index = evaluate(ev, slice, context);
  const key = index.kind === "instance" ? index.literal : undefined;
  const item =
    typeof key === "number"
      ? positionsOf(ev, type)?.at(key)
      : typeof key === "string"
        ? (entryOf(type, key) ?? fields?.get(key)?.type)
        : undefined;
  if (item) return fixed || typeof key === "string" ? force(ev, item) : widen(force(ev, item));
  const value = nameOf(type) === "dict" ? valueUnder(ev, type, index) : undefined;
  if (value) return atMost(widen(force(ev, value)), "likely");
  return fields && union([...[...fields.values()].map((field) => force(ev, field.type)), UNKNOWN]);
}

/** Whether it is a number, a variable that is given one, or an argument of the call in hand. */
function isConstant(node: Expression | undefined, { scope, frame }: Context): boolean {
  if (node?.kind !== "Name") return node?.kind === "Number" || node?.kind === "UnaryOp";
  const owner = ownerOf(scope, node.id);
  return (owner ? allDeclarations(owner, node.id) : []).some((declaration) =>
    declaration.kind === "parameter"
      ? frame?.values?.has(declaration)
      : assignedValue(declaration)?.kind === "Number",
  );
}
