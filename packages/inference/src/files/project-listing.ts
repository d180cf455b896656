import type { ProgramOptions } from "../host.ts";
import { limits } from "../limits.ts";

export interface Progress {
  readonly done: number;
  /** Zero while the files are still being listed. */
  readonly total: number;
}

/** One look at the project's folders. What was read from a file holds until the next, so compare these by identity. */
export interface Listing {
  readonly paths: ReadonlySet<string>;
  /** Those that came within `limits.evidenceBatches`. */
  readonly evidence: ReadonlySet<string>;
  readonly isComplete: boolean;
}

type ListFiles = NonNullable<ProgramOptions["listProjectFiles"]>;

/** A listing serves until this many times its cost has passed, so listing takes a small share of the time. */
const REST_FACTOR = 100;
/** A project with no more files and folders than this is listed for every request. */
const SMALL_PROJECT = 50;

const shared = new WeakMap<ListFiles, ProjectListing>();

/** Which files the project has, and when that was last looked at. */
export class ProjectListing {
  readonly #listFiles: ListFiles;
  #latest: Listing | undefined;
  #staleAt = 0;
  #changes = 0;

  /** All that are given the same `listProjectFiles` share one. */
  static of({ listProjectFiles = () => [] }: ProgramOptions): ProjectListing {
    const listing = shared.get(listProjectFiles) ?? new ProjectListing(listProjectFiles);
    shared.set(listProjectFiles, listing);
    return listing;
  }

  private constructor(listFiles: ListFiles) {
    this.#listFiles = listFiles;
  }

  /** The last listing, unless it is time for another. */
  get recent(): Listing | undefined {
    return performance.now() < this.#staleAt ? this.#latest : undefined;
  }

  /** Reports that a file may have come or gone. */
  expire(): void {
    this.#staleAt = 0;
    this.#changes++;
  }

  /** Lists one folder at each step. Two of these may run side by side, and one may be dropped halfway. */
  *list(maxBatches = Number.POSITIVE_INFINITY): Generator<Progress, Listing> {
    const changes = this.#changes;
    const paths = new Set<string>();
    let evidence = paths;
    let batches = 0;
    let cost = 0;
    let resumedAt = performance.now();
    for (const batch of this.#listFiles()) {
      if (batches++ === limits.evidenceBatches) evidence = new Set(paths);
      for (const path of typeof batch === "string" ? [batch] : batch) paths.add(path);
      if (batches >= maxBatches) break;
      cost += performance.now() - resumedAt;
      yield { done: 0, total: 0 };
      resumedAt = performance.now();
    }
    const isLasting = changes === this.#changes && Math.max(paths.size, batches) > SMALL_PROJECT;
    this.#staleAt = isLasting ? performance.now() + REST_FACTOR * (cost + performance.now() - resumedAt) : 0;
    this.#latest = { paths, evidence, isComplete: batches < maxBatches };
    return this.#latest;
  }
}
