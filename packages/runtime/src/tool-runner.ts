/**
 * Runs the user's Python tools. Importing one takes longer than checking a file with it, so a tool whose
 * launcher is understood (`launcher.ts`) runs again and again in one worker (`worker-pool.ts`). Any other
 * runs as a plain process. `find-tool.ts` says which program it is, `fence.ts` keeps it from importing a
 * project that is not trusted, and `child.ts` sees that it ends with us.
 */
import { statSync } from "node:fs";
import type { Project, TrustRequest } from "@pylair/project";
import { assetPath } from "./assets.ts";
import { type Fence, fencedVariables, fenceFor, importsRequest, withoutRefusals } from "./fence.ts";
import type { Tool, ToolSearch } from "./find-tool.ts";
import { isNative, pythonLaunchOf } from "./launcher.ts";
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
  /** For a tool whose Python part only starts another program, which a worker could not listen to. */
  readonly isExternal?: boolean;
  /** The user has trusted plugins of the project. Without this, see `fence.ts`. */
  readonly mayImportProject?: boolean;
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

  /** Gives what the same arguments would give on the command line, but imports nothing that is not trusted. */
  async run(tool: Tool, run: ToolRun): Promise<ProcessResult> {
    const fence = run.mayImportProject ? undefined : fenceFor(run.project, tool);
    const result = (await this.#runWarm(tool, run, fence)) ?? (await this.#runPlain(tool, run, fence));
    const stderr = withoutRefusals(result.stderr);
    if (stderr !== result.stderr) this.allows(run.project, importsRequest(tool.name));
    return { ...result, stderr };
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

  /** Undefined if the tool cannot run in a worker. */
  async #runWarm(tool: Tool, run: ToolRun, fence: Fence | undefined): Promise<ProcessResult | undefined> {
    const launch = run.isExternal ? undefined : pythonLaunchOf(tool);
    const installation = `${tool.name} ${tool.path} ${statSync(tool.path, { throwIfNoEntry: false })?.mtimeMs}`;
    if (launch === undefined || this.#withoutWorker.has(installation)) return undefined;
    const [command = "", ...options] = launch.interpreter;
    const worker = [
      assetPath("worker.py"),
      JSON.stringify(fence ?? null),
      launch.entry,
      run.adapter ?? [],
    ].flat();
    const env = fencedVariables(run.project.env, fence);
    const program = {
      name: tool.name,
      command,
      args: [...options, "-S", ...worker],
      env,
      identity: run.identity,
    };
    try {
      return await this.#ask(program, { ...run, args: [...launch.args, ...run.args] });
    } catch (error) {
      if (!(error instanceof RunError && error.kind === "cannot-start")) throw error;
      this.#withoutWorker.add(installation);
      return undefined;
    }
  }

  async #ask(program: WorkerProgram, run: ToolRun): Promise<ProcessResult> {
    const { maxOutputBytes = DEFAULT_MAX_OUTPUT_BYTES } = run;
    const request = {
      args: run.args,
      cwd: run.cwd,
      input: Buffer.from(run.input ?? "").toString("base64"),
      watch: run.project.environment.sitePackages,
      maxOutputBytes,
    };
    // The worker keeps the limit itself. Its reply is longer than the output, by JSON's escapes.
    const result = await this.#pool.request(program, request, { ...run, maxOutputBytes: Infinity });
    if ((result as { overflow?: boolean }).overflow) throw tooMuchOutput(program.name, maxOutputBytes);
    return result as ProcessResult;
  }

  async #runPlain(tool: Tool, run: ToolRun, fence: Fence | undefined): Promise<ProcessResult> {
    if (this.#isDisposed) throw stopped();
    run.signal?.throwIfAborted();
    const own = new AbortController();
    const abort = (): void => own.abort(run.signal?.reason);
    const args = [...tool.args, ...run.args];
    const cwd = fence && !isNative(tool) ? "/" : run.cwd;
    const env = fencedVariables(run.project.env, fence);
    const request = { ...run, command: tool.path, args, cwd, env, signal: own.signal };
    run.signal?.addEventListener("abort", abort);
    this.#plainRuns.add(own);
    try {
      const result = await this.#turns.take(tool.path, () => runProcess(request));
      // Most launchers do as well elsewhere, so the user hears only of one that did not.
      const hasFailed = result.exitCode !== 0 && result.stdout === "";
      if (cwd !== run.cwd && hasFailed) this.allows(run.project, importsRequest(tool.name));
      return result;
    } finally {
      this.#plainRuns.delete(own);
      run.signal?.removeEventListener("abort", abort);
    }
  }
}

const stopped = (): RunError => new RunError("crash", "the tool was stopped");
