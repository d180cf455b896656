/** The files that a string may name. */

import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { type InterpolatedString, pathAt, type StringLiteral } from "@pylair/parser";
import { scopeAt } from "../binding/scope-at.ts";
import { argumentsOf, matchArguments } from "../calls/arguments.ts";
import { signaturesOf } from "../calls/signatures.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { insideQuotes } from "../files/text.ts";
import { frameworkFolders } from "../frameworks/dispatch.ts";
import type { EntryKind } from "../host.ts";
import { interpolated, pathBefore, placesOf, writtenPath } from "../modules/written-paths.ts";
import { placeOf } from "./strings.ts";

export type PathLiteral = StringLiteral | InterpolatedString;

const NAMES_PATH = /(^|_)(file(name|path|s)?|path(name|s)?|dir(ectory|name)?|folder|fname|src|dst)($|_)/i;
const FILE_MODULES = /^(os|shutil|glob|(posix|nt|generic)path)\b/;

/** Whether the string is an argument that names a file. What a web framework calls a path is none. */
function isPathArgument(ev: Evaluator, file: SourceFile, literal: PathLiteral): boolean {
  const site = pathAt(file.tree, literal.start + 1).findLast((node) => node.kind === "Call");
  if (!site) return false;
  const context = contextIn(scopeAt(file, site.open));
  return signaturesOf(ev, evaluate(ev, site.func, context)).some(({ parameters }) => {
    const { pairs } = matchArguments(parameters, argumentsOf(site, context));
    const { name = "", declaration } =
      pairs.find(({ argument }) => argument.node === literal)?.parameter ?? {};
    if (declaration?.kind !== "parameter") return false;
    const { parameter, scope } = declaration;
    if (parameter.annotation && /Path/.test(scope.file.textOf(parameter.annotation))) return true;
    return (
      NAMES_PATH.test(name) &&
      (name !== "path" || !scope.file.isLibrary || FILE_MODULES.test(scope.file.moduleName))
    );
  });
}

/** What a string says from its start to `end`. Undefined if that has a field whose value is not known. */
function textUpTo(file: SourceFile, literal: PathLiteral, end: number): string | undefined {
  if (literal.kind === "String") return file.text.slice(insideQuotes(file.text, literal).start, end);
  return interpolated(literal, file, (field) => writtenPath(field, scopeAt(file, literal.start)), end);
}

/** Where the folder may be that a string names up to `end`, which is after a slash or at its start. */
function foldersInString(ev: Evaluator, file: SourceFile, literal: PathLiteral, end: number): string[] {
  const written = textUpTo(file, literal, end);
  if (written === undefined) return [];
  const roots =
    literal.kind === "String" ? frameworkFolders(ev, placeOf(ev, file, literal).value) : undefined;
  if (roots) return roots.map((root) => join(root, written));
  const path = pathAt(file.tree, literal.start + 1);
  const holder = path[path.indexOf(literal) - 1];
  const before =
    holder?.kind === "Call" || holder?.kind === "BinOp"
      ? pathBefore(literal, holder, scopeAt(file, literal.start))
      : undefined;
  // A string that begins with a slash is as often a route or a URL.
  const isPlainlyPath = before !== undefined || /^[^/\s:]+\/(?!\/)/.test(written) || /^\/\w+\//.test(written);
  if (!isPlainlyPath && !isPathArgument(ev, file, literal)) return [];
  const folder = written.startsWith("~/")
    ? join(homedir(), written.slice(1))
    : isAbsolute(written) && !(before !== undefined && holder?.kind === "BinOp" && holder.op === "+")
      ? written
      : join(before ?? ".", written);
  return placesOf(folder, file, ev.resolver.projectRoots);
}

export function entriesInString(
  ev: Evaluator,
  file: SourceFile,
  literal: PathLiteral,
  end: number,
): Map<string, EntryKind> {
  const folders = foldersInString(ev, file, literal, end);
  return new Map(folders.flatMap((folder) => [...(ev.files.host.readFolder(folder) ?? [])]));
}

/** The path of the file that a whole string names, if there is such a file. */
export function fileInString(ev: Evaluator, file: SourceFile, literal: PathLiteral): string | undefined {
  const inside = insideQuotes(file.text, literal);
  const name = file.textOf(inside).replace(/^.*\//s, "");
  const folder = foldersInString(ev, file, literal, inside.end - name.length).find(
    (place) => ev.files.host.readFolder(place)?.get(name) === "file",
  );
  return folder && join(folder, name);
}
