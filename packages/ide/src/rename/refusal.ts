import { relative } from "node:path";
import type { Analysis } from "@pylair/inference";
import { LineMap } from "@pylair/parser";
import type { Location } from "../data.ts";
import type { Work } from "../references/sweep.ts";
import { type Refusal, refusalOf } from "../refusal.ts";
import type { Doubt } from "./verdicts.ts";

export function* orRefusal<T>(work: Work<T>): Work<T | Refusal> {
  try {
    return yield* work;
  } catch (error) {
    return refusalOf(error);
  }
}

/** A place as `package/module.py:12`. */
export function where(analysis: Analysis, { path, start }: Pick<Location, "path" | "start">): string {
  const file = analysis.file(path);
  if (!file) return path;
  return `${relative(file.sourceRoot, path)}:${new LineMap(file.text).positionAt(start).line + 1}`;
}

/** Each on a line of its own, with its path from `folder`. */
export function listOfDoubts(doubts: readonly Doubt[], folder: string): string {
  return doubts
    .map(({ path, line, lineText, reason }) => `${relative(folder, path)}:${line}: ${reason} [${lineText}]`)
    .join("\n");
}

/** For an editor that cannot ask. */
export function refusalForDoubts(doubts: readonly Doubt[], folder: string): Refusal {
  const count = doubts.length === 1 ? "1 place" : `${doubts.length} places`;
  return {
    refused: `Nothing was renamed, since ${count} may depend on the name:\n${listOfDoubts(doubts, folder)}`,
  };
}
