import { relative } from "node:path";
import { decodeSource, encodeSource } from "@pylair/parser";
import { findCloneTop, homeFolder, isInside, type Project, realPath } from "@pylair/project";
import {
  causeOf,
  declareUtf8,
  type Limits,
  type ProcessResult,
  type Tool,
  type ToolRunner,
} from "@pylair/runtime";
import { type Source, sourceReader } from "../ranges/source.ts";

export interface Document {
  readonly path: string;
  readonly text: string;
  /** Where the command line's walk would start: excluded folders count below it. Absent in an editor. */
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

/** For a linter that has no embedded build, and so is in use only if its program was found. */
export function installed(tool: Tool | undefined): Tool {
  if (tool === undefined) throw new Error("the linter is not installed");
  return tool;
}

export function sourcesOf(documents: readonly Document[]): (path: string) => Source | undefined {
  const texts = new Map(documents.map(({ path, text }) => [path, text]));
  return sourceReader((path) => texts.get(path));
}

/** Whether a file that the user's own settings name is nevertheless the project's, as a relative path is. */
export function cameWithProject({ root, env }: Project, path: string): boolean {
  const top = findCloneTop(root, env);
  return !isInside(homeFolder(env), top) && (isInside(path, top) || isInside(realPath(path), realPath(top)));
}

/** The last value of an option, given as `--name=value` or `--name value`, and the arguments without it. */
export function takeOption(
  args: readonly string[],
  name: RegExp,
): { value: string | undefined; rest: string[] } {
  const rest: string[] = [];
  let value: string | undefined;
  for (let index = 0; index < args.length; index++) {
    const [option = "", ...given] = (args[index] ?? "").split("=");
    if (!name.test(option)) rest.push(args[index] ?? "");
    else value = given.length > 0 ? given.join("=") : args[++index];
  }
  return { value, rest };
}
