/**
 * What `receiver.name` probably means where inference finds nothing: the member of the few classes that fit the
 * names used on the receiver. A wrong answer misleads more than none does, so there is none where many classes fit,
 * where a standard class fits as well, or where the value comes from a module that is not installed.
 */

import { type Attribute, type Call, type Expression, pathAt } from "@pylair/parser";
import type { ClassDeclaration } from "../binding/declaration.ts";
import { rootOf } from "../binding/reference-key.ts";
import type { Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { argumentsOf, matchArguments } from "../calls/arguments.ts";
import { signaturesOf } from "../calls/signatures.ts";
import { attributeOf } from "../classes/attributes.ts";
import { commonClassesWith, isCommonMember } from "../classes/common.ts";
import { isSubclass } from "../classes/hierarchy.ts";
import { findMember, findMembers, hasMember } from "../classes/members.ts";
import { subclassesNear } from "../classes/subclasses.ts";
import { contextIn } from "../evaluation/context.ts";
import { asClassName, classesDeclaring, classesNamed } from "../evaluation/evidence.ts";
import { definitionsOfName } from "../evaluation/names.ts";
import { lazy } from "../evaluation/slots.ts";
import { atMost, union } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { limits } from "../limits.ts";
import { follow } from "../modules/imports.ts";
import { packageOf } from "../modules/module.ts";
import { hasUnknown, instanceOf, isVague, membersOf, type Type, UNKNOWN } from "../types/type.ts";
import { answerOf } from "./answer.ts";
import { namesNearby, wordOf } from "./receiver-names.ts";
import { type Reference, reference } from "./reference-at.ts";

/** A class must have this share of the names that are used on the receiver. The rest may be a sibling's. */
const LEAST_SHARE = 0.5;
/** Being named like the receiver counts as much as this share of its names. */
const NAMED_ALIKE = 0.5;
/** One name does not tell a standard class from a library's that imitates it. */
const NAMES_FOR_STANDARD_CLASS = 2;

/** A guess for an attribute that has no definitions. Its `certainty`, and that of its types, is `guessed`. */
export function guessedReference(ev: Evaluator, file: SourceFile, found: Reference): Reference | undefined {
  const { node, receiver: known, definitions } = found;
  const [around, attribute] = pathAt(file.tree, node.end)
    .filter((part) => part !== node)
    .slice(-2);
  if (!known || definitions.length > 0 || attribute?.kind !== "Attribute" || attribute.attr !== node)
    return undefined;
  const scope = scopeAt(file, node.start);
  if (known.certainty === "certain" || node.id.startsWith("__") || isFromMissingModule(ev, attribute, scope))
    return undefined;
  const call = around?.kind === "Call" && around.func === attribute ? around : undefined;
  const classes = fittingClasses(ev, attribute, known, call, scope);
  if (classes.length === 0) return undefined;
  const receiver = answerOf(ev, () => atMost(union(classes.map((cls) => instanceOf(cls))), "guessed"));
  const members = classes.flatMap((cls) => findMember(ev, cls, node.id)?.declarations ?? []);
  const type = lazy((asker) => attributeOf(asker, receiver, node.id) ?? UNKNOWN);
  return reference(node, "attribute", [...new Set(members)], { receiver, type });
}

function isFromMissingModule(ev: Evaluator, receiver: Expression, scope: Scope): boolean {
  const root = rootOf(receiver);
  if (root.kind === "Call") return isFromMissingModule(ev, root.func, scope);
  const definitions = root.kind === "Name" ? definitionsOfName(ev, root.id, scope) : [];
  return definitions.length > 0 && follow(ev, definitions).length === 0;
}

function fittingClasses(
  ev: Evaluator,
  { value, attr: { id: name } }: Attribute,
  known: Type,
  call: Call | undefined,
  scope: Scope,
): ClassDeclaration[] {
  const names = [...new Set([name, ...namesNearby(value, scope)])];
  const className = asClassName(wordOf(value) ?? "");
  const isNamedAlike = (cls: ClassDeclaration): boolean =>
    className.length > 2 && cls.name.endsWith(className);
  const suits = (cls: ClassDeclaration): boolean =>
    hasMember(ev, cls, name) && mayBe(ev, known, cls) && (!call || takes(ev, cls, name, call, scope));
  const standard = commonClassesWith(ev, names).filter(suits);
  const isBare = standard.length > 0 || (names.length === 1 && isCommonMember(ev, name));
  const named = className.length > 2 ? [...classesNamed(ev, scope.file, className)] : [];
  const own = inSight(scope.file, [
    ...new Set([...named, ...classesDeclaring(ev, scope.file, name, limits.definingFiles)]),
  ]).filter(suits);
  // Against a standard class that fits, only the receiver's name or its known base speaks for one of the project's.
  const candidates = isBare && isOpenToAll(known) ? own.filter(isNamedAlike) : own;
  if (candidates.length === 0) return names.length >= NAMES_FOR_STANDARD_CLASS ? standard.slice(0, 1) : [];
  const scored = candidates
    .map((cls) => ({ cls, share: shareOf(ev, cls, names) }))
    .filter(({ share }) => share >= LEAST_SHARE)
    .map(({ cls, share }) => ({ cls, score: share + (isNamedAlike(cls) ? NAMED_ALIKE : 0) }));
  const best = Math.max(...scored.map(({ score }) => score));
  const fitting = scored.filter(({ score }) => score === best).map(({ cls }) => cls);
  const few = fewOf(ev, fitting, name);
  // A lone name that is only read, and that unrelated classes have, is a word that any class might use.
  const isChance = names.length === 1 && !call && few.length > 1 && !few.some(isNamedAlike);
  return isChance ? [] : few;
}

/** Whether the type says nothing of the class that a value has. */
function isOpenToAll(known: Type): boolean {
  return (
    isVague(known) ||
    hasUnknown(known) ||
    membersOf(known).some((member) => member.kind === "instance" && member.cls.name === "object")
  );
}

/** A value whose type is known can only be of a subclass. A mixin's `self` is too. */
function mayBe(ev: Evaluator, known: Type, cls: ClassDeclaration): boolean {
  return (
    isOpenToAll(known) ||
    membersOf(known).some((member) => "cls" in member && isSubclass(ev, cls, member.cls))
  );
}

/** Whether the member can be called with these arguments, going by their number and keywords. */
function takes(ev: Evaluator, cls: ClassDeclaration, name: string, call: Call, scope: Scope): boolean {
  const member = attributeOf(ev, instanceOf(cls), name) ?? UNKNOWN;
  const args = argumentsOf(call, contextIn(scope));
  return (
    isVague(member) ||
    hasUnknown(member) ||
    signaturesOf(ev, member).some(({ parameters }) => !call.isClosed || suffices(parameters, args))
  );
}

/** A call that is still being written may lack arguments, but has none too many. */
function suffices(...[parameters, args]: Parameters<typeof matchArguments>): boolean {
  const { pairs, fits } = matchArguments(parameters, args);
  return fits || pairs.length >= args.length;
}

/** Code seldom gets values from a package that it does not name, as the stand-ins of its tests are. */
function inSight(file: SourceFile, classes: readonly ClassDeclaration[]): readonly ClassDeclaration[] {
  const seen = classes.filter(({ scope }) => {
    const home = packageOf(scope.file.moduleName);
    return home === packageOf(file.moduleName) || file.text.includes(home);
  });
  return seen.length > 0 ? seen : classes;
}

/** How many of the names the class has. Code often tests for a subclass in a way that inference does not follow. */
function shareOf(ev: Evaluator, cls: ClassDeclaration, names: readonly string[]): number {
  const lacking = names.filter((name) => !hasMember(ev, cls, name));
  const below = lacking.length > 0 ? subclassesNear(ev, cls) : [];
  const unexplained = lacking.filter((name) => !below.some((subclass) => hasMember(ev, subclass, name)));
  return 1 - unexplained.length / names.length;
}

/** A base stands for its subclasses. If that leaves too many, so does the project's class that they all override. */
function fewOf(ev: Evaluator, classes: readonly ClassDeclaration[], name: string): ClassDeclaration[] {
  const bases = classes.filter(
    (cls) => !classes.some((other) => other !== cls && isSubclass(ev, cls, other)),
  );
  if (bases.length <= limits.guessedDefinitions) return bases;
  const first = (cls: ClassDeclaration): ClassDeclaration =>
    [...findMembers(ev, cls, name)].findLast(({ owner }) => !owner.scope.file.isLibrary)?.owner ?? cls;
  const overridden = [...new Set(bases.map(first))];
  return overridden.length <= limits.guessedDefinitions ? overridden : [];
}
