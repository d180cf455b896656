import { basename } from "node:path";

export interface Limits {
  /** 60 seconds by default. `Infinity` is no limit. */
  readonly timeoutMs?: number;
  /** 64 MiB by default. */
  readonly maxOutputBytes?: number;
  /** Aborting rejects the call with the signal's reason. */
  readonly signal?: AbortSignal;
}

export const DEFAULT_TIMEOUT_MS = 60_000;
export const DEFAULT_MAX_OUTPUT_BYTES = 64 * 2 ** 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const LONGEST_CAUSE = 400;

export type RunErrorKind = "cannot-start" | "crash" | "timeout" | "output-limit";

/** A program gave no result. An exit status other than zero is a result, and not one of these. */
export class RunError extends Error {
  override readonly name = "RunError";
  readonly kind: RunErrorKind;

  constructor(kind: RunErrorKind, message: string) {
    super(message);
    this.kind = kind;
  }
}

/** What a program's error output says went wrong, on one line: of a traceback, only the exception. */
export function causeOf(output: string): string {
  const lines = output.split(/\r?\n/).filter((line) => line.trim() !== "");
  const lastFrame = lines.findLastIndex((line) => /^ {2}File "/.test(line));
  const rest = lastFrame < 0 ? lines : lines.slice(lastFrame).filter((line) => !line.startsWith(" "));
  const said = rest.filter((line) => !/^(usage: |Try '.* --help|Try '.* -h'|\s+\[-)/i.test(line));
  const cause = said.map((line) => line.trim()).join(" ");
  return cause.length > LONGEST_CAUSE ? `${cause.slice(0, LONGEST_CAUSE)}…` : cause;
}

export function cannotStart(command: string, error: Error): RunError {
  return new RunError("cannot-start", `${basename(command)} could not be started: ${error.message}`);
}

export function crashed(name: string, status: string | number | null, stderr: string): RunError {
  const cause = causeOf(stderr);
  const how = typeof status === "number" ? `exit status ${status}` : status;
  return new RunError("crash", `${name} crashed (${how})${cause && `: ${cause}`}`);
}

export function tooMuchOutput(name: string, limit: number): RunError {
  const size = limit >= 2 ** 20 ? `${Math.round(limit / 2 ** 20)} MiB` : `${limit} bytes`;
  return new RunError("output-limit", `${name} was stopped after printing more than ${size}`);
}

export function startTimeLimit(
  name: string,
  limits: Limits,
  stop: (error: RunError) => void,
): NodeJS.Timeout {
  const { timeoutMs = DEFAULT_TIMEOUT_MS } = limits;
  const message = `${name} timed out after ${timeoutMs / 1000} s and was stopped`;
  return setTimeout(() => stop(new RunError("timeout", message)), Math.min(timeoutMs, LONGEST_TIMER_MS));
}
