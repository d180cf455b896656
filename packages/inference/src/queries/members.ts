import type { Expression } from "@pylair/parser";
import { thirdPartyStubs } from "@pylair/typeshed";
import { ClassAttributes } from "../binding/class-attributes.ts";
import type { ClassDeclaration } from "../binding/declaration.ts";
import { referenceKey, rootOf } from "../binding/reference-key.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { finalDeclarations, ownerOf, visibleScopes } from "../binding/symbols.ts";
import { type Attached, attachedTo, proxiedType } from "../classes/attached.ts";
import { hierarchyOf } from "../classes/hierarchy.ts";
import { declares, findMember, lookupOrder } from "../classes/members.ts";
import { sourceOf } from "../classes/stub-source.ts";
import { classesMadeBy, subclassesNear } from "../classes/subclasses.ts";
import { isNamespace } from "../evaluation/collections.ts";
import { documentedAttributeNames } from "../evaluation/documented-types.ts";
import { builtinDefinitions, IMPLICIT_NAMES } from "../evaluation/names.ts";
import { runtimeInstance } from "../evaluation/runtime-instance.ts";
import { force } from "../evaluation/slots.ts";
import { standardFile } from "../evaluation/standard-types.ts";
import { classesOf } from "../evaluation/substitute.ts";
import { union } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { delegatesOf, gainedMembers } from "../frameworks/dispatch.ts";
import { exportList, topLevelNames } from "../modules/exports.ts";
import { type Definition, fileOf, sourceModule } from "../modules/imports.ts";
import type { Module } from "../modules/module.ts";
import { type ClassType, type InstanceType, membersOf, type Type } from "../types/type.ts";

/** A name that can be written after a dot, or on its own. */
export interface Member {
  readonly name: string;
  /** Imports are not followed, and of an attribute's assignments there is one. Empty for a name that exists only at run time. */
  readonly definitions: readonly Definition[];
  /** How far away it is declared: the place of its class in the lookup order, or of its scope from the cursor's. */
  readonly distance: number;
  /** Whether it is offered on weak evidence alone. */
  readonly isGuess: boolean;
}

/** Names in the order in which they were found. The first find of a name stands. */
export class MemberList {
  readonly byName = new Map<string, Member>();
  isGuessing = false;
  /** Whether private names are wanted, which a library's stubs leave out. */
  wantsPrivate = false;

  /** Whether the source behind a file is worth parsing for further names. The project's stubs may be out of date. */
  readsSourceOf({ isStub, isLibrary }: SourceFile): boolean {
    return isStub && (this.wantsPrivate || !isLibrary);
  }

  add(name: string, definitions: readonly Definition[], distance: number): void {
    if (name !== "" && !this.byName.has(name))
      this.byName.set(name, { name, definitions, distance, isGuess: this.isGuessing });
  }
}

/** Added to the distance of what belongs to a metaclass, a subclass or a module's own type. */
const FAR = 50;

export function addMembers(ev: Evaluator, type: Type, list: MemberList, base = 0): void {
  if (!ev.enter()) return;
  for (const member of membersOf(type)) {
    switch (member.kind) {
      case "module":
        addModuleMembers(ev, member, list);
        break;
      case "instance":
      case "class":
        addObjectMembers(ev, member, list, base);
        break;
      case "super":
        addClassMembers(lookupOrder(ev, member.receiver.cls, member.cls), true, list, base);
        if (member.receiver.isSelf) addFromSubclasses(ev, member.receiver, list, member.cls);
        break;
      case "type-variable":
        addMembers(
          ev,
          member.isClass ? classesOf(force(ev, member.bound)) : force(ev, member.bound),
          list,
          base,
        );
        break;
      case "alias":
        addMembers(ev, classesOf(member.target), list, base);
        break;
      case "function":
      case "callable":
      case "property":
        addAttached(attachedTo(ev, member), list, base);
        addMembers(ev, runtimeInstance(ev, member), list, base);
        break;
      case "none":
        if (type === member) addMembers(ev, runtimeInstance(ev, member), list, base);
        break;
    }
  }
  ev.leave();
}

export function addAttached(attached: readonly Attached[], list: MemberList, distance: number): void {
  for (const { name, declaration } of attached) list.add(name, [declaration], distance);
}

function addClassMembers(
  order: readonly ClassDeclaration[],
  isOnInstance: boolean,
  list: MemberList,
  base: number,
): void {
  for (const [index, cls] of order.entries()) {
    for (const { name, declarations } of ClassAttributes.of(cls).listed(isOnInstance))
      list.add(name, declarations, base + index);
    for (const name of isOnInstance ? documentedAttributeNames(cls) : []) {
      if (/^\w+$/.test(name) && !order.some((ancestor) => declares(ancestor, name)))
        list.add(name, [], base + index);
    }
  }
}

function addObjectMembers(
  ev: Evaluator,
  type: InstanceType | ClassType,
  list: MemberList,
  base: number,
): void {
  const order = lookupOrder(ev, type.cls);
  addClassMembers(order, type.kind === "instance", list, base);
  const given = type.kind === "instance" && isNamespace(ev, type) ? type.entries : undefined;
  for (const name of given?.keys() ?? []) list.add(name, [], base);
  for (const { name, declaration } of gainedMembers(ev, type))
    list.add(name, declaration ? [declaration] : [], base);
  addAttached(attachedTo(ev, type), list, base);
  for (const cls of order.filter(({ scope }) => list.readsSourceOf(scope.file))) {
    const sources = sourceOf(ev, cls).filter((definition) => definition.kind === "class");
    addClassMembers(sources, type.kind === "instance", list, base + order.length);
  }
  if (type.kind === "class") addMembers(ev, runtimeInstance(ev, type), list, base + FAR);
  else if (base < FAR)
    addMembers(
      ev,
      union([proxiedType(ev, type), delegatesOf(ev, type.cls), classesMadeBy(ev, type.cls)]),
      list,
      base + FAR,
    );
  if (type.isSelf) addFromSubclasses(ev, type, list);
}

/** Whether a class is written to be combined with others: it is named so, or it uses what it does not have. */
function isMixin(ev: Evaluator, cls: ClassDeclaration, known: MemberList): boolean {
  const body = bodyOf(cls);
  if (!body || /Mix[iI]n/.test(cls.name)) return body !== undefined;
  if (hierarchyOf(ev, cls).hasUnknownBase || findMember(ev, cls, "__getattr__")) return false;
  const used = body.file.textOf(body.node).match(/\bself\._?[a-zA-Z]\w*/g) ?? [];
  const isLacking = (name: string): boolean => !known.byName.has(name) && !findMember(ev, cls, name);
  return used.some((text) => isLacking(text.slice("self.".length)));
}

/** For a mixin's `self`, what the classes that use it have. */
function addFromSubclasses(
  ev: Evaluator,
  { cls, kind }: InstanceType | ClassType,
  list: MemberList,
  after?: ClassDeclaration,
): void {
  if (cls.scope.file.isLibrary || !isMixin(ev, cls, list)) return;
  for (const subclass of subclassesNear(ev, cls))
    addClassMembers(lookupOrder(ev, subclass, after), kind === "instance", list, FAR);
}

function addTopLevelNames(ev: Evaluator, file: SourceFile, list: MemberList, distance: number): void {
  for (const [name, home] of topLevelNames(ev, file)) {
    if (list.byName.has(name)) continue;
    const declarations = finalDeclarations(home.scope, name);
    // A stub's private aliases and type variables do not exist at run time.
    const isFictional =
      home.isStub &&
      /^_[A-Z]/.test(name) &&
      declarations.every((declaration) => declaration.kind !== "function");
    if (!isFictional && (declarations.length > 0 || file.isStub)) list.add(name, declarations, distance);
  }
}

function addModuleMembers(ev: Evaluator, module: Module, list: MemberList): void {
  const file = fileOf(ev, module);
  if (file) addTopLevelNames(ev, file, list, 0);
  for (const name of ev.resolver.submoduleNames(module)) {
    const submodule = list.byName.has(name) ? undefined : ev.resolver.submodule(module, name);
    if (submodule) list.add(name, [submodule], 1);
  }
  // A bundled stub may be for another version of the package.
  const isPartial = module.path?.startsWith(thirdPartyStubs) || (file && list.readsSourceOf(file));
  const source = isPartial ? sourceModule(module) : undefined;
  const sourceFile = source && fileOf(ev, source);
  if (sourceFile) addTopLevelNames(ev, sourceFile, list, 2);
  // What `__all__` lists may come from a module `__getattr__`.
  for (const name of (file && exportList(ev, file)?.names) ?? []) list.add(name, [], 1);
  for (const name of ["__name__", "__file__", "__doc__", "__package__", "__path__", "__dict__", "__spec__"])
    list.add(name, [], FAR);
}

/** Every name that code in `scope` can use, innermost first and builtins last. */
export function namesInScope(ev: Evaluator, scope: Scope): Member[] {
  const list = new MemberList();
  let distance = 0;
  for (const visible of visibleScopes(scope)) {
    if (visible.kind === "module") addTopLevelNames(ev, scope.file, list, distance);
    for (const [name, declarations] of visible.bindings.symbols) list.add(name, declarations, distance);
    distance++;
  }
  for (const name of standardFile(ev, "builtins")?.scope.bindings.symbols.keys() ?? []) {
    const definitions = ["function", "ellipsis"].includes(name) ? [] : builtinDefinitions(ev, name);
    if (definitions.length > 0) list.add(name, definitions, FAR);
  }
  for (const name of Object.keys(IMPLICIT_NAMES)) list.add(name, [], FAR);
  return [...list.byName.values()];
}

/** Attributes that the code gives to this very receiver, as in `options.verbose = True`, or has asked it for with `hasattr`. */
export function addAssignedNearby(receiver: Expression, scope: Scope, list: MemberList): void {
  const key = referenceKey(receiver);
  const root = rootOf(receiver);
  const owner = root.kind === "Name" ? ownerOf(scope, root.id) : undefined;
  for (const visible of key === undefined ? [] : new Set([scope, owner ?? scope])) {
    for (const attribute of visible.bindings.attributes) {
      if (attribute.receiver && referenceKey(attribute.receiver) === key)
        list.add(attribute.name, [attribute], 0);
    }
  }
  const before = scope.kind === "function" ? scope.file.text.slice(scope.node.start, receiver.start) : "";
  for (const [, subject, name = ""] of before.matchAll(/\bhasattr\(([\w.]+), ["'](\w+)["']\)/g))
    if (subject === key) list.add(name, [], 0);
}
