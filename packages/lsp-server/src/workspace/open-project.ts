import { diskHost, programOptionsOf } from "@pylair/inference";
import { isInside, loadProject, type Project, type Settings } from "@pylair/project";
import { trustNotice } from "../notices.ts";
import type { Services } from "../services.ts";
import { Engine } from "./engine.ts";
import { filesOf, type Place } from "./place.ts";
import { RuntimeHelper } from "./runtime-helper.ts";

/** A project for as long as the editor works in it, across changes to its settings and environment. */
export class OpenProject {
  readonly place: Place;
  project: Project;
  engine: Engine;
  helper: RuntimeHelper;
  readonly #services: Services;
  #troubles: readonly string[] = [];

  constructor(services: Services, place: Place, editorOptions: unknown) {
    this.#services = services;
    this.place = place;
    this.project = this.#load(editorOptions);
    this.helper = this.#newHelper();
    this.engine = this.#newEngine();
  }

  get settings(): Settings {
    return this.project.settings;
  }

  /** Whether the file is the project's own, or one that it can import. */
  reaches(path: string): boolean {
    const { searchPaths, editablePackages, environment } = this.project;
    const folders = [this.place.top, ...searchPaths.map((entry) => entry.path), ...editablePackages.values()];
    if ([...folders, environment.stdlib].some((folder) => folder !== undefined && isInside(path, folder)))
      return true;
    // The editor may have one of its files open by way of a link, or without the link that leads to the project.
    const [real, top] = [path, this.place.top].map((place) => diskHost.realPath?.(place));
    return real !== undefined && top !== undefined && isInside(real, top);
  }

  /** Whether the file is installed in the project's environment, or is a stub that stands for one that is. */
  isLibrary(path: string): boolean {
    const kind = this.project.kindOf(path);
    if (kind === "library" || kind === "stdlib") return this.reaches(path);
    return path.endsWith(".pyi") && this.engine.program.analyze().file(path)?.isLibrary === true;
  }

  /** Reads settings, environment and trust again. The engine is replaced only if what it knows is outdated. */
  reload(editorOptions: unknown): void {
    const keyOf = ({ environmentKey, settings }: Project): string =>
      JSON.stringify([environmentKey, settings.workspace.exclude, settings.docs.runtime]);
    const before = this.project;
    const { hasWithheldStubs } = this.helper;
    this.project = this.#load(editorOptions);
    this.helper.dispose();
    this.helper = this.#newHelper();
    if (keyOf(before) !== keyOf(this.project)) {
      this.engine.dispose();
      this.engine = this.#newEngine();
    } else if (hasWithheldStubs) {
      this.engine.program.forgetLibraries();
    }
  }

  dispose(): void {
    this.helper.dispose();
    this.engine.dispose();
  }

  #load(editorOptions: unknown): Project {
    const { env, log, notices } = this.#services;
    const project = loadProject(this.place.root, { editorOptions, env, script: this.place.script });
    log.info(`${project.root}: Python is ${project.environment.executable ?? "not found"}`);

    const troubles = [
      ...project.problems.map(({ message }) => message),
      ...project.waiting().map((request) => trustNotice(project, request)),
    ];
    for (const trouble of this.#troubles) if (!troubles.includes(trouble)) notices.forget(trouble);
    for (const trouble of troubles) notices.sayOnce(trouble);
    this.#troubles = troubles;
    return project;
  }

  #newHelper(): RuntimeHelper {
    return new RuntimeHelper(this.#services, this.project, () => this.engine.program.forgetLibraries());
  }

  #newEngine(): Engine {
    return new Engine(this.#services, {
      ...programOptionsOf(this.project),
      listProjectFiles: () => filesOf(this.place, this.settings.workspace.exclude),
      stubOfCompiledModule: (module) => this.helper.stubOf(module),
    });
  }
}
