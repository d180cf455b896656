import type { Formatter } from "@pylair/formatter";
import type { Linters } from "@pylair/linters";
import type { Services } from "./services.ts";

/** The linters and the formatter. Not even their code is loaded before they are used. */
export class Tools {
  readonly #services: Services;
  #linters: Linters | undefined;
  #formatter: Formatter | undefined;

  constructor(services: Services) {
    this.#services = services;
  }

  async linters(): Promise<Linters> {
    const { Linters } = await import("@pylair/linters");
    this.#linters ??= new Linters(this.#runnerOptions());
    return this.#linters;
  }

  async formatter(): Promise<Formatter> {
    const { Formatter } = await import("@pylair/formatter");
    this.#formatter ??= new Formatter(this.#runnerOptions());
    return this.#formatter;
  }

  /** Ends their processes. They start afresh when they are next used. */
  stop(): void {
    this.#linters?.dispose();
    this.#formatter?.dispose();
    this.#linters = undefined;
    this.#formatter = undefined;
  }

  #runnerOptions(): { onNotice(message: string): void } {
    const { signal, notices } = this.#services;
    signal.throwIfAborted();
    return { onNotice: (message) => notices.sayOnce(message) };
  }
}
