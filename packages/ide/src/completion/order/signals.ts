/**
 * The order of the names after a dot. Each signal below is one reason to want a name, as a number near 0 to 1, and
 * a name's score is their weighted sum. `weights.ts` has a weight for each signal and kind of receiver, fitted to
 * real code by `bench/fit-order.ts`: run that after any change here. `uses.ts`, `place.ts` and `traits.ts` gather
 * what the signals read, mostly from text, since this runs for every name at every keystroke.
 */

import type { Member, Type } from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import type { Cursor } from "../item.ts";
import { type Place, placeOf } from "./place.ts";
import { popularity, popularityIn } from "./popularity.ts";
import { suitsCall, type Traits, traitsOf } from "./traits.ts";
import { AttributeUses, type UsesOfName } from "./uses.ts";

export const RECEIVERS = ["self", "module", "object", "unknown"] as const;

/** One dot, and all that is known about it. */
export interface Dot extends Place {
  readonly cursor: Cursor;
  readonly receiver: (typeof RECEIVERS)[number];
  readonly type: Type;
  readonly uses: AttributeUses;
  readonly isIncidental: (member: Member) => boolean;
}

/** One name that could follow it. */
export interface Choice extends Traits, UsesOfName {
  readonly member: Member;
  readonly name: string;
  readonly isCallable: boolean;
  readonly isValue: boolean;
}

type Signal = (choice: Choice, dot: Dot) => number | boolean | undefined;

/** The first few count most. */
const some = (count: number): number => (count === 0 ? 0 : Math.log1p(count) / 2);
const shareIn = (words: readonly string[], others: ReadonlySet<string>): number =>
  others.size === 0 || words.length === 0
    ? 0
    : words.filter((word) => others.has(word)).length / words.length;
const ITERABLE =
  /^(list|tuple|set|dict|frozenset|deque|Iter|Generator|Sequence|Mapping|.*Dict|.*View|dict_)/i;

export const SIGNALS = {
  // Code repeats itself, most of all nearby and on the same receiver.
  usedOnReceiver: ({ onReceiver }) => onReceiver.count > 0,
  justBeforeOnReceiver: ({ onReceiver }) => some(4 * onReceiver.before),
  justAfterOnReceiver: ({ onReceiver }) => some(4 * onReceiver.after),
  usedOnAnything: ({ onAnything }) => onAnything.count > 0,
  oftenOnAnything: ({ onAnything }) => some(onAnything.count),
  nearOnAnything: ({ onAnything }) => some(4 * (onAnything.before + onAnything.after)),
  usedLast: ({ name }, { uses }) => name === uses.previous,
  usedInLine: ({ onReceiver }, { cursor }) => onReceiver.latest >= cursor.start - cursor.lead.length,
  // A line that is like this one, before the dot or after it, goes on alike.
  sameLeadOnWord: ({ onWord }) => some(onWord.lead),
  longLeadOnWord: ({ onWord }) => onWord.lead / 30,
  sameLeadOnAnything: ({ onAnything }) => some(onAnything.lead),
  sameTrail: ({ onAnything, elsewhere }, { next }) =>
    next !== "nothing" && some(Math.max(onAnything.trail, elsewhere.trail)),
  followsAsBefore: ({ onWord }) => some(onWord.successions),
  // The project's other files use such a receiver in the same way.
  usedElsewhere: ({ elsewhere }) => elsewhere.count > 0,
  sameLeadElsewhere: ({ elsewhere }) => some(elsewhere.lead),
  longLeadElsewhere: ({ elsewhere }) => elsewhere.lead / 30,
  followsAsElsewhere: ({ elsewhere }) => some(elsewhere.successions),
  // So does everybody's code.
  popular: ({ name }) => popularity(name),
  popularInLibrary: ({ name, declaration }) => declaration?.scope.file.isStub && popularity(name),
  popularInModule: ({ name }, { type }) => type.kind === "module" && popularityIn(type.name, name),
  // The code around names what it is after.
  isTarget: ({ name }, { target }) => name.replace(/^_+/, "") === target?.replace(/^_+/, ""),
  hasTarget: ({ words }, dot) => dot.words.target.size > 0 && shareIn([...dot.words.target], new Set(words)),
  wordsOfLine: ({ words }, dot) => shareIn(words, dot.words.line),
  wordsAbove: ({ words }, dot) => shareIn(words, dot.words.above),
  wordsOfFunction: ({ words }, dot) => shareIn(words, dot.words.method),
  isFunctionName: ({ name }, { method }) => name === method?.name.id,
  nearAsVariable: ({ name }, { asVariable }) => asVariable(name),
  takesVariables: ({ parameters }, { variables }) =>
    parameters && some(parameters.filter(({ name }) => variables.has(name.id)).length),
  needsOtherValues: ({ parameters }, { variables }) =>
    parameters &&
    some(
      parameters.filter(
        (parameter) =>
          !parameter.default && !parameter.category.startsWith("var-") && !variables.has(parameter.name.id),
      ).length,
    ),
  // A call, a value or a type fits the place.
  callable: ({ isCallable }) => isCallable,
  callableAsStatement: ({ isCallable }, { role }) => isCallable && role === "statement",
  callableAsArgument: ({ isCallable }, { role }) => isCallable && role === "argument",
  callableNotCalled: ({ isCallable }, { next }) => isCallable && next === "other",
  valueCalled: ({ isValue }, { next }) => isValue && next === "call",
  refusesArguments: ({ parameters }, { call }) => parameters && call && !suitsCall(parameters, call),
  nothingAsStatement: ({ gives }, { role }) => gives === "None" && role === "statement",
  nothingAsValue: ({ gives }, { role }) => gives === "None" && role !== "statement",
  flagInCondition: ({ gives, name }, { role }) =>
    role === "condition" && (gives === "bool" || /^_?(is|has|can)/.test(name)),
  flagElsewhere: ({ gives, name }, { role }) =>
    role !== "condition" && (gives === "bool" || /^_?(is|has|can)/.test(name)),
  iterableInLoop: ({ gives, name }, { role }) =>
    role === "iterable" && (ITERABLE.test(gives ?? "") || /[^s]s$/.test(name)),
  containerAsStatement: ({ gives, isValue }, { role }) =>
    role === "statement" && isValue && ITERABLE.test(gives ?? ""),
  expectedType: ({ gives }, { expected }) => gives !== undefined && expected().has(gives),
  // What it is and where it is declared.
  isConstant: ({ kind }) => kind === "constant",
  isIncidental: ({ member }, { isIncidental }) => isIncidental(member),
  inherited: ({ member }) => !member.isGuess && some(Math.min(member.distance, 8)),
  fromLibraryBase: ({ declaration }, { type }) =>
    declaration?.scope.file.isLibrary && "cls" in type && !type.cls.scope.file.isLibrary,
  notOnInstance: ({ declaration, parameters }, { type }) =>
    type.kind === "class" &&
    parameters &&
    declaration?.kind === "function" &&
    declaration.definition.decorators.length === 0,
  // What was written in this file and is not used yet is about to be.
  unusedHelper: ({ declaration, onAnything, name }, { cursor }) =>
    declaration?.scope.file === cursor.file && onAnything.count === 0 && name.startsWith("_"),
  onlyAssigned: ({ declaration, onAnything }, { cursor }) =>
    declaration?.kind === "variable" &&
    declaration.scope.file === cursor.file &&
    onAnything.count === Number(declaration.receiver !== undefined),
} satisfies Record<string, Signal>;

export type SignalName = keyof typeof SIGNALS;

export function dotAt(
  cursor: Cursor,
  receiver: Expression,
  members: readonly Member[],
  isIncidental: Dot["isIncidental"],
): Dot {
  const { analysis, file } = cursor;
  const type = analysis.typeOf(file, receiver);
  const isSelf = /^(self|cls|super\(.*\))$/.test(file.textOf(receiver));
  return {
    ...placeOf(cursor, receiver),
    cursor,
    type,
    receiver: isSelf
      ? "self"
      : type.kind === "module"
        ? "module"
        : type.kind === "unknown"
          ? "unknown"
          : "object",
    uses: new AttributeUses(cursor, receiver, members, analysis.textsUsing(file, receiver)),
    isIncidental,
  };
}

export function choiceOf(member: Member, { uses }: Dot): Choice {
  const { name } = member;
  const { kind, declaration, words, gives, parameters } = traitsOf(member);
  const { onReceiver, onWord, onAnything, elsewhere } = uses.of(name);
  const count = onAnything.count + elsewhere.count;
  // What has no `def` is told by how it is used.
  const isMostlyCalled = 2 * (onAnything.calls + elsewhere.calls) > count;
  const isCallable = kind === "function" || kind === "method" || (kind !== "class" && isMostlyCalled);
  const isValue = !isCallable && kind !== "class" && (kind !== undefined || count > 0);
  // Spelled out, since spreading them takes as long as all of the signals do.
  return {
    member,
    name,
    isCallable,
    isValue,
    kind,
    declaration,
    words,
    gives,
    parameters,
    onReceiver,
    onWord,
    onAnything,
    elsewhere,
  };
}
