/** An editor's side of the protocol, for tests and benchmarks. It works with any language server. */
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import type { Readable, Writable } from "node:stream";
import { pathToFileURL } from "node:url";
import { FrameReader, frame } from "../../packages/lsp-server/src/rpc/framing.ts";
import type { Position, TextRange as Range, TextEdit } from "../../packages/parser/src/index.ts";

export type Encoding = "utf-8" | "utf-16" | "utf-32";

export type { Position, Range, TextEdit };

export interface Diagnostic {
  readonly range: Range;
  readonly message: string;
  readonly source?: string;
  readonly code?: string | number;
}

export interface Message {
  readonly id?: number | string | null;
  readonly method?: string;
  readonly params?: Readonly<Record<string, unknown>>;
  readonly result?: unknown;
  readonly error?: { readonly code: number; readonly message: string };
}

export class RequestError extends Error {
  readonly code: number;

  constructor({ code, message }: NonNullable<Message["error"]>) {
    super(message);
    this.code = code;
  }
}

const LINE_BREAK = /\r\n|\r|\n/g;
const WAIT_MS = 60_000;

/** A path's URI. What is a URI already stays as it is. */
export const uriOf = (path: string): string => (path.startsWith("/") ? pathToFileURL(path).href : path);

function widthOf(text: string, encoding: Encoding): number {
  return encoding === "utf-8"
    ? Buffer.byteLength(text)
    : encoding === "utf-32"
      ? [...text].length
      : text.length;
}

export function positionAt(text: string, offset: number, encoding: Encoding = "utf-16"): Position {
  const lines = text.slice(0, offset).split(LINE_BREAK);
  return { line: lines.length - 1, character: widthOf(lines.at(-1) ?? "", encoding) };
}

export function offsetAt(text: string, { line, character }: Position, encoding: Encoding = "utf-16"): number {
  const starts = [0, ...Array.from(text.matchAll(LINE_BREAK), (match) => match.index + match[0].length)];
  let offset = starts[line] ?? text.length;
  let width = 0;
  for (const point of text.slice(offset).split(LINE_BREAK, 1)[0] ?? "") {
    if (width >= character) break;
    width += widthOf(point, encoding);
    offset += point.length;
  }
  return offset;
}

export function applyEdits(text: string, edits: readonly TextEdit[], encoding: Encoding = "utf-16"): string {
  const spans = edits.map(({ range, newText }) => ({
    start: offsetAt(text, range.start, encoding),
    end: offsetAt(text, range.end, encoding),
    newText,
  }));
  // Of two edits at one place, the first one's text comes first.
  return spans
    .sort((a, b) => a.start - b.start)
    .reduceRight(
      (result, { start, end, newText }) => result.slice(0, start) + newText + result.slice(end),
      text,
    );
}

/** The smallest single change from one text to another that splits no character and no CRLF. */
function changeBetween(before: string, after: string, encoding: Encoding): { range: Range; text: string } {
  const splits = (text: string, at: number): boolean =>
    /^(?:\r\n|[\ud800-\udbff].)$/s.test(text.slice(Math.max(at - 1, 0), at + 1));
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  if (splits(before, head) || splits(after, head)) head--;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  if (splits(before, before.length - tail) || splits(after, after.length - tail)) tail--;
  const range = {
    start: positionAt(before, head, encoding),
    end: positionAt(before, before.length - tail, encoding),
  };
  return { range, text: after.slice(head, after.length - tail) };
}

export class LspClient {
  /** Every message from the server that answers no request of ours, in order. */
  readonly received: Message[] = [];
  /** How much of what the server has written is no part of a whole message. */
  strayBytes = 0;
  /** As the server announced them. */
  capabilities: Readonly<Record<string, unknown>> = {};
  encoding: Encoding = "utf-16";
  /** The answer to a request from the server. Undefined leaves it unanswered. */
  answer: (request: Message) => unknown = ({ params }) =>
    Array.isArray(params?.items) ? params.items.map(() => null) : null;

  readonly #output: Writable;
  readonly #pending = new Map<Message["id"], (reply: Message) => void>();
  readonly #documents = new Map<string, { readonly text: string; readonly version: number }>();
  readonly #reader = new FrameReader({
    message: (json) => {
      this.strayBytes -= Buffer.byteLength(frame(json));
      this.#take(JSON.parse(json));
    },
    fault: () => {},
  });
  #lastId = 0;
  #isClosed = false;

  constructor(input: Readable, output: Writable) {
    this.#output = output.on("error", () => {});
    input.on("data", (chunk: Buffer) => this.#read(chunk)).on("error", () => {});
    input.on("close", () => {
      this.#isClosed = true;
      for (const settle of this.#pending.values())
        settle({ error: { code: 0, message: "the server has gone" } });
    });
  }

  /** The id of the latest request, for cancelling it. */
  get lastId(): number {
    return this.#lastId;
  }

  async initialize(params: object = {}): Promise<void> {
    const defaults = { processId: null, rootUri: null, capabilities: {} };
    const reply = await this.request<Pick<LspClient, "capabilities">>("initialize", {
      ...defaults,
      ...params,
    });
    this.capabilities = reply.capabilities;
    this.encoding = (reply.capabilities.positionEncoding as Encoding | undefined) ?? "utf-16";
    this.notify("initialized", {});
  }

  request<Result = unknown>(method: string, params?: unknown, timeoutMs = WAIT_MS): Promise<Result> {
    if (this.#isClosed) return Promise.reject(new Error("the server has gone"));
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      const settle = ({ result, error }: Message): void => {
        clearTimeout(timer);
        this.#pending.delete(id);
        if (error) reject(new RequestError(error));
        else resolve(result as Result);
      };
      const timer = setTimeout(settle, timeoutMs, { error: { code: 0, message: `no answer to ${method}` } });
      this.#pending.set(id, settle);
      this.#send({ id, method, params });
    });
  }

  notify(method: string, params?: unknown): void {
    this.#send({ method, params });
  }

  /** Sends bytes as they are. */
  write(bytes: string | Uint8Array): void {
    this.#output.write(bytes);
  }

  /** Opens the document, or changes it to `text`. `path` may be a URI. */
  show(path: string, text: string): void {
    const uri = uriOf(path);
    const old = this.#documents.get(uri);
    const version = (old?.version ?? 0) + 1;
    this.#documents.set(uri, { text, version });
    if (!old) {
      this.notify("textDocument/didOpen", { textDocument: { uri, languageId: "python", version, text } });
      return;
    }
    const sync = this.capabilities.textDocumentSync as { change?: number } | number | undefined;
    const isIncremental = (typeof sync === "number" ? sync : sync?.change) === 2;
    const change = isIncremental ? changeBetween(old.text, text, this.encoding) : { text };
    this.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [change] });
  }

  close(path: string): void {
    this.#documents.delete(uriOf(path));
    this.notify("textDocument/didClose", { textDocument: { uri: uriOf(path) } });
  }

  textOf(path: string): string | undefined {
    return this.#documents.get(uriOf(path))?.text;
  }

  /** Sends `textDocument/METHOD` about an offset in an open document. */
  ask<Result = unknown>(method: string, path: string, offset: number, extra: object = {}): Promise<Result> {
    const position = positionAt(this.textOf(path) ?? "", offset, this.encoding);
    return this.request(`textDocument/${method}`, { textDocument: { uri: uriOf(path) }, position, ...extra });
  }

  /** The parameters of each message with this method that has come so far. */
  paramsOf(method: string): Readonly<Record<string, unknown>>[] {
    return this.received.filter((message) => message.method === method).map(({ params }) => params ?? {});
  }

  /** The last that were pushed. Undefined if none have been. */
  diagnosticsOf(path: string): Diagnostic[] | undefined {
    const last = this.paramsOf("textDocument/publishDiagnostics").findLast(({ uri }) => uri === uriOf(path));
    return last?.diagnostics as Diagnostic[] | undefined;
  }

  #send(message: object): void {
    this.write(frame(JSON.stringify({ jsonrpc: "2.0", ...message })));
  }

  #read(chunk: Buffer): void {
    this.strayBytes += chunk.length;
    this.#reader.push(chunk);
  }

  #take(message: Message): void {
    const settle = message.method === undefined ? this.#pending.get(message.id) : undefined;
    if (settle) {
      settle(message);
      return;
    }
    this.received.push(message);
    const result =
      message.method !== undefined && message.id !== undefined ? this.answer(message) : undefined;
    if (result !== undefined) this.#send({ id: message.id, result });
  }
}

/** A client of a server that it starts, on standard input and output, in a process group of its own. */
export class ProcessClient extends LspClient {
  readonly child: ChildProcess;
  /** The exit status, or null after a fatal signal. */
  readonly exited: Promise<number | null>;
  stderr = "";

  constructor(
    command: string,
    args: readonly string[],
    options: { cwd?: string; env?: NodeJS.ProcessEnv } = {},
  ) {
    const child = spawn(command, args, { ...options, detached: true });
    super(child.stdout, child.stdin);
    this.child = child;
    this.exited = once(child, "close").then(([status]) => status);
    child.stderr.on("data", (chunk) => {
      this.stderr += chunk;
    });
  }

  /** The server's process and all that descend from it, with the resident memory of each. */
  processes(): { pid: number; mib: number; command: string }[] {
    const rows = execFileSync("ps", ["-eww", "-o", "pid=,ppid=,rss=,args="], { encoding: "utf8" })
      .trim()
      .split("\n");
    const all = rows.map((row) => {
      const [pid, parent, kib, ...words] = row.trim().split(/\s+/);
      return { pid: Number(pid), parent: Number(parent), mib: Number(kib) / 1024, command: words.join(" ") };
    });
    const family = all.filter(({ pid }) => pid === this.child.pid);
    for (const { pid } of family) family.push(...all.filter(({ parent }) => parent === pid));
    return family;
  }

  /** Ends the server's process group at once. */
  async kill(): Promise<void> {
    const { pid, exitCode, signalCode } = this.child;
    if (pid !== undefined && exitCode === null && signalCode === null) process.kill(-pid, "SIGKILL");
    await this.exited;
  }
}
