import type { Project } from "@pylair/project";
import { causeOf, type Limits, type ProcessResult, type Tool, type ToolRunner } from "@pylair/runtime";

export type FormatterName = "black" | "yapf" | "ruff";

export interface Job {
  readonly runner: ToolRunner;
  readonly project: Project;
  readonly path: string;
  /** With LF line ends and no BOM. */
  readonly text: string;
  readonly limits: Limits;
}

/** A formatter with the config that it would find for some folder. */
export interface Style {
  readonly name: FormatterName;
  /** The config, if it is the project's rather than the user's own. */
  readonly configPath: string | undefined;
  /** Whether the tool, given `top` on its command line, would leave out `path`. By default `top` is the project. */
  excludes(path: string, top: string | undefined): boolean;
  run(job: Job, tool: Tool): Promise<ProcessResult>;
  /** The same style for the embedded ruff, if it can give it. */
  embeddedOptions?(): object;
}

/** The formatted text. Throws with the cause if the tool gave none. */
export function outputOf(name: string, { exitCode, stdout, stderr }: ProcessResult): string {
  if (exitCode === 0) return stdout;
  const cause = causeOf(stderr).replace(/^error: (cannot format [^:]*: )?/i, "") || "it gave no reason";
  throw new Error(`${name} failed (exit status ${exitCode}): ${cause}`);
}
