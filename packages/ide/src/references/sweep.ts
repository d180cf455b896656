import type { Analysis, AnalysisOptions, Program, SourceFile } from "@pylair/inference";
import type { Progress } from "../data.ts";

/** Work over many files. It yields between them, so that the caller can slice or drop it. */
export type Work<T> = Generator<Progress, T>;

/** An analysis keeps all that it works out, so it is replaced after this many files. */
const FILES_PER_ANALYSIS = 300;

/** A walk over many files with flat memory. Hold no declaration from one file to the next. */
export class Sweep {
  readonly #program: Program;
  readonly #options: AnalysisOptions;
  analysis: Analysis;
  #visited = 0;

  constructor(program: Program, options: AnalysisOptions = {}) {
    this.#program = program;
    this.#options = options;
    this.analysis = program.analyze(options);
  }

  refresh(): void {
    this.analysis = this.#program.analyze(this.#options);
  }

  /** Brings the index of words up to date, which the first question would otherwise do in one long step. */
  *index(): Work<void> {
    yield* this.#program.index();
  }

  *files(paths: Iterable<string>, visit: (file: SourceFile) => void): Work<void> {
    const list = [...new Set(paths)];
    // Links may give one file several paths.
    const seen = new Set<string>();
    for (const [index, path] of list.entries()) {
      if (++this.#visited % FILES_PER_ANALYSIS === 0) this.refresh();
      const file = this.analysis.file(path);
      if (file && !seen.has(file.path)) visit(file);
      seen.add(file?.path ?? path);
      yield { done: index + 1, total: list.length };
    }
  }
}
