import { dirname, join, sep } from "node:path";
import { limits } from "../limits.ts";
import type { FileStore } from "./file-store.ts";
import { NameIndex } from "./name-index.ts";
import type { Listing, Progress, ProjectListing } from "./project-listing.ts";
import { type Usage, WordFilter } from "./word-filter.ts";

interface Indexed {
  readonly path: string;
  /** The file's stamp, or for an open file its text. */
  version: number | string | undefined;
  filter: WordFilter | undefined;
  /** The listing for which the version was last compared with the disk. */
  checked: Listing | undefined;
  /** The filter of the text that the index of names has seen. */
  named?: WordFilter | undefined;
}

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
  readonly #project: ProjectListing;
  readonly #entries = new Map<string, Indexed>();
  /** The listing that this request sees. */
  #listing: Listing | undefined;
  /** Whether it is complete and was made for this request. */
  #isFresh = false;
  /** The files in order of distance from each folder, for the current listing. */
  readonly #orders = new Map<string, readonly Indexed[]>();
  readonly #names = new NameIndex();
  #namedListing: Listing | undefined;
  #namedPaths: ReadonlySet<string> = new Set();

  constructor(files: FileStore, project: ProjectListing) {
    this.#files = files;
    this.#project = project;
  }

  beginRequest(): void {
    this.#isFresh = false;
    this.#adopt(this.#project.recent);
  }

  /** Lists one folder or reads one file at each step, so that the work can be done between requests. */
  *update(): Generator<Progress> {
    const { paths } = yield* this.#list();
    let done = 0;
    for (const path of paths) {
      this.#filterOf(this.#entry(path));
      yield { done: ++done, total: paths.size };
    }
  }

  /**
   * The names in the project, by a recent listing, one file at each step. Undefined if there are too many files.
   * With `mayBeOld`, a project that takes time to list is taken as it was the last time, but for its open files.
   */
  *names(mayBeOld: boolean): Generator<unknown, NameIndex | undefined> {
    const last = this.#namedListing;
    if (mayBeOld && !this.#listing?.isComplete && last && last.paths.size > limits.relistedFiles)
      this.#adopt(last);
    const listing = this.#listing?.isComplete ? this.#listing : yield* this.#list(limits.surveyedFiles);
    if (!listing.isComplete || listing.paths.size > limits.surveyedFiles) return undefined;
    const paths = new Set([...listing.paths, ...this.#openPaths()]);
    for (const path of this.#namedPaths) {
      if (paths.has(path)) continue;
      this.#names.set(path, undefined);
      this.#entries.delete(path);
    }
    this.#namedPaths = paths;
    this.#namedListing = listing;
    for (const path of paths) {
      const entry = this.#entry(path);
      const isChecked = entry.checked === listing;
      if (this.#filterOf(entry) !== entry.named) {
        this.#names.set(path, this.#files.openTexts.get(path) ?? this.#files.host.readFile(path));
        entry.named = entry.filter;
      } else if (isChecked) continue;
      yield;
    }
    return this.#names;
  }

  /** Every file that may use `word` in this way, as the disk is now. */
  all(word: string, usage: Usage): string[] {
    if (!this.#isFresh) finish(this.#list());
    return this.every(word, usage);
  }

  /** The same by a recent listing, which in a large project may be some seconds behind the disk. */
  every(word: string, usage: Usage): string[] {
    const { paths } = this.#listing?.isComplete ? this.#listing : finish(this.#list());
    const keys = [WordFilter.keyOf(word, usage)];
    const candidates = [...paths, ...this.#openPaths().filter((path) => !paths.has(path))];
    return candidates.filter((path) => this.#filterOf(this.#entry(path))?.hasAll(keys)).sort();
  }

  /** The other files that may use all of `words` in this way, nearest to `path` first. */
  *near(path: string, words: readonly string[], usage: Usage): Generator<string> {
    const keys = words.map((word) => WordFilter.keyOf(word, usage));
    const listed = this.#nearestTo(path);
    const unlisted = this.#openPaths().filter((open) => !this.#listing?.evidence.has(open));
    for (const entries of [unlisted.map((open) => this.#entry(open)), listed]) {
      for (const entry of entries) {
        if (entry.path !== path && this.#filterOf(entry)?.hasAll(keys)) yield entry.path;
      }
    }
  }

  *#list(maxBatches?: number): Generator<Progress, Listing> {
    const listing = yield* this.#project.list(maxBatches);
    if (listing.isComplete && this.#entries.size > 2 * listing.paths.size)
      for (const path of this.#entries.keys()) if (!listing.paths.has(path)) this.#entries.delete(path);
    this.#adopt(listing);
    this.#isFresh = listing.isComplete;
    return listing;
  }

  #adopt(listing: Listing | undefined): void {
    if (listing !== this.#listing) this.#orders.clear();
    this.#listing = listing;
  }

  #openPaths(): string[] {
    return [...this.#files.openTexts.keys()].filter((path) => !this.#files.isLibrary(path)).sort();
  }

  /** The same files whether or not the whole of a huge tree has been listed, so that answers are the same too. */
  #nearestTo(path: string): readonly Indexed[] {
    const { paths, evidence, isComplete } = this.#listing ?? finish(this.#list(limits.evidenceBatches + 1));
    const order = this.#orders.get(dirname(path));
    if (order) return order;
    const isCutShort = !isComplete || evidence.size < paths.size;
    const candidates = isCutShort ? new Set([...evidence, ...this.#siblings(path)]) : evidence;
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
      .map((other) => this.#entry(other));
    if (this.#orders.size >= limits.keptOrders) this.#orders.clear();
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
