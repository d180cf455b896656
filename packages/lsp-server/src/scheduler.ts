/** Shares the one thread between keystrokes, long requests and work that nobody has asked for. */

/** Most searches end within their first slice, before any edit can come between. */
const FIRST_SLICE_MS = 30;
/** The longest that a keystroke waits for other work, give or take one step of it. */
const SLICE_MS = 1;
/** While the user waits for a search, routine work gets one slice in this long. */
const GIVE_WAY_MS = 20;
/** Typing has paused after this long. */
export const PAUSE_MS = 100;

export type Steps<Result, Step = unknown> = Generator<Step, Result, undefined>;

export interface RunOptions<Step> {
  readonly signal: AbortSignal;
  /** For a request that an editor sends by itself after each edit, with a keystroke close behind. */
  readonly isRoutine?: boolean;
  /** Hears the last step of each slice. */
  readonly onStep?: (step: Step) => void;
}

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Rejects with the signal's reason as soon as that is aborted. */
export function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return within(ms, new Promise<void>(() => {}), signal);
}

/** The promise's value, or undefined if it takes longer than `ms`. Its work goes on either way. */
export function within<T>(ms: number, promise: Promise<T>, signal: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    // First, so that a failure of the work is heard even if nobody waits for it any more.
    promise.catch(() => {});
    signal.throwIfAborted();
    const end = <V>(settle: (value: V) => void, value: V): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", abort);
      settle(value);
    };
    const abort = (): void => end(reject, signal.reason);
    const timer = setTimeout(() => end(resolve, undefined), ms);
    signal.addEventListener("abort", abort);
    promise.then(
      (value) => end(resolve, value),
      (error: unknown) => end(reject, error),
    );
  });
}

export class Scheduler {
  readonly #isBusy: () => boolean;
  #typedAt = performance.now();
  /** Several runs take turns, so that a keystroke waits for one slice and not for one of each. */
  #lastTurn: Promise<void> = Promise.resolve();
  /** How many runs that are not routine are under way. */
  #awaited = 0;

  /** `isBusy` tells whether the client's messages are waiting. */
  constructor(isBusy: () => boolean) {
    this.#isBusy = isBusy;
  }

  /** Puts off all background work. */
  noteTyping(): void {
    this.#typedAt = performance.now();
  }

  /** Resolves once nothing has been typed for `ms`. */
  async pause(ms: number, signal: AbortSignal): Promise<void> {
    do {
      const left = this.#typedAt + ms - performance.now();
      if (left > 0) await sleep(left, signal);
      // Timers run before input is read, and a keystroke may be waiting there.
      await this.#turn();
      signal.throwIfAborted();
    } while (performance.now() - this.#typedAt < ms);
  }

  /** Runs the steps of a request. It begins at once, and lets other messages in between its slices. */
  async run<Result, Step>(steps: Steps<Result, Step>, options: RunOptions<Step>): Promise<Result> {
    const weight = options.isRoutine ? 0 : 1;
    this.#awaited += weight;
    try {
      for (let ms = options.isRoutine ? SLICE_MS : FIRST_SLICE_MS; ; ms = SLICE_MS) {
        const last = slice(steps, ms, options);
        if (last.done) return last.value;
        if (options.isRoutine && this.#awaited > 0) await sleep(GIVE_WAY_MS, options.signal);
        await this.#turn();
      }
    } finally {
      this.#awaited -= weight;
    }
  }

  /** Runs steps only while nothing is being typed. */
  async runInBackground<Result, Step>(
    steps: Steps<Result, Step>,
    options: RunOptions<Step>,
  ): Promise<Result> {
    for (;;) {
      await this.pause(PAUSE_MS, options.signal);
      const last = slice(steps, SLICE_MS, options);
      if (last.done) return last.value;
    }
  }

  #turn(): Promise<void> {
    this.#lastTurn = this.#lastTurn.then(async () => {
      do await nextTurn();
      while (this.#isBusy());
    });
    return this.#lastTurn;
  }
}

function slice<Result, Step>(
  steps: Steps<Result, Step>,
  ms: number,
  { signal, onStep }: RunOptions<Step>,
): IteratorResult<Step, Result> {
  signal.throwIfAborted();
  const deadline = performance.now() + ms;
  let last = steps.next();
  while (!last.done && performance.now() < deadline) last = steps.next();
  if (!last.done) onStep?.(last.value);
  return last;
}
