import { ClassAttributes } from "../../binding/class-attributes.ts";
import {
  assignedValue,
  type ClassDeclaration,
  type FunctionDeclaration,
  type VariableDeclaration,
} from "../../binding/declaration.ts";
import { allDeclarations } from "../../binding/symbols.ts";
import { dottedName, hasDecorator, isNamed } from "../../binding/syntax.ts";
import { undecorated } from "../../calls/decorators.ts";
import { functionSignature, type Signature, signaturesOf } from "../../calls/signatures.ts";
import {
  hasOtherDecorator,
  hasUnknownFields,
  hasUnknownStarImport,
  isStandardStub,
} from "../../classes/closed.ts";
import { constructorOf } from "../../classes/constructors.ts";
import { isEnum } from "../../classes/enums.ts";
import { hierarchyOf } from "../../classes/hierarchy.ts";
import { declares, findMember, lookupOrder } from "../../classes/members.ts";
import { generatedParameters, isTypedDict } from "../../classes/records.ts";
import { sourceOf } from "../../classes/stub-source.ts";
import { typeOfDefinitions } from "../../evaluation/declarations.ts";
import type { Evaluator } from "../../evaluator.ts";
import { type Definition, importedBy, starImported } from "../../modules/imports.ts";
import { isForSomePlatform } from "../../modules/platforms.ts";
import { isSure } from "../../types/certainty.ts";
import { canonicalName } from "../../types/names.ts";
import { UNKNOWN } from "../../types/type.ts";
import { answerOf } from "../answer.ts";
import { keepsSignature } from "./keeps-signature.ts";

/** Undefined where something else may be called. */
export type Targets = readonly Signature[] | undefined;

/** What a function is read from, which decides whether its first parameter is bound. */
export type Access = "instance" | "class" | "plain";

export const allOf = (parts: readonly Targets[]): Targets =>
  parts.length === 0 || parts.includes(undefined) ? undefined : parts.flatMap((part) => part ?? []);

export function ofDefinitions(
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
function mayBeStarImportedOver(
  ev: Evaluator,
  { scope, name, definition }: FunctionDeclaration | ClassDeclaration,
): boolean {
  const { file } = scope;
  if (scope.kind !== "module" || file.isStub) return false;
  const hasLastWord =
    definition !== undefined &&
    file.tree.body.includes(definition) &&
    scope.bindings.starImports.every(({ start }) => start < definition.start);
  if (hasLastWord) return false;
  return hasUnknownStarImport(ev, file) || starImported(ev, file, name).length > 0;
}

/** The methods of a Zope interface are written without `self`. */
function describesInterface(ev: Evaluator, { scope, definition }: FunctionDeclaration): boolean {
  const cls = scope.declaration;
  if (cls?.kind !== "class" || /^(self|cls)$/.test(definition.parameters[0]?.name.id ?? "")) return false;
  const { mro, hasUnknownBase } = hierarchyOf(ev, cls);
  const isPlain = definition.decorators.length === 0;
  return isPlain && (hasUnknownBase || mro.some((ancestor) => ancestor.cls.name === "Interface"));
}

function ofFunction(ev: Evaluator, declaration: FunctionDeclaration, access: Access): Targets {
  const { file } = declaration.scope;
  if (!keepsSignature(ev, declaration) || describesInterface(ev, declaration)) return undefined;
  const type = undecorated(declaration);
  const isBound = access !== "plain" && (type.binding === "class" || type.binding === access);
  const bound = { ...type, receiver: isBound ? UNKNOWN : undefined };
  // Of overloads in source, only the implementation runs.
  if (!file.isStub)
    return hasDecorator(declaration.definition, "overload") ? [] : [functionSignature(ev, bound)];
  // A stub may be stricter or older than the code.
  const written = sourceOf(ev, declaration);
  if (isForSomePlatform(declaration.scope, declaration.name)) return undefined;
  // Overloads are shaped by the types that they tell apart, and those of a private module may leave a form out.
  const isComplete = isStandardStub(file) && !(type.overloads && file.moduleName.startsWith("_"));
  if (written.length === 0) return isComplete ? signaturesOf(ev, bound) : undefined;
  return allOf([signaturesOf(ev, bound), ofDefinitions(ev, written, access)]);
}

export function ofClass(ev: Evaluator, cls: ClassDeclaration): Targets {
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
    // A `__new__` in source may make something else, and then no `__init__` is called.
    const isUsed = found?.method?.scope.declaration?.name === name;
    if (!isUsed && (owner.scope.file.isStub || (name === "__init__" && found))) continue;
    const declarations = ClassAttributes.of(owner).onClass(name);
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

/** Whether the class gets a constructor that its body does not show. */
export function isGenerated(ev: Evaluator, cls: ClassDeclaration): boolean {
  const isRecord = cls.definition?.decorators.some((decorator) => isNamed(decorator, MAKES_RECORD));
  return isRecord || hasOtherDecorator(cls) || generatedParameters(ev, cls) !== undefined;
}

const MAKES_RECORD = /^(dataclass|define|frozen|mutable)$/;
/** What gives a generated constructor other parameters than its fields show. */
const CHANGES_FIELDS =
  /@\w+\.default\b|\bdefaults\s*=|__defaults__|\bfield_transformer\b|\bthese\s*=|\bauto_attribs\s*=\s*False|["'][\w. ]*\b(?:ClassVar|InitVar)\b/;
const ALIASES_CLASS_VAR = /= *(?:\w+\.)?ClassVar\b/;
/** Their stubs say how they should be called, and they take more: a node of `ast` can be given its fields later. */
const LOOSELY_CALLED = /^(typing|_?ast)\b/;

/** Whether a call of the class goes to the constructor that is known, with the arguments as they are. */
function hasOwnConstructor(ev: Evaluator, cls: ClassDeclaration): boolean {
  const { metaclass, hasUnknownBase, certainty } = hierarchyOf(ev, cls);
  const order = lookupOrder(ev, cls);
  const found = constructorOf(ev, { kind: "class", cls, args: [] });
  const isWritten = found?.method !== undefined;
  if ((hasUnknownBase || !isSure(certainty)) && (found?.owner !== cls || !isWritten)) return false;
  if (isEnum(ev, cls) || isTypedDict(ev, cls)) return false;
  const { file } = (found?.owner ?? cls).scope;
  if (file.isStub && LOOSELY_CALLED.test(file.moduleName)) return false;
  if (metaclass && canonicalName(metaclass) !== "abc.ABCMeta") {
    const meddles = (ancestor: ClassDeclaration): boolean =>
      canonicalName(ancestor) !== "type" && declares(ancestor, "__call__");
    if (!isWritten || lookupOrder(ev, metaclass).some(meddles)) return false;
  }
  const passed = found ? order.slice(0, order.indexOf(found.owner)) : order;
  // A stub may leave a constructor out.
  const isLeftOut = ({ scope, name }: ClassDeclaration): boolean =>
    !found && scope.file.isStub && !["object", "ABC"].includes(name);
  if (passed.some((ancestor) => isGenerated(ev, ancestor) || isLeftOut(ancestor))) return false;
  return isWritten ? !hasOtherDecorator(found.owner) : !order.some(mayChangeFields);
}

function mayChangeFields(cls: ClassDeclaration): boolean {
  const { definition, scope } = cls;
  if (scope.file.isStub) return false;
  return (
    hasOtherDecorator(cls) ||
    hasUnknownFields(cls) ||
    ALIASES_CLASS_VAR.test(scope.file.text) ||
    declares(cls, "__init_subclass__") ||
    (definition ? [definition, ...definition.decorators] : [scope.file.tree]).some((node) =>
      CHANGES_FIELDS.test(scope.file.textOf(node)),
    )
  );
}

const withoutFirst = ({ parameters }: Signature): Signature["parameters"] =>
  parameters[0]?.category === "var-positional" ? parameters : parameters.slice(1);
