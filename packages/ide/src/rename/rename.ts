import { type Analysis, isDunder, type Program, type SourceFile } from "@pylair/inference";
import { isIdentifier, KEYWORDS } from "@pylair/parser";
import type { Range, TextEdit } from "../data.ts";
import { onlyDefinition } from "../references/rivals.ts";
import { Search } from "../references/search.ts";
import { Sweep, type Work } from "../references/sweep.ts";
import { movesFor } from "./module-names.ts";
import { checkOwnership, planEdits } from "./plan.ts";
import { orRefusal, type Refusal, refusalOf, refuse } from "./refusal.ts";

export interface Move {
  readonly from: string;
  readonly to: string;
}

export interface WorkspaceChange {
  /** In order, by the paths that the files have before any move. */
  readonly edits: ReadonlyMap<string, readonly TextEdit[]>;
  /** Files and folders, to be moved after the edits. */
  readonly moves: readonly Move[];
}

export interface RenameOptions {
  /** Whether the caller can carry out `moves`. Without that, a module's name is refused. */
  readonly canMoveFiles?: boolean;
}

function begin(analysis: Analysis, file: SourceFile | undefined, offset: number): Search {
  const search = file && Search.at(analysis, file, offset, "rename");
  const { form, entities } = search?.origin ?? {};
  if (!search || (form !== "attribute" && entities?.length === 0)) {
    if (form === "keyword") refuse("No parameter of this name is known for the call.");
    refuse("There is no name here to rename.");
  }
  checkOwnership(analysis, search);
  return search;
}

/** The name at `offset`, or what can be said against renaming it without reading other files. */
export function prepareRename(
  analysis: Analysis,
  file: SourceFile,
  offset: number,
): (Range & { readonly name: string }) | Refusal {
  try {
    const search = begin(analysis, file, offset);
    search.readFile(analysis, file);
    checkOwnership(analysis, search);
    return { start: search.origin.start, end: search.origin.end, name: search.name };
  } catch (error) {
    return refusalOf(error);
  }
}

/** Gives what the name at `offset` stands for a new name everywhere, or says why that cannot be done safely. */
export function rename(
  program: Program,
  path: string,
  offset: number,
  newName: string,
  options: RenameOptions = {},
): Work<WorkspaceChange | Refusal> {
  return orRefusal(renameAt(program, path, offset, newName, options));
}

function* renameAt(
  program: Program,
  path: string,
  offset: number,
  newName: string,
  options: RenameOptions,
): Work<WorkspaceChange> {
  const sweep = new Sweep(program, { isThorough: true });
  const search = begin(sweep.analysis, sweep.analysis.file(path), offset);
  if (newName === search.name) return { edits: new Map(), moves: [] };
  checkNewName(newName);
  yield* search.readProject(sweep);
  if (search.family.members.size === 0) {
    const only = onlyDefinition(search);
    if (!only) refuse(`The type before \`.${search.name}\` is unknown. Rename it where it is defined.`);
    return yield* renameAt(program, only.path, only.start, newName, options);
  }
  checkOwnership(sweep.analysis, search);
  const moves = movesFor(sweep.analysis, search, newName);
  if (moves.length > 0 && !options.canMoveFiles)
    refuse(`\`${search.name}\` is a module, and this editor cannot be asked to rename its file.`);
  return { edits: yield* planEdits(sweep, search, newName), moves };
}

function checkNewName(name: string): void {
  if (KEYWORDS.has(name)) refuse(`\`${name}\` is a Python keyword.`);
  if (!isIdentifier(name)) refuse(`${JSON.stringify(name.slice(0, 80))} is not a valid Python name.`);
  if (name !== name.normalize("NFKC"))
    refuse(`Python would read \`${name}\` as \`${name.normalize("NFKC")}\`.`);
  if (isDunder(name)) refuse(`Names like \`${name}\` are reserved for Python's own use.`);
  if (name === "_") refuse("`_` is a wildcard in patterns, and by custom a value that is not used.");
}
