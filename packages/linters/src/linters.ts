import { basename, dirname, resolve } from "node:path";
import type { Project } from "@pylair/project";
import { type RunnerOptions, ToolRunner } from "@pylair/runtime";
import { type Choice, chooseLinter, LINTERS } from "./choose.ts";
import type { Finding, LinterName } from "./finding.ts";
import { jobFor, lintDocument } from "./lint-document.ts";
import { FLAKE8_CONFIGS } from "./run/flake8-config.ts";
import { PYLINT_CONFIGS } from "./run/pylint-config.ts";

export type Trigger = "change" | "open" | "save";

export interface LintRequest {
  readonly project: Project;
  /** The name under which the text is linted. The file need not exist. */
  readonly path: string;
  readonly text: string;
  readonly signal?: AbortSignal;
}

/** Lints unsaved text with warm tools. Nothing starts before the first call, and idle workers end. */
export class Linters {
  readonly #runner: ToolRunner;

  constructor(options: RunnerOptions = {}) {
    this.#runner = new ToolRunner(options);
  }

  /** The linters to run on a file. Opening and saving run all that are in use; installed code gets none. */
  async toolsFor(project: Project, path: string, trigger: Trigger): Promise<LinterName[]> {
    const kind = project.kindOf(path);
    if (kind === "library" || kind === "stdlib") return [];
    const due = LINTERS.filter((name) => trigger !== "change" || project.settings.lint[name].run === "type");
    const choices = await Promise.all(due.map((name) => this.#choose(project, name, path)));
    return choices.filter(({ inUse }) => inUse).map(({ name }) => name);
  }

  /** One tool's findings, in the order of the text. Rejects with the cause if the tool gives none. */
  async lint(name: LinterName, { project, path, text, signal }: LintRequest): Promise<Finding[]> {
    const choice = await this.#choose(project, name, path);
    return lintDocument(jobFor(this.#runner, project, name, 1, signal), choice, {
      path: resolve(path),
      text,
    });
  }

  /**
   * The linters whose findings on other files may differ now that these have changed on disk, and which
   * are worth running again. Results are right without this call, as each run checks what it depends on.
   */
  filesChanged(paths: readonly string[]): LinterName[] {
    const names = paths.map((path) => basename(path));
    const isAmong = (configs: readonly { name: string }[]): boolean =>
      configs.some(({ name }) => names.includes(name));
    const affected: Record<LinterName, boolean> = {
      flake8: isAmong(FLAKE8_CONFIGS),
      pylint: isAmong(PYLINT_CONFIGS) || names.some((name) => /\.pyi?$/.test(name)),
      ruff: isAmong(FLAKE8_CONFIGS) || names.some((name) => /^(\.?ruff|pyproject)\.toml$/.test(name)),
    };
    return LINTERS.filter((name) => affected[name]);
  }

  /** Ends every process. */
  dispose(): void {
    this.#runner.dispose();
  }

  async #choose(project: Project, name: LinterName, path: string): Promise<Choice> {
    const choice = await chooseLinter(project, name, dirname(resolve(path)));
    this.#runner.noticeSearch(choice);
    return choice;
  }
}
