/**
 * The functions that a call can reach. They are found by their declarations and not by their types, since a type
 * keeps a signature through any decorator, which is right for help and wrong for a proof.
 */
import type { Call, Name } from "@pylair/parser";
import { ClassAttributes } from "../../binding/class-attributes.ts";
import {
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  type FunctionDeclaration,
  type VariableDeclaration,
} from "../../binding/declaration.ts";
import { scopeAt } from "../../binding/scope-at.ts";
import { allDeclarations, ownerOf } from "../../binding/symbols.ts";
import { dottedName, hasDecorator } from "../../binding/syntax.ts";
import { undecorated } from "../../calls/decorators.ts";
import { functionSignature, type Signature, signaturesOf } from "../../calls/signatures.ts";
import { hasOwnConstructor, hasUnknownStarImport, isStandardStub } from "../../classes/closed.ts";
import { constructorOf } from "../../classes/constructors.ts";
import { hierarchyOf } from "../../classes/hierarchy.ts";
import { findMember, findMembers, isInstanceAssignment, ownMember } from "../../classes/members.ts";
import { sourceOf } from "../../classes/stub-source.ts";
import { mayBeReplaced } from "../../classes/writes.ts";
import { typeOfDefinitions } from "../../evaluation/declarations.ts";
import { definitionsOfName } from "../../evaluation/names.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { nodesAtName, offsetsOfWord } from "../../files/text-search.ts";
import { limits } from "../../limits.ts";
import {
  type Definition,
  follow,
  importedBy,
  moduleDefinitions,
  starImported,
} from "../../modules/imports.ts";
import { isSure } from "../../types/certainty.ts";
import { canonicalName } from "../../types/names.ts";
import { membersOf, type Receiver, type Type, UNKNOWN } from "../../types/type.ts";
import { answerOf } from "../answer.ts";
import { namesClass, sureType } from "./absence.ts";
import { keepsSignature } from "./keeps-signature.ts";
import type { Sources, Steps } from "./sources.ts";
import { isInterface, isMeantAsBase, standIns } from "./stand-ins.ts";

/** Undefined where something else may be called. */
type Targets = readonly Signature[] | undefined;

/** What a function is read from, which decides whether its first parameter is bound. */
type Access = "instance" | "class" | "plain";

const allOf = (parts: readonly Targets[]): Targets =>
  parts.length === 0 || parts.includes(undefined) ? undefined : parts.flatMap((part) => part ?? []);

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
  if (
    !isExact &&
    !receiver.isSelf &&
    hierarchyOf(ev, receiver.cls).isProtocol &&
    receiver.cls.scope.file.isLibrary
  )
    return undefined;
  const isOwnInterface = hierarchyOf(ev, receiver.cls).isProtocol && !receiver.cls.scope.file.isLibrary;
  const others = isExact || isOwnInterface ? [] : yield* standIns(sources, receiver.cls, name);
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

/** Whether `owner` is reached from `cls` by first bases alone, so that no unknown one can come between. */
function isFirstLine(ev: Evaluator, cls: ClassDeclaration, owner: ClassDeclaration): boolean {
  const { bases, certainty } = hierarchyOf(ev, cls);
  const [base] = bases;
  const isOnly = cls.definition?.arguments.filter(({ kind }) => kind !== "Keyword").length === 1;
  if (!base || !isOnly || !isSure(certainty) || canonicalName(base.cls) === "object") return false;
  return base.cls === owner || isFirstLine(ev, base.cls, owner);
}

function ofDefinitions(
  ev: Evaluator,
  definitions: readonly Definition[],
  access: Access,
  seen = new Set<Definition>(),
): Targets {
  // Which of several bindings holds may depend on the platform, or on whether an import fails.
  const withRivals = definitions.flatMap((definition): readonly Definition[] =>
    definition.kind === "module" || definition.scope.file.isStub
      ? [definition]
      : [definition, ...allDeclarations(definition.scope, definition.name)],
  );
  const fresh = [...new Set(withRivals)].filter((definition) => !seen.has(definition));
  if (fresh.length === 0 && definitions.length > 0) return [];
  for (const definition of fresh) seen.add(definition);
  return allOf(
    fresh.map((definition): Targets => {
      if (definition.kind === "import") return ofDefinitions(ev, importedBy(ev, definition), access, seen);
      if (definition.kind === "variable") return ofAlias(ev, definition, access, seen);
      if (definition.kind !== "function" && definition.kind !== "class") return undefined;
      if (mayBeStarImportedOver(ev, definition)) return undefined;
      return definition.kind === "class" ? ofClass(ev, definition) : ofFunction(ev, definition, access);
    }),
  );
}

/** Another name for a function or a class, as `shuffle = _random.shuffle` makes one. */
function ofAlias(
  ev: Evaluator,
  variable: VariableDeclaration,
  access: Access,
  seen: Set<Definition>,
): Targets {
  const value = assignedValue(variable);
  if (!value || variable.annotation || variable.receiver || variable.scope.kind === "function")
    return undefined;
  const type = answerOf(ev, () => typeOfDefinitions(ev, [variable]));
  if (!isSure(type.certainty)) return undefined;
  if (type.kind === "class" && (type.cls.synthetic || dottedName(value))) return ofClass(ev, type.cls);
  const declaration = type.kind === "function" && !type.wrapper ? type.scope.declaration : undefined;
  if (type.kind !== "function" || declaration?.kind !== "function" || !dottedName(value)) return undefined;
  // A compiled function is not bound when a class holds it.
  const isBindable = !declaration.scope.file.isStub || declaration.scope.kind === "class";
  if (access !== "plain" && !type.receiver && !isBindable) return undefined;
  return ofDefinitions(ev, [declaration], type.receiver ? "instance" : access, seen);
}

/** As when a module ends in `from _speedups import *`. */
function mayBeStarImportedOver(ev: Evaluator, { scope, name }: Declaration): boolean {
  const { file } = scope;
  if (scope.kind !== "module" || file.isStub) return false;
  return hasUnknownStarImport(ev, file) || starImported(ev, file, name).length > 0;
}

function ofFunction(ev: Evaluator, declaration: FunctionDeclaration, access: Access): Targets {
  const { file } = declaration.scope;
  if (!keepsSignature(ev, declaration)) return undefined;
  const type = undecorated(declaration);
  const isBound = access !== "plain" && (type.binding === "class" || type.binding === access);
  const bound = { ...type, receiver: isBound ? UNKNOWN : undefined };
  // Of overloads in source, only the implementation runs.
  if (!file.isStub)
    return hasDecorator(declaration.definition, "overload") ? [] : [functionSignature(ev, bound)];
  // A stub may be stricter or older than the code.
  const written = sourceOf(ev, declaration);
  if (written.length === 0) return isStandardStub(file) ? signaturesOf(ev, bound) : undefined;
  return allOf([signaturesOf(ev, bound), ofDefinitions(ev, written, access)]);
}

function ofClass(ev: Evaluator, cls: ClassDeclaration): Targets {
  if (!hasOwnConstructor(ev, cls)) return undefined;
  const type = { kind: "class", cls, args: [] } as const;
  const written = sourceOf(ev, cls);
  if (cls.scope.file.isStub && written.length === 0 && !isStandardStub(cls.scope.file)) return undefined;
  const parts: Targets[] = written.length > 0 ? [ofDefinitions(ev, written, "plain")] : [];
  const found = constructorOf(ev, type);
  if (!found?.method) parts.push(signaturesOf(ev, type));
  for (const name of ["__init__", "__new__"]) {
    const owner = findMember(ev, cls, name)?.owner;
    if (!owner || canonicalName(owner) === "object") continue;
    // A `__new__` may make something else, and then no `__init__` is called.
    const isUsed = found?.method?.scope.declaration?.name === name;
    if (!isUsed && (owner.scope.file.isStub || (name === "__init__" && found))) continue;
    const declarations = ClassAttributes.of(isUsed ? (found?.owner ?? owner) : owner).onClass(name);
    const targets = ofDefinitions(ev, declarations, name === "__new__" ? "plain" : "instance");
    parts.push(
      targets?.map((target) => ({
        ...target,
        name: cls.name,
        constructs: type,
        parameters: name === "__new__" ? withoutFirst(target) : target.parameters,
      })),
    );
  }
  return allOf(parts);
}

const withoutFirst = ({ parameters }: Signature): Signature["parameters"] =>
  parameters[0]?.category === "var-positional" ? parameters : parameters.slice(1);

export function* namesakes(
  { ev, project }: Sources,
  near: SourceFile,
  name: string,
  fits: (signature: Signature) => boolean,
): Steps<Targets> {
  const paths = [...project.pathsWith(name, "defined")];
  if (paths.length === 0) return [];
  if (paths.length > limits.namesakeFiles) return undefined;
  const found: Signature[] = [];
  const nearestFirst = paths.toSorted((a, b) => Number(b === near.path) - Number(a === near.path));
  for (const path of nearestFirst) {
    const file = ev.files.file(path);
    for (const declaration of file ? definedIn(file, name) : []) {
      const targets = ofDefinitions(
        ev,
        [declaration],
        declaration.scope.kind === "class" ? "instance" : "plain",
      );
      if (!targets || targets.some(fits)) return undefined;
      found.push(...targets);
    }
    yield;
  }
  if (mayBeReplaced(ev, near, undefined, name)) return undefined;
  for (const path of project.pathsWith(name, "assigned")) {
    const file = ev.files.file(path);
    if (file && assignsMember(file, name)) return undefined;
    yield;
  }
  return found;
}

const AFTER_DEFINED_NAME = /\s*[(:[]/y;
const AFTER_ASSIGNED_NAME = /[ \t]*(?::|=(?!=))/y;

function definedIn(file: SourceFile, name: string): Declaration[] {
  const offsets = offsetsOfWord(file.text, name, undefined, AFTER_DEFINED_NAME).filter((offset) =>
    /\b(def|class)\s+$/.test(file.text.slice(Math.max(0, offset - 10), offset)),
  );
  return offsets.flatMap((offset) => {
    const [, node] = nodesAtName(file, offset);
    const isDefinition = node?.kind === "FunctionDef" || node?.kind === "ClassDef";
    const declaration = isDefinition ? scopeAt(file, node.start).child(node).declaration : undefined;
    return declaration && declaration.scope.kind !== "function" ? declaration : [];
  });
}

/** Whether a class or the module has a variable of this name. */
function assignsMember(file: SourceFile, name: string): boolean {
  return offsetsOfWord(file.text, name, undefined, AFTER_ASSIGNED_NAME).some((offset) => {
    const scope = scopeAt(file, offset);
    const cls = scope.enclosingClass?.declaration;
    const declarations =
      scope.kind === "function" ? cls && ownMember(cls, name)?.declarations : allDeclarations(scope, name);
    return declarations?.some(({ kind }) => kind === "variable");
  });
}
