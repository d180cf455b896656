import { dirname } from "node:path";
import { LIMITS, newerSyntax, parse } from "@pylair/parser";
import type { Project } from "@pylair/project";
import { findTools, newestPython, pythonMinorOf, type Tool, type ToolRunner } from "@pylair/runtime";
import { type Choice, chooseLinter } from "./choose.ts";
import { byPosition, type Finding, type LinterName } from "./finding.ts";
import { isSyntaxError } from "./merge.ts";
import { Setups } from "./setups.ts";
import type { Document, Job } from "./tools/job.ts";
import { adapterOf } from "./tools/registry.ts";

/** No tool runs on an older Python than this. */
const OLDEST_TOOL_PYTHON = 7;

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

/** Says what the user would not expect of a choice. */
export function noticeChoice(runner: ToolRunner, choice: Choice): void {
  const { name, adapter, isAskedFor, inUse, reason, withheld, isMisnamed } = choice;
  runner.noticeSearch(choice);
  // Many projects configure a type checker that only their CI installs.
  const isMissed = isAskedFor && !inUse && !adapter.standIn && adapter.role !== "type-checker";
  if (isMissed && withheld.length === 0 && !isMisnamed)
    runner.notice(`${name} is configured, but ${reason}.`);
}

export async function lintDocument(job: Job, choice: Choice, document: Document): Promise<Finding[]> {
  refuseIfTooLarge(document.text.length);
  const findings = await choice.setup.lint(job, choice.tool, document);
  return (await unlessTooOld(job, choice, document, findings)).sort(byPosition);
}

/** Whether `tool` reports a syntax error only because its Python is older than the project's. */
function isTooOld(
  project: Project,
  tool: Tool,
  { path, text }: Document,
  findings: readonly Finding[],
): boolean {
  if (!findings.some(isSyntaxError)) return false;
  const known = pythonMinorOf(tool);
  const { module, errors } = parse(text);
  const allowed = newestPython(project, path);
  const newer = newerSyntax(text, module, known ?? OLDEST_TOOL_PYTHON);
  return newer.some(({ minor }) => minor <= allowed) && (known !== undefined || errors.length === 0);
}

/** The tool's findings or, if it could not read the file, those of the next program that can. */
export async function unlessTooOld(
  job: Job,
  choice: Choice,
  document: Document,
  findings: Finding[],
): Promise<Finding[]> {
  const { project, runner } = job;
  const { name, adapter, setup, tool } = choice;
  if (!adapter.usesOwnParser || !tool || !isTooOld(project, tool, document, findings)) return findings;
  const say = (outcome: string): void =>
    runner.notice(
      `${tool.path} runs on an older Python than the project's, so ${outcome} files with newer syntax.`,
    );

  for await (const other of findTools(project, name, project.settings.lint[name].command)) {
    if (other.path === tool.path) continue;
    const found = await setup.lint(job, other, document);
    if (isTooOld(project, other, document, found)) continue;
    say(`${other.path} checks`);
    return found;
  }
  const standIn =
    adapter.standIn &&
    (await chooseLinter(adapterOf(adapter.standIn), new Setups(project), dirname(document.path), "editor"));
  if (!standIn || standIn.inUse || project.settings.lint[standIn.name].enable === false) {
    say("it skips");
    return [];
  }
  say(`the ${standIn.name} that comes with pylair checks`);
  return standIn.setup.lint(job, undefined, document);
}
