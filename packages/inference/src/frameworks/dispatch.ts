/** The core's way to the frameworks: it finds the few that have a say, and takes the first answer. */

import type { Attribute, Call, Expression, Range, Subscript } from "@pylair/parser";
import {
  type ClassDeclaration,
  type Declaration,
  type FunctionDeclaration,
  ownerClass,
  type ParameterDeclaration,
  qualifiedName,
  type VariableDeclaration,
} from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { decoratorsAround } from "../calls/decorators-around.ts";
import type { Signature } from "../calls/signatures.ts";
import type { Attached } from "../classes/attached.ts";
import { type Hierarchy, hierarchyOf } from "../classes/hierarchy.ts";
import { findMember, lookupOrder } from "../classes/members.ts";
import { type Context, contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { union } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { offsetsOfWord } from "../files/text-search.ts";
import { resolveModule } from "../modules/imports.ts";
import { libraryClass } from "../modules/library-class.ts";
import { packageOf } from "../modules/module.ts";
import { type InstanceType, instanceOf, membersOf, NEVER, type Receiver, type Type } from "../types/type.ts";
import type {
  Framework,
  FrameworkCall,
  GainedMember,
  Keyword,
  KeywordUse,
  Named,
  NameInString,
  Records,
  StringPlace,
  Vocabulary,
} from "./framework.ts";
import { FRAMEWORKS } from "./registry.ts";

const NO_FRAMEWORKS: readonly Framework[] = [];
const byFile = new WeakMap<SourceFile, Map<readonly Framework[], readonly Framework[]>>();
const byHierarchy = new WeakMap<Hierarchy, readonly Framework[]>();
let withStandIns: readonly Framework[] | undefined;
let byPackage: ReadonlyMap<string, readonly Framework[]> | undefined;

/** The frameworks that describe the package of a dotted name. */
function describing(dotted: string): readonly Framework[] {
  byPackage ??= new Map(
    FRAMEWORKS.flatMap(({ packages }) => packages).map((name) => [
      name,
      FRAMEWORKS.filter(({ packages }) => packages.includes(name)),
    ]),
  );
  return byPackage.get(packageOf(dotted)) ?? NO_FRAMEWORKS;
}

function ofClass(ev: Evaluator, cls: ClassDeclaration): readonly Framework[] {
  const hierarchy = hierarchyOf(ev, cls);
  let found = byHierarchy.get(hierarchy);
  if (!found) {
    const classes = [...hierarchy.mro.map((ancestor) => ancestor.cls), hierarchy.metaclass ?? cls];
    found = [...new Set(classes.flatMap(({ scope }) => describing(scope.file.moduleName)))];
    byHierarchy.set(hierarchy, found);
  }
  return found;
}

function ofCallee(ev: Evaluator, callee: Type | undefined): readonly Framework[] {
  if (callee?.kind === "function") {
    const { scope, receiver } = callee;
    // A method that one of its classes inherits from the standard library counts as its own.
    const heir = scope.file.isStub && receiver?.kind === "instance" ? receiver.cls.scope.file : undefined;
    const ofHeir = heir?.isLibrary ? describing(heir.moduleName) : NO_FRAMEWORKS;
    return ofHeir.length > 0 || (heir?.isLibrary && !heir.isStub)
      ? ofHeir
      : describing(scope.file.moduleName);
  }
  return callee?.kind === "class" || callee?.kind === "instance" ? ofClass(ev, callee.cls) : NO_FRAMEWORKS;
}

/** Those of `among` that have a say in a file. Telling that takes a pass over its text for each. */
function ofFile(file: SourceFile, among = FRAMEWORKS): readonly Framework[] {
  const known = byFile.get(file) ?? new Map<readonly Framework[], readonly Framework[]>();
  let found = known.get(among);
  if (!found) {
    const isUsed = (name: string): boolean =>
      name === packageOf(file.moduleName) || offsetsOfWord(file.text, name).length > 0;
    found = among.filter(({ packages, concerns }) => concerns?.(file) || packages.some(isUsed));
    byFile.set(file, known.set(among, found));
  }
  return found;
}

/** What a framework looked at before it declined does not lower the core's own answer. */
function firstAnswer<T>(
  ev: Evaluator,
  frameworks: readonly Framework[],
  ask: (framework: Framework) => T | undefined,
): T | undefined {
  for (const framework of frameworks) {
    const answer = ev.weigh(() => ask(framework));
    if (answer.value === undefined) continue;
    ev.lower("declared");
    return ev.accept(answer);
  }
  return undefined;
}

export function gainedMembers(ev: Evaluator, receiver: Receiver): GainedMember[] {
  return ofClass(ev, receiver.cls).flatMap(({ members }) => [...(members?.(ev, receiver) ?? [])]);
}

export function gainedMember(ev: Evaluator, receiver: Receiver, name: string): GainedMember | undefined {
  return firstAnswer(ev, ofClass(ev, receiver.cls), ({ members }) => {
    if (!members || findMember(ev, receiver.cls, name)) return undefined;
    for (const member of members(ev, receiver)) if (member.name === name) return member;
    return undefined;
  });
}

export function frameworkAttached(ev: Evaluator, node: Expression, type: Type, scope: Scope): Attached[] {
  return membersOf(type).flatMap((value) =>
    value.kind === "instance"
      ? ofClass(ev, value.cls).flatMap(({ attached }) => attached?.(ev, value, node, scope) ?? [])
      : [],
  );
}

/** What else the instances of a class take attributes from. */
export function delegatesOf(ev: Evaluator, cls: ClassDeclaration): Type {
  const targets = ofClass(ev, cls).flatMap(({ delegates }) =>
    (delegates ? lookupOrder(ev, cls) : []).flatMap((ancestor) => {
      const target = delegates?.[qualifiedName(ancestor)];
      if (target === undefined) return [];
      const { file } = ancestor.scope;
      return resolveModule(ev, file, 0, target.split(".")) ?? instanceOf(libraryClass(ev, file, target));
    }),
  );
  return union(targets);
}

export function frameworkDescriptor(ev: Evaluator, value: InstanceType, owner: Receiver): Type | undefined {
  const frameworks = [...new Set([...ofClass(ev, value.cls), ...ofClass(ev, owner.cls)])];
  return firstAnswer(ev, frameworks, ({ descriptor }) => descriptor?.(ev, value, owner));
}

export function frameworkField(
  ev: Evaluator,
  declaration: VariableDeclaration,
  owner: Receiver,
): Type | undefined {
  return firstAnswer(ev, ofClass(ev, owner.cls), ({ field }) => field?.(ev, declaration, owner));
}

export function frameworkItem(
  ev: Evaluator,
  base: InstanceType,
  node: Subscript,
  context: Context,
): Type | undefined {
  return firstAnswer(ev, ofClass(ev, base.cls), ({ item }) => item?.(ev, base, node, context));
}

export function frameworkResult(ev: Evaluator, call: FrameworkCall): Type | undefined {
  // A typed decorator hides the function behind its signature.
  const callee =
    (call.callee.kind === "callable" && !call.callee.applies && call.callee.origin) || call.callee;
  return firstAnswer(ev, ofCallee(ev, callee), ({ result }) => result?.(ev, { ...call, callee }));
}

export function frameworkKeywords(ev: Evaluator, signature: Signature, use?: KeywordUse): Keyword[] {
  return ofCallee(ev, signature.constructs ?? signature.function).flatMap(
    ({ keywords }) => keywords?.(ev, signature, use) ?? [],
  );
}

export function frameworkBases(
  ev: Evaluator,
  node: Call,
  context: Context,
): readonly Expression[] | undefined {
  const ask = ({ bases }: Framework): readonly Expression[] | undefined => bases?.(node);
  return (
    firstAnswer(ev, ofFile(context.scope.file), ask) ??
    firstAnswer(ev, ofCallee(ev, evaluate(ev, node.func, context)), ask)
  );
}

/** `origin` is a dotted name as a file's imports spell it, so the package need not be installed. */
export function frameworkRecords(origin: string): Records | undefined {
  return describing(origin).find(({ records }) => records)?.records;
}

/** `origin` is a class decorator's dotted name. */
export function frameworkMetaclass(origin: string): string | undefined {
  const name = origin.slice(origin.lastIndexOf(".") + 1);
  const table = describing(origin).find(({ metaclasses }) => metaclasses)?.metaclasses;
  return table && Object.hasOwn(table, name) ? table[name] : undefined;
}

export function providerOf(ev: Evaluator, parameter: ParameterDeclaration): FunctionDeclaration | undefined {
  return firstAnswer(ev, ofFile(parameter.scope.file), ({ provider }) => provider?.(ev, parameter));
}

export function providersFor(ev: Evaluator, asker: FunctionDeclaration): Named[] {
  return ofFile(asker.scope.file).flatMap(({ providers }) => providers?.(ev, asker) ?? []);
}

export function frameworkStandIn(
  ev: Evaluator,
  node: Attribute,
  owner: Type,
  scope: Scope,
): Type | undefined {
  // Every attribute is asked about, so the other frameworks are not even looked for.
  withStandIns ??= FRAMEWORKS.filter(({ standIn }) => standIn);
  const { file } = scope;
  return file.isLibrary
    ? undefined
    : firstAnswer(ev, ofFile(file, withStandIns), ({ standIn }) => standIn?.(ev, node, owner, scope));
}

export function frameworkArgument(ev: Evaluator, parameter: ParameterDeclaration): Type | undefined {
  const { file } = parameter.scope;
  // No calls are searched for a library's function, so only its own framework can tell what it gets.
  const asked = file.isStub ? NO_FRAMEWORKS : file.isLibrary ? describing(file.moduleName) : ofFile(file);
  return firstAnswer(ev, asked, ({ argument }) => argument?.(ev, parameter));
}

export function keywordTargetOf(ev: Evaluator, file: SourceFile, call: Call): number | undefined {
  return firstAnswer(ev, ofFile(file), ({ keywordTarget }) => keywordTarget?.(call));
}

export function namesInString(ev: Evaluator, place: StringPlace): NameInString[] {
  return ofFile(place.scope.file).flatMap((framework) => framework.namesInString?.(ev, place) ?? []);
}

export function frameworkVocabulary(ev: Evaluator, place: StringPlace): Vocabulary | undefined {
  const { argument, holders, scope } = place;
  const indexed = holders.find((holder) => holder.kind !== "List" && holder.kind !== "Tuple");
  const user =
    argument?.callee ??
    (indexed?.kind === "Subscript"
      ? ev.weigh(() => evaluate(ev, indexed.value, contextIn(scope))).value
      : NEVER);
  const frameworks = [...ofFile(scope.file), ...membersOf(user).flatMap((member) => ofCallee(ev, member))];
  return firstAnswer(ev, [...new Set(frameworks)], ({ vocabulary }) => vocabulary?.(ev, place));
}

export function frameworkFolders(ev: Evaluator, place: StringPlace): readonly string[] | undefined {
  return firstAnswer(ev, ofFile(place.scope.file), ({ folders }) => folders?.(ev, place));
}

export function hasImportGuard(file: SourceFile, range: Range): boolean {
  return ofFile(file).some(({ importGuard }) => importGuard?.test(file.textOf(range)));
}

function ofDeclaration(
  ev: Evaluator,
  declaration: Declaration,
  users: readonly SourceFile[] = [],
): Framework[] {
  const own = declaration.kind === "class" ? declaration : undefined;
  const classes = [own, ownerClass(declaration), declaration.scope.enclosingClass?.declaration];
  const frameworks = [
    ...[declaration.scope.file, ...users].flatMap((file) => ofFile(file)),
    ...classes.flatMap((cls) => (cls ? ofClass(ev, cls) : [])),
    ...decoratorsAround(ev, declaration).flatMap(({ callee }) => ofCallee(ev, callee)),
  ];
  return [...new Set(frameworks)];
}

export function isSerialized(ev: Evaluator, declaration: Declaration, cls: ClassDeclaration): boolean {
  return ofDeclaration(ev, declaration).some(({ serializes }) => serializes?.(ev, declaration, cls));
}

export function contractOf(
  ev: Evaluator,
  declaration: Declaration,
  users: readonly SourceFile[],
): string | undefined {
  return firstAnswer(ev, ofDeclaration(ev, declaration, users), ({ contract }) =>
    contract?.(ev, declaration),
  );
}
