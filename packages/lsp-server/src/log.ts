import { ResponseError } from "./rpc/errors.ts";

export interface LogOptions {
  /** Takes each line of the log, with its line break. By default they go to standard error. */
  readonly log?: (line: string) => void;
  /** 0 logs warnings and errors, 1 also projects and connections, 2 also every message. */
  readonly verbosity?: number;
}

export class Log {
  readonly #write: (line: string) => void;
  readonly #verbosity: number;

  constructor({ log, verbosity = 0 }: LogOptions) {
    this.#write = log ?? ((line) => process.stderr.write(line));
    this.#verbosity = verbosity;
  }

  warn(message: string): void {
    this.#line("warning", message);
  }

  info(message: string): void {
    if (this.#verbosity >= 1) this.#line("info", message);
  }

  debug(message: string): void {
    if (this.#verbosity >= 2) this.#line("debug", message);
  }

  failure(what: string, error: unknown): void {
    if (error instanceof ResponseError) this.warn(`${what}: ${error.message}`);
    else this.#line("error", `${what} failed: ${error instanceof Error ? error.stack : String(error)}`);
  }

  /** Runs work that nobody waits for, so that its failure is logged and ends nothing else. */
  guard(what: string, work: () => unknown): void {
    const report = (error: unknown): void => {
      if (!(error instanceof Error && error.name === "AbortError")) this.failure(what, error);
    };
    try {
      const result = work();
      if (result instanceof Promise) result.catch(report);
    } catch (error) {
      report(error);
    }
  }

  #line(level: string, message: string): void {
    this.#write(`${new Date().toISOString()} ${level}: ${message}\n`);
  }
}
