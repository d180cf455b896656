/**
 * `modules/` says what an import names, without working out any type. `Resolver` finds a module's files, this
 * file follows names from module to module, and `exports.ts` reads `__all__` and star imports.
 *
 * The hard cases are a package that imports its own submodule under a name that it then rebinds, cycles of star
 * imports, and stubs that are older or newer than their source.
 */

import type { Identifier, ImportFrom } from "@pylair/parser";
import type { Declaration, ImportDeclaration } from "../binding/declaration.ts";
import { finalDeclarations } from "../binding/symbols.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { starExports } from "./exports.ts";
import type { Module } from "./module.ts";

/** What a name stands for in the end. */
export type Definition = Declaration | Module;

const NONE: readonly Definition[] = [];
const fromModules = new Table<Module | undefined>(undefined);
const stubFiles = new Table<SourceFile | undefined>(undefined);
const importTargets = new Table<readonly Definition[]>(NONE);

/** The module named by leading dots and dotted parts in `file`. */
export function resolveModule(
  ev: Evaluator,
  file: SourceFile,
  level: number,
  parts: readonly string[],
): Module | undefined {
  return level === 0
    ? ev.resolver.absolute(parts, file)
    : ev.resolver.descend(ev.resolver.package(file, level), parts);
}

const idsOf = (parts: readonly Identifier[]): string[] => parts.map((part) => part.id);

export function moduleImportedFrom(
  ev: Evaluator,
  file: SourceFile,
  statement: ImportFrom,
): Module | undefined {
  return ev.lookUp(fromModules, statement, file.isLibrary, () =>
    resolveModule(ev, file, statement.level, idsOf(statement.module)),
  );
}

export function fileOf(ev: Evaluator, module: Module): SourceFile | undefined {
  return module.path === undefined ? undefined : ev.files.file(module.path);
}

/** The same module without its stub. */
export function sourceModule(module: Module): Module | undefined {
  return module.sourcePath === undefined
    ? undefined
    : { ...module, path: module.sourcePath, sourcePath: undefined };
}

/** The stub that describes a source file. */
export function stubFileOf(ev: Evaluator, source: SourceFile): SourceFile | undefined {
  return ev.lookUp(stubFiles, source, source.isLibrary, () => {
    const module = ev.resolver.absolute(source.moduleName.split("."), source);
    if (module?.sourcePath === source.path) return fileOf(ev, module);
    return module?.path === source.path && module.stubPath ? ev.files.file(module.stubPath) : undefined;
  });
}

/** What `name` is bound to at the top level of `file`, by its own code or by a star import. */
export function topLevelDefinitions(ev: Evaluator, file: SourceFile, name: string): readonly Definition[] {
  const own = finalDeclarations(file.scope, name);
  return own.length > 0 ? own : starImported(ev, file, name);
}

export function starImported(ev: Evaluator, file: SourceFile, name: string): readonly Definition[] {
  for (const statement of file.scope.bindings.starImports.toReversed()) {
    const module = moduleImportedFrom(ev, file, statement);
    const imported = module && fileOf(ev, module);
    const home = imported && mayExport(imported, name) ? starExports(ev, imported).get(name) : undefined;
    if (!home) continue;
    const found = finalDeclarations(home.scope, name);
    if (found.length > 0) return found;
    // `__all__` may name a submodule that nothing has imported.
    const submodule = ev.resolver.submodule(ev.resolver.package(home, 1), name);
    if (submodule) return [submodule];
  }
  return NONE;
}

/** Spares parsing a file that neither spells the name nor passes on another module's names. */
function mayExport({ text }: SourceFile, name: string): boolean {
  return text.includes(name) || text.includes("import *");
}

/** The attribute `name` of a module. Imports are not followed. */
export function moduleDefinitions(ev: Evaluator, module: Module, name: string): readonly Definition[] {
  const file = fileOf(ev, module);
  const found = file ? topLevelDefinitions(ev, file, name) : NONE;
  if (found.length > 0) return found;
  const submodule = ev.resolver.submodule(module, name);
  if (submodule) return [submodule];
  // A stub may be older than the package, and leaves out what is private.
  const source = sourceModule(module);
  if (source) return moduleDefinitions(ev, source, name);
  // The source may get the name from compiled code.
  const stub = module.stubPath && ev.files.file(module.stubPath);
  return stub ? finalDeclarations(stub.scope, name) : NONE;
}

/** Follows imports to what they name. An import that leads nowhere gives nothing. */
export function follow(ev: Evaluator, definitions: readonly Definition[]): readonly Definition[] {
  if (!definitions.some(({ kind }) => kind === "import")) return definitions;
  const targetsOf = (declaration: ImportDeclaration): readonly Definition[] =>
    ev.lookUp(importTargets, declaration, declaration.scope.file.isLibrary, () =>
      followImport(ev, declaration),
    );
  return [
    ...new Set(
      definitions.flatMap((definition) =>
        definition.kind === "import" ? targetsOf(definition) : [definition],
      ),
    ),
  ];
}

/** As `follow`, but an import that `stops` picks is given as it is, and its module is not opened. */
export function followUntil(
  ev: Evaluator,
  definitions: readonly Definition[],
  stops: (declaration: ImportDeclaration) => boolean,
  seen = new Set<ImportDeclaration>(),
): readonly Definition[] {
  return definitions.flatMap((definition) => {
    if (definition.kind !== "import" || stops(definition)) return [definition];
    if (seen.has(definition)) return NONE;
    const targets = followImport(ev, definition, stops, seen);
    // What the other definitions give is then not all that the name can be.
    if (targets.length === 0) ev.lower("likely");
    return targets;
  });
}

function followImport(
  ev: Evaluator,
  declaration: ImportDeclaration,
  stops: (declaration: ImportDeclaration) => boolean = () => false,
  seen = new Set<ImportDeclaration>(),
): readonly Definition[] {
  seen.add(declaration);
  const found = followUntil(ev, importedBy(ev, declaration), stops, seen);
  const { statement, alias, scope, name } = declaration;
  if (found.length > 0 || statement.kind === "Import") return found;
  // In `from . import x` inside a package's `__init__`, the name leads back to itself and means the submodule.
  const module = moduleImportedFrom(ev, scope.file, statement);
  const submodule = module && ev.resolver.descend(module, idsOf(alias.path));
  if (submodule) return [submodule];
  // What comes from a compiled module may be described by the importer's own stub.
  const stub = scope.kind === "module" ? stubFileOf(ev, scope.file) : undefined;
  return stub ? followUntil(ev, finalDeclarations(stub.scope, name), stops, seen) : NONE;
}

/** What an import names, which may be another import. */
export function importedBy(
  ev: Evaluator,
  { statement, alias, scope }: ImportDeclaration,
): readonly Definition[] {
  const parts = idsOf(alias.path);
  if (statement.kind === "ImportFrom") {
    const module = moduleImportedFrom(ev, scope.file, statement);
    const name = parts[0] ?? "";
    // A package that imports from itself a name that it has not bound yet means its submodule.
    const isUnbound =
      module?.path === scope.file.path &&
      !scope.file.scope.bindings.symbols.get(name)?.some(({ node }) => node.end <= statement.start);
    const submodule = isUnbound ? ev.resolver.submodule(module, name) : undefined;
    return submodule ? [submodule] : module ? moduleDefinitions(ev, module, name) : NONE;
  }
  const module = resolveModule(ev, scope.file, 0, alias.asname ? parts : parts.slice(0, 1));
  return module ? [module] : NONE;
}

/** The dotted name that an import gives, as written. It needs no installed package. */
export function importedName({ statement, alias }: ImportDeclaration): string {
  const parts = idsOf(alias.path);
  if (statement.kind === "ImportFrom")
    return ".".repeat(statement.level) + [...idsOf(statement.module), ...parts].join(".");
  return (alias.asname ? parts : parts.slice(0, 1)).join(".");
}
