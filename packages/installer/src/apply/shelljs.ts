/**
 * shelljs copies pylair itself, and makes and clears the folders that hold nothing of the user's. Whatever touches
 * their files stays with `files.ts`, since shelljs would lose something there: its `mv` falls back on a copy that
 * drops owners and times, its `ln` refuses a target that is not there yet, its writes are not flushed, and its
 * errors lack the code that tells a full disk from a read-only one.
 */
import shelljs from "shelljs";

/** Runs shelljs so that failures throw and a `[` or `*` in a path is no pattern. Its settings are global. */
export function shell<T>(work: (sh: typeof shelljs) => T): T {
  const before = { ...shelljs.config };
  Object.assign(shelljs.config, { fatal: true, noglob: true, silent: true });
  try {
    return work(shelljs);
  } finally {
    Object.assign(shelljs.config, before);
  }
}
