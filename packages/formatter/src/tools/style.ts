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
  /** Whether the tool's Python is older than the text's syntax. */
  readonly isNewerThanTool?: boolean;
}

/** What a linter must know of a style so as not to object to it. */
export interface Layout {
  readonly lineLength: number;
  /** Whether it indents, spaces and breaks lines as black does. */
  readonly isLikeBlack: boolean;
}

/** A formatter with the config that it would find for some folder. */
export interface Style extends Layout {
  readonly name: FormatterName;
  /** The config, if it is the project's rather than the user's own. */
  readonly configPath: string | undefined;
  /** The line break that the config demands in files, if it does. */
  readonly lineBreak?: string;
  /** Whether the tool takes a file of this name when it finds it in a folder. */
  takes(path: string): boolean;
  /** Whether it leaves out this very folder or file, when its walk meets it or when it is `named` to it. */
  excludes(path: string, how: "folder" | "file" | "named"): boolean;
  run(job: Job, tool: Tool): Promise<ProcessResult>;
  /** The same style for the embedded ruff, if it can give it. */
  embeddedOptions?(path: string): object;
}

/** The formatted text. Throws with the cause if the tool gave none. */
export function outputOf(name: string, { exitCode, stdout, stderr }: ProcessResult): string {
  if (exitCode === 0) return stdout;
  const cause = causeOf(stderr).replace(/^error: (cannot format [^:]*: )?/i, "") || "it gave no reason";
  throw new Error(`${name} failed (exit status ${exitCode}): ${cause}`);
}

/** The line length in the user's arguments for the formatter, if they give one. */
export function lineLengthInArgs({ settings }: Project): number | undefined {
  const words = [...settings.format.command, ...settings.format.args].join(" ");
  return Number(/(?:^| )(?:-l ?|--line-length[= ])(\d+)/.exec(words)?.[1]) || undefined;
}
