import { statSync } from "node:fs";
import type { Project, TrustRequest } from "@pylair/project";
import { assetPath } from "./assets.ts";
import type { Tool, ToolSearch } from "./find-tool.ts";
import { interpreterOf } from "./launcher.ts";
import { DEFAULT_MAX_OUTPUT_BYTES, type Limits, RunError, tooMuchOutput } from "./run-error.ts";
import { type ProcessResult, runProcess } from "./run-process.ts";
import { Turns } from "./turns.ts";
import type { RequestOptions, WorkerProgram } from "./worker.ts";
import { type PoolOptions, WorkerPool } from "./worker-pool.ts";

export interface RunnerOptions extends PoolOptions {
  /** Hears of what the user should know but need not act on at once. Each message comes once. */
  readonly onNotice?: (message: string) => void;
}

export interface ToolRun extends RequestOptions {
  readonly project: Project;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly input?: string | Uint8Array;
  /** A Python file that wraps each run in a warm worker. See `assets/runtime/worker.py`. */
  readonly adapter?: string;
  /** Runs share a worker only if this is the same: whatever the tool would keep from one to the next. */
  readonly identity?: string;
}

export interface EmbeddedRuffRun extends Limits {
  readonly action: "check" | "format";
  readonly text: string;
  /** As in `ruff.toml`. */
  readonly options: object;
}

/** Runs tools in warm workers where it can, and as plain processes where it cannot. */
export class ToolRunner {
  readonly #pool: WorkerPool;
  readonly #turns: Turns;
  readonly #onNotice: RunnerOptions["onNotice"];
  readonly #said = new Set<string>();
  readonly #withoutWorker = new Set<string>();
  readonly #plainRuns = new Set<AbortController>();
  #isDisposed = false;

  constructor(options: RunnerOptions = {}) {
    this.#pool = new WorkerPool(options);
    this.#turns = new Turns(options.concurrency ?? 1);
    this.#onNotice = options.onNotice;
  }

  /** Gives what the same arguments would give on the command line. */
  async run(tool: Tool, run: ToolRun): Promise<ProcessResult> {
    const [command, ...options] = interpreterOf(tool.path, tool.name) ?? [];
    const installation = `${tool.path} ${statSync(tool.path, { throwIfNoEntry: false })?.mtimeMs}`;
    if (command !== undefined && !this.#withoutWorker.has(installation)) {
      const args = [...options, assetPath("worker.py"), tool.path, ...(run.adapter ? [run.adapter] : [])];
      const program = { name: tool.name, command, args, env: run.project.env, identity: run.identity };
      try {
        return await this.#runWarm(program, tool, run);
      } catch (error) {
        if (!(error instanceof RunError && error.kind === "cannot-start")) throw error;
        this.#withoutWorker.add(installation);
      }
    }
    return this.#runPlain(tool, run);
  }

  /** Runs the ruff that comes with pylair. `check` prints ruff's diagnostics as JSON. */
  async runEmbeddedRuff({ action, text, options, ...limits }: EmbeddedRuffRun): Promise<ProcessResult> {
    // A process rather than a thread, as only that gives back all of WebAssembly's memory when it ends.
    const args = [assetPath("embedded-ruff.cjs")];
    const program = { name: "ruff", command: process.execPath, args, env: {} };
    return (await this.#pool.request(program, { action, text, options }, limits)) as ProcessResult;
  }

  /** Said once for each `occasion`. */
  notice(message: string, occasion = message): void {
    if (this.#said.has(occasion)) return;
    this.#said.add(occasion);
    this.#onNotice?.(message);
  }

  /** Whether the project's code may run. If not, the user hears of it, and again if that code changes. */
  allows(project: Project, request: TrustRequest): boolean {
    if (project.allows(request)) return true;
    this.notice(`Running without ${request.subject}, which waits for \`pylair trust\`.`, request.fingerprint);
    return false;
  }

  /** Says what the user would not expect of a search: a tool passed over, or a setting that leads nowhere. */
  noticeSearch({ name, reason, withheld, isMisnamed }: ToolSearch): void {
    for (const path of withheld)
      this.notice(`${path} came with the project, and waits for \`pylair trust\`.`);
    if (isMisnamed) this.notice(`${name} is ${reason}.`);
  }

  /** Ends every process. Runs that are under way or started later are rejected. */
  dispose(): void {
    this.#isDisposed = true;
    this.#pool.dispose();
    for (const run of this.#plainRuns) run.abort(stopped());
  }

  async #runWarm(program: WorkerProgram, tool: Tool, run: ToolRun): Promise<ProcessResult> {
    const { maxOutputBytes = DEFAULT_MAX_OUTPUT_BYTES } = run;
    const request = {
      args: [...tool.args, ...run.args],
      cwd: run.cwd,
      input: Buffer.from(run.input ?? "").toString("base64"),
      watch: run.project.environment.sitePackages,
      maxOutputBytes,
    };
    // The worker keeps the limit itself. Its reply is longer than the output, by JSON's escapes.
    const result = await this.#pool.request(program, request, { ...run, maxOutputBytes: Infinity });
    if ((result as { overflow?: boolean }).overflow) throw tooMuchOutput(tool.name, maxOutputBytes);
    return result as ProcessResult;
  }

  async #runPlain(tool: Tool, run: ToolRun): Promise<ProcessResult> {
    if (this.#isDisposed) throw stopped();
    run.signal?.throwIfAborted();
    const own = new AbortController();
    const abort = (): void => own.abort(run.signal?.reason);
    const args = [...tool.args, ...run.args];
    const request = { ...run, command: tool.path, args, env: run.project.env, signal: own.signal };
    run.signal?.addEventListener("abort", abort);
    this.#plainRuns.add(own);
    try {
      return await this.#turns.take(tool.path, () => runProcess(request));
    } finally {
      this.#plainRuns.delete(own);
      run.signal?.removeEventListener("abort", abort);
    }
  }
}

const stopped = (): RunError => new RunError("crash", "the tool was stopped");
