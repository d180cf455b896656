/**
 * `rename/` gives a name a new spelling wherever it is meant, and nowhere else.
 *
 * Python has endless ways to reach a name, so the burden of proof is on us. Of the places that spell the name:
 * - one that is proved to be this name is edited;
 * - one that is proved to be something else, or is prose, is left;
 * - any other is a `Doubt`, and the user decides. So is a place that may depend on the name without spelling it.
 *
 * A proof is a type that the engine is sure of (`../references/` finds those), or an elimination: nothing else that
 * could be there has the name (`attributes.ts`, `receivers.ts`), or the string or key can get nowhere that looks a
 * name up or calls our function (`flow.ts`, `lookups.ts`). Only a name that is invalid, clashes (`conflicts.ts`) or
 * is not the project's (`ownership.ts`) is refused.
 *
 * The hard cases are a receiver of unknown type, a fake that stands in for a declared class (`stand-ins.ts`,
 * `mocks.ts`), keys that become keywords (`keywords.ts`), a name that is also a column or a key in JSON
 * (`contracts.ts`, `data.ts`), and one by which a library calls the project (`callbacks.ts`, `handovers.ts`).
 *
 * Start at `plan.ts`, which puts each question in turn. Moving a file starts at `files.ts`.
 */
import { type Analysis, isDunder, type Program, type SourceFile } from "@pylair/inference";
import { isIdentifier, KEYWORDS } from "@pylair/parser";
import type { Range, TextEdit } from "../data.ts";
import { onlyDefinition } from "../references/rivals.ts";
import { Search } from "../references/search.ts";
import { Sweep, type Work } from "../references/sweep.ts";
import { type Refusal, refusalOf, refuse } from "../refusal.ts";
import { movesFor } from "./module-names.ts";
import { checkOwnership } from "./ownership.ts";
import { judge } from "./plan.ts";
import { orRefusal, refusalForDoubts } from "./refusal.ts";
import type { Doubt } from "./verdicts.ts";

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
  /** The project's files that are not Python, a folder at a time. Scripts, templates and configuration are read. */
  readonly listOtherFiles?: () => Iterable<readonly string[]>;
}

export interface RenamePlan {
  /** What is proved. */
  readonly sure: WorkspaceChange;
  /** That, and every doubt that can be edited. */
  readonly all: WorkspaceChange;
  readonly doubts: readonly Doubt[];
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

/** What a new name for the one at `offset` would change, and what the user has to decide. */
export function planRename(
  program: Program,
  path: string,
  offset: number,
  newName: string,
  options: RenameOptions = {},
): Work<RenamePlan | Refusal> {
  return orRefusal(renameAt(program, path, offset, newName, options));
}

/** As `planRename`, for a caller that cannot ask: a rename with doubts is refused, with a list of them. */
export function* rename(
  program: Program,
  path: string,
  offset: number,
  newName: string,
  options: RenameOptions = {},
): Work<WorkspaceChange | Refusal> {
  const plan = yield* planRename(program, path, offset, newName, options);
  if ("refused" in plan) return plan;
  const folder = program.analyze().file(path)?.sourceRoot ?? "";
  return plan.doubts.length === 0 ? plan.sure : refusalForDoubts(plan.doubts, folder);
}

function* renameAt(
  program: Program,
  path: string,
  offset: number,
  newName: string,
  options: RenameOptions,
): Work<RenamePlan> {
  const sweep = new Sweep(program, { isThorough: true });
  const search = begin(sweep.analysis, sweep.analysis.file(path), offset);
  const nothing = { edits: new Map(), moves: [] };
  if (newName === search.name) return { sure: nothing, all: nothing, doubts: [] };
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
  const verdicts = yield* judge(sweep, search, newName, options);
  const [sure, all] = [verdicts.edits("sure"), verdicts.edits("all")];
  return { sure: { edits: sure, moves }, all: { edits: all, moves }, doubts: verdicts.doubts(sweep) };
}

function checkNewName(name: string): void {
  if (KEYWORDS.has(name)) refuse(`\`${name}\` is a Python keyword.`);
  if (!isIdentifier(name)) refuse(`${JSON.stringify(name.slice(0, 80))} is not a valid Python name.`);
  if (name !== name.normalize("NFKC"))
    refuse(`Python would read \`${name}\` as \`${name.normalize("NFKC")}\`.`);
  if (isDunder(name)) refuse(`Names like \`${name}\` are reserved for Python's own use.`);
  if (name === "_") refuse("`_` is a wildcard in patterns, and by custom a value that is not used.");
}
