import type { Expression, Subscript } from "@pylair/parser";
import { callMethod } from "../classes/attributes.ts";
import { isEnum } from "../classes/enums.ts";
import { isTypedDict, tupleItems, typedDictFields } from "../classes/records.ts";
import type { Evaluator } from "../evaluator.ts";
import { frameworkItem } from "../frameworks/dispatch.ts";
import { nameOf } from "../types/names.ts";
import { type InstanceType, NEVER, type Type, toClass, toInstance, UNKNOWN } from "../types/type.ts";
import { specializedType } from "./annotations.ts";
import { entryOf } from "./collections.ts";
import type { Context } from "./context.ts";
import { deferred, evaluate } from "./expressions.ts";
import { force } from "./slots.ts";
import { standardInstance, tupleOf } from "./standard-types.ts";
import { mapUnion, union } from "./union.ts";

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

/** An element that is known by its key or its position. */
function knownItem(ev: Evaluator, type: InstanceType, slice: Expression, context: Context): Type | undefined {
  const fields = isTypedDict(ev, type.cls) ? typedDictFields(ev, type) : undefined;
  const items = tupleItems(ev, type);
  if (!fields && !items && !type.entries) return undefined;
  if (slice.kind === "Slice") {
    const [lower, upper] = [slice.lower, slice.upper].map((bound) => literalValue(ev, bound, context));
    const isFixed =
      !slice.step &&
      (!slice.lower || typeof lower === "number") &&
      (!slice.upper || typeof upper === "number");
    return items && isFixed
      ? tupleOf(ev, items.slice(Number(lower ?? 0), Number(upper ?? items.length)))
      : undefined;
  }
  const key = literalValue(ev, slice, context);
  const item =
    typeof key === "number"
      ? items?.at(key)
      : typeof key === "string"
        ? (entryOf(type, key) ?? fields?.get(key)?.type)
        : undefined;
  if (item) return force(ev, item);
  return fields && union([...[...fields.values()].map((field) => force(ev, field.type)), UNKNOWN]);
}
