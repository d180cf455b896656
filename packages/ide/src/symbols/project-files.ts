import { diskHost, type Host, type Listing, type ProgramOptions, ProjectListing } from "@pylair/inference";
import type { Progress } from "../data.ts";
import type { SummarizedFile } from "./search.ts";
import { summarize } from "./summary.ts";

interface VersionedSummary extends SummarizedFile {
  /** The file's stamp, or for an open file its text. */
  readonly version: number | string;
}

/** A summary of each of the project's files, with open documents laid over the disk. */
export class ProjectFiles {
  readonly #host: Host;
  readonly #project: ProjectListing;
  readonly #isOwn: (path: string) => boolean;
  readonly #openTexts = new Map<string, string>();
  readonly #entries = new Map<string, VersionedSummary>();
  /** Files that were edited, opened or closed since they were last summarized. */
  readonly #touched = new Set<string>();
  #listed: ReadonlySet<string> = new Set();
  /** The last listing whose files were all compared with the disk. */
  #compared: Listing | undefined;

  constructor(options: ProgramOptions) {
    const { host = diskHost, searchPaths = [] } = options;
    this.#host = host;
    this.#project = ProjectListing.of(options);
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
    if (path !== undefined && this.#listed.has(path)) this.#touched.add(path);
    else this.#project.expire();
  }

  get isBuilt(): boolean {
    return this.#compared !== undefined;
  }

  get size(): number {
    return this.#entries.size;
  }

  /** Whether the project is due to be listed again, or has been since its files were compared with the disk. */
  get isStale(): boolean {
    return this.#compared === undefined || this.#compared !== this.#project.recent;
  }

  /** Compares every file with the disk. Two of these may run side by side, and one may be dropped halfway. */
  *update(except?: string, maxFiles = Number.POSITIVE_INFINITY): Generator<Progress, void> {
    const { recent } = this.#project;
    const listing =
      recent?.isComplete && recent !== this.#compared ? recent : yield* this.#project.list(maxFiles);
    const { paths } = listing;
    if (!listing.isComplete || paths.size > maxFiles) return;
    this.#listed = paths;
    for (const path of this.#entries.keys()) if (!paths.has(path)) this.refresh(path);
    let done = 0;
    for (const path of paths) {
      if (path !== except) this.refresh(path);
      yield { done: ++done, total: paths.size };
    }
    this.#compared = listing;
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
