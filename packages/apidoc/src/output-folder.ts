/** Writes a build into a folder, where it replaces and removes only files that an earlier build wrote. */
import { createHash } from "node:crypto";
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { writeFileAtomic } from "@pylair/project";
import { compareText } from "./model.ts";
import { staysInside } from "./pages/page-list.ts";
import type { Warning } from "./warnings.ts";

export interface OutputFile {
  /** From the output folder, with `/`. */
  readonly path: string;
  /** Empty for a file that has `bytes`. */
  readonly text: string;
  /** The content of an image or of `objects.inv`. */
  readonly bytes?: Uint8Array;
  /** Whether a file that is already there stays as it is. */
  readonly keepsExisting?: boolean;
}

export interface WriteReport {
  /** Paths from the output folder. */
  readonly written: string[];
  readonly unchanged: string[];
  readonly kept: string[];
  readonly removed: string[];
  readonly warnings: Warning[];
}

/** Lists what was written, each file with the hash of its text. */
export const MANIFEST = ".pylair-apidoc.json";
const FORMAT_VERSION = 1;

const hashOf = (data: string | Uint8Array): string =>
  createHash("sha256").update(data).digest("hex").slice(0, 20);

function readManifest(path: string): Map<string, string> {
  if (!existsSync(path)) return new Map();
  let stored: { version?: unknown; files?: unknown } | undefined;
  try {
    stored = JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
  } catch {
    // It is reported below.
  }
  const { version, files } = stored ?? {};
  if (typeof version === "number" && version > FORMAT_VERSION)
    throw new Error(`${path} is from a newer pylair, so nothing was written`);
  if (version !== FORMAT_VERSION || typeof files !== "object" || files === null)
    throw new Error(`${path} cannot be read, so nothing was written. Empty its folder, or choose another.`);
  return new Map(Object.entries(files).filter(([name]) => staysInside(name)));
}

class OutputFolder {
  readonly #root: string;
  readonly #isInside = new Map<string, boolean>();

  constructor(folder: string) {
    if (lstatSync(folder, { throwIfNoEntry: false })?.isFile())
      throw new Error(`${folder} is a file, not a folder`);
    mkdirSync(folder, { recursive: true });
    this.#root = realpathSync(folder);
  }

  /** The hash of the file that is there. It is "other" for a link or a folder, and for what a link leads to. */
  state(name: string): string | undefined {
    const path = join(this.#root, name);
    if (!this.#holds(dirname(path))) return "other";
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return stats && (stats.isFile() ? hashOf(readFileSync(path)) : "other");
  }

  #holds(folder: string): boolean {
    if (folder === this.#root) return true;
    const holds =
      this.#isInside.get(folder) ??
      (this.#holds(dirname(folder)) && (lstatSync(folder, { throwIfNoEntry: false })?.isDirectory() ?? true));
    this.#isInside.set(folder, holds);
    return holds;
  }

  write({ path, text, bytes }: OutputFile): void {
    if (path.includes("/")) mkdirSync(dirname(join(this.#root, path)), { recursive: true });
    writeFileSync(join(this.#root, path), bytes ?? text);
  }

  remove(name: string): void {
    rmSync(join(this.#root, name));
    try {
      for (
        let folder = dirname(join(this.#root, name));
        folder.startsWith(this.#root + sep);
        folder = dirname(folder)
      )
        rmdirSync(folder);
    } catch {
      // A folder that still holds something stays.
    }
  }
}

function saveManifest(path: string, hashes: ReadonlyMap<string, string>): void {
  const files = Object.fromEntries([...hashes].sort(([a], [b]) => compareText(a, b)));
  const text = `${JSON.stringify({ version: FORMAT_VERSION, files }, null, 2)}\n`;
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileAtomic(path, text);
}

export function writeReference(files: readonly OutputFile[], folder: string): WriteReport {
  const outside = files.find(({ path }) => !staysInside(path));
  if (outside) throw new Error(`${outside.path} is not inside the output folder`);
  const output = new OutputFolder(folder);
  const manifest = resolve(folder, MANIFEST);
  const earlier = readManifest(manifest);
  const report: WriteReport = { written: [], unchanged: [], kept: [], removed: [], warnings: [] };
  const keep = (path: string, reason?: string): void => {
    report.kept.push(path);
    if (reason)
      report.warnings.push({
        file: resolve(folder, path),
        line: 1,
        message: `left as it is, since ${reason}`,
      });
  };

  // Old files go first: where case is ignored, one of them may be in the place of a new one.
  const wanted = new Set(files.map(({ path }) => path));
  for (const [path, hash] of earlier) {
    const state = wanted.has(path) ? undefined : output.state(path);
    if (state === hash) {
      output.remove(path);
      report.removed.push(path);
    } else if (state !== undefined) {
      keep(path, "it was edited, though it is no longer part of the reference");
    }
  }

  const hashes = new Map<string, string>();
  const changed = files.filter(({ path, text, bytes, keepsExisting }) => {
    const state = output.state(path);
    const hash = hashOf(bytes ?? text);
    const before = earlier.get(path);
    const isForeign = state !== undefined && state !== hash && (before === undefined || state === "other");
    const isKept = isForeign || (keepsExisting === true && state !== undefined && state !== hash);
    if (isKept) keep(path, keepsExisting ? undefined : "pylair did not write it");
    else report[state === hash ? "unchanged" : "written"].push(path);
    const noted = isKept ? before : hash;
    if (noted !== undefined) hashes.set(path, noted);
    return !isKept && state !== hash;
  });
  // With the list saved first, the next build knows its own files even if this one is cut short.
  saveManifest(manifest, hashes);
  for (const file of changed) output.write(file);
  return report;
}
