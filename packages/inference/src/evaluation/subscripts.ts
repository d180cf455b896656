import type { Expression, Subscript } from "@pylair/parser";
import { callMethod } from "../classes/attributes.ts";
import { isEnum } from "../classes/enums.ts";
import { isTypedDict, tupleItems, typedDictFields } from "../classes/records.ts";
import { djangoItem } from "../libraries/django.ts";
import { pandasItem } from "../libraries/pandas.ts";
import { nameOf, standardInstance, tupleOf } from "../types/known.ts";
import { force, type InstanceType, NEVER, type Type, toClass, toInstance, UNKNOWN } from "../types/type.ts";
import { mapUnion, union } from "../types/union.ts";
import { specializedType } from "./annotations.ts";
import type { Context } from "./context.ts";
import type { Evaluator } from "./evaluator.ts";
import { deferred, evaluate } from "./expressions.ts";

const SEQUENCES = new Set(["list", "tuple", "str", "bytes"]);

/** The type of `base[…]`. */
export function subscriptType(ev: Evaluator, base: Type, node: Subscript, context: Context): Type {
  if (base.kind === "none") return UNKNOWN;
  return mapUnion(base, (each) => {
    if (each.kind === "none") return NEVER;
    if (each.kind === "class" && isEnum(ev, each.cls)) return toInstance(each);
    if (each.kind === "class" || each.kind === "alias" || each.kind === "special-form") {
      const target = specializedType(ev, each, node, context);
      return each.kind === "class" && target.kind === "instance"
        ? toClass(target)
        : { kind: "alias", target };
    }
    const known =
      each.kind === "instance"
        ? (knownItem(ev, each, node.slice, context) ??
          djangoItem(ev, each, node.slice) ??
          pandasItem(ev, each, node, context))
        : undefined;
    // What indexes a builtin sequence is all but always a number, unless it is written as a slice.
    const isPosition = node.slice.kind !== "Slice" && SEQUENCES.has(nameOf(each) ?? "");
    const index = isPosition ? standardInstance(ev, "int") : deferred(node.slice, context);
    return known ?? callMethod(ev, each, "__getitem__", [index]) ?? UNKNOWN;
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
        ? (type.entries?.get(key) ?? fields?.get(key)?.type)
        : undefined;
  if (item) return force(ev, item);
  return fields && union([...[...fields.values()].map((field) => force(ev, field.type)), UNKNOWN]);
}
