/** Reads what is on disk. Nothing here changes it. */
import { createHash } from "node:crypto";
import {
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { isBelow, isWithin } from "./places.ts";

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
    return isWithin(target, source) && !(isBelow(realHome, source) && isWithin(target, realHome));
  };
  return parentsOf(path).find((parent) => {
    const stats = look(parent);
    if (stats === undefined || stats.isDirectory() || isWithin(home, parent)) return false;
    return follow(parent)?.isDirectory() !== true || leadsIntoSource(parent);
  });
}

const digest = (data: string | Uint8Array): string => createHash("sha256").update(data).digest("hex");

export const linkPrint = (target: string): string => `link:${target}`;
export const scriptPrint = (text: string | Uint8Array): string => `script:${digest(text)}`;
/** Stands for a folder with any content. */
export const FOLDER_PRINT = "folder";

/** A virtual environment cannot be renamed, so it is built in place, with this file in it until it is done. */
export const UNFINISHED = ".pylair-unfinished";

/** Programs add these to a folder without the user having changed anything. */
const BY_PRODUCTS = new Set(["__pycache__", ".git", ".DS_Store", "tags", UNFINISHED]);

export function treePrint(folder: string, names: readonly string[] = readdirSync(folder)): string {
  const lines = names
    .filter((name) => !BY_PRODUCTS.has(name))
    .sort()
    .map((name) => {
      const path = join(folder, name);
      const stats = lstatSync(path);
      if (stats.isDirectory()) return [name, treePrint(path)];
      return [name, stats.isFile() ? digest(readFileSync(path)) : fingerprint(path)];
    });
  return `tree:${digest(JSON.stringify(lines))}`;
}

/** Tells whether a path still holds what we put there. Undefined means that nothing is there. */
export function fingerprint(path: string): string | undefined {
  const stats = look(path);
  if (stats === undefined) return undefined;
  if (stats.isSymbolicLink()) return linkPrint(readlinkSync(path));
  if (stats.isDirectory()) return FOLDER_PRINT;
  const isScript = stats.isFile() && (stats.mode & 0o500) === 0o500 && stats.size < 2 ** 16;
  return isScript ? scriptPrint(readFileSync(path)) : "other";
}

/** Whether a path holds one of these. A folder is read only if one of them is of a whole tree. */
export function holds(path: string, prints: readonly string[]): boolean {
  const print = fingerprint(path);
  if (print === undefined) return false;
  if (prints.includes(print)) return true;
  const isTree = print === FOLDER_PRINT && prints.some((other) => other.startsWith("tree:"));
  return isTree && prints.includes(treePrint(path));
}

export function isSameContent(one: string, other: string): boolean {
  const [a, b] = [look(one), look(other)];
  if (a?.isDirectory() && b?.isDirectory()) return treePrint(one) === treePrint(other);
  if (a?.isFile() && b?.isFile()) return readFileSync(one).equals(readFileSync(other));
  return fingerprint(one) === fingerprint(other);
}
