import { basename } from "node:path";
import { killChild, type Program, startChild } from "./child.ts";
import {
  cannotStart,
  crashed,
  DEFAULT_MAX_OUTPUT_BYTES,
  type Limits,
  startTimeLimit,
  tooMuchOutput,
} from "./run-error.ts";

export interface ProcessRequest extends Program, Limits {
  readonly input?: string | Uint8Array;
}

export interface ProcessResult {
  readonly exitCode: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program to its end, without a shell. Rejects with a `RunError` if it gives no result. */
export function runProcess(request: ProcessRequest): Promise<ProcessResult> {
  const { signal, maxOutputBytes = DEFAULT_MAX_OUTPUT_BYTES } = request;
  const name = basename(request.command);
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = startChild(request);
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
      killChild(child);
      child.stdout.destroy();
      child.stderr.destroy();
    };
    const fail = (error: unknown): void => {
      finish();
      reject(error);
    };
    const abort = (): void => fail(signal?.reason);
    const timer = startTimeLimit(name, request, fail);
    signal?.addEventListener("abort", abort);

    const output: Record<"stdout" | "stderr", Buffer[]> = { stdout: [], stderr: [] };
    let size = 0;
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size > maxOutputBytes) fail(tooMuchOutput(name, maxOutputBytes));
        else output[stream].push(chunk);
      });
    }
    child.on("error", (error) => fail(cannotStart(request.command, error)));
    child.on("close", (exitCode, killedBy) => {
      const stderr = Buffer.concat(output.stderr).toString();
      if (exitCode === null) return fail(crashed(name, killedBy, stderr));
      finish();
      resolve({ exitCode, stdout: Buffer.concat(output.stdout).toString(), stderr });
    });
    child.stdin.end(request.input);
  });
}
