/** Lints saved files, on all cores, as the tools' command lines would. */
import { readFile, stat } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { basename, dirname } from "node:path";
import { cellsOf, isNotebook, replaceSource } from "@pylair/formatter";
import { decodeSource, encodeSource } from "@pylair/parser";
import type { Project } from "@pylair/project";
import { type Tool, ToolRunner } from "@pylair/runtime";
import { type Choice, chooseLinters } from "./choose.ts";
import type { Finding } from "./finding.ts";
import { fixDocument, withFixes } from "./fixes/fix-document.ts";
import { jobFor, lintDocument, noticeChoice, refuseIfTooLarge, unlessTooOld } from "./lint-document.ts";
import { mergeFindings } from "./merge.ts";
import { Setups } from "./setups.ts";
import type { Document } from "./tools/job.ts";

export interface FileToLint {
  readonly project: Project;
  /** Absolute. */
  readonly path: string;
  /** The file or folder that was asked for. Excluded folders count below it. */
  readonly top?: string;
}

export interface LintFilesOptions {
  /** Rewrite the files with the linters' safe fixes, and report what is left. */
  readonly fix?: boolean;
  readonly onNotice?: (message: string) => void;
  /** A step is one linter on one file. */
  readonly onProgress?: (done: number, total: number) => void;
}

export interface LintedFile {
  readonly path: string;
  readonly text: string;
  /** Of a notebook, the text of each cell. */
  readonly cells?: readonly string[];
  /** Merged, in the order of the text. */
  readonly findings: readonly Finding[];
}

export interface LintFailure {
  readonly path: string;
  readonly message: string;
}

export interface LintReport {
  /** Without the files of other kinds that no linter took. */
  readonly files: readonly LintedFile[];
  /** Why a file or a linter gave no findings. */
  readonly failures: readonly LintFailure[];
  /** The files that `fix` has rewritten. */
  readonly fixed?: readonly string[];
}

interface Loaded extends Document, FileToLint {
  readonly bytes: Uint8Array;
  readonly choices: readonly Choice[];
  readonly findings: Finding[];
  /** Whether Python can read the bytes on disk, which it cannot if they are UTF-16. */
  readonly isReadable: boolean;
}

/** Files that one tool checks in one run. */
interface Group {
  readonly project: Project;
  readonly choice: Choice;
  readonly tool: Tool;
  readonly files: Loaded[];
}

/** Below this, starting another process costs more than it saves. */
const FILES_PER_JOB = 4;
const MAX_JOBS = 8;

const jobsFor = (files: number): number =>
  Math.max(1, Math.min(availableParallelism(), MAX_JOBS, Math.floor(files / FILES_PER_JOB)));

class Batch {
  readonly files: Loaded[] = [];
  readonly failures: LintFailure[] = [];
  readonly #runner: ToolRunner;
  readonly #setups = new Map<Project, { setups: Setups; choices: Map<string, Choice[]> }>();
  readonly #groups = new Map<string, Group>();
  readonly #singles: [Loaded, Choice][] = [];
  readonly #jobs: number;
  readonly #onProgress: LintFilesOptions["onProgress"];
  #done = 0;
  #total = 0;

  constructor(runner: ToolRunner, jobs: number, onProgress: LintFilesOptions["onProgress"]) {
    this.#runner = runner;
    this.#jobs = jobs;
    this.#onProgress = onProgress;
  }

  async lint(files: readonly FileToLint[]): Promise<this> {
    for (const file of files) await this.#attempt([file], () => this.#add(file));
    const runGroups = async (): Promise<void> => {
      for (const group of this.#groups.values()) await this.#runGroup(group);
    };
    await Promise.all([
      runGroups(),
      this.#inLanes(this.#singles, ([file, choice]) => this.#runSingle(file, choice)),
    ]);
    return this;
  }

  /** Rewrites the files that have a finding with a safe fix, and gives their paths. */
  async fix(): Promise<string[]> {
    const fixed: string[] = [];
    await this.#inLanes(this.files, (file) =>
      this.#attempt([file], async () => {
        const fixable = withFixes(mergeFindings(file.findings), file.text).concat(
          file.findings.filter(({ fix }) => fix),
        );
        const sources = new Set(fixable.filter(({ fix }) => fix?.isSafe).map(({ source }) => source));
        let { text } = file;
        for (const choice of file.choices.filter(
          ({ name, adapter }) => sources.has(name) || (adapter.standIn && sources.has(adapter.standIn)),
        )) {
          text = await fixDocument(jobFor(this.#runner, file.project, choice.name, 1), choice, {
            ...file,
            text,
          });
        }
        if (text === file.text) return;
        await replaceSource(file.path, file.bytes, encodeSource(text, decodeSource(file.bytes)), "fixed");
        fixed.push(file.path);
      }),
    );
    return fixed.sort();
  }

  /** All lanes draw from one iterator. */
  async #inLanes<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
    const waiting = items.values();
    const lane = async (): Promise<void> => {
      for (const item of waiting) await work(item);
    };
    await Promise.all(Array.from({ length: this.#jobs }, lane));
  }

  /** One file's or one tool's failure does not stop the others. */
  async #attempt(files: readonly FileToLint[], action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      for (const { path } of files) this.failures.push({ path, message });
    }
  }

  async #add(given: FileToLint): Promise<void> {
    const { project, path, top } = given;
    const choices = await this.#choicesFor(given);
    if (choices.length === 0 && !path.endsWith(".py") && top !== path) return;
    if (choices.length === 0 && isNotebook(path))
      this.#runner.notice(
        `No linter in use takes ${basename(path)}. Only an installed ruff lints notebooks.`,
      );
    refuseIfTooLarge((await stat(path)).size);
    const bytes = await readFile(path);
    const { text, encoding, error } = decodeSource(bytes);
    if (error !== undefined) throw new Error(error);
    const file = {
      ...given,
      text,
      bytes,
      choices,
      findings: [],
      isReadable: !/^utf-?(16|32)/.test(encoding),
    };
    this.files.push(file);
    this.#total += choices.length;
    for (const choice of choices) {
      const { name, tool, setup } = choice;
      if (!tool || !setup.lintTogether || !file.isReadable) {
        this.#singles.push([file, choice]);
        continue;
      }
      const key = [name, project.root, project.environment.prefix, setup.folder, setup.configuredBy].join(
        "\0",
      );
      const group = this.#groups.get(key) ?? { project, choice, tool, files: [] };
      this.#groups.set(key, group);
      group.files.push(file);
    }
  }

  async #choicesFor(file: FileToLint): Promise<Choice[]> {
    const { project, path } = file;
    const known = this.#setups.get(project) ?? {
      setups: new Setups(project),
      choices: new Map<string, Choice[]>(),
    };
    this.#setups.set(project, known);
    const choices =
      known.choices.get(dirname(path)) ?? (await chooseLinters(known.setups, dirname(path), "command"));
    known.choices.set(dirname(path), choices);
    for (const choice of choices) noticeChoice(this.#runner, choice);
    // Even if it is named, a notebook is no Python to a tool that would not take it from a folder.
    const canRead = ({ setup }: Choice): boolean => !isNotebook(path) || setup.takes(path, dirname(path));
    return choices.filter(
      (choice) => choice.inUse && canRead(choice) && known.setups.reaches(choice.name, file),
    );
  }

  async #runSingle(file: Loaded, choice: Choice): Promise<void> {
    const job = jobFor(this.#runner, file.project, choice.name, 1);
    await this.#attempt([file], async () => {
      for (const finding of await lintDocument(job, choice, file)) file.findings.push(finding);
    });
    this.#advance(1);
  }

  async #runGroup({ project, choice, tool, files }: Group): Promise<void> {
    const found = new Map<string, Finding[]>(files.map(({ path }) => [path, []]));
    const waiting = new Set(found.keys());
    const job = jobFor(this.#runner, project, choice.name, files.length);
    const onChecked = (path: string): void => this.#advance(Number(waiting.delete(path)));
    await this.#attempt(files, async () => {
      const batch = { jobs: jobsFor(files.length), onChecked };
      for (const finding of (await choice.setup.lintTogether?.(job, tool, files, batch)) ?? [])
        found.get(finding.path)?.push(finding);
      for (const file of files) {
        for (const finding of await unlessTooOld(job, choice, file, found.get(file.path) ?? []))
          file.findings.push(finding);
      }
    });
    this.#advance(waiting.size);
  }

  #advance(steps: number): void {
    this.#done += steps;
    this.#onProgress?.(this.#done, this.#total);
  }
}

function reportOn({ path, text, findings }: Loaded): LintedFile {
  if (!isNotebook(path)) return { path, text, findings: mergeFindings(findings) };
  const cells = cellsOf(text);
  return { path, text, cells, findings: findings.toSorted((a, b) => (a.cell ?? 0) - (b.cell ?? 0)) };
}

export async function lintFiles(
  files: readonly FileToLint[],
  { fix, onNotice, onProgress }: LintFilesOptions = {},
): Promise<LintReport> {
  const jobs = jobsFor(files.length);
  const runner = new ToolRunner({ concurrency: jobs, onNotice });
  try {
    const first = await new Batch(runner, jobs, onProgress).lint(files);
    const fixed = fix ? await first.fix() : [];
    // A fix in one file may change what is found in another.
    const last = fixed.length > 0 ? await new Batch(runner, jobs, onProgress).lint(files) : first;
    const failures = last === first ? first.failures : [...first.failures, ...last.failures];
    return { files: last.files.map(reportOn), failures, ...(fix && { fixed }) };
  } finally {
    runner.dispose();
  }
}
