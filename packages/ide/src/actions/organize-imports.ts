import { basename } from "node:path";
import { type Analysis, lineEnd, offsetsOfWord, type SourceFile } from "@pylair/inference";
import type { Alias, Import, ImportFrom, Statement } from "@pylair/parser";
import { isStandardModule } from "@pylair/typeshed";
import type { TextEdit } from "../data.ts";
import { nameKey } from "../imports/conventions.ts";
import { refuse } from "../refusal.ts";
import { dottedPath } from "../syntax/nodes.ts";
import { firstColumn, newlineOf } from "../syntax/text.ts";
import type { CodeAction, Request } from "./action.ts";
import { ImportEffects, importedModules } from "./import-effects.ts";
import { contains, endsItsLine, indentationOf, indentUnit } from "./layout.ts";
import { isBroken } from "./selection.ts";

type ImportStatement = Import | ImportFrom;

/** One import as it will be written. */
interface Line {
  /** `__future__`, the standard library, installed packages, the project, and relative imports. */
  readonly section: number;
  /** With its leading dots. */
  readonly module: string;
  /** Empty for a plain `import`. */
  readonly names: readonly string[];
  /** The statement as it stands, while nothing in it has to change. */
  readonly code: string | undefined;
  readonly commentsAbove: readonly string[];
  readonly commentAfter: string;
}

/** A comment that switches something for the lines below it. No import crosses one. */
const BOUNDARY =
  /#\s*isort:\s*split|^[ \t]*#\s*(fmt|yapf|pylint|ruff|autopep8):\s*(off|on|disable|enable)\b/m;
const FORMATTER_SWITCH = /^[ \t]*#\s*(?:fmt|yapf):\s*(off|on|disable|enable)\b/gm;

const PROJECT = 3;
const DEFAULT_LINE_LENGTH = 88;

/** Sorts, groups and merges the imports at the top level. It removes only exact repeats. */
export function organizeImports(request: Request): Omit<CodeAction, "kind">[] {
  const { file } = request;
  if (/#\s*isort:\s*(skip_file|off)/.test(file.text)) return [];
  const editsBy = (isFixed: (node: ImportStatement) => boolean): TextEdit[] =>
    runsOf(file, isFixed).flatMap((run) => rewrite(request, run) ?? []);
  // Other files are looked at only once it is clear that something would move.
  if (editsBy(() => false).length === 0) return [];
  const effects = new ImportEffects(request.analysis, file);
  const edits = editsBy((node) => effects.acts(node) || mustStay(request, node));
  if (edits.length === 0)
    refuse("The imports that are out of order do something when they run, so their order may matter.");
  return [{ title: "Organize imports", edits }];
}

/** The stretches of imports that may trade places. */
function runsOf(
  { text, tree }: SourceFile,
  isFixed: (node: ImportStatement) => boolean,
): ImportStatement[][] {
  const runs: ImportStatement[][] = [[]];
  let isFormatted = true;
  for (const [index, node] of tree.body.entries()) {
    const previous = tree.body[index - 1];
    // A comment at the end of a line is about that line, but isort's split may stand there too.
    const gap = text.slice(previous?.end ?? 0, node.start).replace(previous ? /^(?!.*isort).*/ : /^/, "");
    if (BOUNDARY.test(gap)) runs.push([]);
    for (const [, word] of gap.matchAll(FORMATTER_SWITCH)) isFormatted = word === "on" || word === "enable";
    const isPinned = !isFormatted || /#\s*pylint:\s*disable-next/.test(gap);
    if (isMovable(text, node) && !isPinned && !isFixed(node)) runs.at(-1)?.push(node);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0 && bindsEachNameOnce(run));
}

function isMovable(text: string, node: Statement): node is ImportStatement {
  if (node.kind !== "Import" && node.kind !== "ImportFrom") return false;
  if (node.isLazy) return false;
  const code = text.slice(node.start, lineEnd(text, node.end));
  const isWhole =
    node.names.length > 0 && !contains(node, isBroken) && code.includes("(") === code.includes(")");
  const isAlone = indentationOf(text, node) === "" && endsItsLine(text, node);
  return isWhole && isAlone && node.names[0]?.path[0]?.id !== "*" && !/#.*\bisort:\s*skip/.test(code);
}

const written = (alias: Alias): string =>
  dottedPath(alias.path) + (alias.asname ? ` as ${alias.asname.id}` : "");

const sourceOf = ({ level, module }: ImportFrom): string => ".".repeat(level) + dottedPath(module);

/** Of two imports that bind one name to different things, the later wins. */
function bindsEachNameOnce(run: readonly ImportStatement[]): boolean {
  const meanings = new Map<string, string>();
  return run.every((node) =>
    node.names.every((alias) => {
      const name = alias.asname?.id ?? alias.path[0]?.id ?? "";
      const meaning =
        node.kind === "ImportFrom"
          ? `${sourceOf(node)} ${dottedPath(alias.path)}`
          : alias.asname
            ? dottedPath(alias.path)
            : name;
      const earlier = meanings.get(name) ?? meaning;
      meanings.set(name, meaning);
      return earlier === meaning;
    }),
  );
}

/** Whether the import is there for what it does, or leads back to this file. */
function mustStay({ analysis, file }: Request, node: ImportStatement): boolean {
  const isUnused = (alias: Alias): boolean =>
    !isStandardModule(dottedPath(alias.path)) &&
    offsetsOfWord(file.text, alias.asname?.id ?? alias.path.at(-1)?.id ?? "").length < 2;
  const isForEffect = /\bnoqa\b/.test(file.text.slice(node.end, lineEnd(file.text, node.end)));
  if (node.kind === "Import" && isForEffect && node.names.some(isUnused)) return true;
  const ownName = file.moduleName.slice(file.moduleName.lastIndexOf(".") + 1);
  const importsUs = new RegExp(`^(from|import) .*\\b${ownName.replace(/\W/g, "")}\\b`, "m");
  return importedModules(node).some((name) => {
    const module = analysis.module(name, file);
    const path = module?.isLibrary ? undefined : (module?.sourcePath ?? module?.path);
    const source = path === undefined || path === file.path ? undefined : analysis.file(path);
    return source !== undefined && !isPackage(file) && importsUs.test(source.text);
  });
}

const isPackage = ({ path }: SourceFile): boolean => basename(path) === "__init__.py";

function sectionOf(analysis: Analysis, file: SourceFile, module: string): number {
  if (module === "__future__") return 0;
  if (module.startsWith(".")) return PROJECT + 1;
  if (analysis.module(module.split(".")[0] ?? "", file)?.isLibrary === false) return PROJECT;
  return isStandardModule(module) ? 1 : 2;
}

function rewrite(request: Request, run: readonly ImportStatement[]): TextEdit | undefined {
  const { file } = request;
  const { text } = file;
  const lines = run.flatMap((node, index) => {
    const previous = run[index - 1];
    // Comments above the first import describe the file, and stay where they are.
    const above = previous ? (text.slice(lineEnd(text, previous.end), node.start).match(/#.*/g) ?? []) : [];
    return linesOf(request, node, above);
  });
  // The order in which a package imports its own modules often decides whether a cycle among them works.
  const rank = (line: Line): number => (isPackage(file) ? Math.min(line.section, PROJECT) : line.section);
  const sorted = merged(lines).sort(
    (a, b) => rank(a) - rank(b) || (isPackage(file) && rank(a) === PROJECT ? 0 : compare(keyOf(a), keyOf(b))),
  );
  const newline = newlineOf(text);
  const code = sorted.flatMap((line, index) => [
    ...(index > 0 && rank(line) !== rank(sorted[index - 1] ?? line) ? [""] : []),
    ...line.commentsAbove,
    (line.code ?? formatted(request, line)) + line.commentAfter,
  ]);
  const range = { start: firstColumn(text, run[0]?.start ?? 0), end: lineEnd(text, run.at(-1)?.end ?? 0) };
  return code.join(newline) === file.textOf(range) ? undefined : { ...range, text: code.join(newline) };
}

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** Plain imports come first, and of relative ones the most distant. */
function keyOf({ module, names }: Line): string {
  const dots = module.length - module.replace(/^\.+/, "").length;
  return `${Number(names.length > 0)} ${99 - dots} ${module.toLowerCase()}\0${nameKey(names[0] ?? "")}`;
}

const sortedNames = (names: readonly string[]): string[] =>
  [...new Set(names)].sort((a, b) => compare(nameKey(a), nameKey(b)));

function linesOf(
  { analysis, file }: Request,
  node: ImportStatement,
  commentsAbove: readonly string[],
): Line[] {
  const code = file.textOf(node);
  const commentAfter = file.text.slice(node.end, lineEnd(file.text, node.end)).trimEnd();
  if (node.kind === "Import")
    return node.names.map((alias, index) => ({
      section: sectionOf(analysis, file, dottedPath(alias.path)),
      module: written(alias),
      names: [],
      code: `import ${written(alias)}`,
      commentsAbove: index === 0 ? commentsAbove : [],
      commentAfter,
    }));
  const given = node.names.map(written);
  // `from . import b, a` runs those modules in that order.
  const names = isPackage(file) && node.module.length === 0 ? given : sortedNames(given);
  const isKept = code.includes("#") || names.join() === given.join();
  const module = sourceOf(node);
  return [
    {
      section: sectionOf(analysis, file, module),
      module,
      names,
      code: isKept ? code : undefined,
      commentsAbove,
      commentAfter,
    },
  ];
}

/** Joins the imports from one module, unless a comment or an `as` belongs to one of them. */
function merged(lines: readonly Line[]): Line[] {
  const result: Line[] = [];
  const isBare = (line: Line): boolean => line.commentAfter === "" && !line.code?.includes("#");
  const isAliased = ({ names }: Line): boolean => names.some((name) => name.includes(" "));
  for (const line of lines) {
    const index = result.findIndex(
      (other) =>
        other.module === line.module &&
        isBare(line) &&
        line.commentsAbove.length === 0 &&
        (other.names.join() === line.names.join() ||
          (other.names.length > 0 &&
            line.names.length > 0 &&
            isBare(other) &&
            !isAliased(other) &&
            !isAliased(line) &&
            /\w/.test(line.module))),
    );
    const earlier = result[index];
    if (!earlier) result.push(line);
    else if (!line.names.every((name) => earlier.names.includes(name)))
      result[index] = { ...earlier, names: sortedNames([...earlier.names, ...line.names]), code: undefined };
  }
  return result;
}

function formatted({ file, options }: Request, { module, names }: Line): string {
  const line = `from ${module} import ${names.join(", ")}`;
  if (line.length <= (options.lineLength ?? DEFAULT_LINE_LENGTH)) return line;
  const unit = indentUnit(file.text);
  return [`from ${module} import (`, ...names.map((name) => `${unit}${name},`), ")"].join(
    newlineOf(file.text),
  );
}
