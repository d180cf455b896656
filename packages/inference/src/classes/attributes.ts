import type { ClassDeclaration } from "../binding/declaration.ts";
import { call } from "../calls/call.ts";
import { entryOf, isNamespace } from "../evaluation/collections.ts";
import { declaredType, typeOfDefinitions, typeOfGlobals } from "../evaluation/declarations.ts";
import { documentedAttribute } from "../evaluation/documented-types.ts";
import { runtimeInstance } from "../evaluation/runtime-instance.ts";
import { force, noted, unlessVague } from "../evaluation/slots.ts";
import { literalOf, standardInstance } from "../evaluation/standard-types.ts";
import { classesOf, substitute } from "../evaluation/substitute.ts";
import { atMost, mapUnion, union, widen } from "../evaluation/union.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { delegatesOf, frameworkDescriptor, frameworkField, gainedMember } from "../frameworks/dispatch.ts";
import { limits } from "../limits.ts";
import { fileOf, moduleDefinitions, topLevelDefinitions } from "../modules/imports.ts";
import type { Module } from "../modules/module.ts";
import { canonicalName } from "../types/names.ts";
import {
  type ClassType,
  hasUnknown,
  type InstanceType,
  isVague,
  membersOf,
  NONE,
  type Receiver,
  SELF,
  type Slot,
  type Type,
  toClass,
  toInstance,
  UNKNOWN,
} from "../types/type.ts";
import { attachedTo, attachedType, proxiedType } from "./attached.ts";
import { constructorFrame } from "./constructors.ts";
import { enumAttribute, enumMember } from "./enums.ts";
import { hierarchyOf, inheritedArguments } from "./hierarchy.ts";
import { type ClassMember, findMembers, isInstanceAssignment, lookupOrder } from "./members.ts";
import { sourceOf } from "./stub-source.ts";
import { classesMadeBy, subclassesNear } from "./subclasses.ts";
import { allowForWritesToClass } from "./writes.ts";

const fromSubclasses = new Table<Type | undefined>(undefined);

/** The type of `value.name`, or undefined if no part of the value's type has that attribute. */
export function attributeOf(ev: Evaluator, value: Type, name: string): Type | undefined {
  if (!ev.enter()) return UNKNOWN;
  const receivers = membersOf(noted(ev, value)).filter(({ kind }) => kind !== "none");
  const found = receivers.flatMap((member) => attributeOfOne(ev, member, name) ?? []);
  ev.leave();
  if (found.length === 0) return undefined;
  // A value that seems to lack it may get it in a way that is not seen.
  if (found.length < receivers.length) ev.lower("likely");
  return noted(ev, union(found));
}

function attributeOfOne(ev: Evaluator, value: Type, name: string): Type | undefined {
  switch (value.kind) {
    case "unknown":
      return /^__((qual)?name|module)__$/.test(name)
        ? atMost(standardInstance(ev, "str"), "likely")
        : UNKNOWN;
    case "module":
      return moduleAttribute(ev, value, name);
    case "instance":
      return instanceAttribute(ev, value, name);
    case "class":
      return classAttribute(ev, value, name);
    case "super":
      return (
        declaredAttribute(ev, value.receiver, name, value.cls) ??
        attributeInSubclasses(ev, value.receiver, name, value.cls) ??
        (hierarchyOf(ev, value.cls).hasUnknownBase ? UNKNOWN : undefined)
      );
    case "type-variable": {
      const bound = force(ev, value.bound);
      return attributeOf(ev, value.isClass ? classesOf(bound) : bound, name);
    }
    case "alias":
      return attributeOf(ev, classesOf(value.target), name);
    case "function":
    case "callable":
    case "property":
      if (name === "__call__") return value;
      if (name === "fget" && value.kind === "property") return value.getter;
      return (
        (name.startsWith("__") ? undefined : attachedType(ev, attachedTo(ev, value), name)) ??
        attributeOf(ev, runtimeInstance(ev, value), name)
      );
    default:
      return undefined;
  }
}

function moduleAttribute(ev: Evaluator, module: Module, name: string): Type | undefined {
  const definitions = moduleDefinitions(ev, module, name);
  if (definitions.length > 0) return typeOfGlobals(ev, definitions);
  ev.lower("declared");
  const standard = name.startsWith("__") ? attributeOf(ev, runtimeInstance(ev, module), name) : undefined;
  const file = standard ? undefined : fileOf(ev, module);
  const fallback = file ? topLevelDefinitions(ev, file, "__getattr__") : [];
  return fallback.length > 0
    ? call(ev, typeOfDefinitions(ev, fallback), [{ value: literalOf(ev, "str", name) }])
    : standard;
}

function instanceAttribute(ev: Evaluator, receiver: InstanceType, name: string): Type | undefined {
  if (name === "__class__") return toClass(receiver);
  const special =
    (isNamespace(ev, receiver) ? entryOf(receiver, name) : undefined) ??
    enumAttribute(ev, receiver, name) ??
    gainedMember(ev, receiver, name)?.type;
  if (special) return force(ev, special);
  const declared = declaredAttribute(ev, receiver, name);
  if (declared && !isVague(declared)) return declared;
  ev.lower("likely");
  const found = [
    declared ?? documentedOnly(ev, receiver, name) ?? attachedType(ev, attachedTo(ev, receiver), name) ?? [],
    attributeInSubclasses(ev, receiver, name) ?? [],
  ].flat();
  if (found.length > 0) return union(found);
  const delegated = attributeOf(
    ev,
    union([delegatesOf(ev, receiver.cls), classesMadeBy(ev, receiver.cls)]),
    name,
  );
  if (delegated) return union([delegated, UNKNOWN]);
  const fallback = name.startsWith("__") ? undefined : declaredAttribute(ev, receiver, "__getattr__");
  if (fallback) {
    const given = call(ev, fallback, [{ value: literalOf(ev, "str", name) }]);
    // An annotated `__getattr__` loses the name that it is asked for.
    const proxied = hasUnknown(given) ? attributeOf(ev, proxiedType(ev, receiver), name) : undefined;
    return proxied && !isVague(proxied) ? proxied : given;
  }
  return (
    attributeInSource(ev, receiver, name) ??
    (hierarchyOf(ev, receiver.cls).hasUnknownBase ? UNKNOWN : undefined)
  );
}

function classAttribute(ev: Evaluator, receiver: ClassType, name: string): Type | undefined {
  const found =
    enumMember(ev, receiver.cls, name) ??
    gainedMember(ev, receiver, name)?.type ??
    declaredAttribute(ev, receiver, name);
  if (found) return force(ev, found);
  ev.lower("declared");
  const meta = runtimeInstance(ev, receiver);
  const onMeta =
    meta.kind === "instance" ? declaredAttribute(ev, meta, name, undefined, receiver) : undefined;
  const fallback =
    !onMeta && meta.kind === "instance" && !name.startsWith("__")
      ? declaredAttribute(ev, meta, "__getattr__", undefined, receiver)
      : undefined;
  return (
    onMeta ??
    attachedType(ev, attachedTo(ev, receiver), name) ??
    attributeInSource(ev, receiver, name) ??
    attributeInSubclasses(ev, receiver, name) ??
    (fallback && call(ev, fallback, [{ value: literalOf(ev, "str", name) }])) ??
    (hierarchyOf(ev, receiver.cls).hasUnknownBase ? UNKNOWN : undefined)
  );
}

/** For `self` in a mixin or an abstract base, what the classes that use it have. */
function attributeInSubclasses(
  ev: Evaluator,
  receiver: Receiver,
  name: string,
  after?: ClassDeclaration,
): Type | undefined {
  if (!receiver.isSelf || receiver.cls.scope.file.isLibrary || name.startsWith("__")) return undefined;
  return ev.infer(fromSubclasses, receiver.cls, `${receiver.kind} ${name} ${after?.name}`, false, () =>
    ev.search(undefined, () => {
      const found: Type[] = [];
      for (const cls of subclassesNear(ev, receiver.cls)) {
        const type = declaredAttribute(ev, { kind: receiver.kind, cls, args: [] }, name, after);
        if (type) found.push(type);
        if (type && !isVague(type)) break;
      }
      // Other subclasses may have something else.
      return found.length === 0 ? undefined : union([...found, UNKNOWN]);
    }),
  );
}

/** An attribute that only a class's docstring tells of. */
function documentedOnly(ev: Evaluator, { cls }: InstanceType, name: string): Type | undefined {
  for (const owner of name.startsWith("__") ? [] : lookupOrder(ev, cls)) {
    const type = documentedAttribute(ev, owner, name);
    if (type) return type;
  }
  return undefined;
}

/** What a stub leaves out. */
function attributeInSource(ev: Evaluator, { kind, cls }: Receiver, name: string): Type | undefined {
  if (name.startsWith("__")) return undefined;
  // A library's stub has all that is public, so its source is read for an ancestor only if the name is private.
  const described = lookupOrder(ev, cls).filter(
    (ancestor) => ancestor === cls || name.startsWith("_") || !ancestor.scope.file.isLibrary,
  );
  for (const source of described.flatMap((ancestor) => sourceOf(ev, ancestor))) {
    const found = source.kind === "class" && declaredAttribute(ev, { kind, cls: source, args: [] }, name);
    if (found) return found;
  }
  return undefined;
}

/** A method or other attribute that the class or an ancestor declares, bound to `self`. */
export function declaredAttribute(
  ev: Evaluator,
  receiver: Receiver,
  name: string,
  after?: ClassDeclaration,
  self: Receiver = receiver,
): Type | undefined {
  const types: Type[] = [];
  for (const member of findMembers(ev, receiver.cls, name, after)) {
    const [first] = member.declarations;
    // Assigning to `self.x` in a subclass changes neither a property nor a declared type.
    const ruling =
      first && isInstanceAssignment(first) && !isAnnotated(member)
        ? rulingMember(ev, receiver.cls, name, member.owner)
        : undefined;
    const type = memberType(ev, ruling ?? member, receiver, self);
    types.push(type);
    if (!isVague(type) || member.declarations.some(({ kind }) => kind !== "variable")) break;
  }
  if (types.length === 0) return undefined;
  const type = union(types);
  // An attribute that is only ever seen to be `None` gets its real value from somewhere else.
  return type.kind === "none" ? union([NONE, UNKNOWN]) : type;
}

function isAnnotated({ declarations }: ClassMember): boolean {
  return declarations.some(
    (declaration) =>
      declaration.kind === "variable" && (declaration.annotation ?? declaration.typeComment) !== undefined,
  );
}

function rulingMember(
  ev: Evaluator,
  cls: ClassDeclaration,
  name: string,
  after: ClassDeclaration,
): ClassMember | undefined {
  for (const member of findMembers(ev, cls, name, after)) {
    const [first] = member.declarations;
    if (first?.kind === "function" && first.definition.decorators.length > 0) return member;
  }
  return undefined;
}

function memberType(
  ev: Evaluator,
  { owner, declarations }: ClassMember,
  receiver: Receiver,
  self: Receiver,
): Type {
  const [first] = declarations;
  const field = first?.kind === "variable" ? frameworkField(ev, first, receiver) : undefined;
  if (field) return field;
  const solution = ownerSolution(ev, receiver, owner, self);
  const bindAll = (type: Type): Type =>
    mapUnion(type, (member) => bind(ev, member, self, receiver.kind === "class", solution));
  const inBody = declarations.filter((declaration) => !isInstanceAssignment(declaration));
  if (inBody.some(({ kind }) => kind !== "variable")) {
    allowForWritesToClass(ev, receiver, inBody);
    return bindAll(typeOfDefinitions(ev, inBody));
  }
  for (const declaration of declarations) {
    const declared = declaredType(ev, declaration);
    if (declared.kind === "unknown") continue;
    // A function that is merely declared as an attribute's type is no method.
    const isPlain = isInstanceAssignment(declaration) || declared.kind === "callable";
    return isPlain ? substitute(ev, declared, solution) : bindAll(declared);
  }
  const documented = unlessVague(ev, () => documentedAttribute(ev, owner, first?.name ?? ""));
  if (documented) return documented;
  allowForWritesToClass(ev, receiver, declarations);
  const assigned = ev.cut(declarations.filter(isInstanceAssignment), limits.assignments);
  const values = assigned.map((declaration) =>
    typeOfDefinitions(
      ev,
      [declaration],
      receiver.kind === "instance" ? constructorFrame(ev, receiver, declaration.scope) : undefined,
    ),
  );
  return widen(union([bindAll(typeOfDefinitions(ev, inBody)), substitute(ev, union(values), solution)]));
}

/** The type arguments of `owner` for this receiver, with `Self`. */
function ownerSolution(
  ev: Evaluator,
  receiver: Receiver,
  owner: ClassDeclaration,
  self: Receiver,
): Map<object, Slot> {
  const instance = receiver.kind === "class" ? toInstance(receiver) : receiver;
  const { typeParameters } = hierarchyOf(ev, owner);
  // On a bare generic class the variables stay open, to be solved by a call.
  const isOpen =
    typeParameters.length === 0 ||
    (receiver.kind === "class" && receiver.cls === owner && receiver.args.length === 0);
  const solution = isOpen ? new Map<object, Slot>() : inheritedArguments(ev, instance, owner);
  const isMetaclassMember = self !== receiver;
  return solution.set(
    SELF,
    isMetaclassMember ? self : { ...instance, literal: undefined, isDeclared: false },
  );
}

/** Applies the descriptor protocol to what a class holds. */
function bind(
  ev: Evaluator,
  type: Type,
  self: Receiver,
  isOnClass: boolean,
  solution: Map<object, Slot>,
): Type {
  const cls = self.kind === "instance" ? toClass(self) : self;
  switch (type.kind) {
    case "function": {
      if (type.receiver) return type;
      const receiver =
        type.binding === "class" ? cls : type.binding === "instance" && !isOnClass ? self : undefined;
      return { ...type, receiver, solution };
    }
    case "callable": {
      const [first, ...rest] = type.parameters;
      const binding = type.origin?.binding ?? "static";
      const isBound =
        first?.category !== "var-positional" &&
        (binding === "class" || (binding === "instance" && !isOnClass));
      const origin = type.origin && { ...type.origin, receiver: binding === "class" ? cls : self };
      return substitute(ev, isBound ? { ...type, parameters: rest, origin } : type, solution);
    }
    case "property":
      if (isOnClass && !type.isOnClass) return type;
      return call(
        ev,
        mapUnion(type.getter, (getter) =>
          getter.kind === "function"
            ? { ...getter, receiver: type.isOnClass ? cls : self, solution }
            : getter,
        ),
        [],
      );
    case "instance": {
      const value = substitute(ev, type, solution);
      if (value.kind !== "instance") return value;
      const wrapped = value.wrapped && bind(ev, value.wrapped, self, isOnClass, solution);
      if (wrapped?.kind === "function") return { ...value, wrapped };
      return (
        frameworkDescriptor(ev, value, isOnClass ? cls : self) ??
        readDescriptor(ev, value, isOnClass ? NONE : self, cls)
      );
    }
    default:
      return substitute(ev, type, solution);
  }
}

function readDescriptor(ev: Evaluator, value: InstanceType, instance: Type, cls: ClassType): Type {
  if (value.literal !== undefined || canonicalName(value.cls).startsWith("types.")) return value;
  const getter = declaredAttribute(ev, value, "__get__");
  if (!getter) return value;
  ev.lower("declared");
  const result = call(ev, getter, [{ value: instance }, { value: cls }]);
  if (instance.kind === "none") return isVague(result) ? value : result;
  // An untyped `__get__` returns the descriptor itself too, but only for the class.
  const others = membersOf(result).filter((member) => member.kind !== "instance" || member.cls !== value.cls);
  return others.length > 0 ? union(others) : result;
}

/** Calls a special method as Python does, on the type and with no `__getattr__`. Undefined if there is none. */
export function callMethod(
  ev: Evaluator,
  value: Type,
  name: string,
  args: readonly Slot[],
): Type | undefined {
  const method = specialMethod(ev, value, name);
  return (
    method &&
    call(
      ev,
      method,
      args.map((argument) => ({ value: argument })),
    )
  );
}

export function specialMethod(ev: Evaluator, value: Type, name: string): Type | undefined {
  if (value.kind === "unknown") return value;
  if (value.kind === "type-variable") return attributeOf(ev, value, name);
  const instance = runtimeInstance(ev, value);
  if (instance.kind !== "instance") return undefined;
  return declaredAttribute(ev, instance, name, undefined, value.kind === "class" ? value : instance);
}
