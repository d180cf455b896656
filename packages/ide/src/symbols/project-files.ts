import { diskHost, type Host, type ProgramOptions } from "@pylair/inference";
import type { Progress } from "../data.ts";
import type { SummarizedFile } from "./search.ts";
import { summarize } from "./summary.ts";

interface Entry extends SummarizedFile {
  /** The file's stamp, or for an open file its text. */
  readonly version: number | string;
}

/** A project of no more files than this is compared with the disk for every search. */
const SMALL_PROJECT = 300;
/** Otherwise the next look is due once this many times the cost of the last has passed. */
const REST_FACTOR = 20;
const MIN_REST_MS = 400;

/** A summary of each of the project's files, with open documents laid over the disk. */
export class ProjectFiles {
  readonly #host: Host;
  readonly #listFiles: NonNullable<ProgramOptions["listProjectFiles"]>;
  readonly #isOwn: (path: string) => boolean;
  readonly #openTexts = new Map<string, string>();
  readonly #entries = new Map<string, Entry>();
  /** Files that were edited, opened or closed since they were last summarized. */
  readonly #touched = new Set<string>();
  #listed: ReadonlySet<string> = new Set();
  #staleAt = 0;

  #changes = 0;
  isBuilt = false;

  constructor({ host = diskHost, listProjectFiles = () => [], searchPaths = [] }: ProgramOptions) {
    this.#host = host;
    this.#listFiles = listProjectFiles;
    const deepestFirst = searchPaths.toSorted((a, b) => b.path.length - a.path.length);
    this.#isOwn = (path) =>
      (deepestFirst.find((root) => path.startsWith(`${root.path}/`))?.kind ?? "project") === "project";
  }

  setOpenText(path: string, text: string | undefined): void {
    if (!this.#isOwn(path)) return;
    // A file that was saved under a new name is not listed yet.
    if (text === undefined && !this.#listed.has(path)) this.expire();
    if (text === undefined) this.#openTexts.delete(path);
    else this.#openTexts.set(path, text);
    this.#touched.add(path);
  }

  /** Notes a change on disk. Without a path, or for one that is new, the files are listed again. */
  expire(path?: string): void {
    if (path !== undefined && this.#listed.has(path)) {
      this.#touched.add(path);
    } else {
      this.#staleAt = 0;
      this.#changes++;
    }
  }

  get size(): number {
    return this.#entries.size;
  }

  get isStale(): boolean {
    return this.#listed.size <= SMALL_PROJECT || this.isOverdue;
  }

  get isOverdue(): boolean {
    return performance.now() >= this.#staleAt;
  }

  /** Compares every file with the disk. Two of these may run side by side, and one may be dropped halfway. */
  *update(except?: string): Generator<Progress, void> {
    const changes = this.#changes;
    const listed = new Set<string>();
    let cost = 0;
    let resumed = performance.now();
    for (const step of this.#listFiles()) {
      for (const path of [step].flat()) listed.add(path);
      cost += performance.now() - resumed;
      yield { done: 0, total: listed.size };
      resumed = performance.now();
    }
    cost += performance.now() - resumed;
    this.#listed = listed;
    for (const path of this.#entries.keys()) if (!listed.has(path)) this.refresh(path);
    let done = 0;
    for (const path of listed) {
      resumed = performance.now();
      if (path === except || !this.refresh(path)) cost += performance.now() - resumed;
      yield { done: ++done, total: listed.size };
    }
    this.isBuilt = true;

    if (changes === this.#changes)
      this.#staleAt = performance.now() + Math.max(REST_FACTOR * cost, MIN_REST_MS);
  }

  /** Brings one file up to date, and says whether that changed anything. */
  refresh(path: string): boolean {
    this.#touched.delete(path);
    const open = this.#openTexts.get(path);
    const version = open ?? (this.#listed.has(path) ? this.#host.stamp(path) : undefined);
    if (version === this.#entries.get(path)?.version) return false;
    const text = version === undefined ? undefined : (open ?? this.#host.readFile(path));
    if (version === undefined || text === undefined) return this.#entries.delete(path);
    this.#entries.set(path, { path, version, summary: summarize(path, text) });
    return true;
  }

  /** The summaries, with all edits in them but those of `except`, which changes at each keystroke. */
  current(except?: string): SummarizedFile[] {
    for (const path of this.#touched) if (path !== except) this.refresh(path);
    return [...this.#entries.values()];
  }
}
