import { basename, dirname } from "node:path";
import type { Program } from "@pylair/inference";
import { isIdentifier } from "@pylair/parser";
import type { TextEdit } from "../data.ts";
import { withoutExtension } from "../references/entities.ts";
import { Search } from "../references/search.ts";
import { Sweep, type Work } from "../references/sweep.ts";
import { planEdits } from "./plan.ts";
import { orRefusal, type Refusal, refuse, where } from "./refusal.ts";
import { relocate } from "./relocation.ts";
import type { Move, WorkspaceChange } from "./rename.ts";

/** The edits that keep imports working once these files or folders have moved. Ask before they move. */
export function renameFiles(program: Program, moves: readonly Move[]): Work<WorkspaceChange | Refusal> {
  return orRefusal(editsForMoves(new Sweep(program), moves));
}

function* editsForMoves(sweep: Sweep, moves: readonly Move[]): Work<WorkspaceChange> {
  const isSource = (path: string): boolean => /\.pyi?$/.test(path);
  const relevant = moves.filter(({ from, to }) => {
    const isStubOfSource = from.endsWith(".pyi") && sweep.analysis.file(from.slice(0, -1)) !== undefined;
    return from !== to && !isStubOfSource && (isSource(from) || !basename(from).includes("."));
  });
  const all: Map<string, TextEdit[]>[] = [];
  const relocations: { move: Move; search: Search }[] = [];
  for (const move of relevant) {
    const search = Search.ofModule(move.from);
    if (isIdentifier(search.name)) yield* search.readProject(sweep);
    const newName = withoutExtension(basename(move.to));
    const [use] = search.matches.filter(({ form }) => form !== "mention");
    if (use && (!isIdentifier(newName) || isSource(move.from) !== isSource(move.to)))
      refuse(`${basename(move.to)} cannot be imported, as ${where(sweep.analysis, use)} needs it to be.`);
    if (dirname(move.from) !== dirname(move.to)) relocations.push({ move, search });
    else if (use && newName !== search.name) all.push(yield* planEdits(sweep, search, newName));
  }
  if (relocations.length > 0) all.push(yield* relocate(sweep, relocations));
  return { edits: merged(all), moves: [] };
}

function merged(all: readonly Map<string, TextEdit[]>[]): Map<string, TextEdit[]> {
  const edits = new Map<string, TextEdit[]>();
  for (const [path, list] of all.flatMap((each) => [...each])) {
    const sorted = [...(edits.get(path) ?? []), ...list].sort((a, b) => a.start - b.start);
    if (sorted.some(({ start }, index) => start < (sorted[index - 1]?.end ?? 0)))
      refuse("These moves change the same import. Make them one at a time.");
    edits.set(path, sorted);
  }
  return edits;
}
