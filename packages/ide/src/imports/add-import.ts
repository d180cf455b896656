import { basename } from "node:path";
import { lineEnd, lineStart, packageOf, type SourceFile } from "@pylair/inference";
import { docstringOf, fullStart, type Import, type ImportFrom, type Statement } from "@pylair/parser";
import { isStandardModule } from "@pylair/typeshed";
import type { TextEdit } from "../data.ts";
import { firstColumn, insertion, newlineOf, nextLineStart } from "../syntax/text.ts";
import type { ImportCandidate } from "./candidates.ts";
import { nameKey } from "./conventions.ts";

type ImportStatement = Import | ImportFrom;

/** The customary sections of a file's imports, in order. */
const Section = { future: 0, standard: 1, installed: 2, project: 3 } as const;
/** A line is not made longer than any formatter would allow. */
const MAX_LINE_LENGTH = 79;

/** The edit that imports a name for the code at `offset`. It joins an import from the same module where it can. */
export function addImportEdit(file: SourceFile, candidate: ImportCandidate, offset: number): TextEdit {
  const imports = leadingImports(file).filter(({ end }) => end < offset);
  for (const statement of imports) {
    const isSame = statement.kind === "ImportFrom" && moduleOf(file, statement) === candidate.module;
    const edit = isSame ? joinImport(file.text, statement, candidate.name) : undefined;
    if (edit) return edit;
  }
  return imports.length > 0 ? amongImports(file, imports, candidate) : firstImport(file, candidate, offset);
}

const isImport = (node: Statement): node is ImportStatement =>
  node.kind === "Import" || node.kind === "ImportFrom";

/** The first run of imports at the top level. Later ones may rely on the code before them. */
function leadingImports({ tree: { body } }: SourceFile): ImportStatement[] {
  const first = body.findIndex(
    (node) => isImport(node) || node.kind === "FunctionDef" || node.kind === "ClassDef",
  );
  const rest = first < 0 ? [] : body.slice(first);
  const end = rest.findIndex((node) => !isImport(node) && node.kind !== "If" && node.kind !== "Try");
  return (end < 0 ? rest : rest.slice(0, end)).filter(isImport);
}

/** The absolute name of the module that a statement imports, or imports from. */
function moduleOf(file: SourceFile, statement: ImportStatement): string {
  if (statement.kind === "Import") return statement.names[0]?.path.map(({ id }) => id).join(".") ?? "";
  const own = file.moduleName.split(".");
  const kept = own.length - statement.level + Number(basename(file.path).startsWith("__init__."));
  const base = statement.level === 0 ? [] : own.slice(0, Math.max(0, kept));
  return [...base, ...statement.module.map(({ id }) => id)].join(".");
}

function joinImport(text: string, { names, start, end }: ImportFrom, name: string): TextEdit | undefined {
  const last = names.at(-1);
  if (!last || names.some(({ path }) => path[0]?.id === "*" || path[0]?.id === "")) return undefined;
  const next = names.find(({ path }) => nameKey(path[0]?.id ?? "") > nameKey(name));
  const neighbour = next ?? last;
  const indent = text.slice(lineStart(text, neighbour.start), neighbour.start);
  const hasOwnLine =
    indent.trim() === "" && /^\s*,\s*(#.*)?$/.test(text.slice(neighbour.end, lineEnd(text, neighbour.end)));
  if (hasOwnLine && text.slice(start, end).includes("(")) {
    const at = next ? lineStart(text, next.start) : nextLineStart(text, last.end);
    return insertion(at, `${indent}${name},${newlineOf(text)}`);
  }
  const length = lineEnd(text, neighbour.start) - lineStart(text, neighbour.start) + name.length + 2;
  if (length > MAX_LINE_LENGTH) return undefined;
  return next ? insertion(next.start, `${name}, `) : insertion(last.end, `, ${name}`);
}

function amongImports(
  file: SourceFile,
  imports: readonly ImportStatement[],
  candidate: ImportCandidate,
): TextEdit {
  const { text } = file;
  const module = candidate.statement.split(/\s/)[1] ?? "";
  const ownPackages = [packageOf(file.moduleName), ...(candidate.isLibrary ? [] : [packageOf(module)])];
  const sectionOf = (name: string): number => {
    if (name === "__future__") return Section.future;
    if (name === "" || ownPackages.includes(packageOf(name))) return Section.project;
    return isStandardModule(name) ? Section.standard : Section.installed;
  };
  const keyOf = (name: string, isFrom: boolean): string =>
    `${sectionOf(name)}${Number(isFrom)}${name.toLowerCase()}`;
  const key = keyOf(module, candidate.module !== "");
  const placed = imports.map((node) => {
    const isRelative = node.kind === "ImportFrom" && node.level > 0;
    const own = isRelative ? `${Section.project}2` : keyOf(moduleOf(file, node), node.kind === "ImportFrom");
    return { node, isBefore: own <= key, isInSection: own[0] === key[0] };
  });
  const section = placed.filter(({ isInSection }) => isInSection);
  const neighbours = section.length > 0 ? section : placed;
  const lineBreak = newlineOf(text);
  const gap = section.length > 0 ? "" : lineBreak;
  const previous = neighbours.findLast(({ isBefore }) => isBefore)?.node;
  if (previous) return lineAfter(file, previous, gap + candidate.statement);
  const start = firstColumn(text, neighbours[0]?.node.start ?? 0);
  return insertion(start, candidate.statement + lineBreak + gap);
}

function lineAfter({ text, tree }: SourceFile, node: { readonly end: number }, line: string): TextEdit {
  const lineBreak = newlineOf(text);
  const end = lineEnd(text, node.end);
  // After a semicolon, more code may start on this line and need the name, or run on to the next.
  const follower = tree.body.find(({ start }) => start >= node.end && start < end);
  if (follower) return insertion(follower.start, `${line.trim()}; `);
  return end === text.length
    ? insertion(end, lineBreak + line)
    : insertion(nextLineStart(text, end), line + lineBreak);
}

function firstImport(file: SourceFile, { statement }: ImportCandidate, offset: number): TextEdit {
  const { text, tree } = file;
  const lineBreak = newlineOf(text);
  const docstring = docstringOf(tree);
  if (docstring && docstring.end < offset) return lineAfter(file, docstring, lineBreak + statement);
  const [first] = tree.body;
  const isDefinition = first?.kind === "FunctionDef" || first?.kind === "ClassDef";
  const code = firstColumn(
    text,
    Math.min(offset, isDefinition ? fullStart(text, first) : (first?.start ?? offset)),
  );
  // Comments that touch the first statement belong to it, unless they are a shebang or a coding line.
  const attached = /(?<=^|[\r\n])(?:#(?!!|.*coding[:=]).*(?:\r\n?|\n))+$/.exec(
    text.slice(Math.max(0, code - 4000), code),
  );
  return insertion(code - (attached?.[0].length ?? 0), statement + lineBreak.repeat(isDefinition ? 3 : 2));
}
