import { relative } from "node:path";
import { decodeSource, encodeSource } from "@pylair/parser";
import type { Project } from "@pylair/project";
import { causeOf, declareUtf8, type Limits, type ProcessResult, type ToolRunner } from "@pylair/runtime";

export interface Document {
  readonly path: string;
  readonly text: string;
  /** Where the command line's walk would start: excluded folders count below it. By default, the config's. */
  readonly top?: string;
}

/** What every adapter needs for one run. */
export interface Job {
  readonly runner: ToolRunner;
  readonly project: Project;
  /** The user's own, from the settings. */
  readonly args: readonly string[];
  readonly limits: Limits;
}

/** Enough to hold a coding line. */
const HEAD_LENGTH = 1024;

/** The bytes that saving the text would give, so that a tool sees what its command line would. */
export function savedBytes(withBom: string): Uint8Array {
  const text = withBom.replace(/^\uFEFF/, "");
  const { encoding, error } = decodeSource(Buffer.from(text.slice(0, HEAD_LENGTH).replace(/[^ -~\s]/g, "?")));
  try {
    if (error === undefined) return encodeSource(text, { encoding, bom: false });
  } catch {
    // The buffer holds a character that its coding line cannot. The rest of it can still be checked.
  }
  return Buffer.from(declareUtf8(text).text);
}

/** Patterns in configs are written for paths as people type them, but none may read as an option. */
export function pathArgument(cwd: string, path: string): string {
  const inside = relative(cwd, path);
  // `..` would lead elsewhere from a folder that was reached through a link.
  return inside.startsWith("../") ? path : inside.replace(/^(?=[-@])|^$/, "./");
}

export function failure(name: string, { exitCode, stdout, stderr }: ProcessResult): Error {
  const cause = causeOf(stderr) || causeOf(stdout) || "it printed nothing";
  return new Error(`${name} failed (exit status ${exitCode}): ${cause}`);
}
