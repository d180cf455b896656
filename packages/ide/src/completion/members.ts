import type { Member, Module } from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import type { Candidate, Cursor, Offer } from "./item.ts";
import {
  type Choice,
  choiceOf,
  type Dot,
  dotAt,
  RECEIVERS,
  SIGNALS,
  type SignalName,
} from "./order/signals.ts";
import { WEIGHTS } from "./order/weights.ts";
import { distanceRank, privacyRank, Rank } from "./ranking.ts";
import { isCallPlace, wantedKind } from "./surroundings.ts";

/** The weight of an exception after `raise`, or a class in an annotation. Real code has too few such dots to fit it. */
const SUITS_PLACE = 4;

/** What can follow `receiver.`. */
export function memberOffer(cursor: Cursor, receiver: Expression): Offer {
  const { dot, choices } = choicesAfter(cursor, receiver);
  const suits = wantedKind(cursor);
  const column = RECEIVERS.indexOf(dot.receiver);
  const weighted = Object.entries(SIGNALS).map(([name, signal]) => ({
    signal,
    weight: WEIGHTS[name as SignalName][column] ?? 0,
  }));
  const candidates = choices.map((choice): Candidate => {
    const { name, definitions, isGuess } = choice.member;
    let rank = bandOf(choice, dot);
    // A third of most lists are special names, which hardly anybody picks.
    if (rank === Rank.dunder)
      return { label: name, definitions, isGuess, rank: rank + distanceRank(choice.member) };
    rank -= SUITS_PLACE * suits(name);
    for (const { signal, weight } of weighted) rank -= weight * Number(signal(choice, dot) ?? 0);
    return { label: name, definitions, isGuess, rank };
  });
  return { candidates, receiver: dot.type, isCallPlace: isCallPlace(cursor) };
}

export function choicesAfter(cursor: Cursor, receiver: Expression): { dot: Dot; choices: Choice[] } {
  const { analysis, file, options } = cursor;
  const members = analysis.membersAfter(file, receiver, {
    guesses: options.guesses !== false,
    private: file.text[cursor.start] === "_",
  });
  const type = analysis.typeOf(file, receiver);
  const dot = dotAt(
    cursor,
    receiver,
    members,
    type.kind === "module" ? incidentalIn(cursor, type) : () => false,
  );
  return { dot, choices: members.map((member) => choiceOf(member, dot)) };
}

/** Private names come late, except to their own class and where the project uses them on such a receiver. */
export function bandOf({ name, kind, onWord, elsewhere }: Choice, { receiver, type, method }: Dot): number {
  if (type.kind === "super" && name === method?.name.id) return Rank.expected;
  // A runner calls a class's tests, and they do not call each other.
  if (kind === "method" && receiver === "self" && /^test[_A-Z]/.test(name) && onWord.count === 0)
    return Rank.private;
  const privacy = privacyRank(name);
  if (privacy === Rank.dunder) return onWord.count > 0 && receiver !== "self" ? Rank.name : privacy;
  return receiver === "self" || onWord.count + elsewhere.count > 0 ? Rank.name : privacy;
}

/** Tells the names that a module merely uses, such as its own imports, from those that it offers. */
export function incidentalIn({ analysis }: Cursor, module: Module): (member: Member) => boolean {
  const file = module.path === undefined ? undefined : analysis.file(module.path);
  const list = file && analysis.exportList(file);
  const listed = new Set(list?.names);
  return ({ name, definitions: [first] }) => {
    if (listed.has(name) || first?.kind === "module") return false;
    if (list?.isOpen === false && !file?.isStub) return true;
    if (first?.kind !== "import" || first.scope.file.isStub) return false;
    return first.statement.kind === "Import" || module.folders.length === 0;
  };
}
