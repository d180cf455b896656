import { basename, dirname } from "node:path";
import type { Program } from "@pylair/inference";
import { isIdentifier } from "@pylair/parser";
import type { TextEdit } from "../data.ts";
import { withoutExtension } from "../references/entities.ts";
import { Search } from "../references/search.ts";
import { Sweep, type Work } from "../references/sweep.ts";
import { type Refusal, refuse } from "../refusal.ts";
import { judge, judgeRelocation } from "./plan.ts";
import { orRefusal, where } from "./refusal.ts";
import { relocate } from "./relocation.ts";
import type { Move, RenameOptions, WorkspaceChange } from "./rename.ts";
import type { Doubt } from "./verdicts.ts";

export interface MovePlan extends WorkspaceChange {
  /** The files move whatever the answer, so what is sure is edited and these are only told. */
  readonly doubts: readonly Doubt[];
}

/** The edits that keep imports working once these files or folders have moved. Ask before they move. */
export function renameFiles(
  program: Program,
  moves: readonly Move[],
  options: RenameOptions = {},
): Work<MovePlan | Refusal> {
  return orRefusal(editsForMoves(new Sweep(program), moves, options));
}

function* editsForMoves(sweep: Sweep, moves: readonly Move[], options: RenameOptions): Work<MovePlan> {
  const doubts: Doubt[] = [];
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
    const isRelocated = dirname(move.from) !== dirname(move.to);
    if (isRelocated) {
      relocations.push({ move, search });
      const verdicts = yield* judgeRelocation(sweep, search, options);
      doubts.push(...verdicts.doubts(sweep));
    } else if (isIdentifier(search.name) && isIdentifier(newName) && newName !== search.name) {
      const verdicts = yield* judge(sweep, search, newName, options);
      all.push(verdicts.edits("sure"));
      doubts.push(...verdicts.doubts(sweep));
    }
  }
  if (relocations.length > 0) all.push(yield* relocate(sweep, relocations));
  return { edits: merged(all), moves: [], doubts };
}

function merged(all: readonly Map<string, TextEdit[]>[]): Map<string, TextEdit[]> {
  const edits = new Map<string, TextEdit[]>();
  for (const [path, list] of all.flatMap((ofMove) => [...ofMove])) {
    const sorted = [...(edits.get(path) ?? []), ...list].sort((a, b) => a.start - b.start);
    if (sorted.some(({ start }, index) => start < (sorted[index - 1]?.end ?? 0)))
      refuse("These moves change the same import. Make them one at a time.");
    edits.set(path, sorted);
  }
  return edits;
}
