import type { Expression, Name } from "@pylair/parser";
import { assignedValue, type Declaration } from "../binding/declaration.ts";
import type { FlowNode } from "../binding/flow.ts";
import type { Scope } from "../binding/scope.ts";
import {
  allDeclarations,
  finalDeclarations,
  innerAssignments,
  ownerOf,
  preferLive,
} from "../binding/symbols.ts";
import { dottedName } from "../binding/syntax.ts";
import { selfOf } from "../classes/hierarchy.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { type Definition, importedName, starImported } from "../modules/imports.ts";
import { NEVER, type Type, toClass, UNKNOWN } from "../types/type.ts";
import { type Context, contextIn, isLibraryContext } from "./context.ts";
import { typeOfDefinitions, typeOfGlobals } from "./declarations.ts";
import { evaluate } from "./expressions.ts";
import { narrowedName } from "./flow-types.ts";
import { lazy } from "./slots.ts";
import { standardFile, standardInstance } from "./standard-types.ts";
import { orUnknown, union } from "./union.ts";

const nameTypes = new Table<Type>(UNKNOWN, NEVER);

/** What every module has without defining it. */
export const IMPLICIT_NAMES: Readonly<Record<string, string>> = {
  __name__: "str",
  __file__: "str",
  __doc__: "str",
  __package__: "str",
  __qualname__: "str",
  __module__: "str",
  __path__: "list",
  __debug__: "bool",
  __spec__: "importlib.machinery.ModuleSpec",
};

/** The function, class or module as part of which the code of `scope` runs. */
function runningScope(scope: Scope): Scope {
  return scope.kind === "comprehension" && scope.parent ? runningScope(scope.parent) : scope;
}

/** A builtin, unless the stub only has it for its own use. */
export function builtinDefinitions(ev: Evaluator, name: string): readonly Declaration[] {
  const builtins = standardFile(ev, "builtins");
  const found = builtins && !/^_[^_]/.test(name) ? finalDeclarations(builtins.scope, name) : [];
  return found.filter(({ kind }) => kind !== "import");
}

/** What `name` means in `scope`, wherever in it. */
export function definitionsOfName(ev: Evaluator, name: string, scope: Scope): readonly Definition[] {
  const owner = ownerOf(scope, name);
  const found = owner ? finalDeclarations(owner, name) : [];
  return found.length > 0 ? found : beyondModule(ev, name, scope);
}

function beyondModule(ev: Evaluator, name: string, { file }: Scope): readonly Definition[] {
  const imported = starImported(ev, file, name);
  return imported.length > 0 ? imported : builtinDefinitions(ev, name);
}

/** What `name` means where `owner` has not bound it yet. */
function beyond(ev: Evaluator, name: string, owner: Scope): readonly Definition[] {
  if (owner.kind === "class" && owner.parent)
    return definitionsOfName(ev, name, owner.outer.kind === "class" ? owner.file.scope : owner.parent);
  return owner.kind === "module" ? beyondModule(ev, name, owner) : [];
}

/** In `class Event: date: date`, or beside a method named `list`, an annotation does not mean the class's own member. */
export function definitionsInAnnotation(ev: Evaluator, node: Name, scope: Scope): readonly Definition[] {
  const owner = ownerOf(scope, node.id);
  if (owner?.kind !== "class") return definitionsOfName(ev, node.id, scope);
  const isType = (declaration: Declaration): boolean =>
    declaration.kind === "variable"
      ? declaration.statement.end <= node.start && isTypeValue(declaration)
      : declaration.kind !== "function";
  const own = finalDeclarations(owner, node.id).filter(isType);
  return own.length > 0 ? own : beyond(ev, node.id, owner);
}

function isTypeValue(declaration: Declaration & { kind: "variable" }): boolean {
  const { annotation, scope } = declaration;
  return annotation
    ? scope.file.textOf(annotation).endsWith("TypeAlias")
    : !["Constant", "String", "Number", undefined].includes(assignedValue(declaration)?.kind);
}

/** The declarations whose value a name can have at this use of it. */
export function definitionsReaching(ev: Evaluator, node: Name, scope: Scope): readonly Definition[] {
  const owner = ownerOf(scope, node.id);
  const { flow } = scope.bindings;
  const point = flow.pointOf.get(node);
  if (!point)
    return scope.file.isStub ? definitionsInStub(ev, node, scope) : definitionsInAnnotation(ev, node, scope);
  if (!owner || runningScope(owner) !== runningScope(scope)) return definitionsOfName(ev, node.id, scope);
  const { declarations, reachesStart } = flow.reaching(
    point,
    node.id,
    (declaration) => declaration.scope === owner,
  );
  const outside = reachesStart && declarations.length === 0 ? beyond(ev, node.id, owner) : declarations;
  return outside.length > 0 ? outside : allDeclarations(owner, node.id);
}

/** A stub has no flow, but in `class A: error = error` the name still means the module's. */
function definitionsInStub(ev: Evaluator, node: Name, scope: Scope): readonly Definition[] {
  const found = definitionsOfName(ev, node.id, scope);
  const isItself = found.some(
    (definition) =>
      definition.kind === "variable" &&
      definition.scope === scope &&
      definition.statement.start <= node.start &&
      node.end <= definition.statement.end,
  );
  return isItself ? beyond(ev, node.id, scope) : found;
}

function typeOrImplicit(
  ev: Evaluator,
  name: string,
  definitions: readonly Definition[],
  context: Context,
): Type {
  if (definitions.length > 0) return typeOfGlobals(ev, definitions, context.frame);
  ev.lower("declared");
  const cls = name === "__class__" ? context.scope.enclosingClass?.declaration : undefined;
  if (cls) return toClass(selfOf(ev, cls));
  return Object.hasOwn(IMPLICIT_NAMES, name) ? standardInstance(ev, IMPLICIT_NAMES[name] ?? "") : UNKNOWN;
}

export function typeOfName(ev: Evaluator, node: Name, context: Context): Type {
  const { scope } = context;
  const point = scope.file.isStub ? undefined : scope.bindings.flow.pointOf.get(node);
  if (!point) return typeOrImplicit(ev, node.id, definitionsReaching(ev, node, scope), context);
  return typeAtPoint(ev, node, point, context, true);
}

function typeAtPoint(ev: Evaluator, node: Name, point: FlowNode, context: Context, isAtUse: boolean): Type {
  const { scope, frame } = context;
  const name = node.id;
  const owner = ownerOf(scope, name);
  const events = scope.bindings.flow.eventCount(name);
  const isLocal = owner !== undefined && runningScope(owner) === runningScope(scope);
  const atStart = lazy(() => {
    if (!isLocal) return typeFromOutside(ev, node, owner, context);
    const outside = beyond(ev, name, owner);
    return outside.length > 0 ? typeOfDefinitions(ev, outside, frame) : NEVER;
  });
  if (owner) allowForRebinding(ev, name, owner, isLocal);
  if (!isLocal && events === 0) return atStart.force(ev);
  const declarations = isLocal ? allDeclarations(owner, name) : [];
  const [only] = declarations;
  const isPlain =
    only && events <= 1 && declarations.length === 1 && !(only.kind === "variable" && only.annotation);
  if (isPlain && (only.kind === "variable" ? only.statement.end : only.node.end) <= node.start)
    return typeOfDefinitions(ev, declarations, frame);
  const compute = (): Type => {
    const narrowed = narrowedName(ev, { key: name, point, owner, atStart }, context);
    const changedInside = isLocal ? (innerAssignments(owner).get(name) ?? []) : [];
    if (narrowed.kind !== "never")
      return changedInside.length > 0
        ? union([narrowed, typeOfDefinitions(ev, changedInside, frame)])
        : narrowed;
    ev.lower("likely");
    // Nothing reaches it: the code is unreachable, the name is only declared, or a condition ruled out all that is known.
    if (scope.bindings.flow.reaching(point, name, () => true).declarations.length > 0) return narrowed;
    return isLocal
      ? typeOfDefinitions(ev, preferLive(declarations), frame)
      : point.kind === "unreachable"
        ? atStart.force(ev)
        : narrowed;
  };
  return isAtUse ? ev.infer(nameTypes, node, frame, isLibraryContext(context), compute) : compute();
}

/** Notes the bindings of a name that the flow to its use does not show. */
function allowForRebinding(ev: Evaluator, name: string, owner: Scope, isLocal: boolean): void {
  const declarations = allDeclarations(owner, name);
  const start = declarations[0]?.node.start ?? 0;
  if (owner.bindings.starImports.some((statement) => statement.start > start)) ev.lower("declared");
  if (declarations.length < 2) return;
  // A function can be called between any two bindings of a name outside it.
  if (!isLocal && declarations.some(({ kind }) => kind === "variable")) ev.lower("likely");
  // `TYPE_CHECKING` counts as true, and is false when the code runs.
  else if (!isLocal || declarations.some(({ isLive }) => !isLive)) ev.lower("declared");
}

/** The type of a name that belongs to an enclosing scope. */
function typeFromOutside(ev: Evaluator, node: Name, owner: Scope | undefined, context: Context): Type {
  const running = runningScope(context.scope);
  const { outer } = running;
  // A class body runs at once, and a closure sees what was known when it was made if nothing changes that later.
  const isSettled =
    running.kind === "class" ||
    ((owner?.kind === "function" || owner?.kind === "comprehension") &&
      allDeclarations(owner, node.id).every((declaration) => declaration.node.start < running.node.start));
  const isVisible = owner && running !== outer && ownerOf(outer, node.id) === owner;
  const point = isSettled && isVisible ? outer.bindings.flow.pointOf.get(running.node) : undefined;
  if (point) return typeAtPoint(ev, node, point, contextIn(outer, context.frame), false);
  return typeOrImplicit(ev, node.id, definitionsOfName(ev, node.id, context.scope), context);
}

/** The dotted name that an expression has by the file's imports alone, such as `attr.s`. */
export function writtenOrigin(node: Expression, scope: Scope): string | undefined {
  const [first = "", ...rest] = dottedName(node)?.split(".") ?? [];
  const owner = ownerOf(
    scope.kind === "class" && !scope.bindings.symbols.get(first)?.some(({ kind }) => kind === "import")
      ? scope.outer
      : scope,
    first,
  );
  const imported = owner?.bindings.symbols.get(first)?.find((declaration) => declaration.kind === "import");
  return imported && [importedName(imported), ...rest].join(".");
}

/** The type of an expression. Where conditions rule out all that is known of a name, that is still the best answer. */
export function typeForReader(ev: Evaluator, node: Expression, scope: Scope): Type {
  const type = evaluate(ev, node, contextIn(scope));
  return orUnknown(
    type.kind === "never" && node.kind === "Name"
      ? union([typeOfDefinitions(ev, definitionsReaching(ev, node, scope)), UNKNOWN])
      : type,
  );
}
