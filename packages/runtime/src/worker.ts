/**
 * A long-lived child that answers one request at a time. Each message is a line of JSON.
 *
 * The child first says `{"ready": true}`. To each request it may send any number of `{"progress": …}`
 * and then one of:
 *
 * - `{"result": …, "memory": bytes}`;
 * - `{"stale": true}`, when what it loaded has changed and a new worker must answer instead.
 */
import { type Child, holdEventLoop, killChild, type Program, startChild } from "./child.ts";
import {
  cannotStart,
  crashed,
  DEFAULT_MAX_OUTPUT_BYTES,
  type Limits,
  RunError,
  startTimeLimit,
  tooMuchOutput,
} from "./run-error.ts";

export interface WorkerProgram extends Program {
  /** What messages call it. */
  readonly name: string;
  /** Requests share a worker only if this is the same too. */
  readonly identity?: string;
}

export interface RequestOptions extends Limits {
  /** Ends the worker afterwards, for a request that leaves it unfit for another. */
  readonly isLast?: boolean;
  readonly onProgress?: (progress: unknown) => void;
}

export interface Reply {
  readonly result?: unknown;
  readonly memory?: number;
  readonly stale?: boolean;
}

interface Pending {
  readonly options: RequestOptions;
  readonly resolve: (reply: Reply) => void;
  readonly reject: (error: Error) => void;
}

const STDERR_TAIL = 8192;
const NEWLINE = 10;

export class Worker {
  readonly #name: string;
  readonly #child: Child;
  #pending: Pending | undefined;
  #line: Buffer[] = [];
  #received = 0;
  #stderr = "";
  #isReady = false;
  #isAlive = true;

  constructor(program: WorkerProgram) {
    this.#name = program.name;
    this.#child = startChild(program);
    this.#child.stdout.on("data", (chunk: Buffer) => this.#read(chunk));
    this.#child.stderr.on("data", (chunk: Buffer) => {
      this.#stderr = (this.#stderr + chunk).slice(-STDERR_TAIL);
    });
    this.#child.on("error", (error) => this.stop(cannotStart(program.name, error)));
    this.#child.on("exit", () => {
      this.#isAlive = false;
    });
    this.#child.on("close", (code, signal) => {
      const error = crashed(this.#name, signal ?? code, this.#stderr);
      this.stop(this.#isReady ? error : new RunError("cannot-start", error.message));
    });
  }

  get isAlive(): boolean {
    return this.#isAlive;
  }

  async ask(request: unknown, options: RequestOptions): Promise<Reply> {
    const timer = startTimeLimit(this.#name, options, (error) => this.stop(error));
    this.#received = 0;
    this.#stderr = "";
    holdEventLoop(this.#child, true);
    try {
      return await new Promise<Reply>((resolve, reject) => {
        this.#pending = { options, resolve, reject };
        this.#child.stdin.write(`${JSON.stringify(request)}\n`);
      });
    } finally {
      clearTimeout(timer);
      this.#pending = undefined;
      if (this.#isAlive) holdEventLoop(this.#child, false);
    }
  }

  stop(reason: Error = new RunError("crash", `${this.#name} was stopped`)): void {
    this.#isAlive = false;
    killChild(this.#child);
    this.#child.stdout.destroy();
    this.#child.stderr.destroy();
    this.#pending?.reject(reason);
  }

  #read(chunk: Buffer): void {
    const limit = this.#pending?.options.maxOutputBytes ?? DEFAULT_MAX_OUTPUT_BYTES;
    this.#received += chunk.length;
    if (this.#received > limit) {
      this.stop(tooMuchOutput(this.#name, limit));
      return;
    }
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      this.#handle(Buffer.concat([...this.#line.splice(0), chunk.subarray(start, end)]).toString());
      start = end + 1;
    }
    this.#line.push(chunk.subarray(start));
  }

  #handle(line: string): void {
    let message: unknown;
    try {
      message = JSON.parse(line);
    } catch {
      // Something that Python ran at start-up, such as `sitecustomize`, has printed.
      return;
    }
    if (typeof message !== "object" || message === null) return;
    if ("ready" in message) this.#isReady = true;
    else if ("progress" in message) this.#pending?.options.onProgress?.(message.progress);
    else if (this.#isReady) this.#pending?.resolve(message);
  }
}
