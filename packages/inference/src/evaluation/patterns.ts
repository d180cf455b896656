import type { MatchClass, Pattern, Range } from "@pylair/parser";
import { stringsIn } from "../binding/class-attributes.ts";
import { assignedValue, type ClassDeclaration } from "../binding/declaration.ts";
import { attributeOf } from "../classes/attributes.ts";
import { derivesFrom } from "../classes/hierarchy.ts";
import { findMember } from "../classes/members.ts";
import { generatedParameters, isTypedDict, tupleItems, typedDictFields } from "../classes/records.ts";
import { canonicalName, standardInstance } from "../types/known.ts";
import { force, NEVER, type Type, UNKNOWN } from "../types/type.ts";
import { filterUnion, mapUnion, union } from "../types/union.ts";
import { mappingArgument } from "./collections.ts";
import type { Context } from "./context.ts";
import type { Evaluator } from "./evaluator.ts";
import { evaluate } from "./expressions.ts";
import { unpack } from "./iteration.ts";
import { admitted, narrowToInstances, narrowToValue } from "./narrowing.ts";

const isIrrefutable = (pattern: Pattern): boolean =>
  pattern.kind === "MatchAs" && (!pattern.pattern || isIrrefutable(pattern.pattern));

/** The type of a `match` subject, given that `pattern` matched it or did not. */
export function narrowByPattern(
  ev: Evaluator,
  type: Type,
  pattern: Pattern,
  holds: boolean,
  context: Context,
): Type {
  switch (pattern.kind) {
    case "MatchAs":
      return pattern.pattern
        ? narrowByPattern(ev, type, pattern.pattern, holds, context)
        : holds
          ? type
          : NEVER;
    case "MatchOr":
      if (holds) return union(pattern.patterns.map((each) => narrowByPattern(ev, type, each, true, context)));
      return pattern.patterns.reduce((rest, each) => narrowByPattern(ev, rest, each, false, context), type);
    case "MatchValue":
      return narrowToValue(type, evaluate(ev, pattern.value, context), holds);
    case "MatchClass":
      if (!holds && ![...pattern.patterns, ...pattern.kwdPatterns].every(isIrrefutable)) return type;
      return narrowToInstances(ev, type, admitted(ev, evaluate(ev, pattern.cls, context)), holds);
    case "MatchSequence": {
      const isOpen = pattern.patterns.some(({ kind }) => kind === "MatchStar");
      return !holds
        ? type
        : keep(type, (cls, each) => {
            const length = tupleItems(ev, each)?.length ?? pattern.patterns.length;
            return (
              derivesFrom(ev, cls, "typing.Sequence") &&
              !["str", "bytes"].includes(canonicalName(cls)) &&
              (isOpen || length === pattern.patterns.length)
            );
          });
    }
    case "MatchMapping":
      return holds ? keep(type, (cls) => derivesFrom(ev, cls, "typing.Mapping")) : type;
    default:
      return type;
  }
}

function keep(
  type: Type,
  test: (cls: ClassDeclaration, instance: Type & { kind: "instance" }) => boolean,
): Type {
  const kept = filterUnion(type, (each) =>
    each.kind === "instance" ? test(each.cls, each) : each.kind !== "none",
  );
  return kept.kind === "never" ? UNKNOWN : kept;
}

/** The type of the name at `name` that `pattern` captures from a subject of this type. */
export function capturedType(
  ev: Evaluator,
  subject: Type,
  pattern: Pattern,
  name: Range,
  context: Context,
): Type {
  const type = narrowByPattern(ev, subject, pattern, true, context);
  const holdsName = (each: Pattern): boolean => each.start <= name.start && name.end <= each.end;
  const within = (patterns: readonly Pattern[], typeAt: (index: number) => Type): Type | undefined => {
    const index = patterns.findIndex(holdsName);
    const inner = patterns[index];
    return inner && capturedType(ev, typeAt(index), inner, name, context);
  };
  switch (pattern.kind) {
    case "MatchAs":
      return within(pattern.pattern ? [pattern.pattern] : [], () => subject) ?? type;
    case "MatchOr":
      return within(pattern.patterns, () => subject) ?? UNKNOWN;
    case "MatchSequence": {
      const star = pattern.patterns.findIndex(({ kind }) => kind === "MatchStar");
      return (
        within(pattern.patterns, (index) =>
          unpack(ev, type, { index, count: pattern.patterns.length, star }),
        ) ?? UNKNOWN
      );
    }
    case "MatchMapping": {
      const valueAt = (index: number): Type => {
        const key = pattern.keys[index];
        return mapUnion(type, (each) => {
          const isRecord = each.kind === "instance" && key?.kind === "String" && isTypedDict(ev, each.cls);
          return isRecord
            ? force(ev, typedDictFields(ev, each).get(key.value)?.type ?? NEVER)
            : mappingArgument(ev, each, 1);
        });
      };
      return (
        within(pattern.patterns, valueAt) ??
        standardInstance(ev, "dict", [mappingArgument(ev, type, 0), mappingArgument(ev, type, 1)])
      );
    }
    case "MatchClass":
      return (
        within(
          pattern.kwdPatterns,
          (index) => attributeOf(ev, type, pattern.kwdAttrs[index]?.id ?? "") ?? UNKNOWN,
        ) ??
        within(pattern.patterns, (index) => positionalType(ev, type, pattern, index)) ??
        UNKNOWN
      );
    default:
      return type;
  }
}

function positionalType(ev: Evaluator, type: Type, pattern: MatchClass, index: number): Type {
  return mapUnion(type, (each) => {
    if (each.kind !== "instance") return UNKNOWN;
    const [listed] = findMember(ev, each.cls, "__match_args__")?.declarations ?? [];
    const name = listed
      ? stringsIn(assignedValue(listed))[index]?.value
      : generatedParameters(ev, each.cls)?.[index]?.declaration?.name;
    // A builtin such as `int(n)` captures the subject itself.
    return name === undefined
      ? pattern.patterns.length === 1
        ? each
        : UNKNOWN
      : (attributeOf(ev, each, name) ?? UNKNOWN);
  });
}
