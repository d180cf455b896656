/** Lets a few tasks of each kind run at once, so that opening fifty files does not start fifty processes. */
export class Turns {
  readonly #limit: number;
  readonly #kinds = new Map<string, { running: number; waiting: (() => void)[] }>();

  constructor(limit: number) {
    this.#limit = limit;
  }

  async take<T>(kind: string, task: () => Promise<T>): Promise<T> {
    const state = this.#kinds.get(kind) ?? { running: 0, waiting: [] };
    this.#kinds.set(kind, state);
    if (state.running < this.#limit) state.running++;
    else await new Promise<void>((resume) => state.waiting.push(resume));
    try {
      return await task();
    } finally {
      const next = state.waiting.shift();
      if (next) next();
      else state.running--;
    }
  }
}
