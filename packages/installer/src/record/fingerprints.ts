/** What the record holds of each thing that we made, to tell later whether it is still ours. */
import { createHash } from "node:crypto";
import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { look, UNFINISHED } from "../disk.ts";

const digest = (data: string | Uint8Array): string => createHash("sha256").update(data).digest("hex");

export const linkFingerprint = (target: string): string => `link:${target}`;
export const scriptFingerprint = (text: string | Uint8Array): string => `script:${digest(text)}`;
/** Stands for a folder with any content. */
export const FOLDER_FINGERPRINT = "folder";

/** Programs add these to a folder without the user having changed anything. */
const BY_PRODUCTS = new Set(["__pycache__", ".git", ".DS_Store", "tags", ".v8-snapshot", UNFINISHED]);

export function treeFingerprint(folder: string, names: readonly string[] = readdirSync(folder)): string {
  const lines = names
    .filter((name) => !BY_PRODUCTS.has(name))
    .sort()
    .map((name) => {
      const path = join(folder, name);
      const stats = lstatSync(path);
      if (stats.isDirectory()) return [name, treeFingerprint(path)];
      return [name, stats.isFile() ? digest(readFileSync(path)) : fingerprint(path)];
    });
  return `tree:${digest(JSON.stringify(lines))}`;
}

/** Tells whether a path still holds what we put there. Undefined means that nothing is there. */
export function fingerprint(path: string): string | undefined {
  const stats = look(path);
  if (stats === undefined) return undefined;
  if (stats.isSymbolicLink()) return linkFingerprint(readlinkSync(path));
  if (stats.isDirectory()) return FOLDER_FINGERPRINT;
  const isScript = stats.isFile() && (stats.mode & 0o500) === 0o500 && stats.size < 2 ** 16;
  return isScript ? scriptFingerprint(readFileSync(path)) : "other";
}

/** Whether a path holds one of these. A folder is read only if one of them is of a whole tree. */
export function holds(path: string, fingerprints: readonly string[]): boolean {
  const print = fingerprint(path);
  if (print === undefined) return false;
  if (fingerprints.includes(print)) return true;
  const isTree = print === FOLDER_FINGERPRINT && fingerprints.some((other) => other.startsWith("tree:"));
  return isTree && fingerprints.includes(treeFingerprint(path));
}

export function isSameContent(one: string, other: string): boolean {
  const [a, b] = [look(one), look(other)];
  if (a?.isDirectory() && b?.isDirectory()) return treeFingerprint(one) === treeFingerprint(other);
  if (a?.isFile() && b?.isFile()) return readFileSync(one).equals(readFileSync(other));
  return fingerprint(one) === fingerprint(other);
}
