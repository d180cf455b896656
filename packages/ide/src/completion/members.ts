import type { Member, Module } from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import { escapeRegExp } from "../syntax/text.ts";
import type { Candidate, Cursor, Offer } from "./item.ts";
import {
  BARE_NAME,
  commonAttribute,
  commonInModules,
  distanceRank,
  nearbyUse,
  privacyRank,
  Rank,
  spellingRank,
} from "./ranking.ts";
import { isCallPlace, wantedKind } from "./surroundings.ts";

const ANY_ATTRIBUTE = /\.([A-Za-z_]\w*)/g;
const MAX_RECEIVER_LENGTH = 80;
/** The reach, in characters, within which a variable suggests an attribute of the same name. */
const NEAR = 600;

/** What can follow `receiver.`. */
export function memberOffer(cursor: Cursor, receiver: Expression): Offer {
  const { analysis, file, options } = cursor;
  const members = analysis.membersAfter(file, receiver, {
    guesses: options.guesses !== false,
    private: file.text[cursor.start] === "_",
  });
  const type = analysis.typeOf(file, receiver);
  const written = file.textOf(receiver);
  const isInside = /^(self|cls|super\(.*\))$/.test(written);
  const onAnything = nearbyUse(cursor, ANY_ATTRIBUTE);
  const onReceiver =
    written.length > MAX_RECEIVER_LENGTH
      ? onAnything
      : nearbyUse(cursor, new RegExp(`(?<![\\w.])${escapeRegExp(written)}\\.([A-Za-z_]\\w*)`, "g"));
  const isIncidental = type.kind === "module" ? incidentalIn(cursor, type) : () => false;
  const common = ({ name, definitions: [first] }: Member): number => {
    if (type.kind === "module") return commonInModules(name);
    // What a class of the project declares matters more than what it gets from `dict` or `Enum`.
    const isOwnClass = "cls" in type && !type.cls.scope.file.isLibrary;
    return isOwnClass && first?.kind !== "module" && first?.scope.file.isLibrary ? 0 : commonAttribute(name);
  };
  // In `size = other.`, `size=other.` and `self. = size` the line itself names the attribute.
  const assigned =
    /(\w+)\s*=\s*[\w.]*$/.exec(cursor.lead)?.[1] ??
    /^\w* = (\w+)/.exec(file.text.slice(cursor.offset, cursor.offset + 80))?.[1];
  const asVariable = nearbyUse(cursor, BARE_NAME, NEAR);
  const suits = wantedKind(cursor);
  const method = cursor.path.findLast((node) => node.kind === "FunctionDef")?.name.id;
  const candidates = members.map((member): Candidate => {
    const { name, definitions, isGuess } = member;
    const privacy = privacyRank(name);
    const isAtHome = (isInside && privacy !== Rank.dunder) || onReceiver(name) > 0;
    const evidence =
      50 * onReceiver(name) +
      20 * onAnything(name) +
      15 * common(member) +
      40 * suits(name) +
      12 * asVariable(name) +
      40 * Number(name === assigned && name !== written);
    const rank =
      (isAtHome ? 0 : privacy) +
      distanceRank(member) +
      spellingRank(name) +
      (isIncidental(member) ? 100 : 0) -
      evidence;
    const isOverridden = name === method && written.startsWith("super(");
    return { label: name, definitions, isGuess, rank: isOverridden ? Rank.expected : rank };
  });
  return { candidates, receiver: type, isCallPlace: isCallPlace(cursor) };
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
