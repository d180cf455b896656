import { RunError } from "./run-error.ts";
import { type RequestOptions, Worker, type WorkerProgram } from "./worker.ts";

export interface PoolOptions {
  /** How many workers may run one program at once. One by default. */
  readonly concurrency?: number;
  /** A worker ends after this long without a request. Five minutes by default. */
  readonly idleMs?: number;
  /** A worker is replaced once it has outgrown both this and twice its size after its first request. */
  readonly maxMemoryBytes?: number;
}

interface Job {
  readonly key: string;
  readonly program: WorkerProgram;
  readonly request: unknown;
  readonly options: RequestOptions;
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
}

interface Slot {
  readonly key: string;
  readonly worker: Worker;
  firstMemory?: number;
  idleTimer?: NodeJS.Timeout;
}

const DEFAULT_IDLE_MS = 5 * 60_000;
const DEFAULT_MAX_MEMORY_BYTES = 400 * 2 ** 20;
/** Each project and config has workers of its own, so a long session would otherwise pile them up. */
const MAX_IDLE_WORKERS = 4;

/** Warm workers, started on first use. Each program has its own queue, so a slow one delays no other. */
export class WorkerPool {
  readonly #options: Required<PoolOptions>;
  #queue: Job[] = [];
  /** Least recently used first. */
  readonly #idle = new Set<Slot>();
  readonly #busy = new Set<Slot>();
  #isDisposed = false;

  constructor(options: PoolOptions = {}) {
    const { concurrency = 1, idleMs = DEFAULT_IDLE_MS, maxMemoryBytes = DEFAULT_MAX_MEMORY_BYTES } = options;
    this.#options = { concurrency, idleMs, maxMemoryBytes };
  }

  /**
   * Aborting rejects at once and drops a request that still waits. One that has begun runs to its end
   * unheard, since killing the worker would cost the next request its warmth.
   */
  request(program: WorkerProgram, request: unknown, options: RequestOptions = {}): Promise<unknown> {
    const { signal } = options;
    const key = JSON.stringify([program.command, program.args, program.cwd, program.identity]);
    let abort = (): void => {};
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const job = { key, program, request, options, resolve, reject };
      abort = () => {
        this.#queue = this.#queue.filter((waiting) => waiting !== job);
        reject(signal?.reason);
      };
      signal?.addEventListener("abort", abort);
      this.#queue.push(job);
      this.#advance();
    }).finally(() => signal?.removeEventListener("abort", abort));
  }

  /** Ends every worker. Requests that are under way or made later are rejected. */
  dispose(): void {
    this.#isDisposed = true;
    for (const slot of [...this.#idle, ...this.#busy]) this.#retire(slot);
    this.#advance();
  }

  #advance(): void {
    for (const job of this.#queue.splice(0)) {
      const running = [...this.#busy].filter((slot) => slot.key === job.key).length;
      if (this.#isDisposed) job.reject(new RunError("crash", `${job.program.name} was stopped`));
      else if (running >= this.#options.concurrency) this.#queue.push(job);
      else this.#run(job).catch(job.reject);
    }
  }

  async #run(job: Job): Promise<void> {
    const slot = this.#take(job);
    try {
      const { result, stale, memory = 0 } = await slot.worker.ask(job.request, job.options);
      if (stale) {
        this.#retire(slot);
        this.#queue.unshift(job);
        return;
      }
      slot.firstMemory ??= memory;
      const isOutgrown = memory > Math.max(this.#options.maxMemoryBytes, 2 * slot.firstMemory);
      if (isOutgrown || job.options.isLast) slot.worker.stop();
      job.resolve(result);
    } finally {
      this.#release(slot);
    }
  }

  #take({ key, program }: Job): Slot {
    const warm = [...this.#idle].find((slot) => slot.key === key && slot.worker.isAlive);
    const slot = warm ?? { key, worker: new Worker(program) };
    clearTimeout(slot.idleTimer);
    this.#idle.delete(slot);
    this.#busy.add(slot);
    return slot;
  }

  #release(slot: Slot): void {
    this.#busy.delete(slot);
    if (slot.worker.isAlive) {
      this.#idle.add(slot);
      slot.idleTimer = setTimeout(() => this.#retire(slot), this.#options.idleMs).unref();
    }
    this.#advance();
    const surplus = [...this.#idle].slice(0, -MAX_IDLE_WORKERS * this.#options.concurrency);
    for (const oldest of surplus) this.#retire(oldest);
  }

  #retire(slot: Slot): void {
    clearTimeout(slot.idleTimer);
    slot.worker.stop();
    this.#idle.delete(slot);
    this.#busy.delete(slot);
  }
}
