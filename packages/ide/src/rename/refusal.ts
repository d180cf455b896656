import { relative } from "node:path";
import type { Analysis } from "@pylair/inference";
import { LineMap } from "@pylair/parser";
import type { Location } from "../data.ts";
import type { Work } from "../references/sweep.ts";

/** Why nothing was done, in a sentence for the user. */
export interface Refusal {
  readonly refused: string;
}

class Refused extends Error {}

/** Ends the rename in hand. */
export function refuse(reason: string): never {
  throw new Refused(reason);
}

/** Turns what `refuse` throws into a result. Any other error is a bug, and passes. */
export function refusalOf(error: unknown): Refusal {
  if (error instanceof Refused) return { refused: error.message };
  throw error;
}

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

/** The first of several places, and how many follow. */
export function whereAll(analysis: Analysis, [first, ...others]: readonly Location[]): string {
  const place = first ? where(analysis, first) : "";
  if (others.length === 0) return place;
  return `${place} and ${others.length} other ${others.length === 1 ? "place" : "places"}`;
}
