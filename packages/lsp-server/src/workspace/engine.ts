import { type Progress, SymbolIndex } from "@pylair/ide";
import { diskHost, Program, type ProgramOptions } from "@pylair/inference";
import { ProgressBar } from "../progress.ts";
import type { Steps } from "../scheduler.ts";
import type { Services } from "../services.ts";

/** Indexing begins once the editor has been left alone this long. */
const INDEX_PAUSE_MS = 1000;

/** What some work read from the disk: the stamp of each path. */
export type Stamps = ReadonlyMap<string, number | undefined>;

/** All that is known about the code of one project in one environment. */
export class Engine {
  readonly program: Program;
  readonly symbols: SymbolIndex;
  readonly #services: Services;
  readonly #stop = new AbortController();
  readonly #begun = new Set<string>();
  #stamps: Map<string, number | undefined> | undefined;

  constructor(services: Services, given: ProgramOptions) {
    const stamp = (path: string): number | undefined => {
      const value = diskHost.stamp(path);
      this.#stamps?.set(path, value);
      return value;
    };
    const options = { ...given, host: { ...diskHost, stamp } };
    this.#services = services;
    this.program = new Program(options);
    this.symbols = new SymbolIndex(options);
  }

  /** Lays the editor's text over a file, or with undefined lifts it. */
  show(path: string, text: string | undefined): void {
    for (const reader of [this.program, this.symbols]) {
      if (text === undefined) reader.close(path);
      else reader.open(path, text);
    }
  }

  /** Also gives the files and folders that the result depends on. */
  watching<T>(work: () => T): { result: T; stamps: Stamps } {
    const stamps = new Map<string, number | undefined>();
    this.#stamps = stamps;
    try {
      return { result: work(), stamps };
    } finally {
      this.#stamps = undefined;
    }
  }

  /** Reads the project ahead of need. Answers are the same without it, only slower. */
  indexLater(): void {
    this.#runOnce("Indexing", INDEX_PAUSE_MS, () => halves(this.program.index(), this.symbols.update()));
  }

  /** Call this after work that may have looked for a name to import. */
  indexLibrariesIfWanted(): void {
    if (this.symbols.wantsLibraries)
      this.#runOnce("Indexing libraries", 0, () => this.symbols.updateLibraries());
  }

  dispose(): void {
    this.#stop.abort();
  }

  #runOnce(title: string, pauseMs: number, begin: () => Steps<unknown, Progress>): void {
    if (this.#begun.has(title)) return;
    this.#begun.add(title);
    const { log, scheduler } = this.#services;
    const { signal } = this.#stop;
    log.guard(title, async () => {
      await scheduler.pause(pauseMs, signal);
      const bar = ProgressBar.create(this.#services, title);
      await scheduler.runInBackground(begin(), { signal, onStep: bar.report }).finally(() => bar.end());
    });
  }
}

/** Two passes over the same files, counted as one. */
function* halves(first: Iterable<Progress>, second: Iterable<Progress>): Steps<void, Progress> {
  for (const { done, total } of first) yield { done: done >> 1, total };
  for (const { done, total } of second) yield { done: (total + done) >> 1, total };
}
