/** Reads what is on disk. Nothing here changes it. */
import { lstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isInside } from "@pylair/project";
import { isBelow } from "./places.ts";

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ELOOP"].includes(codeOf(error) ?? "")) return undefined;
    throw error;
  }
}

/** What is at a path itself: a dead link counts. */
export const look = (path: string): Stats | undefined => unlessMissing(() => lstatSync(path));
export const follow = (path: string): Stats | undefined => unlessMissing(() => statSync(path));
export const isThere = (path: string): boolean => look(path) !== undefined;

/** With links resolved as far as the path exists. */
export function realPath(path: string): string {
  return unlessMissing(() => realpathSync(path)) ?? join(realPath(dirname(path)), basename(path));
}

/** Outermost first. */
export function parentsOf(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [...parentsOf(parent), parent];
}

export const missingParents = (path: string): string[] =>
  parentsOf(path).filter((parent) => !isThere(parent));

/** Where a new thing is made ready before it takes a path's place. Whatever has this name is ours to delete. */
export const stagingOf = (path: string): string => join(dirname(path), `.${basename(path)}.pylair-new`);
/** Where a folder goes to be deleted, so that it is never seen half deleted under its own name. */
export const asideOf = (path: string): string => join(dirname(path), `.${basename(path)}.pylair-old`);

/** The first parent of `path` that is no folder, or is a link that leads into `source`. */
export function blockedParent(path: string, source: string, home: string): string | undefined {
  const realHome = realPath(home);
  const leadsIntoSource = (link: string): boolean => {
    const target = realPath(link);
    // A home folder inside the checkout is still the user's.
    return isInside(target, source) && !(isBelow(realHome, source) && isInside(target, realHome));
  };
  return parentsOf(path).find((parent) => {
    const stats = look(parent);
    if (stats === undefined || stats.isDirectory() || isInside(home, parent)) return false;
    return follow(parent)?.isDirectory() !== true || leadsIntoSource(parent);
  });
}

/** A virtual environment cannot be renamed, so it is built in place, with this file in it until it is done. */
export const UNFINISHED = ".pylair-unfinished";
