import type { MatchClass, Pattern, Range } from "@pylair/parser";
import { assignedValue, type ClassDeclaration } from "../binding/declaration.ts";
import { stringsIn } from "../binding/syntax.ts";
import { attributeOf } from "../classes/attributes.ts";
import { derivesFrom } from "../classes/hierarchy.ts";
import { findMember } from "../classes/members.ts";
import { generatedParameters, isTypedDict, tupleItems, typedDictFields } from "../classes/records.ts";
import type { Evaluator } from "../evaluator.ts";
import { canonicalName } from "../types/names.ts";
import { NEVER, type Type, UNKNOWN } from "../types/type.ts";
import { mappingArgument } from "./collections.ts";
import type { Context } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { unpack } from "./iteration.ts";
import { admitted, narrowToInstances, narrowToValue } from "./narrowing.ts";
import { force } from "./slots.ts";
import { standardInstance } from "./standard-types.ts";
import { filterUnion, mapUnion, union } from "./union.ts";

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
  // A class may be registered as a sequence, or compare equal to anything.
  ev.lower("declared");
  switch (pattern.kind) {
    case "MatchAs":
      return pattern.pattern
        ? narrowByPattern(ev, type, pattern.pattern, holds, context)
        : holds
          ? type
          : NEVER;
    case "MatchOr":
      if (holds)
        return union(
          pattern.patterns.map((alternative) => narrowByPattern(ev, type, alternative, true, context)),
        );
      return pattern.patterns.reduce(
        (rest, alternative) => narrowByPattern(ev, rest, alternative, false, context),
        type,
      );
    case "MatchValue":
      return narrowToValue(type, evaluate(ev, pattern.value, context), holds);
    case "MatchClass":
      if (!holds && ![...pattern.patterns, ...pattern.kwdPatterns].every(isIrrefutable)) return type;
      return narrowToInstances(ev, type, admitted(ev, evaluate(ev, pattern.cls, context)), holds);
    case "MatchSequence": {
      const isOpen = pattern.patterns.some(({ kind }) => kind === "MatchStar");
      return !holds
        ? type
        : keep(type, (cls, member) => {
            const length = tupleItems(ev, member)?.length ?? pattern.patterns.length;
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
  const kept = filterUnion(type, (member) =>
    member.kind === "instance" ? test(member.cls, member) : member.kind !== "none",
  );
  return kept.kind === "never" ? UNKNOWN : kept;
}

/** The type of the name at `name` that `pattern` captures from a subject of this type, or of what an inner pattern is tried on. */
export function capturedType(
  ev: Evaluator,
  subject: Type,
  pattern: Pattern,
  name: Range,
  context: Context,
): Type {
  if (pattern === name) return subject;
  const type = narrowByPattern(ev, subject, pattern, true, context);
  const holdsName = (alternative: Pattern): boolean =>
    alternative.start <= name.start && name.end <= alternative.end;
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
        return mapUnion(type, (member) => {
          const isRecord =
            member.kind === "instance" && key?.kind === "String" && isTypedDict(ev, member.cls);
          return isRecord
            ? force(ev, typedDictFields(ev, member).get(key.value)?.type ?? NEVER)
            : mappingArgument(ev, member, 1);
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
  return mapUnion(type, (member) => {
    if (member.kind !== "instance") return UNKNOWN;
    const [listed] = findMember(ev, member.cls, "__match_args__")?.declarations ?? [];
    const name = listed
      ? stringsIn(assignedValue(listed))[index]?.value
      : generatedParameters(ev, member.cls)?.[index]?.declaration?.name;
    // A builtin such as `int(n)` captures the subject itself.
    return name === undefined
      ? pattern.patterns.length === 1
        ? member
        : UNKNOWN
      : (attributeOf(ev, member, name) ?? UNKNOWN);
  });
}
