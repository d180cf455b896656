import { type Progress, SymbolIndex } from "@pylair/ide";
import { Program, type ProgramOptions } from "@pylair/inference";
import { ProgressBar } from "../progress.ts";
import type { Steps } from "../scheduler.ts";
import type { Services } from "../services.ts";
import { indexStore } from "./index-store.ts";

/** Indexing begins once the editor has been left alone this long. */
const INDEX_PAUSE_MS = 1000;

/** A larger tree is more likely a folder of many things than a project, and is read only when a request needs it. */
const MAX_INDEXED_FILES = 50_000;

type Part = "project" | "libraries";

/** All that is known about the code of one project in one environment. */
export class Engine {
  readonly program: Program;
  readonly symbols: SymbolIndex;
  readonly #services: Services;
  readonly #stop = new AbortController();
  readonly #underWay = new Set<Part>();
  #wasIndexed = false;

  constructor(services: Services, options: ProgramOptions) {
    this.#services = services;
    this.program = new Program(options);
    this.symbols = new SymbolIndex(options, indexStore(services, options));
  }

  /** Lays the editor's text over a file, or with undefined lifts it. */
  show(path: string, text: string | undefined): void {
    for (const reader of [this.program, this.symbols]) {
      if (text === undefined) reader.close(path);
      else reader.open(path, text);
    }
  }

  /** Reads the project ahead of need, once. Answers are the same without it, only slower. */
  indexLater(): void {
    if (this.#wasIndexed) return;
    this.#wasIndexed = true;
    const steps = halves(this.program.index(), this.symbols.update());
    this.#start("project", steps, { title: "Indexing", pauseMs: INDEX_PAUSE_MS });
  }

  /** Call this after work that may have looked for a name to import. */
  indexImportsIfWanted(): void {
    const { symbols } = this;
    if (symbols.wantsUpdate) this.#start("project", symbols.update(), {});
    if (symbols.wantsLibraries)
      this.#start("libraries", symbols.updateLibraries(), { title: "Indexing libraries" });
  }

  dispose(): void {
    this.#stop.abort();
  }

  /** Without a title it shows no progress. */
  #start(
    part: Part,
    steps: Steps<unknown, Progress>,
    { title, pauseMs = 0 }: { title?: string; pauseMs?: number },
  ): void {
    if (this.#underWay.has(part)) return;
    this.#underWay.add(part);
    const { log, scheduler } = this.#services;
    const { signal } = this.#stop;
    log.guard("indexing", async () => {
      await scheduler.pause(pauseMs, signal);
      const bar = title === undefined ? undefined : ProgressBar.create(this.#services, title);
      await scheduler.runInBackground(steps, { signal, onStep: bar?.report }).finally(() => bar?.end());
      // Not after a failure, which would only come again at every keystroke.
      this.#underWay.delete(part);
    });
  }
}

/** Two passes over the same files, counted as one. */
function* halves(first: Iterable<Progress>, second: Iterable<Progress>): Steps<void, Progress> {
  for (const { done, total } of first) {
    if (total > MAX_INDEXED_FILES) return;
    yield { done: done >> 1, total };
  }
  for (const { done, total } of second) yield { done: (total + done) >> 1, total };
}
