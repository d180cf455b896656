import { dirname, join, sep } from "node:path";
import type { ProgramOptions } from "../host.ts";
import { limits } from "../limits.ts";
import type { FileStore } from "./file-store.ts";
import { type Usage, WordFilter } from "./word-filter.ts";

interface Indexed {
  readonly path: string;
  /** The file's stamp, or for an open file its text. */
  version: number | string | undefined;
  filter: WordFilter | undefined;
  /** The listing for which the version was last compared with the disk. */
  checked: Listing | undefined;
}

interface Listing {
  readonly paths: readonly string[];
  /** Those that came within `limits.evidenceBatches`. */
  readonly known: ReadonlySet<string>;
  readonly isComplete: boolean;
  readonly request: number;
  readonly expiresAt: number;
}

export interface Progress {
  readonly done: number;
  /** Zero while the files are still being listed. */
  readonly total: number;
}

/** Searches for evidence list the project again once this many times the cost of a listing has passed. */
const REST_FACTOR = 200;
/** A project with no more files and folders than this is listed for every request. */
const SMALL_PROJECT = 50;

const KEPT_ORDERS = 16;

function sharedFolders(a: string, b: string): number {
  let shared = 0;
  for (let i = 0; i < a.length && a[i] === b[i]; i++) if (a[i] === sep) shared++;
  return shared;
}

function finish<T>(steps: Generator<unknown, T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Which of the project's files may mention a word. It keeps a small filter for each file, and no text. */
export class WordIndex {
  readonly #files: FileStore;
  readonly #listFiles: NonNullable<ProgramOptions["listProjectFiles"]>;
  readonly #entries = new Map<string, Indexed>();
  #listing: Listing | undefined;
  #request = 0;
  /** The files in order of distance from each folder, for the current listing. */
  readonly #orders = new Map<string, readonly Indexed[]>();

  constructor(files: FileStore, listFiles: ProgramOptions["listProjectFiles"] = () => []) {
    this.#files = files;
    this.#listFiles = listFiles;
  }

  beginRequest(): void {
    this.#request++;
    if (this.#listing && performance.now() >= this.#listing.expiresAt) this.#listing = undefined;
  }

  /** Lists one folder or reads one file at each step, so that the work can be done between requests. */
  *update(): Generator<Progress> {
    const listing = yield* this.#list(Number.POSITIVE_INFINITY);
    for (const [index, path] of listing.paths.entries()) {
      this.#filterOf(this.#entry(path));
      yield { done: index + 1, total: listing.paths.length };
    }
  }

  /** Every file that may use `word` in this way, as the disk is now. */
  all(word: string, usage: Usage): string[] {
    const isFresh = this.#listing?.isComplete && this.#listing.request === this.#request;
    const { paths } = (isFresh && this.#listing) || finish(this.#list(Number.POSITIVE_INFINITY));
    const keys = [WordFilter.keyOf(word, usage)];
    const candidates = new Set([...paths, ...this.#openPaths()]);
    return [...candidates].filter((path) => this.#filterOf(this.#entry(path))?.hasAll(keys)).sort();
  }

  /** The other files that may use all of `words` in this way, nearest to `path` first. */
  *near(path: string, words: readonly string[], usage: Usage): Generator<string> {
    const keys = words.map((word) => WordFilter.keyOf(word, usage));
    const listed = this.#nearestTo(path);
    const unlisted = this.#openPaths().filter((open) => !this.#listing?.known.has(open));
    for (const entries of [unlisted.map((open) => this.#entry(open)), listed]) {
      for (const entry of entries) {
        if (entry.path !== path && this.#filterOf(entry)?.hasAll(keys)) yield entry.path;
      }
    }
  }

  *#list(maxBatches: number): Generator<Progress, Listing> {
    const paths: string[] = [];
    let evidenceCount = 0;
    let batches = 0;
    let cost = 0;
    let resumedAt = performance.now();
    for (const batch of this.#listFiles()) {
      if (typeof batch === "string") paths.push(batch);
      else for (const path of batch) paths.push(path);
      if (++batches <= limits.evidenceBatches) evidenceCount = paths.length;
      if (batches >= maxBatches) break;
      cost += performance.now() - resumedAt;
      yield { done: 0, total: 0 };
      resumedAt = performance.now();
    }
    const isComplete = batches < maxBatches;
    if (isComplete && this.#entries.size > 2 * paths.length) this.#keepOnly(new Set(paths));
    const expiresAt =
      Math.max(paths.length, batches) <= SMALL_PROJECT ? 0 : performance.now() + REST_FACTOR * cost;
    this.#listing = {
      paths,
      known: new Set(paths.slice(0, evidenceCount)),
      isComplete,
      request: this.#request,
      expiresAt,
    };
    this.#orders.clear();
    return this.#listing;
  }

  #keepOnly(paths: ReadonlySet<string>): void {
    for (const path of this.#entries.keys()) if (!paths.has(path)) this.#entries.delete(path);
  }

  #openPaths(): string[] {
    return [...this.#files.openTexts.keys()].filter((path) => !this.#files.isLibrary(path)).sort();
  }

  /** The same files whether or not the whole of a huge tree has been listed, so that answers are the same too. */
  #nearestTo(path: string): readonly Indexed[] {
    const { paths, known, isComplete } = this.#listing ?? finish(this.#list(limits.evidenceBatches + 1));
    const order = this.#orders.get(dirname(path));
    if (order) return order;
    const isCutShort = !isComplete || known.size < paths.length;
    const candidates = isCutShort ? new Set([...known, ...this.#siblings(path)]) : known;
    const byDistance: string[][] = [];
    for (const other of candidates) {
      const shared = sharedFolders(path, other);
      byDistance[shared] ??= [];
      byDistance[shared].push(other);
    }
    const entries = byDistance
      .reverse()
      .flat()
      .slice(0, limits.evidenceFiles)
      .map((each) => this.#entry(each));
    if (this.#orders.size >= KEPT_ORDERS) this.#orders.clear();
    this.#orders.set(dirname(path), entries);
    return entries;
  }

  #siblings(path: string): string[] {
    const folder = dirname(path);
    return [...(this.#files.folder(folder)?.keys() ?? [])]
      .filter((name) => name.endsWith(".py"))
      .sort()
      .map((name) => join(folder, name));
  }

  #entry(path: string): Indexed {
    let entry = this.#entries.get(path);
    if (!entry) {
      entry = { path, version: undefined, filter: undefined, checked: undefined };
      this.#entries.set(path, entry);
    }
    return entry;
  }

  #filterOf(entry: Indexed): WordFilter | undefined {
    const open = this.#files.openTexts.get(entry.path);
    const isChecked =
      entry.checked !== undefined && entry.checked === this.#listing && typeof entry.version !== "string";
    if (open === undefined && isChecked) return entry.filter;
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
