import type { Expression, Range } from "@pylair/parser";
import type { ClassDeclaration } from "../binding/declaration.ts";
import { rootOf } from "../binding/reference-key.ts";
import type { Scope } from "../binding/scope.ts";
import { ownerOf } from "../binding/symbols.ts";
import { lastName } from "../binding/syntax.ts";
import { hierarchyOf } from "../classes/hierarchy.ts";
import { declares, findMember, lookupOrder } from "../classes/members.ts";
import { classesNamed, filesNear, searchedFiles } from "../evaluation/evidence.ts";
import { standardClass } from "../evaluation/standard-types.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { hasUnknown, isVague, membersOf, type Type } from "../types/type.ts";
import { addMembers, type MemberList } from "./members.ts";

/** Names for a receiver whose type is unknown, from how the code around it is written. */

/** Tried in this order, so a name that several have suggests the most common. */
const COMMON_CLASSES = [
  "str",
  "dict",
  "list",
  "set",
  "typing.TextIO",
  "re.Match",
  "re.Pattern",
  "datetime.datetime",
  "pathlib.Path",
  "logging.Logger",
];
const ATTRIBUTE = /\.([A-Za-z_]\w*)/y;
const DISTANCE = { nearby: 0, file: 1, class: 2, project: 20 };

/** The attribute names that follow `receiver.` in a stretch of text, other than the one at the cursor. */
function namesUsedOn(
  file: SourceFile,
  receiver: string,
  cursor: number | undefined,
  range?: Range,
): string[] {
  const names: string[] = [];
  for (const offset of offsetsOfWord(file.text, receiver, range, ATTRIBUTE)) {
    ATTRIBUTE.lastIndex = offset + receiver.length;
    const name = offset + receiver.length === cursor ? undefined : ATTRIBUTE.exec(file.text)?.[1];
    if (name && !name.startsWith("__")) names.push(name);
  }
  return names;
}

/** The stretch of code in which the same text means the same object. */
function regionOf(receiver: Expression, scope: Scope): Scope {
  const root = rootOf(receiver.kind === "Call" ? receiver.func : receiver);
  const owner = root.kind === "Name" ? ownerOf(scope, root.id) : scope;
  const isOfSelf =
    root.kind === "Name" && owner?.outer.kind === "class" && owner.parameters[0]?.name === root.id;
  return isOfSelf ? owner.outer : (owner ?? scope.file.scope);
}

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
  const nearby = [
    ...new Set(namesUsedOn(file, file.textOf(receiver), receiver.end, regionOf(receiver, scope).node)),
  ];
  const unexplained = nearby.filter((name) => !list.byName.has(name));
  list.isGuessing = true;
  for (const name of unexplained) list.add(name, [], DISTANCE.nearby);
  const word = receiver.kind === "Name" || receiver.kind === "Attribute" ? lastName(receiver) : undefined;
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
  let opened = 0;
  for (const other of file.isLibrary ? [] : filesNear(ev, file, [word], "receiver")) {
    const names = namesUsedOn(other, word, undefined);
    // A short name such as `x` means the same thing only where it is used in the same way.
    const isAlike =
      word.length > 2 || word !== word.toLowerCase() || names.some((name) => nearby.includes(name));
    for (const name of isAlike ? names : []) counts.set(name, (counts.get(name) ?? 0) + 1);
    if (++opened >= limits.guessFiles) break;
  }
  return ev
    .cut(
      [...counts].sort(([, a], [, b]) => b - a),
      limits.guessedNames,
    )
    .map(([name]) => name);
}

function classesIn(file: SourceFile): ClassDeclaration[] {
  return [...file.scope.bindings.symbols.values()]
    .flat()
    .filter((declaration) => declaration.kind === "class");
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
    names.filter((name) => lookupOrder(ev, cls).some((ancestor) => declares(ancestor, name))).length /
    Math.max(1, names.length);
  const className =
    word?.replace(/^_+/, "").replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase()) ?? "";
  const [named] = className.length > 2 ? classesNamed(ev, file, className) : [];
  if (named && (evidence.length === 0 || share(named, evidence) >= 0.5)) return [named];
  if (evidence.length === 0) return [];
  const common = COMMON_CLASSES.flatMap((name) => standardClass(ev, name) ?? []).filter(
    (cls) => share(cls, evidence) === 1,
  );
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
  const found = new Set<ClassDeclaration>();
  for (const name of telling) {
    for (const other of searchedFiles(ev, file, [name], "defined", limits.searchFiles)) {
      for (const cls of classesIn(other)) {
        if (other.textOf(cls.definition ?? cls.node).includes(name) && declares(cls, name)) found.add(cls);
      }
    }
  }
  return ev.cut([...found], limits.guessCandidates);
}
