import { type Analysis, isNamed, lastName, type Module, type SourceFile, scopeAt } from "@pylair/inference";
import {
  type Expression,
  type Identifier,
  type Import,
  type ImportFrom,
  pathAt,
  type Try,
} from "@pylair/parser";
import type { Diagnostic } from "./diagnostic.ts";
import { isSilenced } from "./silenced.ts";

const CATCHES_IMPORT = new Set(["ImportError", "ModuleNotFoundError", "Exception", "BaseException"]);
/** A package that does any of this can have submodules that are on no disk. */
const MAKES_MODULES =
  /\bsys\.(modules|meta_path)\b|\b__path__\s*(\+?=|\.(append|extend|insert))|declare_namespace/;
const EXTENDS_PATH = /\bsys\.path\s*(\.(insert|append|extend)\b|\+?=(?!=)|\[[^\]\n]*\]\s*=)|\baddsitedir\(/;
const SKIPS = /skip_?(if|unless)|find_spec/i;
const LEAVES_ON_PLATFORM =
  /\bif .*\b(sys\.platform|os\.name|platform\.system)\b.*\s+(raise|return|[\w.]*(exit|skip)\()/;

/** The imports that are sure to fail. Wherever the code or a package may do something about it, nothing is said. */
export function unresolvedImports(analysis: Analysis, file: SourceFile): Diagnostic[] {
  const pathChangesAt = EXTENDS_PATH.exec(file.text)?.index ?? Number.POSITIVE_INFINITY;
  return importStatements(file).flatMap((statement) => {
    const level = statement.kind === "ImportFrom" ? statement.level : 0;
    if (level === 0 && statement.start > pathChangesAt) return [];
    const paths = statement.kind === "Import" ? statement.names.map(({ path }) => path) : [statement.module];
    const found = paths.flatMap((path) => problemWith(analysis, file, level, path) ?? []);
    return found.length === 0 || isExcused(analysis, file, statement) ? [] : found;
  });
}

function importStatements(file: SourceFile): (Import | ImportFrom)[] {
  const statements = [...file.text.matchAll(/\bimport\b/g)].map(({ index }) =>
    pathAt(file.tree, index + 1).find((node) => node.kind === "Import" || node.kind === "ImportFrom"),
  );
  return [...new Set(statements)].filter((found) => found !== undefined);
}

function problemWith(
  analysis: Analysis,
  file: SourceFile,
  level: number,
  path: readonly Identifier[],
): Diagnostic | undefined {
  const [first] = path;
  if (!first || path.some(({ id }) => id === "") || first.id === "__main__") return undefined;
  const nameOf = (count: number): string =>
    ".".repeat(level) +
    path
      .slice(0, count)
      .map(({ id }) => id)
      .join(".");
  const report = (part: Identifier, message: string): Diagnostic => {
    return { start: first.start, end: part.end, severity: "warning", code: "unresolved-import", message };
  };
  const parents = level > 0 ? [analysis.module(nameOf(0), file)].filter((found) => found !== undefined) : [];
  for (const [index, part] of path.entries()) {
    const name = nameOf(index + 1);
    const module = analysis.module(name, file);
    if (!module) {
      const isPossible = parents.some((parent) => makesModules(analysis, parent));
      return isPossible ? undefined : report(part, `No module named "${name}"`);
    }
    if (index === 0 && !module.isInstalled && !file.isStub)
      return report(part, `"${name}" is not installed in the project's environment`);
    parents.push(module);
  }
  return undefined;
}

function makesModules(analysis: Analysis, { path, sourcePath, folders }: Module): boolean {
  const source = sourcePath ?? path;
  // With no file and no folder it is compiled, and with a stub alone it may be.
  if (source === undefined) return folders.length === 0;
  return MAKES_MODULES.test(analysis.file(source)?.text ?? "");
}

function isExcused(analysis: Analysis, file: SourceFile, statement: Import | ImportFrom): boolean {
  if (isSilenced(file, statement, ["unresolved-import", "import-error", "E0401"])) return true;
  const path = pathAt(file.tree, statement.start);
  const isGuarded = path.some((node, index) => {
    if (node.kind === "Try")
      return guardsImports(node) && !node.finalbody.some((found) => found === path[index + 1]);
    if (node.kind === "With") return node.items.some(({ context }) => isNamed(context, /suppress|raises/i));
    // The condition may well be about the platform, the version or what is installed.
    return (node.kind === "If" && !isAlwaysTaken(file, node.test)) || node.kind === "Match";
  });
  return isGuarded || isAfterGuard(analysis, file, statement);
}

function guardsImports({ handlers }: Try): boolean {
  const catches = (type: Expression | undefined): boolean =>
    !type || (type.kind === "Tuple" ? type.elts.some(catches) : CATCHES_IMPORT.has(lastName(type) ?? ""));
  return handlers.some(({ type }) => catches(type));
}

function isAlwaysTaken(file: SourceFile, test: Expression): boolean {
  return /^__name__\s*==/.test(file.textOf(test));
}

/** Whether earlier code leaves or skips where the module is missing. */
function isAfterGuard(analysis: Analysis, file: SourceFile, statement: Import | ImportFrom): boolean {
  const { node } = scopeAt(file, statement.start);
  const start = node.kind === "FunctionDef" ? (node.decorators[0] ?? node).start : node.start;
  const before = file.text.slice(start, statement.start);
  return (
    analysis.hasImportGuard(file, { start, end: statement.start }) ||
    SKIPS.test(before) ||
    LEAVES_ON_PLATFORM.test(before)
  );
}
