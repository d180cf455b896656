import { LIMITS } from "@pylair/parser";
import type { Project } from "@pylair/project";
import type { ToolRunner } from "@pylair/runtime";
import type { Choice } from "./choose.ts";
import { byPosition, type Finding, type LinterName } from "./finding.ts";
import { runFlake8 } from "./run/flake8.ts";
import type { Document, Job } from "./run/job.ts";
import { runPylint } from "./run/pylint.ts";
import { runRuff } from "./run/ruff.ts";

/** The time limit is per file. */
export function jobFor(
  runner: ToolRunner,
  project: Project,
  name: LinterName,
  files: number,
  signal?: AbortSignal,
): Job {
  const { timeout, [name]: settings } = project.settings.lint;
  const timeoutMs = timeout === 0 ? Infinity : timeout * 1000 * files;
  return { runner, project, args: settings.args, limits: { timeoutMs, signal } };
}

export function refuseIfTooLarge(length: number): void {
  if (length <= LIMITS.sourceLength) return;
  throw new Error(`the file is too large to lint: the limit is ${LIMITS.sourceLength / 2 ** 20} MiB`);
}

export async function lintDocument(
  job: Job,
  { name, inUse, tool }: Choice,
  document: Document,
): Promise<Finding[]> {
  if (!inUse) return [];
  refuseIfTooLarge(document.text.length);
  if (name === "ruff" || tool === undefined) return (await runRuff(job, tool, document)).sort(byPosition);
  return (await (name === "flake8" ? runFlake8 : runPylint)(job, tool, document)).sort(byPosition);
}
