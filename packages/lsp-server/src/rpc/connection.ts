/**
 * JSON-RPC for one client. vscode-languageserver gives only the protocol's types: loading its code would
 * take a quarter of the time that there is for the first completion, and it hides its queue, which is
 * where stale requests are found.
 */
import type { Log } from "../log.ts";
import { ErrorCode, messageOf, ResponseError } from "./errors.ts";

type Id = number | string;

export interface Call {
  readonly method: string;
  readonly params: unknown;
  /** A notification has none. */
  readonly id?: Id;
}

export interface Receiver {
  /** Gives the result, or a promise of it. `waiting` is what the client has sent since. */
  request(call: Call, cancellation: Cancellation, waiting: readonly Call[]): unknown;
  notification(call: Call): void;
}

/** Most requests are answered at once, and never pay for a signal. */
export class Cancellation {
  #controller: AbortController | undefined;

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    return this.#controller.signal;
  }

  cancel(): void {
    this.#controller ??= new AbortController();
    this.#controller.abort(cancelled());
  }
}

const cancelled = (): ResponseError => new ResponseError(ErrorCode.requestCancelled, "cancelled");

/** A client may never answer, so only this many of our requests are remembered. */
const MAX_UNANSWERED = 100;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const isId = (value: unknown): value is Id => typeof value === "number" || typeof value === "string";

export class Connection {
  readonly #write: (json: string) => void;
  readonly #receiver: Receiver;
  readonly #log: Log;
  readonly #queue: Call[] = [];
  readonly #running = new Map<Id, Cancellation>();
  readonly #unanswered = new Map<Id, (result: unknown, error: unknown) => void>();
  #lastId = 0;
  #nextTurn: NodeJS.Immediate | undefined;
  #isClosed = false;

  constructor(write: (json: string) => void, receiver: Receiver, log: Log) {
    this.#write = write;
    this.#receiver = receiver;
    this.#log = log;
  }

  /** Whether calls have arrived that are not yet begun. */
  get isBusy(): boolean {
    return this.#queue.length > 0;
  }

  /** Takes in one message. Call `work` once all that has arrived is in. */
  receive(json: string): void {
    let message: unknown;
    try {
      message = JSON.parse(json);
    } catch (error) {
      this.reject(`a message is not JSON: ${messageOf(error)}`);
      return;
    }
    const { id, method, params, ...outcome } = isRecord(message) ? message : {};
    if (method === "$/cancelRequest") {
      if (isRecord(params) && isId(params.id)) this.#cancel(params.id);
    } else if (typeof method === "string") {
      this.#queue.push({ method, params, id: isId(id) ? id : undefined });
    } else if ("result" in outcome || "error" in outcome || (isId(id) && this.#unanswered.has(id))) {
      if (isId(id)) this.#settle(id, outcome);
    } else {
      this.#fail(isId(id) ? id : null, new ResponseError(ErrorCode.invalidRequest, "a call needs a method"));
    }
  }

  /** Answers input that could not be read as a message. */
  reject(reason: string): void {
    this.#log.warn(reason);
    this.#fail(null, new ResponseError(ErrorCode.parseError, reason));
  }

  /** Handles calls in their order. After each request the input is read again, as it may cancel the next. */
  work(): void {
    clearImmediate(this.#nextTurn);
    for (let call = this.#queue.shift(); call; call = this.#queue.shift()) {
      this.#handle(call);
      if (call.id !== undefined) break;
    }
    if (this.isBusy) this.#nextTurn = setImmediate(() => this.work());
  }

  notify(method: string, params: unknown): void {
    this.#send({ method, params });
  }

  /** `onError` is called if the client fails the request. Neither is if, like vim-lsp, it ignores it. */
  ask(method: string, params?: unknown, onResult?: (result: unknown) => void, onError?: () => void): void {
    const id = ++this.#lastId;
    this.#unanswered.set(id, (result, error) => (error ? onError?.() : onResult?.(result)));
    this.#unanswered.delete(id - MAX_UNANSWERED);
    this.#send({ id, method, params });
  }

  close(): void {
    this.#isClosed = true;
    this.#queue.length = 0;
    for (const cancellation of this.#running.values()) cancellation.cancel();
  }

  #handle(call: Call): void {
    const { id, method } = call;
    if (id === undefined) {
      this.#log.debug(method);
      this.#log.guard(method, () => this.#receiver.notification(call));
      return;
    }
    const started = performance.now();
    const cancellation = new Cancellation();
    const succeed = (result: unknown): void => {
      this.#send({ id, result: result ?? null });
      this.#log.debug(`${method} took ${(performance.now() - started).toFixed(1)} ms`);
    };
    const fail = (error: unknown): void => {
      const isExpected = error instanceof ResponseError;
      if (!isExpected) this.#log.failure(method, error);
      this.#fail(
        id,
        isExpected
          ? error
          : new ResponseError(ErrorCode.internalError, `${method} failed: ${messageOf(error)}`),
      );
    };
    try {
      const result = this.#receiver.request(call, cancellation, this.#queue);
      if (result instanceof Promise) {
        this.#running.set(id, cancellation);
        result
          .then(succeed)
          .catch(fail)
          .finally(() => this.#running.delete(id));
      } else {
        succeed(result);
      }
    } catch (error) {
      fail(error);
    }
  }

  #cancel(id: Id): void {
    this.#running.get(id)?.cancel();
    const index = this.#queue.findIndex((call) => call.id === id);
    if (index < 0) return;
    this.#queue.splice(index, 1);
    this.#fail(id, cancelled());
  }

  #settle(id: Id, { result, error }: Record<string, unknown>): void {
    const onAnswer = this.#unanswered.get(id);
    this.#unanswered.delete(id);
    this.#log.guard("an answer from the client", () => onAnswer?.(result, error));
  }

  #fail(id: Id | null, { code, message }: ResponseError): void {
    this.#send({ id, error: { code, message } });
  }

  #send(message: object): void {
    if (!this.#isClosed) this.#write(JSON.stringify({ jsonrpc: "2.0", ...message }));
  }
}
