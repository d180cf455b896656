import { Session } from "node:inspector";

/** V8's own block counters, as a fuzzer's feedback. */
export class Coverage {
  readonly #session = new Session();
  readonly #files: RegExp;

  constructor(files: RegExp) {
    this.#files = files;
    this.#session.connect();
    this.#session.post("Profiler.enable");
    this.#session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  }

  /** The blocks that have run since the last call. */
  take(): string[] {
    const blocks: string[] = [];
    // A session on its own thread answers before `post` returns.
    this.#session.post("Profiler.takePreciseCoverage", (error, coverage) => {
      if (error) throw error;
      for (const { url, scriptId, functions } of coverage.result) {
        if (!this.#files.test(url)) continue;
        for (const { count, startOffset, endOffset } of functions.flatMap(({ ranges }) => ranges)) {
          if (count > 0) blocks.push(`${scriptId}:${startOffset}:${endOffset}`);
        }
      }
    });
    return blocks;
  }
}
