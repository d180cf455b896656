import type { Expression, Statement } from "@pylair/parser";
import { assignedValue, type Declaration } from "../binding/declaration.ts";
import { finalDeclarations, innerAssignments } from "../binding/symbols.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { limits } from "../limits.ts";
import { type Definition, fileOf, follow, moduleDefinitions, moduleImportedFrom } from "./imports.ts";

/** The value of `__all__`. It is open when a part of it is computed in a way that is not followed. */
export interface ExportList {
  readonly names: readonly string[];
  readonly isOpen: boolean;
}

const OPEN: ExportList = { names: [], isOpen: true };
const exportLists = new Table<ExportList | undefined>(OPEN);
const starExportTables = new Table<ReadonlyMap<string, SourceFile>>(new Map());

export function exportList(ev: Evaluator, file: SourceFile): ExportList | undefined {
  const { exportStatements } = file.scope.bindings;
  if (exportStatements.length === 0) return undefined;
  return ev.lookUp(exportLists, file, file.isLibrary, () =>
    exportStatements.reduce((list, statement) => applyStatement(ev, file, list, statement), {
      names: [],
      isOpen: false,
    } as ExportList),
  );
}

const concat = (lists: readonly ExportList[]): ExportList => ({
  names: lists.flatMap((list) => list.names),
  isOpen: lists.some((list) => list.isOpen),
});

function applyStatement(ev: Evaluator, file: SourceFile, list: ExportList, statement: Statement): ExportList {
  const read = (node: Expression | undefined): ExportList =>
    node ? readNames(ev, file, node, list, 0) : list;
  if (statement.kind === "Assign" || statement.kind === "AnnAssign") return read(statement.value);
  if (statement.kind === "AugAssign") return concat([list, read(statement.value)]);
  if (statement.kind === "ImportFrom") {
    const module = moduleImportedFrom(ev, file, statement);
    return listOf(ev, module ? [module] : []);
  }
  if (
    statement.kind !== "Expr" ||
    statement.value.kind !== "Call" ||
    statement.value.func.kind !== "Attribute"
  )
    return list;
  const [argument] = statement.value.arguments;
  if (!argument || argument.kind === "Keyword") return list;
  const given = read(argument);
  if (statement.value.func.attr.id !== "remove") return concat([list, given]);
  return { ...list, names: list.names.filter((name) => !given.names.includes(name)) };
}

function listOf(ev: Evaluator, [module]: readonly Definition[]): ExportList {
  const file = module?.kind === "module" ? fileOf(ev, module) : undefined;
  return (file && exportList(ev, file)) ?? OPEN;
}

function readNames(
  ev: Evaluator,
  file: SourceFile,
  node: Expression,
  current: ExportList,
  depth: number,
): ExportList {
  const read = (part: Expression): ExportList => readNames(ev, file, part, current, depth);
  switch (node.kind) {
    case "String":
      return { names: [node.value], isOpen: false };
    case "List":
    case "Tuple":
    case "Set":
      return concat(node.elts.map(read));
    case "Starred":
      return read(node.value);
    case "BinOp":
      return node.op === "+" || node.op === "|" ? concat([read(node.left), read(node.right)]) : OPEN;
    case "Attribute":
      return node.attr.id === "__all__" ? listOf(ev, moduleNamed(ev, file, node.value)) : OPEN;
    case "Name": {
      if (node.id === "__all__") return current;
      const [target] = follow(ev, finalDeclarations(file.scope, node.id));
      if (!target || target.kind === "module" || depth >= limits.exportIndirections) return OPEN;
      if (target.name === "__all__") return exportList(ev, target.scope.file) ?? OPEN;
      const value = assignedValue(target);
      return value ? readNames(ev, target.scope.file, value, current, depth + 1) : OPEN;
    }
    case "Call": {
      const {
        func,
        arguments: [argument],
      } = node;
      if (func.kind === "Attribute" && func.attr.id === "split" && func.value.kind === "String") {
        return { names: func.value.value.split(/[\s,]+/).filter(Boolean), isOpen: false };
      }
      if (func.kind === "Attribute" && func.attr.id === "copy") return read(func.value);
      const isConversion = func.kind === "Name" && ["list", "tuple", "sorted", "set"].includes(func.id);
      return isConversion && argument && argument.kind !== "Keyword" ? read(argument) : OPEN;
    }
    default:
      return OPEN;
  }
}

function moduleNamed(ev: Evaluator, file: SourceFile, node: Expression): readonly Definition[] {
  if (node.kind === "Attribute") {
    const [parent] = moduleNamed(ev, file, node.value);
    return parent?.kind === "module" ? follow(ev, moduleDefinitions(ev, parent, node.attr.id)) : [];
  }
  if (node.kind !== "Name") return [];
  const declared = follow(ev, finalDeclarations(file.scope, node.id));
  // Importing from a submodule also binds its name in the package.
  const submodule =
    declared.length > 0 ? undefined : ev.resolver.submodule(ev.resolver.package(file, 1), node.id);
  return submodule ? [submodule] : declared;
}

/** A stub passes on only the imports that it writes as `x as x`. */
function isHiddenInStub(declarations: readonly Declaration[]): boolean {
  return declarations.every(
    (declaration) =>
      declaration.kind === "import" && declaration.alias.asname?.id !== declaration.alias.path.at(-1)?.id,
  );
}

/** Every name at the top level of `file`, with the file that declares it, which differs for a star import. */
export function topLevelNames(ev: Evaluator, file: SourceFile): Map<string, SourceFile> {
  const { symbols, deletedNames, starImports } = file.scope.bindings;
  const names = new Map<string, SourceFile>();
  for (const statement of starImports) {
    const module = moduleImportedFrom(ev, file, statement);
    const imported = module && fileOf(ev, module);
    for (const [name, home] of imported ? starExports(ev, imported) : []) names.set(name, home);
  }
  for (const name of symbols.keys()) {
    if (!(file.isStub && isHiddenInStub(finalDeclarations(file.scope, name)))) names.set(name, file);
  }
  for (const name of innerAssignments(file.scope).keys()) names.set(name, file);
  for (const name of exportList(ev, file)?.names ?? []) if (!names.has(name)) names.set(name, file);
  for (const name of deletedNames ?? []) names.delete(name);
  return names;
}

/** The names that `from module import *` binds, each with the file that declares it. */
export function starExports(ev: Evaluator, file: SourceFile): ReadonlyMap<string, SourceFile> {
  return ev.lookUp(starExportTables, file, file.isLibrary, () => {
    const list = exportList(ev, file);
    const { symbols } = file.scope.bindings;
    if (list && !list.isOpen && list.names.every((name) => symbols.has(name)))
      return new Map(list.names.map((name) => [name, file]));
    const listed = new Set(list?.names);
    const names = topLevelNames(ev, file);
    for (const name of names.keys()) {
      if (!listed.has(name) && (list?.isOpen === false || name.startsWith("_"))) names.delete(name);
    }
    return names;
  });
}
