import type { Project } from "@pylair/project";
import type { Introspector, RuntimeDocs } from "@pylair/runtime";
import { trustNotice } from "../notices.ts";
import type { Services } from "../services.ts";

/** Stubs that no request is waiting for are made once typing has paused this long. */
const STUB_PAUSE_MS = 500;

/** What can only be learned by importing: docstrings made at run time, and the names of compiled modules. */
export class RuntimeHelper {
  /** Whether the engine ever had to do without a stub, so that it must ask again if this helper is replaced. */
  hasWithheldStubs = false;
  readonly #services: Services;
  readonly #project: Project;
  readonly #onStubs: () => void;
  readonly #stop = new AbortController();
  #introspector: Introspector | undefined;
  /** Compiled modules whose stubs are still to come. */
  readonly #wanted = new Set<string>();
  readonly #tried = new Set<string>();
  #making: Promise<void> = Promise.resolve();

  /** `onStubs` is called when stubs have arrived that the engine asked for in vain. */
  constructor(services: Services, project: Project, onStubs: () => void) {
    this.#services = services;
    this.#project = project;
    this.#onStubs = onStubs;
  }

  /** Loads the helper's code, which start-up does without. It starts no process. */
  async load(): Promise<Introspector> {
    const { Introspector } = await import("@pylair/runtime");
    this.#introspector ??= new Introspector(this.#project);
    if (this.#stop.signal.aborted) this.#introspector.dispose();
    return this.#introspector;
  }

  cachedDocs(name: string): RuntimeDocs | undefined {
    return this.#introspector?.cachedDocs(name);
  }

  async docs(name: string): Promise<RuntimeDocs | undefined> {
    return this.#mayRun() ? (await this.load()).docs(name) : undefined;
  }

  /** The path of the module's stub if it is at hand. If not, one is made later. */
  stubOf(module: string): string | undefined {
    const path = this.#introspector?.cachedStub(module);
    if (path !== undefined) return path;
    this.hasWithheldStubs = true;
    if (this.#tried.has(module) || !this.#project.settings.docs.runtime) return undefined;
    const { log, scheduler } = this.#services;
    if (this.#wanted.size === 0) {
      log.guard("making stubs", () =>
        scheduler.pause(STUB_PAUSE_MS, this.#stop.signal).then(() => this.makeStubs()),
      );
    }
    this.#wanted.add(module);
    return undefined;
  }

  /** Whether a stub is still to come for a package that this text names. */
  isMakingStubFor(text: string): boolean {
    for (const module of this.#wanted) if (text.includes(module.replace(/\..*/, ""))) return true;
    return false;
  }

  /** Makes all that are wanted in one go, since each arrival costs the engine what it knows of libraries. */
  makeStubs(): Promise<void> {
    this.#making = this.#making.then(async () => {
      const introspector = await this.load();
      let hasNew = false;
      for (const module of this.#wanted) {
        this.#tried.add(module);
        if (this.#mayRun() && (await introspector.stub(module))) hasNew = true;
      }
      this.#wanted.clear();
      if (hasNew && !this.#stop.signal.aborted) this.#onStubs();
    });
    return this.#making;
  }

  dispose(): void {
    this.#stop.abort();
    this.#introspector?.dispose();
  }

  #mayRun(): boolean {
    const project = this.#project;
    if (!project.settings.docs.runtime) return false;
    // What was refused earlier has had its notice.
    const earlier = project.waiting().length;
    const isAllowed = project.interpreter() !== undefined;
    for (const request of project.waiting().slice(earlier))
      this.#services.notices.sayOnce(trustNotice(project, request));
    return isAllowed;
  }
}
