import { dirname, join } from "node:path";
import { diskHost } from "@pylair/inference";
import { cacheFolder, homeFolder, scriptMetadata } from "@pylair/project";
import type { Services } from "../services.ts";
import { Documents, type SourceChange } from "./documents.ts";
import type { EditorOptions } from "./editor-options.ts";
import { OpenProject } from "./open-project.ts";
import { keyOf, type Place, placeOf } from "./place.ts";
import type { Source } from "./source.ts";

/** Projects with no open file that are kept, in case the user comes back. */
const MAX_IDLE_PROJECTS = 3;
const MAX_LEADS = 500;

/** The editor's folders and documents, and the project that each file belongs to. */
export class Workspace {
  readonly documents: Documents;
  folders: readonly string[];
  readonly #services: Services;
  readonly #options: EditorOptions;
  readonly #onReload: (project: OpenProject) => void;
  /** The most recently used comes last. */
  readonly #projects = new Map<string, OpenProject>();
  /** For open files. */
  readonly #owners = new Map<string, OpenProject>();
  /** The project from which the editor was last sent to a library's file. */
  readonly #leads = new Map<string, string>();
  #reloadStamp: number | undefined;

  /** `onReload` hears of a project whose files may now have other findings. */
  constructor(
    services: Services,
    folders: readonly string[],
    options: EditorOptions,
    onReload: (project: OpenProject) => void,
  ) {
    this.#services = services;
    this.folders = folders;
    this.#options = options;
    this.#onReload = onReload;
    this.#reloadStamp = this.#readReloadStamp();
    this.documents = new Documents(services.client.encoding, () => this.#scratchFolder());
  }

  /** Those that are loaded. */
  get projects(): OpenProject[] {
    return [...this.#projects.values()];
  }

  placeOf(folder: string): Place {
    return placeOf(folder, this.folders, this.#services.env);
  }

  /** Loads it if need be. */
  projectOf(path: string): OpenProject {
    const owner = this.#owners.get(path);
    if (owner) return owner;
    const project = this.#libraryUser(path) ?? this.#projectIn(dirname(path), this.#asScript(path));
    const source = this.documents.at(path);
    if (source) {
      this.#owners.set(path, project);
      project.engine.show(path, source.text);
    }
    return project;
  }

  /** As `projectOf`, with the settings and the environment that are on disk now. */
  freshProjectOf(path: string): OpenProject {
    const project = this.projectOf(path);
    this.freshen(project);
    return project;
  }

  /** The projects of the editor's folders and of its open files. */
  projectsInUse(): OpenProject[] {
    const ofFiles = this.documents.all().map(({ path }) => this.projectOf(path));
    return [...new Set([...this.folders.map((folder) => this.#projectIn(folder)), ...ofFiles])];
  }

  sourcesOf(project: OpenProject): Source[] {
    return this.documents.all().filter(({ path }) => this.#owners.get(path) === project);
  }

  /** Notes that `project` sends the editor to a library's file, which then is read as that project reads it. */
  noteLead(path: string, project: OpenProject): void {
    if (this.#leads.size >= MAX_LEADS) this.#leads.clear();
    this.#leads.set(path, keyOf(project.place));
  }

  /** Hands a change of text to every project that can see the file. */
  apply({ path, after }: SourceChange): void {
    const owner = this.#owners.get(path);
    for (const project of this.#projects.values()) {
      if (!after || project === owner || project.reaches(path)) project.engine.show(path, after?.text);
    }
    if (!after) this.#owners.delete(path);
  }

  /** Loads the project again if its settings, trust or environment have changed on disk. */
  freshen(project: OpenProject): void {
    if (project.project.isStale()) this.#reload(project);
  }

  reloadAll(): void {
    for (const project of this.projects) this.#reload(project);
  }

  /** Whether `pylair reload` has run since the last call. */
  isReloadAsked(): boolean {
    const stamp = this.#readReloadStamp();
    // NaN is a file that is being written. It will have a stamp by the next look.
    if (Number.isNaN(stamp) || stamp === this.#reloadStamp) return false;
    this.#reloadStamp = stamp;
    return true;
  }

  /** Follows roots that have come or gone, and lets go of projects that have long been left. */
  regroup(): void {
    const places = new Map<string, Place>();
    for (const [path, owner] of [...this.#owners]) {
      const folder = dirname(path);
      const place = places.get(folder) ?? this.placeOf(folder);
      places.set(folder, place);
      if (keyOf({ ...place, script: this.#asScript(path) }) === keyOf(owner.place) || owner.isLibrary(path))
        continue;
      this.#owners.delete(path);
      if (!owner.reaches(path)) owner.engine.show(path, undefined);
      this.#onReload(this.projectOf(path));
    }
    const owners = new Set(this.#owners.values());
    const idle = this.projects.filter(
      (one) => !owners.has(one) && (one.place.script || !this.folders.includes(one.place.top)),
    );
    for (const project of idle.slice(0, -MAX_IDLE_PROJECTS)) {
      this.#projects.delete(keyOf(project.place));
      project.dispose();
    }
  }

  dispose(): void {
    for (const project of this.#projects.values()) project.dispose();
  }

  #asScript(path: string): string | undefined {
    const source = this.documents.at(path);
    return source?.kind === "file" && scriptMetadata(source.text) ? path : undefined;
  }

  #projectIn(folder: string, script?: string): OpenProject {
    const place = { ...this.placeOf(folder), script };
    const key = keyOf(place);
    let project = this.#projects.get(key);
    if (!project) {
      project = new OpenProject(this.#services, place, this.#options.layers);
      this.#showOpenFiles(project);
    }
    this.#projects.delete(key);
    this.#projects.set(key, project);
    return project;
  }

  /** The project that has this file among its libraries: the one that led there, else the latest. */
  #libraryUser(path: string): OpenProject | undefined {
    const leader = this.#projects.get(this.#leads.get(path) ?? "");
    const user = leader ?? this.projects.findLast((project) => project.isLibrary(path));
    if (user || !/\/(?:site|dist)-packages\//.test(path)) return user;
    // An editor may restore its session with a library's file first.
    return this.folders.map((folder) => this.#projectIn(folder)).find((project) => project.isLibrary(path));
  }

  #reload(project: OpenProject): void {
    project.reload(this.#options.layers);
    this.#showOpenFiles(project);
    this.#onReload(project);
  }

  #showOpenFiles(project: OpenProject): void {
    for (const { path, text } of this.documents.all()) {
      if (this.#owners.get(path) === project || project.reaches(path)) project.engine.show(path, text);
    }
  }

  #readReloadStamp(): number | undefined {
    return diskHost.stamp(join(cacheFolder(this.#services.env), "reload.stamp"));
  }

  #scratchFolder(): string {
    try {
      return this.folders[0] ?? process.cwd();
    } catch {
      // The working directory has been deleted.
      return homeFolder(this.#services.env);
    }
  }
}
