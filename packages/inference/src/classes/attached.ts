/**
 * The attributes that a value gets from outside its class's own assignments: from a decorator, from a helper that
 * it is passed to, or from `setattr` with names that can be listed. All of it is only likely.
 */

import type { Call, Expression, Node, Range } from "@pylair/parser";
import { type ClassDeclaration, type Declaration, newVariable } from "../binding/declaration.ts";
import { referenceKey } from "../binding/reference-key.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { allDeclarations, ownDeclarations, ownerOf } from "../binding/symbols.ts";
import { dottedName, isNamed, lastName, positionalArguments } from "../binding/syntax.ts";
import { argumentsOf, matchArguments } from "../calls/arguments.ts";
import { undecorated } from "../calls/decorators.ts";
import { argumentFrame } from "../calls/returns.ts";
import { openParameters } from "../calls/signatures.ts";
import { callsIn } from "../evaluation/call-sites.ts";
import { entryOf } from "../evaluation/collections.ts";
import { type Context, contextIn, type Frame } from "../evaluation/context.ts";
import { typeOfDefinitions } from "../evaluation/declarations.ts";
import { deferred, evaluate } from "../evaluation/expressions.ts";
import { positionsOf } from "../evaluation/iteration.ts";
import { definitionsOfName } from "../evaluation/names.ts";
import { force, lazy } from "../evaluation/slots.ts";
import { atMost, union, widen } from "../evaluation/union.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { insideQuotes, lineStart } from "../files/text.ts";
import { findMethodCalls, nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { frameworkAttached } from "../frameworks/dispatch.ts";
import { limits } from "../limits.ts";
import { follow } from "../modules/imports.ts";
import {
  type Argument,
  type FunctionType,
  type InstanceType,
  membersOf,
  NEVER,
  type Slot,
  stringValue,
  type Type,
  toInstance,
} from "../types/type.ts";
import { specialMethod } from "./attributes.ts";
import { constructorFrame } from "./constructors.ts";
import { derivesFrom } from "./hierarchy.ts";
import { findMember, hasMember, lookupOrder } from "./members.ts";

export interface Attached {
  readonly name: string;
  readonly declaration: Declaration;
  readonly type: Slot;
  /** For a plain assignment, the call in which it runs. */
  readonly frame?: () => Frame | undefined;
}

/** A variable that holds the value, and the code in which to look for it. */
interface Holder {
  readonly name: string;
  readonly scope: Scope;
  readonly frameIn: (scope: Scope) => Frame | undefined;
}

const attached = new Table<Attached[]>([]);
const MAY_GAIN = /\s*[,)]|\.__dict__(?:\.update\(|\[)/y;
/** Reading the calls of every method would slow down each `self.`. */
const INITIALIZERS = ["__init__", "__post_init__", "setUp", "setup_method"];
const noFrame = (): undefined => undefined;

function listed(name: string, node: Range, site: Call, { scope }: Context, type: Slot): Attached {
  const receiver = positionalArguments(site)[0];
  return { name, type, declaration: newVariable({ name, node, scope, statement: site, receiver }) };
}

function entriesOf(ev: Evaluator, node: Expression, context: Context): [string, Slot][] {
  return membersOf(evaluate(ev, node, context)).flatMap((type) =>
    type.kind === "instance"
      ? [...(type.entries?.keys() ?? [])].map((name): [string, Slot] => [name, entryOf(type, name) ?? NEVER])
      : [],
  );
}

/** The variable in `name`, `f"get_{name}"`, `"get_" + name` or `"get_%s" % name`, and the text around it. */
function nameTemplate(
  node: Expression,
  { text }: SourceFile,
): { variable: Expression; before: string; after: string } {
  const [field, ...others] = node.kind === "JoinedStr" ? node.fields : [];
  if (field && others.length === 0) {
    const { start, end } = insideQuotes(text, node);
    return {
      variable: field.value,
      before: text.slice(start, field.start),
      after: text.slice(field.end, end),
    };
  }
  if (node.kind === "BinOp" && node.left.kind === "String") {
    const [before = "", after = ""] = node.left.value.split("%s");
    return { variable: node.right, before, after };
  }
  return node.kind === "BinOp" && node.right.kind === "String"
    ? { variable: node.left, before: "", after: node.right.value }
    : { variable: node, before: "", after: "" };
}

/** `setattr(x, name, value)` in a loop over names that are known, or in a helper that is given the name. */
function setByName(ev: Evaluator, site: Call, context: Context): Attached[] {
  const [, name, value] = positionalArguments(site);
  if (!name || !value) return [];
  const { variable, before, after } = nameTemplate(name, context.scope.file);
  const named = (key: string, type: Slot = deferred(value, context)): Attached =>
    listed(before + key + after, name, site, context, type);
  if (variable.kind !== "Name") return [];
  const owner = ownerOf(context.scope, variable.id);
  const loop = owner && allDeclarations(owner, variable.id).findLast(({ node }) => node.start < site.start);
  if (loop?.kind !== "variable" || loop.source?.kind !== "iteration") {
    // Without a frame, a parameter's value would take a search for the callers.
    const key =
      loop?.kind === "parameter" && !context.frame ? undefined : stringValue(evaluate(ev, variable, context));
    return key === undefined ? [] : [named(key)];
  }
  const iterable = loop.source.value;
  const mapping =
    iterable.kind === "Call" && iterable.func.kind === "Attribute" && isNamed(iterable, /^(items|keys)$/)
      ? iterable.func.value
      : iterable;
  const names = membersOf(evaluate(ev, mapping, context))
    .flatMap((type) => (type.kind === "instance" && positionsOf(ev, type)) || [])
    .flatMap((item) => stringValue(force(ev, item)) ?? []);
  const isPair = loop.unpacking.length > 0 && value.kind === "Name";
  return [...entriesOf(ev, mapping, context), ...names.map((key) => [key] as const)].map(([key, entry]) =>
    named(key, isPair ? entry : undefined),
  );
}

/** `x.__dict__.update(…)`. */
function updated(ev: Evaluator, site: Call, context: Context): Attached[] {
  return site.arguments.flatMap((argument) =>
    argument.kind === "Keyword" && argument.name
      ? listed(argument.name.id, argument.name, site, context, deferred(argument.value, context))
      : entriesOf(ev, argument.kind === "Keyword" ? argument.value : argument, context).map(([name, type]) =>
          listed(name, argument, site, context, type),
        ),
  );
}

/** `x.__dict__["name"] = value`. */
function storedInDict([receiver, , entry, statement]: readonly Node[], context: Context): Attached[] {
  if (receiver?.kind !== "Name" || entry?.kind !== "Subscript" || entry.slice.kind !== "String") return [];
  if (statement?.kind !== "Assign" || !statement.targets.includes(entry)) return [];
  const { value: name, start, end } = entry.slice;
  const declaration = newVariable({
    name,
    node: { start: start + 1, end: end - 1 },
    scope: context.scope,
    statement,
    receiver,
  });
  return [{ name, declaration, type: deferred(statement.value, context) }];
}

function assignedTo({ name, scope, frameIn }: Holder): Attached[] {
  return scope.bindings.attributes
    .filter(({ receiver }) => receiver?.kind === "Name" && receiver.id === name)
    .map((declaration) => ({
      name: declaration.name,
      declaration,
      frame: () => frameIn(scope),
      type: lazy((ev) => typeOfDefinitions(ev, [declaration], frameIn(scope))),
    }));
}

/** What the calls that are made for their effect give to a variable. */
function givenByCalls(ev: Evaluator, { name, scope, frameIn }: Holder, depth: number): Attached[] {
  const { file } = scope;
  const found: Attached[] = [];
  let callsLeft: number = limits.callSites;
  for (const offset of offsetsOfWord(file.text, name, scope.node, MAY_GAIN)) {
    // Such a call begins its line, which spares parsing the bodies that have none.
    const lead = file.text.slice(lineStart(file.text, offset), offset);
    if (
      !/^\s*([\w.]+\([^()]*)?$/.test(lead) ||
      (lead.trim() === "" && file.text[offset + name.length] !== ".")
    )
      continue;
    const nodes = nodesAtName(file, offset);
    const inner = scopeAt(file, offset);
    if (nodes[0]?.kind !== "Name" || ownerOf(inner, name) !== scope) continue;
    if (callsLeft-- === 0) break;
    const context = contextIn(inner, frameIn(inner));
    const site = nodes.find((node) => node.kind === "Call");
    const callee = (site && dottedName(site.func)) ?? "";
    const [root = "", ...rest] = callee.split(".");
    const [, , entry, user] = nodes;
    const isVars = callee === "vars" && entry?.kind === "Attribute" && entry.attr.id === "update";
    if (!site) found.push(...storedInDict(nodes, context));
    else if (callee === `${name}.__dict__.update`) found.push(...updated(ev, site, context));
    else if (isVars && user?.kind === "Call") found.push(...updated(ev, user, context));
    else if (callee === "setattr")
      found.push(...(site.arguments[0] === nodes[0] ? setByName(ev, site, context) : []));
    // What a method is called on may take a search to work out.
    else if (
      rest.length === 0 ||
      definitionsOfName(ev, root, inner).every(({ kind }) => kind === "import" || kind === "class")
    ) {
      const args = argumentsOf(site, context);
      const passed = args.find(({ node }) => node === nodes[0]);
      found.push(...givenBy(ev, evaluate(ev, site.func, context), args, passed, depth));
    }
  }
  return found;
}

/** What a function sets on the argument `passed`. */
function givenBy(
  ev: Evaluator,
  callee: Type,
  args: readonly Argument[],
  passed: Argument | undefined,
  depth: number,
): Attached[] {
  return membersOf(callee).flatMap((called) => {
    const helper = called.kind === "instance" ? (specialMethod(ev, called, "__call__") ?? called) : called;
    if (helper.kind !== "function" || helper.scope.file.isLibrary || depth >= limits.helperDepth) return [];
    const name = matchArguments(openParameters(helper), args).pairs.find(
      ({ argument }) => argument === passed,
    )?.parameter.name;
    let frame: Frame | undefined;
    const frameIn = (): Frame => {
      frame ??= argumentFrame(ev, helper, args);
      return frame;
    };
    return name === undefined ? [] : heldBy(ev, { name, scope: helper.scope, frameIn }, depth + 1);
  });
}

const heldBy = (ev: Evaluator, holder: Holder, depth = 0): Attached[] => [
  ...assignedTo(holder),
  ...givenByCalls(ev, holder, depth),
];

function givenByDecorators(
  ev: Evaluator,
  decorators: readonly Expression[],
  scope: Scope,
  value: Type,
): Attached[] {
  const argument = { value };
  return decorators.flatMap((decorator) =>
    givenBy(ev, evaluate(ev, decorator, contextIn(scope)), [argument], argument, 0),
  );
}

function attachedToClass(
  ev: Evaluator,
  cls: ClassDeclaration,
  instance: InstanceType | undefined,
): Attached[] {
  const scope = bodyOf(cls);
  if (!scope || scope.file.isLibrary || scope.file.isStub) return [];
  const frameIn = (method: Scope): Frame | undefined => instance && constructorFrame(ev, instance, method);
  const initializers = (instance ? INITIALIZERS : [])
    .flatMap((name) => ownDeclarations(scope, name))
    .flatMap((method) => (method.kind === "function" ? bodyOf(method) : []));
  return [
    ...givenByDecorators(ev, cls.definition?.decorators ?? [], cls.scope, { kind: "class", cls, args: [] }),
    ...(scope.file.text.includes(`setattr(${cls.name},`)
      ? givenByCalls(ev, { name: cls.name, scope: cls.scope, frameIn: noFrame }, 0)
      : []),
    ...ownDeclarations(scope, "__init_subclass__").flatMap((hook) =>
      hook.kind === "function" ? heldBy(ev, { name: "cls", scope: bodyOf(hook), frameIn: noFrame }) : [],
    ),
    ...initializers.flatMap((method) => givenByCalls(ev, { name: "self", scope: method, frameIn }, 0)),
  ];
}

function attachedToFunction(ev: Evaluator, { scope, closure, wrapper }: FunctionType): Attached[] {
  const { declaration, file, outer } = scope;
  if (declaration?.kind !== "function" || file.isStub) return [];
  return [
    ...assignedTo({ name: declaration.name, scope: outer, frameIn: () => closure }),
    ...(file.isLibrary
      ? []
      : givenByDecorators(ev, declaration.definition.decorators, outer, undecorated(declaration))),
    ...(wrapper ? attachedToFunction(ev, wrapper) : []),
  ];
}

/** What has been attached to every value of a type. */
export function attachedTo(ev: Evaluator, type: Type): Attached[] {
  const find = (): Attached[] => {
    if (type.kind === "function") return attachedToFunction(ev, type);
    if (type.kind !== "instance" && type.kind !== "class") return [];
    return lookupOrder(ev, type.cls).flatMap((cls) =>
      attachedToClass(ev, cls, type.kind === "instance" ? type : undefined),
    );
  };
  if ("cls" in type && type.cls.scope.file.isLibrary) return [];
  const key = "cls" in type ? type.cls : type.kind === "function" ? type.scope : undefined;
  const variant =
    (type.kind === "instance" && type.construction) ||
    (type.kind === "function" && (type.wrapper ?? type.closure)) ||
    type.kind;
  // Finding nothing is no reason to doubt what is found elsewhere.
  return key
    ? ev.weigh(() =>
        ev.infer(
          attached,
          key,
          variant,
          type.kind === "function" && !type.closure && !type.wrapper && type.scope.file.isLibrary,
          find,
        ),
      ).value
    : [];
}

/** What has been attached to the one value that a variable holds, where it is bound and in `scope`. */
export function attachedToVariable(ev: Evaluator, node: Expression, type: Type, scope: Scope): Attached[] {
  const takesAttributes = membersOf(type).some(
    (member) =>
      member.kind === "function" ||
      ((member.kind === "instance" || member.kind === "class") &&
        !member.isSelf &&
        member.cls.scope.file.moduleName !== "builtins"),
  );
  if (node.kind !== "Name" || scope.file.isLibrary || !takesAttributes) return [];
  const find = (): Attached[] => {
    const written = definitionsOfName(ev, node.id, scope);
    const holders = [...written, ...follow(ev, written)].flatMap((found) =>
      found.kind === "module" || found.scope.file.isLibrary ? [] : found,
    );
    const names = new Map(holders.map(({ name, scope: owner }) => [owner, name]));
    const here = names.has(scope) ? [] : assignedTo({ name: node.id, scope, frameIn: noFrame });
    return [
      ...here,
      ...frameworkAttached(ev, node, type, scope),
      ...[...names].flatMap(([owner, name]) => heldBy(ev, { name, scope: owner, frameIn: noFrame })),
    ];
  };
  return ev.weigh(() => ev.infer(attached, scope, node.id, false, find)).value;
}

export function attachedAt(ev: Evaluator, node: Expression, type: Type, scope: Scope): Attached[] {
  return [
    ...attachedToVariable(ev, node, type, scope),
    ...membersOf(type).flatMap((member) => attachedTo(ev, member)),
  ];
}

/** The type of the one of this name among them. */
export function attachedType(ev: Evaluator, all: readonly Attached[], name: string): Type | undefined {
  const found = all.filter((attribute) => attribute.name === name);
  if (found.length === 0) return undefined;
  ev.lower("likely");
  return union(ev.cut(found, limits.assignments).map(({ type }) => widen(force(ev, type))));
}

/** The object to which `__getattr__` hands every lookup, as in `return getattr(self._wrapped, name)`. */
export function proxiedType(ev: Evaluator, receiver: InstanceType): Type {
  const [method] = findMember(ev, receiver.cls, "__getattr__")?.declarations ?? [];
  if (method?.kind !== "function" || method.scope.file.isStub) return NEVER;
  const scope = bodyOf(method);
  // What the proxy was made with says what it holds.
  const frame = receiver.construction && {
    ...argumentFrame(ev, { ...undecorated(method), receiver }, []),
    values: undefined,
  };
  for (const { node } of callsIn(scope.file, "getattr", scope)) {
    const [target, name] = positionalArguments(node);
    if (target && lastName(name) === scope.parameters[1]?.name)
      return evaluate(ev, target, contextIn(scopeAt(scope.file, node.open), frame));
  }
  for (const { func, open } of findMethodCalls(scope.file, "__getattribute__", scope.node)) {
    if (func.kind === "Attribute" && func.value.kind === "Attribute")
      return evaluate(ev, func.value, contextIn(scopeAt(scope.file, open), frame));
  }
  return NEVER;
}

/**
 * A value that leaves the function which made it, with what that has set on it under the reference `key`: the
 * attributes that its class lacks, and even another `__class__`.
 */
export function withOwnAttributes(ev: Evaluator, type: Type, key: string, { scope, frame }: Context): Type {
  if (type.kind !== "instance" || type.isSelf || type.entries || scope.kind !== "function") return type;
  const given = scope.bindings.attributes.filter(
    ({ receiver }) => receiver && referenceKey(receiver) === key,
  );
  if (given.length === 0) return type;
  const newClass = given.find(({ name }) => name === "__class__");
  const changed = newClass && typeOfDefinitions(ev, [newClass], frame);
  if (changed?.kind === "class") return atMost(toInstance(changed), "likely");
  if (derivesFrom(ev, type.cls, "typing.Mapping")) return type;
  const entries = given
    .filter(({ name }) => !hasMember(ev, type.cls, name))
    .map((set) => [set.name, lazy((asker) => widen(typeOfDefinitions(asker, [set], frame)))] as const);
  return entries.length > 0 ? { ...type, entries: new Map(entries) } : type;
}
