/**
 * The functions that a call can reach. They are found by their declarations and not by their types, since a type
 * keeps a signature through any decorator, which is right for help and wrong for a proof.
 */
import type { Call, Name } from "@pylair/parser";
import type { ClassDeclaration } from "../../binding/declaration.ts";
import { scopeAt } from "../../binding/scope-at.ts";
import { allDeclarations, ownerOf } from "../../binding/symbols.ts";
import { functionSignature } from "../../calls/signatures.ts";
import { hasUnknownStarImport, statementsGiven } from "../../classes/closed.ts";
import { hierarchyOf } from "../../classes/hierarchy.ts";
import { findMember, findMembers, isInstanceAssignment } from "../../classes/members.ts";
import { mayBeReplaced } from "../../classes/writes.ts";
import { definitionsOfName } from "../../evaluation/names.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { type Definition, follow, moduleDefinitions, starImported } from "../../modules/imports.ts";
import { isSure } from "../../types/certainty.ts";
import { canonicalName } from "../../types/names.ts";
import { membersOf, type Receiver, type Type } from "../../types/type.ts";
import { namesClass, sureType } from "./absence.ts";
import type { Sources, Steps } from "./sources.ts";
import { isInterface, isMeantAsBase, standIns } from "./stand-ins.ts";
import { allOf, isGenerated, ofClass, ofDefinitions, type Targets } from "./true-signatures.ts";

export function* callTargets(sources: Sources, file: SourceFile, { func }: Call): Steps<Targets> {
  const { ev } = sources;
  if (func.kind === "Attribute" && func.attr.id !== "__class__") {
    const receiver = sureType(ev, file, func.value);
    const isExact = receiver?.certainty === "certain" || namesClass(ev, file, func.value);
    return receiver && (yield* memberTargets(sources, file, receiver, func.attr.id, isExact));
  }
  const definitions = func.kind === "Name" ? bindingsOf(ev, file, func) : [];
  if (!definitions) return undefined;
  const isVariable = ({ kind }: Definition): boolean => kind === "variable" || kind === "parameter";
  if (!follow(ev, definitions).every(isVariable)) return ofDefinitions(ev, definitions, "plain");
  const type = sureType(ev, file, func);
  const parts: Targets[] = [];
  for (const value of type ? membersOf(type) : [])
    parts.push(yield* ofValue(sources, file, value, type?.certainty === "certain"));
  return allOf(parts);
}

/** Every binding of a name, whichever reaches this use. Undefined if a star import may be among them. */
function bindingsOf(ev: Evaluator, file: SourceFile, { id, start }: Name): readonly Definition[] | undefined {
  const scope = scopeAt(file, start);
  const owner = ownerOf(scope, id);
  if (owner && owner !== file.scope) return allDeclarations(owner, id);
  if (hasUnknownStarImport(ev, file)) return undefined;
  return owner
    ? [...allDeclarations(owner, id), ...starImported(ev, file, id)]
    : definitionsOfName(ev, id, scope);
}

/** What calling the value of a variable reaches. */
function* ofValue(sources: Sources, file: SourceFile, value: Type, isExact: boolean): Steps<Targets> {
  const { ev } = sources;
  if (value.kind === "instance" && !value.wrapped)
    return yield* ofMethod(sources, file, value, "__call__", isExact);
  if (value.kind === "function" && isExact && !value.receiver) {
    const { declaration } = value.scope;
    return declaration ? ofDefinitions(ev, [declaration], "plain") : [functionSignature(ev, value)];
  }
  if (value.kind !== "class" || isInterface(ev, value.cls)) return undefined;
  const others = isExact ? [] : yield* standIns(sources, value.cls, "__init__");
  const classes = others && [value.cls, ...others];
  if (!classes || (!isExact && classes.every((cls) => isMeantAsBase(ev, cls)))) return undefined;
  return allOf(classes.map((cls) => ofClass(ev, cls)));
}

export function* memberTargets(
  sources: Sources,
  file: SourceFile,
  receiver: Type,
  name: string,
  isExact: boolean,
): Steps<Targets> {
  const { ev } = sources;
  const parts: Targets[] = [];
  for (const value of membersOf(receiver)) {
    if (value.kind === "module") {
      const isReplaced = mayBeReplaced(ev, file, undefined, name);
      parts.push(isReplaced ? undefined : ofDefinitions(ev, moduleDefinitions(ev, value, name), "plain"));
    } else if (value.kind === "instance" || value.kind === "class") {
      const isLacking = !isSure(receiver.certainty) && !findMember(ev, value.cls, name);
      if (!isLacking) parts.push(yield* ofMethod(sources, file, value, name, isExact));
    } else if (value.kind === "super") {
      parts.push(yield* ofMethod(sources, file, value.receiver, name, false, value.cls));
    } else if (value.kind !== "none" && value.kind !== "unknown") return undefined;
  }
  return allOf(parts);
}

/** The method of a class and of all that may stand in for it. With `after`, the one that `super()` finds. */
function* ofMethod(
  sources: Sources,
  file: SourceFile,
  receiver: Receiver,
  name: string,
  isExact: boolean,
  after?: ClassDeclaration,
): Steps<Targets> {
  const { ev } = sources;
  if (!after && mayBeReplaced(ev, file, receiver, name)) return undefined;
  // A protocol of the project's own says how its methods are to be called.
  const isOwnProtocol = hierarchyOf(ev, receiver.cls).isProtocol && !receiver.cls.scope.file.isLibrary;
  const others = isExact || isOwnProtocol ? [] : yield* standIns(sources, receiver.cls, name);
  if (!others) return undefined;
  const parts: Targets[] = [];
  const seen = new Set<ClassDeclaration>();
  for (const cls of [receiver.cls, ...others]) {
    const { mro, hasUnknownBase, certainty } = hierarchyOf(ev, cls);
    const members = [...findMembers(ev, cls, name, after)];
    const [nearest] = members;
    // A mixin's method may come from the classes that use it.
    if (!nearest && cls === receiver.cls && others.length > 0 && !hasUnknownBase) continue;
    if (!nearest || members.some(({ declarations }) => declarations.some(isInstanceAssignment)))
      return undefined;
    const { owner } = nearest;
    const order = mro.map((ancestor) => ancestor.cls);
    const passed = order.slice(after ? order.indexOf(after) + 1 : 0, order.indexOf(owner));
    if (/^__(init|new)__$/.test(name) && passed.some((ancestor) => isGenerated(ev, ancestor)))
      return undefined;
    if (isPatched(cls)) return undefined;
    const isReached = owner === cls || (!hasUnknownBase && isSure(certainty)) || isFirstLine(ev, cls, owner);
    // What follows a mixin in the order is up to the class that uses it.
    if (!isReached || (after && mro.at(-1)?.cls === owner)) return undefined;
    const access = name === "__new__" ? "plain" : receiver.kind;
    if (!seen.has(owner)) parts.push(ofDefinitions(ev, nearest.declarations, access));
    seen.add(owner);
    yield;
  }
  return allOf(parts);
}

/** A patch on a class passes its mock to each test. */
function isPatched(cls: ClassDeclaration): boolean {
  const decorators = (cls.definition?.decorators ?? []).map((decorator) => cls.scope.file.textOf(decorator));
  return [...decorators, ...statementsGiven(cls)].some((code) => code.includes("patch"));
}

/** Whether `owner` is reached from `cls` by first bases alone, so that no unknown one can come between. */
function isFirstLine(ev: Evaluator, cls: ClassDeclaration, owner: ClassDeclaration): boolean {
  const { bases, certainty } = hierarchyOf(ev, cls);
  const [base] = bases;
  const isOnly = cls.definition?.arguments.filter(({ kind }) => kind !== "Keyword").length === 1;
  if (!base || !isOnly || !isSure(certainty) || canonicalName(base.cls) === "object") return false;
  return base.cls === owner || isFirstLine(ev, base.cls, owner);
}
