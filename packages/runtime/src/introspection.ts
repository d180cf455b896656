import { delimiter, sep } from "node:path";
import type { Project } from "@pylair/project";
import { assetPath } from "./assets.ts";
import { IntrospectionCache, packageOf } from "./introspection-cache.ts";
import { RunError } from "./run-error.ts";
import type { WorkerProgram } from "./worker.ts";
import { WorkerPool } from "./worker-pool.ts";

export interface RuntimeDocs {
  /** As in `__doc__`: its indentation is not trimmed. */
  readonly doc?: string;
  /** Such as `(a, b=1) -> int`, where Python can tell. */
  readonly signature?: string;
}

export interface IntrospectorOptions {
  /** For one answer, its imports included. 20 seconds by default. */
  readonly timeoutMs?: number;
  /** The helper ends after this long without a question. 30 seconds by default. */
  readonly idleMs?: number;
}

const DEFAULT_TIMEOUT_MS = 20_000;
const DEFAULT_IDLE_MS = 30_000;
/** How long a question that failed is not asked again, unless its package changes. */
const RETRY_AFTER_MS = 10 * 60_000;
const MAX_FAILURES_KEPT = 1000;
const MAX_NAME_LENGTH = 200;
const DOTTED_NAME = /^[\p{XID_Start}_]\p{XID_Continue}*(?:\.[\p{XID_Start}_]\p{XID_Continue}*)*$/u;

/** Keeps imports from opening windows, or starting a thread for each core. */
const QUIET_IMPORTS = { MPLBACKEND: "Agg", OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };

/**
 * Learns what static analysis cannot by importing, in a helper process, from installed packages and the
 * standard library. No method throws or rejects: the answer is undefined when `docs.runtime` is off, the
 * interpreter waits for trust, the name is not installed, or the import fails or takes too long.
 */
export class Introspector {
  readonly #project: Project;
  readonly #libraries: readonly string[];
  readonly #cache: IntrospectionCache;
  readonly #pool: WorkerPool;
  readonly #timeoutMs: number;
  readonly #underWay = new Map<string, Promise<string | undefined>>();
  /** When each question, or each whole package, last failed. */
  readonly #failures = new Map<string, number>();
  #lastQuestion: Promise<unknown> = Promise.resolve();

  /** Starts nothing until it is asked something that the cache cannot answer. */
  constructor(project: Project, options: IntrospectorOptions = {}) {
    this.#project = project;
    this.#libraries = installedFolders(project);
    this.#cache = new IntrospectionCache(project, this.#libraries);
    this.#pool = new WorkerPool({ idleMs: options.idleMs ?? DEFAULT_IDLE_MS });
    this.#timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
  }

  /** The docstring and signature of a dotted name, such as `pandas.DataFrame.merge`. */
  async docs(name: string): Promise<RuntimeDocs | undefined> {
    return parseDocs(await this.#answer("docs", name));
  }

  /** What `docs` has stored on disk, in this process or another. */
  cachedDocs(name: string): RuntimeDocs | undefined {
    return this.#accepts(name) ? parseDocs(this.#cache.read(this.#pathOf("docs", name))) : undefined;
  }

  /** The path of a `.pyi` that is generated from a module, for one that is compiled and has no stub. */
  async stub(module: string): Promise<string | undefined> {
    await this.#answer("stub", module);
    return this.cachedStub(module);
  }

  /** What `stub` has stored on disk, in this process or another. */
  cachedStub(module: string): string | undefined {
    if (!this.#accepts(module)) return undefined;
    const path = this.#pathOf("stub", module);
    return this.#cache.read(path) === undefined ? undefined : path;
  }

  /** Ends the helper. Questions that are still open get undefined. */
  dispose(): void {
    this.#pool.dispose();
  }

  #accepts(name: string): boolean {
    return this.#project.settings.docs.runtime && name.length <= MAX_NAME_LENGTH && DOTTED_NAME.test(name);
  }

  #pathOf(kind: "docs" | "stub", name: string): string {
    return this.#cache.pathOf(kind, name, this.#cache.versionOf(name));
  }

  async #answer(kind: "docs" | "stub", name: string): Promise<string | undefined> {
    if (!this.#accepts(name)) return undefined;
    const version = this.#cache.versionOf(name);
    const path = this.#cache.pathOf(kind, name, version);
    const known = this.#cache.read(path) ?? this.#underWay.get(path);
    if (known !== undefined) return known;

    // One at a time, so that a package that hangs is waited for once and not for each of its names.
    const answer = this.#lastQuestion.then(() => this.#ask(kind, name, version, path));
    this.#lastQuestion = answer;
    this.#underWay.set(path, answer);
    return answer.finally(() => this.#underWay.delete(path));
  }

  async #ask(kind: string, name: string, version: string, path: string): Promise<string | undefined> {
    const wholePackage = `${packageOf(name)} ${version}`;
    if (this.#failedLately(path) || this.#failedLately(wholePackage)) return undefined;
    try {
      const interpreter = this.#project.interpreter();
      if (interpreter === undefined) return undefined;
      const limits = { timeoutMs: this.#timeoutMs };
      const result = await this.#pool.request(this.#program(interpreter), { kind, name, version }, limits);
      if (result !== null) {
        const text = typeof result === "string" ? result : JSON.stringify(result);
        if (!this.#cache.write(path, text) && kind === "stub") this.#noteFailure(path);
        return text;
      }
      // Not stored on disk: the cause may lie outside the package, in a missing system library.
      this.#noteFailure(path);
    } catch (error) {
      this.#noteFailure(error instanceof RunError && error.kind === "timeout" ? wholePackage : path);
    }
    return undefined;
  }

  #program(interpreter: string): WorkerProgram {
    const { root, searchPaths, editablePackages, environment, env } = this.#project;
    const source = searchPaths.filter(({ kind }) => kind !== "library").map(({ path }) => path);
    const own = [root, ...source, ...editablePackages.values()];
    const places = { prefix: environment.prefix ?? null, libraries: this.#libraries, own };
    return {
      name: "The run-time helper",
      command: interpreter,
      args: ["-I", "-S", "-B", assetPath("introspect.py"), JSON.stringify(places)],
      env: { ...env, ...QUIET_IMPORTS, PYTHONPATH: undefined },
      identity: this.#cache.environmentVersion(),
    };
  }

  #failedLately(key: string): boolean {
    return Date.now() - (this.#failures.get(key) ?? 0) < RETRY_AFTER_MS;
  }

  #noteFailure(key: string): void {
    if (this.#failures.size >= MAX_FAILURES_KEPT) this.#failures.clear();
    this.#failures.set(key, Date.now());
  }
}

/**
 * The environment's site folders, and those that the user's own PYTHONPATH adds, as Nix does. A project's
 * settings could call any folder `site-packages`, so one that is named only there does not count.
 */
function installedFolders({ searchPaths, environment, env }: Project): string[] {
  const named = (env.PYTHONPATH ?? "").split(delimiter).map((path) => path.replace(/\/+$/, ""));
  const isInstalled = (path: string): boolean =>
    named.includes(path) || environment.sitePackages.some((site) => (path + sep).startsWith(site + sep));
  return searchPaths.flatMap(({ kind, path }) => (kind === "library" && isInstalled(path) ? path : []));
}

function parseDocs(json: string | undefined): RuntimeDocs | undefined {
  return json === undefined || json === "{}" ? undefined : JSON.parse(json);
}
