/**
 * Names to complete on a receiver whose type is unknown, from how the code around it is written. A list can afford
 * to be generous, so it is: `guessed-reference.ts` is the strict twin, for features that give one answer.
 * Nothing here feeds back into evaluation, so no type ever rests on a guess.
 */

import type { Expression } from "@pylair/parser";
import type { ClassDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { commonClassesWith } from "../classes/common.ts";
import { hierarchyOf } from "../classes/hierarchy.ts";
import { findMember, hasMember } from "../classes/members.ts";
import { asClassName, classesDeclaring, classesNamed } from "../evaluation/evidence.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { limits } from "../limits.ts";
import { hasUnknown, isVague, membersOf, type Type } from "../types/type.ts";
import { addMembers, type MemberList } from "./members.ts";
import { filesUsing, namesNearby, namesUsedOn, wordOf } from "./receiver-names.ts";

const DISTANCE = { nearby: 0, file: 1, class: 2, project: 20 };

/** Whether a value of this type may have attributes that the type does not show. */
function isOpen(ev: Evaluator, type: Type): boolean {
  return membersOf(type).some((member) => {
    if (member.kind === "function") return true;
    if (member.kind === "type-variable") return member.bound.kind === "unknown";
    const cls =
      member.kind === "super"
        ? member.receiver.cls
        : member.kind === "instance" || member.kind === "class"
          ? member.cls
          : undefined;
    if (!cls) return member.kind === "module" && member.path === undefined;
    return (
      cls.name === "object" ||
      cls.name === "type" ||
      hierarchyOf(ev, cls).hasUnknownBase ||
      ["__getattr__", "__getattribute__"].some(
        (name) => (findMember(ev, cls, name)?.owner.name ?? "object") !== "object",
      )
    );
  });
}

export function addGuesses(
  ev: Evaluator,
  receiver: Expression,
  type: Type,
  scope: Scope,
  list: MemberList,
): void {
  const isSelf = membersOf(type).some(
    (member) => (member.kind === "instance" || member.kind === "class") && member.isSelf,
  );
  const isUnknown = isVague(type);
  if (!isUnknown && !hasUnknown(type) && !isSelf && !isOpen(ev, type)) return;
  const { file } = scope;
  const nearby = namesNearby(receiver, scope);
  const unexplained = nearby.filter((name) => !list.byName.has(name));
  list.isGuessing = true;
  for (const name of unexplained) list.add(name, [], DISTANCE.nearby);
  const word = wordOf(receiver);
  if (word === "self" || word === "cls" || (!isUnknown && unexplained.length === 0 && !isOpen(ev, type)))
    return;
  const inFile = word === undefined ? [] : [...new Set(namesUsedOn(file, word, receiver.end))];
  for (const name of inFile) list.add(name, [], DISTANCE.file);
  const elsewhere = word === undefined ? [] : namesInProject(ev, file, word, nearby);
  const evidence = unexplained.length > 0 ? unexplained : inFile;
  for (const cls of fittingClasses(ev, scope, word, evidence, [...inFile, ...elsewhere])) {
    addMembers(ev, { kind: "instance", cls, args: [] }, list, DISTANCE.class);
  }
  for (const name of elsewhere) list.add(name, [], DISTANCE.project);
}

/** What the nearest files use on a receiver of the same name, commonest first. */
function namesInProject(ev: Evaluator, file: SourceFile, word: string, nearby: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const other of filesUsing(ev, file, word)) {
    const names = namesUsedOn(other, word, undefined);
    // A short name such as `x` means the same thing only where it is used in the same way.
    const isAlike =
      word.length > 2 || word !== word.toLowerCase() || names.some((name) => nearby.includes(name));
    for (const name of isAlike ? names : []) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return ev
    .cut(
      [...counts].sort(([, a], [, b]) => b - a),
      limits.guessedNames,
    )
    .map(([name]) => name);
}

/** The few classes that have all of `evidence`, those that also have most of `hints` first. */
function fittingClasses(
  ev: Evaluator,
  { file }: Scope,
  word: string | undefined,
  evidence: readonly string[],
  hints: readonly string[],
): ClassDeclaration[] {
  const share = (cls: ClassDeclaration, names: readonly string[]): number =>
    names.filter((name) => hasMember(ev, cls, name)).length / Math.max(1, names.length);
  const className = asClassName(word ?? "");
  const [named] = className.length > 2 ? classesNamed(ev, file, className) : [];
  if (named && (evidence.length === 0 || share(named, evidence) >= 0.5)) return [named];
  if (evidence.length === 0) return [];
  const common = commonClassesWith(ev, evidence);
  const candidates =
    common.length > 0 ? ev.cut(common, limits.guessedClasses) : projectClassesWith(ev, file, evidence);
  const score = (cls: ClassDeclaration): number =>
    2 * share(cls, evidence) + share(cls, hints) + Number(className !== "" && cls.name.endsWith(className));
  const scored = candidates
    .filter((cls) => share(cls, evidence) > 0.6)
    .map((cls) => ({ cls, score: score(cls) }));
  return ev
    .cut(
      scored.sort((a, b) => b.score - a.score),
      common.length > 0 ? 1 : limits.guessedClasses,
    )
    .map(({ cls }) => cls);
}

/** The project's classes that themselves declare the most telling of these names. */
function projectClassesWith(
  ev: Evaluator,
  file: SourceFile,
  names: readonly string[],
): readonly ClassDeclaration[] {
  const telling = ev.cut(
    names.toSorted((a, b) => b.length - a.length),
    limits.tellingNames,
  );
  const found = new Set(telling.flatMap((name) => classesDeclaring(ev, file, name, limits.searchFiles)));
  return ev.cut([...found], limits.guessCandidates);
}
