import { stdlibStubs, thirdPartyStubs } from "@pylair/typeshed";
import { Analysis, type AnalysisOptions } from "./analysis.ts";
import { diskHost } from "./disk-host.ts";
import { Evaluator } from "./evaluator.ts";
import { FileStore } from "./files/file-store.ts";
import { type Progress, ProjectListing } from "./files/project-listing.ts";
import { WordIndex } from "./files/word-index.ts";
import type { ProgramOptions, SearchPath } from "./host.ts";
import { Resolver } from "./modules/resolver.ts";

const NEWEST_MINOR = 14;
/** Installing or removing a package is noticed at once. Editing one in place is noticed within this long. */
const LIBRARY_CHECK_INTERVAL_MS = 5000;

/** One project in one Python environment. It lives as long as the editor has the project open. */
export class Program {
  readonly #files: FileStore;
  readonly #words: WordIndex;
  readonly #evaluator: Evaluator;
  #librariesCheckedAt = performance.now();

  constructor(options: ProgramOptions = {}) {
    const minor = options.pythonMinor ?? NEWEST_MINOR;
    const stubs = [stdlibStubs, thirdPartyStubs].map((path): SearchPath => ({ path, kind: "library" }));
    const target = { minor, platform: options.platform ?? process.platform };
    const roots = [...(options.searchPaths ?? []), ...stubs];
    this.#files = new FileStore(options.host ?? diskHost, roots, target, options.sourcePackages ?? []);
    this.#words = new WordIndex(this.#files, ProjectListing.of(options));
    this.#evaluator = new Evaluator(this.#files, new Resolver(this.#files, options, minor), this.#words);
  }

  /** Lays an editor's text over the file at this absolute path, which need not exist. */
  open(path: string, text: string): void {
    if (this.#files.setOpenText(path, text)) this.forgetLibraries();
  }

  close(path: string): void {
    if (this.#files.setOpenText(path, undefined)) this.forgetLibraries();
  }

  /** Drops all that was learned about installed packages and the standard library. */
  forgetLibraries(): void {
    this.#files.forgetLibraries();
    this.#evaluator.forgetLibraries();
  }

  /** Reads the project's files ahead of need, one at each step. Answers are the same without it, only slower. */
  index(): Generator<Progress> {
    return this.#words.update();
  }

  /** Does some work, and adds each folder and project file that it reads to `reads`, with its stamp. */
  noteReads<T>(reads: Map<string, number | undefined>, work: () => T): T {
    this.#files.reads = reads;
    try {
      return work();
    } finally {
      this.#files.reads = undefined;
    }
  }

  /** Begins a request, which sees the files as they are now. Use each `Analysis` for one request only. */
  analyze(options: AnalysisOptions = {}): Analysis {
    const isDue = performance.now() - this.#librariesCheckedAt > LIBRARY_CHECK_INTERVAL_MS;
    if (isDue) this.#librariesCheckedAt = performance.now();
    if (this.#files.haveLibrariesChanged(isDue)) this.forgetLibraries();
    this.#files.beginRequest();
    this.#words.beginRequest();
    return new Analysis(this.#evaluator, options);
  }
}
