import type { Node } from "@pylair/parser";
import type { SourceFile } from "../files/source-file.ts";
import { offsetsOfWord } from "../files/text-search.ts";
import type { Declaration } from "./declaration.ts";
import type { Scope } from "./scope.ts";
import { scopeAt } from "./scope-at.ts";

const NONE: readonly Declaration[] = [];
const NAME_FOLLOWS = /[ \t]+[^\s.]+ *(?:[,;#\r\n]|$)/y;
const assignedFromInside = new WeakMap<Scope, ReadonlyMap<string, Declaration[]>>();

/** The scopes that code in `scope` looks names up in, innermost first. */
export function* visibleScopes(scope: Scope): Generator<Scope> {
  // A class body is seen by its own statements and type parameters, but not by the functions in it.
  let seesClass = true;
  for (let current: Scope | undefined = scope; current; current = current.parent) {
    if (current.kind !== "class" || seesClass) yield current;
    seesClass &&= current.kind === "type-parameters";
  }
}

/** The scope to which `name` belongs when it is used in `scope`. Star imports and builtins have none. */
export function ownerOf(scope: Scope, name: string): Scope | undefined {
  let seesClass = true;
  for (let current: Scope | undefined = scope; current; current = current.parent) {
    if (current.kind !== "class" || seesClass) {
      const { symbols, outerNames } = current.bindings;
      if (symbols.has(name)) return current;
      if (outerNames?.get(name) === "Global") return scope.file.scope;
    }
    seesClass &&= current.kind === "type-parameters";
  }
  return innerAssignments(scope.file.scope).has(name) ? scope.file.scope : undefined;
}

/** The assignments that nested functions make to the names of `scope`, through `global` or `nonlocal`. */
export function innerAssignments(scope: Scope): ReadonlyMap<string, readonly Declaration[]> {
  let found = assignedFromInside.get(scope);
  if (!found) {
    found = findInnerAssignments(scope);
    assignedFromInside.set(scope, found);
  }
  return found;
}

function findInnerAssignments(scope: Scope): Map<string, Declaration[]> {
  const found = new Map<string, Declaration[]>();
  const { file } = scope;
  if (file.isStub || (scope.kind !== "module" && scope.kind !== "function")) return found;
  const offsets = offsetsOfWord(
    file.text,
    scope.kind === "module" ? "global" : "nonlocal",
    scope.node,
    NAME_FOLLOWS,
  );
  for (const inner of new Set(offsets.map((offset) => scopeAt(file, offset)))) {
    const { outerAssignments, outerNames } = inner.bindings;
    for (const declaration of outerAssignments) {
      const { name } = declaration;
      const isGlobal = outerNames?.get(name) === "Global";
      const owner = isGlobal
        ? file.scope
        : [...visibleScopes(inner)].find((visible) => visible.bindings.symbols.has(name));
      if (owner === scope) found.set(name, [...(found.get(name) ?? NONE), declaration]);
    }
  }
  return found;
}

/** Every place that binds `name` in `scope`, whether or not it can be reached. */
export function allDeclarations(scope: Scope, name: string): readonly Declaration[] {
  const own = scope.bindings.symbols.get(name) ?? NONE;
  const inner = innerAssignments(scope).get(name);
  return inner ? [...own, ...inner] : own;
}

/** The declarations that can give `name` its value once the code of `scope` has run. */
export function finalDeclarations(scope: Scope, name: string): readonly Declaration[] {
  const { symbols, flow } = scope.bindings;
  const own = symbols.get(name) ?? NONE;
  if (scope.file.isStub) {
    const live =
      own.every(({ isLive }) => isLive) || isForOtherPlatform(scope)
        ? own
        : own.filter(({ isLive }) => isLive);
    // The last function stands for the overloads and the getter before it.
    return live.length > 1 && live.at(-1)?.kind === "function" ? live.slice(-1) : live;
  }
  const reaching =
    own.length > 1 && scope.kind !== "function"
      ? flow.reaching(flow.current, name, (declaration) => declaration.scope === scope).declarations
      : NONE;
  const final = reaching.length > 0 ? reaching : preferLive(own);
  const inner = innerAssignments(scope).get(name);
  return inner ? [...final, ...inner] : final;
}

export function preferLive<T extends Declaration>(declarations: readonly T[]): readonly T[] {
  if (declarations.every(({ isLive }) => isLive)) return declarations;
  const live = declarations.filter(({ isLive }) => isLive);
  return live.length > 0 ? live : declarations;
}

/** Whether a stub declares nothing for this platform, as that of `winreg` on Linux. Code that imports it is for the other. */
export function isForOtherPlatform({ file }: Scope): boolean {
  for (const declarations of file.scope.bindings.symbols.values()) {
    if (declarations.some(({ isLive, kind }) => isLive && kind !== "import")) return false;
  }
  return true;
}

/** The places in the code of `scope` itself that bind `name`, in order. */
export function ownDeclarations(scope: Scope, name: string): readonly Declaration[] {
  return scope.bindings.symbols.get(name) ?? NONE;
}

/** Every place in the code of `scope` itself that binds a name. */
export function declarationsIn(scope: Scope | undefined): Declaration[] {
  return [...(scope?.bindings.symbols.values() ?? [])].flat();
}

/** The names that the code of `scope` itself binds and does not delete again, in order. */
export function ownNames({ bindings: { symbols, deletedNames } }: Scope): string[] {
  return [...symbols.keys()].filter((name) => !deletedNames?.has(name));
}

/** Whether `scope` lists `name` in a `global` or `nonlocal` statement. */
export function isDeclaredOuter(scope: Scope, name: string): boolean {
  return scope.bindings.outerNames?.has(name) ?? false;
}

/** Whether one of these nodes is a statement that builds the file's `__all__`. */
export function buildsExportList({ scope }: SourceFile, nodes: readonly Node[]): boolean {
  return scope.bindings.exportStatements.some((statement) => nodes.includes(statement));
}
