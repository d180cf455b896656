/** Proofs that something is not there. */

import type { Expression, Identifier } from "@pylair/parser";
import type { ClassDeclaration } from "../../binding/declaration.ts";
import { assignedValue } from "../../binding/declaration.ts";
import { scopeAt } from "../../binding/scope-at.ts";
import { isNamed, positionalArguments } from "../../binding/syntax.ts";
import { undecorated } from "../../calls/decorators.ts";
import { inferredReturn } from "../../calls/returns.ts";
import { isFactory } from "../../classes/closed.ts";
import { constructorOf } from "../../classes/constructors.ts";
import { isEnum } from "../../classes/enums.ts";
import { hierarchyOf } from "../../classes/hierarchy.ts";
import { declares, findMember, hasMember, lookupOrder, ownMemberNames } from "../../classes/members.ts";
import { sourceOf } from "../../classes/stub-source.ts";
import { computedWriteTargets } from "../../classes/writes.ts";
import { definitionsOfName, typeForReader } from "../../evaluation/names.ts";
import { standardFile } from "../../evaluation/standard-types.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { nodesAtName, offsetsOfWord } from "../../files/text-search.ts";
import { frameworkArgument } from "../../frameworks/dispatch.ts";
import { limits } from "../../limits.ts";
import { type Definition, fileOf, follow, resolveModule } from "../../modules/imports.ts";
import type { Module } from "../../modules/module.ts";
import { isSure } from "../../types/certainty.ts";
import { canonicalName } from "../../types/names.ts";
import { type Answer, isVague, membersOf, type Receiver, type Type, UNKNOWN } from "../../types/type.ts";
import { answerOf } from "../answer.ts";
import { lookUpMember } from "../look-up-member.ts";
import { attributeDefinitions } from "../reference-at.ts";
import type { Sources, Steps } from "./sources.ts";
import {
  isInterface,
  isMeantAsBase,
  isOfContainers,
  isPlainValue,
  standardKin,
  standIns,
} from "./stand-ins.ts";

const typeAt = (ev: Evaluator, file: SourceFile, node: Expression): Answer =>
  answerOf(ev, () => typeForReader(ev, node, scopeAt(file, node.start)));

export function sureType(ev: Evaluator, file: SourceFile, node: Expression): Answer | undefined {
  const type = typeAt(ev, file, node);
  return isSure(type.certainty) ? type : undefined;
}

function definitionsAt(ev: Evaluator, file: SourceFile, node: Expression): readonly Definition[] {
  if (node.kind === "Name") return definitionsOfName(ev, node.id, scopeAt(file, node.start));
  const owner = node.kind === "Attribute" ? typeAt(ev, file, node.value) : undefined;
  return node.kind === "Attribute" && owner ? attributeDefinitions(ev, owner, node.attr.id) : [];
}

/** Whether an expression spells a class itself, and not a variable that may hold a subclass. */
export function namesClass(ev: Evaluator, file: SourceFile, node: Expression): boolean {
  if (node.kind === "Attribute" && typeAt(ev, file, node.value).kind !== "module") return false;
  const targets = follow(ev, definitionsAt(ev, file, node));
  return targets.length > 0 && targets.every(({ kind }) => kind === "class");
}

const isAbsent = (ev: Evaluator, type: Type, name: string): boolean =>
  lookUpMember(ev, type, name).kind === "absent";

export function* lacks(
  sources: Sources,
  file: SourceFile,
  receiver: Expression | Module,
  name: string,
): Steps<boolean> {
  const { ev } = sources;
  if (receiver.kind === "module") return yield* moduleLacks(sources, receiver, name);
  const type = sureType(ev, file, receiver);
  const values = type ? membersOf(type) : [];
  const mayHave = (value: Type): boolean => "cls" in value && !isAbsent(ev, value, name);
  if (type && heldInstead(ev, file, receiver).flatMap(membersOf).some(mayHave)) return false;
  const isExact = type?.certainty === "certain" || namesClass(ev, file, receiver);
  for (const value of values) {
    if (value.kind !== "instance" && value.kind !== "class") {
      const isLacking =
        value.kind === "module" ? yield* moduleLacks(sources, value, name) : isAbsent(ev, value, name);
      if (!isLacking) return false;
      continue;
    }
    // A mixin may use one name hundreds of times.
    const known = sources.absences.get(value.cls) ?? new Map<string, boolean>();
    const key = [name, value.kind, value.isSelf, isExact].join();
    const verdict = known.get(key) ?? (yield* classLacks(sources, value, name, isExact));
    sources.absences.set(value.cls, known.set(key, verdict));
    if (!verdict) return false;
  }
  return values.length > 0;
}

function* moduleLacks(sources: Sources, module: Module, name: string): Steps<boolean> {
  const { ev } = sources;
  if (!withHidden(ev, module).every((one) => isAbsent(ev, one, name))) return false;
  const isIt = (type: Type): boolean =>
    membersOf(type).some((other) => other.kind === "module" && other.name === module.name);
  return !(yield* isWrittenByComputedName(ev, isIt));
}

/** Whether `examples/flask/` hides the installed package of its name depends on how its files are run. */
function withHidden(ev: Evaluator, module: Module): Module[] {
  const root = module.isLibrary ? undefined : fileOf(ev, module)?.sourceRoot;
  const isBeside = root !== undefined && !ev.resolver.projectRoots.includes(root);
  const library = isBeside ? standardFile(ev, "builtins") : undefined;
  const hidden = library && resolveModule(ev, library, 0, module.name.split("."));
  return hidden ? [module, hidden] : [module];
}

/** Whether a value comes from a function whose return annotation nothing in its body bears out. */
export function restsOnReturnAnnotation(ev: Evaluator, file: SourceFile, node: Expression): boolean {
  const isUnfounded = (source: Type): boolean => {
    if (source.kind !== "function" || source.scope.bindings.returns.length === 0) return false;
    const body = answerOf(ev, () => inferredReturn(ev, source, undefined));
    return isVague(body) || !isSure(body.certainty);
  };
  if (node.kind === "Call") return isUnfounded(typeAt(ev, file, node.func));
  return follow(ev, definitionsAt(ev, file, node)).some((definition) => {
    if (definition.kind !== "variable")
      return definition.kind === "function" && isUnfounded(undecorated(definition));
    const value = assignedValue(definition);
    return value?.kind === "Call" && isUnfounded(typeAt(ev, definition.scope.file, value.func));
  });
}

/** What a variable is plainly given, whatever it is declared to be: a proxy, a converted field, or a test's mock or parameter. */
function heldInstead(ev: Evaluator, file: SourceFile, node: Expression, depth = 0): Type[] {
  if (depth >= limits.exportIndirections) return [];
  return follow(ev, definitionsAt(ev, file, node)).flatMap((definition) => {
    if (definition.kind === "parameter")
      return answerOf(ev, () => frameworkArgument(ev, definition) ?? UNKNOWN);
    const written = definition.kind === "variable" ? assignedValue(definition) : undefined;
    const value =
      written?.kind === "Call" && isNamed(written, /^cast$/) ? positionalArguments(written)[1] : written;
    if (!value || definition.kind !== "variable") return [];
    const home = definition.scope.file;
    return value.kind === "Call" ? typeAt(ev, home, value) : heldInstead(ev, home, value, depth + 1);
  });
}

/** Runners of tests that are grouped in nested classes give the inner ones the members of the outer. */
function isInGroupWith(ev: Evaluator, cls: ClassDeclaration, name: string): boolean {
  const outer = cls.scope.declaration;
  const isBare = cls.definition?.arguments.length === 0 && !declares(cls, "__init__");
  return outer?.kind === "class" && isBare && (hasMember(ev, outer, name) || isInGroupWith(ev, outer, name));
}

function* classLacks(sources: Sources, value: Receiver, name: string, isExact: boolean): Steps<boolean> {
  const { ev } = sources;
  if (!isAbsent(ev, value, name) || (value.isSelf && isInGroupWith(ev, value.cls, name))) return false;
  if (!isExact || isInterface(ev, value.cls)) {
    // A named tuple is declared as a plain one where its fields vary.
    if (canonicalName(value.cls) === "tuple" && !isOfContainers(ev, name)) return false;
    if (standardKin(ev, value.cls).some((cls) => findMember(ev, cls, name))) return false;
    const others = yield* standIns(sources, value.cls, name);
    if (!others || others.some((cls) => findMember(ev, cls, name))) return false;
    if (value.isSelf && (yield* awaitsSubclass(sources, [value.cls, ...others], name))) return false;
    for (const cls of others) {
      if (!isAbsent(ev, { kind: value.kind, cls, args: [] }, name)) return false;
      yield;
    }
  }
  return !(yield* mayBeAttached(sources, value, name));
}

/**
 * Whether a class and its subclasses all count on a further one, which is outside the project or made at run time.
 * They say so, or nothing makes one of them and some other class could bring the name.
 */
function* awaitsSubclass(
  sources: Sources,
  family: readonly ClassDeclaration[],
  name: string,
): Steps<boolean> {
  const { ev, project } = sources;
  const unmarked = family.filter((cls) => !isMeantAsBase(ev, cls));
  if (unmarked.length === 0) return true;
  const isMade = (cls: ClassDeclaration): boolean =>
    constructorOf(ev, { kind: "class", cls, args: [] }) !== undefined ||
    ev.words.every(cls.name, "called").some((path) => isCalledIn(ev.files.file(path)?.text ?? "", cls.name));
  if (unmarked.some(isMade)) return false;
  if (project.has(name, "defined", "assigned", "keyed")) return true;
  return (yield* sources.libraries())?.has(name, "defined") ?? true;
}

const isCalledIn = (text: string, name: string): boolean =>
  offsetsOfWord(text, name, undefined, /\(/y).some((offset) => !text.endsWith("class ", offset));

/** Whether a library sets the attribute on its own kind of object, or the project does by a computed name. */
function* mayBeAttached(sources: Sources, value: Receiver, name: string): Steps<boolean> {
  const { ev, project } = sources;
  if (isPlainValue(value.cls)) return false;
  const ancestors = lookupOrder(ev, value.cls).filter((cls) => canonicalName(cls) !== "object");
  // A class with nothing in it is there to be filled.
  if (ancestors.every((cls) => ownMemberNames(cls).length === 0)) return true;
  if (ancestors.some(({ scope }) => scope.file.isLibrary)) {
    const libraries = yield* sources.libraries();
    if (libraries?.has(name, "attached") ?? true) return true;
  }
  const reaches = (other: Type): boolean =>
    "cls" in other && (ancestors.includes(other.cls) || lookupOrder(ev, other.cls).includes(value.cls));
  return yield* isWrittenByComputedName(
    ev,
    (type) =>
      membersOf(type).some(reaches) ||
      ((isVague(type) || !isSure(type.certainty)) && project.has(name, "keyed")),
  );
}

/** Whether the project has a `setattr(target, name, …)` or the like, for a target of such a type. */
function* isWrittenByComputedName(ev: Evaluator, isTarget: (type: Answer) => boolean): Steps<boolean> {
  for (const path of new Set(["setattr", "__dict__"].flatMap((word) => ev.words.every(word, "anywhere")))) {
    const file = ev.files.file(path);
    if (file && computedWriteTargets(file).some((target) => isTarget(typeAt(ev, file, target)))) return true;
    yield;
  }
  return false;
}

export function* lacksCall(sources: Sources, file: SourceFile, callee: Expression): Steps<boolean> {
  const { ev } = sources;
  const type = sureType(ev, file, callee);
  const mayBeCalled = (cls: ClassDeclaration): boolean =>
    hierarchyOf(ev, cls).hasUnknownBase ||
    lookupOrder(ev, cls).some(isFactory) ||
    [cls, ...sourceOf(ev, cls)].some((same) => same.kind === "class" && findMember(ev, same, "__call__"));
  for (const value of type ? membersOf(type) : []) {
    if (value.kind === "module" || value.kind === "none") {
      if (value.kind === "module" && mayReplaceItself(ev, value)) return false;
      continue;
    }
    if (value.kind !== "instance" || value.wrapped || mayBeCalled(value.cls)) return false;
    if (canonicalName(value.cls) === "object" || isInterface(ev, value.cls)) return false;
    // Through a member, another member's name means the attribute of the value, as in `Book.author.title()`.
    if (isEnum(ev, value.cls)) return false;
    if (type?.certainty === "certain") continue;
    // What a descriptor gives is not always known, and then the descriptor stands for it.
    if (findMember(ev, value.cls, "__get__") || (value.isSelf && isMeantAsBase(ev, value.cls))) return false;
    const others = yield* standIns(sources, value.cls, "__call__");
    if (others?.some(mayBeCalled) ?? true) return false;
  }
  return type !== undefined && type.kind !== "never";
}

function mayReplaceItself(ev: Evaluator, { path, sourcePath }: Module): boolean {
  const source = sourcePath ?? path;
  return source !== undefined && /\bsys\.modules\[/.test(ev.files.file(source)?.text ?? "");
}

export function* isSpelledElsewhere(sources: Sources, file: SourceFile, place: Identifier): Steps<boolean> {
  const { ev, project } = sources;
  const name = place.id;
  if (project.has(name, "defined", "attached")) return true;
  // A slip is often copied within its file, and an import's is followed by its uses.
  const role = nodesAtName(file, place.start)[1]?.kind;
  const isAlike = (offset: number): boolean =>
    role === "Alias" || nodesAtName(file, offset)[1]?.kind === role;
  if (!offsetsOfWord(file.text, name).every(isAlike)) return true;
  for (const path of ev.words.every(name, "anywhere")) {
    const text = path === file.path ? "" : (ev.files.openTexts.get(path) ?? ev.files.host.readFile(path));
    if (offsetsOfWord(text ?? "", name).length > 0) return true;
    yield;
  }
  return (yield* sources.libraries())?.has(name) ?? true;
}
