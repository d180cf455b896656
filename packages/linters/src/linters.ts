/**
 * From a text to its findings: `choose.ts` decides which tools run, `setups.ts` whether each would take the
 * file, and the tool's adapter in `tools/` runs it and reads its output. `lint-files.ts` does the same for a
 * whole folder. The caller keeps each tool's findings apart, and `merge.ts` and `move.ts` combine and age them.
 *
 * The aim is what the tool's own command would print, for text that is not on disk. The hard cases are a tool
 * that judges a named file otherwise than one that it walks to, a config that runs code, and a tool whose
 * Python is older than the project's.
 */
import { basename, dirname, resolve } from "node:path";
import type { Project } from "@pylair/project";
import { type RunnerOptions, ToolRunner } from "@pylair/runtime";
import { type Choice, chooseLinter, type Occasion } from "./choose.ts";
import type { Finding, LinterName } from "./finding.ts";
import { fixDocument } from "./fixes/fix-document.ts";
import { jobFor, lintDocument, noticeChoice } from "./lint-document.ts";
import { Setups } from "./setups.ts";
import type { Adapter } from "./tools/adapter.ts";
import { ADAPTERS, adapterOf } from "./tools/registry.ts";

export type Trigger = "change" | "open" | "save";

export interface LintRequest {
  readonly project: Project;
  /** The name under which the text is linted. The file need not exist, unless a type checker is to read it. */
  readonly path: string;
  readonly text: string;
  readonly signal?: AbortSignal;
}

function runsAsYouType({ settings }: Project, { name }: Adapter): boolean {
  const own = settings.lint[name];
  return "run" in own && own.run === "type";
}

const isInstalled = (project: Project, path: string): boolean =>
  /^(library|stdlib)$/.test(project.kindOf(path) ?? "");

/** Lints unsaved text with warm tools. Nothing starts before the first call, and idle workers end. */
export class Linters {
  readonly #runner: ToolRunner;
  readonly #used = new Set<LinterName>();

  constructor(options: RunnerOptions = {}) {
    this.#runner = new ToolRunner(options);
  }

  /** The linters to run on a file. Opening and saving run all that are in use; installed code gets none. */
  async toolsFor(project: Project, path: string, trigger: Trigger): Promise<LinterName[]> {
    if (isInstalled(project, path)) return [];
    const due = ADAPTERS.filter((adapter) => trigger !== "change" || runsAsYouType(project, adapter));
    return (await this.#inUse(due, new Setups(project), resolve(path), "editor")).map(({ name }) => name);
  }

  /** One tool's findings, in the order of the text. Rejects with the cause if the tool gives none. */
  async lint(name: LinterName, { project, path, text, signal }: LintRequest): Promise<Finding[]> {
    const document = { path: resolve(path), text };
    const setups = new Setups(project);
    const [choice] = await this.#inUse([adapterOf(name)], setups, document.path, "by name");
    if (choice === undefined || !setups.reaches(name, document)) return [];
    this.#used.add(name);
    return lintDocument(jobFor(this.#runner, project, name, 1, signal), choice, document);
  }

  /** The text after the linters' safe fixes. Someone is waiting, so a slow linter runs only if there is no other. */
  async fix({ project, path, text, signal }: LintRequest): Promise<string> {
    if (isInstalled(project, path)) return text;
    const document = { path: resolve(path), text };
    const setups = new Setups(project);
    const linters = ADAPTERS.filter(({ role }) => role !== "type-checker");
    const inUse = (await this.#inUse(linters, setups, document.path, "editor")).filter(({ name }) =>
      setups.reaches(name, document),
    );
    const quick = inUse.filter(({ adapter }) => !adapter.followsImports);
    for (const choice of quick.length > 0 ? quick : inUse) {
      document.text = await fixDocument(
        jobFor(this.#runner, project, choice.name, 1, signal),
        choice,
        document,
      );
    }
    return document.text;
  }

  /**
   * The linters whose findings on other files may differ now that these have changed on disk, and which
   * are worth running again. Results are right without this call, as each run checks what it depends on.
   */
  filesChanged(paths: readonly string[]): LinterName[] {
    const names = paths.map((path) => basename(path));
    // One linter's config also decides whether the others run.
    const hasConfig = ADAPTERS.some(({ configs }) => configs.some(({ name }) => names.includes(name)));
    const hasCode = names.some((name) => /\.pyi?$/.test(name));
    return ADAPTERS.filter(
      ({ name, role, followsImports }) =>
        hasConfig || (hasCode && followsImports && (role !== "type-checker" || this.#used.has(name))),
    ).map(({ name }) => name);
  }

  /** Ends every process. */
  dispose(): void {
    this.#runner.dispose();
  }

  async #inUse(
    adapters: readonly Adapter[],
    setups: Setups,
    path: string,
    occasion: Occasion,
  ): Promise<Choice[]> {
    const choices = await Promise.all(
      adapters.map((one) => chooseLinter(one, setups, dirname(path), occasion)),
    );
    for (const choice of choices) noticeChoice(this.#runner, choice);
    return choices.filter(({ inUse }) => inUse);
  }
}
