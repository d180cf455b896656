/** Lints saved files, on all cores, as the tools' command lines would. */
import { readFile, stat } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { decodeSource } from "@pylair/parser";
import type { Project } from "@pylair/project";
import { type Tool, ToolRunner } from "@pylair/runtime";
import { type Choice, chooseLinter, LINTERS } from "./choose.ts";
import type { Finding } from "./finding.ts";
import { jobFor, lintDocument, refuseIfTooLarge } from "./lint-document.ts";
import { mergeFindings } from "./merge.ts";
import type { Document } from "./run/job.ts";
import { runPylintOnFiles } from "./run/pylint.ts";
import { findPylintConfig, type PylintConfig, pylintExcludes } from "./run/pylint-config.ts";
import { isOutsidePylintsWalk } from "./run/pylint-imports.ts";

export interface FileToLint {
  readonly project: Project;
  /** Absolute. */
  readonly path: string;
  /** The file or folder that was asked for. Excluded folders count below it. */
  readonly top?: string;
}

export interface LintFilesOptions {
  readonly onNotice?: (message: string) => void;
  /** A step is one linter on one file. */
  readonly onProgress?: (done: number, total: number) => void;
}

export interface LintedFile {
  readonly path: string;
  readonly text: string;
  /** Merged, in the order of the text. */
  readonly findings: readonly Finding[];
}

export interface LintFailure {
  readonly path: string;
  readonly message: string;
}

export interface LintReport {
  readonly files: readonly LintedFile[];
  /** Why a file or a linter gave no findings. */
  readonly failures: readonly LintFailure[];
}

interface Loaded extends Document, FileToLint {
  readonly findings: Finding[];
  /** Whether Python can read the bytes on disk, which it cannot if they are UTF-16. */
  readonly isReadable: boolean;
}

interface PylintGroup {
  readonly project: Project;
  readonly tool: Tool;
  readonly config: PylintConfig;
  readonly files: Loaded[];
}

/** Below this, starting another process costs more than it saves. */
const FILES_PER_JOB = 4;
const MAX_JOBS = 8;

const jobsFor = (files: number): number =>
  Math.max(1, Math.min(availableParallelism(), MAX_JOBS, Math.floor(files / FILES_PER_JOB)));

class Batch {
  readonly runner: ToolRunner;
  readonly failures: LintFailure[] = [];
  readonly #choices = new Map<string, Choice[]>();
  readonly #groups = new Map<string, PylintGroup>();
  readonly #singles: [Loaded, Choice][] = [];
  readonly #jobs: number;
  readonly #onProgress: LintFilesOptions["onProgress"];
  #done = 0;
  #total = 0;

  constructor(jobs: number, { onNotice, onProgress }: LintFilesOptions) {
    this.runner = new ToolRunner({ concurrency: jobs, onNotice });
    this.#jobs = jobs;
    this.#onProgress = onProgress;
  }

  /** One file's or one tool's failure does not stop the others. */
  async attempt(files: readonly FileToLint[], action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      for (const { path } of files) this.failures.push({ path, message });
    }
  }

  async add(file: Loaded): Promise<void> {
    for (const choice of await this.#choicesFor(file)) {
      const { name, tool } = choice;
      if (name === "pylint" && tool && file.isReadable) {
        await this.attempt([file], () => this.#addToGroup(file, tool));
      } else {
        this.#singles.push([file, choice]);
        this.#total++;
      }
    }
  }

  async run(): Promise<void> {
    const [groups, singles] = [this.#groups.values(), this.#singles.values()];
    const runGroups = async (): Promise<void> => {
      for (const group of groups) await this.#runGroup(group);
    };
    // All lanes draw from one iterator.
    const runSingles = async (): Promise<void> => {
      for (const [file, choice] of singles) await this.#runSingle(file, choice);
    };
    await Promise.all([runGroups(), ...Array.from({ length: this.#jobs }, runSingles)]);
  }

  async #choicesFor({ project, path }: Loaded): Promise<Choice[]> {
    const key = `${project.root}\0${dirname(path)}`;
    const choices =
      this.#choices.get(key) ??
      (await Promise.all(LINTERS.map((name) => chooseLinter(project, name, dirname(path)))));
    this.#choices.set(key, choices);
    for (const choice of choices) this.runner.noticeSearch(choice);
    return choices.filter(({ inUse }) => inUse);
  }

  #addToGroup(file: Loaded, tool: Tool): void {
    const { project, path, top } = file;
    const config = findPylintConfig(project, dirname(path));
    if (pylintExcludes(config, path, top) || isOutsidePylintsWalk(path, top ?? path)) return;
    const key = `${project.root}\0${config.file?.path}`;
    const group = this.#groups.get(key) ?? { project, tool, config, files: [] };
    this.#groups.set(key, group);
    group.files.push(file);
    this.#total++;
  }

  async #runSingle(file: Loaded, choice: Choice): Promise<void> {
    const job = jobFor(this.runner, file.project, choice.name, 1);
    await this.attempt([file], async () => {
      for (const finding of await lintDocument(job, choice, file)) file.findings.push(finding);
    });
    this.#advance(1);
  }

  async #runGroup({ project, tool, config, files }: PylintGroup): Promise<void> {
    const byPath = new Map(files.map((file) => [file.path, file]));
    const waiting = new Set(byPath.keys());
    const job = jobFor(this.runner, project, "pylint", files.length);
    const onChecked = (path: string): void => this.#advance(Number(waiting.delete(path)));
    await this.attempt(files, async () => {
      const options = { jobs: jobsFor(files.length), onChecked };
      for (const finding of await runPylintOnFiles(job, tool, config, files, options)) {
        byPath.get(finding.path)?.findings.push(finding);
      }
    });
    this.#advance(waiting.size);
  }

  #advance(steps: number): void {
    this.#done += steps;
    this.#onProgress?.(this.#done, this.#total);
  }
}

async function load(file: FileToLint): Promise<Loaded> {
  refuseIfTooLarge((await stat(file.path)).size);
  const { text, encoding, error } = decodeSource(await readFile(file.path));
  if (error !== undefined) throw new Error(error);
  return { ...file, text, findings: [], isReadable: !/^utf-?(16|32)/.test(encoding) };
}

export async function lintFiles(
  files: readonly FileToLint[],
  options: LintFilesOptions = {},
): Promise<LintReport> {
  const batch = new Batch(jobsFor(files.length), options);
  const loaded: Loaded[] = [];
  try {
    for (const file of files) {
      await batch.attempt([file], async () => {
        const own = await load(file);
        loaded.push(own);
        await batch.add(own);
      });
    }
    await batch.run();
  } finally {
    batch.runner.dispose();
  }
  return {
    files: loaded.map(({ path, text, findings }) => ({ path, text, findings: mergeFindings(findings) })),
    failures: batch.failures,
  };
}
