import { readdirSync, type Stats } from "node:fs";
import { join } from "node:path";
import { readOptionalText } from "./config-text.ts";
import { realPath, statOf } from "./paths.ts";

function kindOf(stats: Stats | undefined): string {
  return stats === undefined ? "missing" : stats.isDirectory() ? "folder" : "file";
}

/** Differs after a file is written or replaced, and after a folder gains or loses an entry. */
export function stampOf(stats: Stats | undefined): string {
  return stats === undefined ? "missing" : `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
}

/** A folder with more below it than this is no project's root, and each costs a look at every request. */
const MAX_FOLDERS_SEARCHED = 100;

function subfoldersOf(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return entries.slice(0, MAX_FOLDERS_SEARCHED).map(({ name }) => join(folder, name));
  } catch {
    return [];
  }
}

/** Gives the folders in `folder` that hold `file`, each time that it is called. */
function searchFor(file: string, folder: string): () => string[] {
  let listed = { stamp: "", folders: [] as string[] };
  return () => {
    const stamp = stampOf(statOf(folder));
    if (stamp !== listed.stamp) listed = { stamp, folders: subfoldersOf(folder).sort() };
    return listed.folders.filter((one) => statOf(join(one, file)));
  };
}

/**
 * Reads the disk and remembers what it saw, missing files included. Whatever was worked out through
 * one `Disk` is still true for as long as `changed()` is false, so no list of files to watch is kept by hand.
 */
export class Disk {
  readonly #kinds = new Map<string, string>();
  readonly #stamps = new Map<string, string>();
  readonly #searches: { readonly search: () => string[]; readonly found: string }[] = [];

  /** Depends on the content: of a file, or of a folder's list of entries. */
  watch(path: string): Stats | undefined {
    const stats = statOf(path);
    if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(stats));
    return stats;
  }

  isFile(path: string): boolean {
    return this.#kind(path) === "file";
  }

  isFolder(path: string): boolean {
    return this.#kind(path) === "folder";
  }

  text(path: string): string | undefined {
    return this.watch(path) && readOptionalText(path);
  }

  list(folder: string): string[] {
    try {
      return this.watch(folder) ? readdirSync(folder).sort() : [];
    } catch {
      return [];
    }
  }

  /** The folders in `folder` that hold `file`. Other files and folders may come and go. */
  foldersHolding(file: string, folder: string): string[] {
    const search = searchFor(file, folder);
    const found = search();
    this.#searches.push({ search, found: found.join("\0") });
    return found;
  }

  /** Where a link leads. Pointing it elsewhere counts as a change. */
  follow(path: string): string {
    this.watch(path);
    return realPath(path);
  }

  changed(): boolean {
    for (const [path, stamp] of this.#stamps) if (stampOf(statOf(path)) !== stamp) return true;
    for (const [path, kind] of this.#kinds) if (kindOf(statOf(path)) !== kind) return true;
    return this.#searches.some(({ search, found }) => search().join("\0") !== found);
  }

  #kind(path: string): string {
    const kind = this.#kinds.get(path) ?? kindOf(statOf(path));
    this.#kinds.set(path, kind);
    return kind;
  }
}
