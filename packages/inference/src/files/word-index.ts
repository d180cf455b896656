import { sep } from "node:path";
import { limits } from "../limits.ts";
import type { FileStore } from "./file-store.ts";
import { type Usage, WordFilter } from "./word-filter.ts";

interface Indexed {
  readonly path: string;
  /** The file's stamp, or for an open file its text. */
  version: number | string | undefined;
  filter: WordFilter | undefined;
  /** The listing for which the version was last compared with the disk. */
  checked: number;
}

/** Searches for evidence look at the disk again once this many times the cost of the last look has passed. */
const REST_FACTOR = 100;
/** A look at the disk that costs less than this is made for every request. */
const FREE_LOOK_MS = 2;

function sharedFolders(a: string, b: string): number {
  let shared = 0;
  for (let i = 0; i < a.length && a[i] === b[i]; i++) if (a[i] === sep) shared++;
  return shared;
}

/** Which of the project's files may mention a word. It keeps a small filter for each file, and no text. */
export class WordIndex {
  readonly #files: FileStore;
  readonly #listFiles: () => Iterable<string>;
  #entries = new Map<string, Indexed>();
  #listing = 0;
  #listedAt = 0;
  #listingCost = 0;
  #isListed = false;
  /** Whether the listing was made during this request. */
  #isListedNow = false;
  #nearest: { readonly to: string; readonly entries: readonly Indexed[] } | undefined;

  constructor(files: FileStore, listFiles: () => Iterable<string>) {
    this.#files = files;
    this.#listFiles = listFiles;
  }

  /** A small project is listed for every request, a large one as often as is cheap. */
  beginRequest(): void {
    this.#isListedNow = false;
    const rested = performance.now() - this.#listedAt > REST_FACTOR * this.#listingCost;
    if (rested || this.#listingCost < FREE_LOOK_MS) this.expire();
  }

  has(path: string): boolean {
    return this.#entries.has(path);
  }

  expire(): void {
    this.#isListed = false;
  }

  /** Brings one file's filter up to date at each step, so that the work can be done between requests. */
  *update(): Generator<{ done: number; total: number }> {
    this.expire();
    const entries = [...this.#list().values()];
    for (const [index, entry] of entries.entries()) {
      this.#filterOf(entry);
      yield { done: index + 1, total: entries.length };
    }
  }

  /** Every file that may mention `word`, as the disk is now. */
  all(word: string, usage: Usage): string[] {
    if (!this.#isListedNow) this.expire();
    const key = WordFilter.keyOf(word, usage);
    return [...this.#list().values()]
      .filter((entry) => this.#filterOf(entry)?.has(key))
      .map(({ path }) => path);
  }

  /** The other files that may use all of `words` in this way, nearest to `path` first. */
  *near(path: string, words: readonly string[], usage: Usage): Generator<string> {
    const keys = words.map((word) => WordFilter.keyOf(word, usage));
    for (const entry of this.#nearestTo(path)) {
      const filter = this.#filterOf(entry);
      if (filter && keys.every((key) => filter.has(key))) yield entry.path;
    }
  }

  #list(): ReadonlyMap<string, Indexed> {
    if (this.#isListed) return this.#entries;
    const started = performance.now();
    const open = [...this.#files.openTexts.keys()].filter((path) => !this.#files.isLibrary(path));
    const old = this.#entries;
    this.#entries = new Map();
    for (const path of [...new Set([...this.#listFiles(), ...open])].sort()) {
      this.#entries.set(path, old.get(path) ?? { path, version: undefined, filter: undefined, checked: 0 });
    }
    this.#listing++;
    this.#nearest = undefined;
    this.#isListed = true;
    this.#isListedNow = true;
    this.#listedAt = performance.now();
    this.#listingCost = this.#listedAt - started;
    return this.#entries;
  }

  #nearestTo(path: string): readonly Indexed[] {
    const all = this.#list();
    if (this.#nearest?.to !== path) {
      const byDistance: Indexed[][] = [];
      for (const entry of all.values()) {
        if (entry.path === path) continue;
        const shared = sharedFolders(path, entry.path);
        byDistance[shared] ??= [];
        byDistance[shared].push(entry);
      }
      this.#nearest = { to: path, entries: byDistance.reverse().flat().slice(0, limits.evidenceFiles) };
    }
    return this.#nearest.entries;
  }

  #filterOf(entry: Indexed): WordFilter | undefined {
    const open = this.#files.openTexts.get(entry.path);
    if (open === undefined && typeof entry.version !== "string" && entry.checked === this.#listing)
      return entry.filter;
    entry.checked = this.#listing;
    const version = open ?? this.#files.host.stamp(entry.path);
    if (version !== entry.version) {
      const text = open ?? this.#files.host.readFile(entry.path);
      entry.filter = text === undefined ? undefined : new WordFilter(text);
      entry.version = version;
    }
    return entry.filter;
  }
}
