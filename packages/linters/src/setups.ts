/** The linters' configs throughout one project, each read once, and which files they leave to be linted. */
import { dirname } from "node:path";
import { findCloneTop, isInside, type Project } from "@pylair/project";
import { stepsDown } from "@pylair/runtime";
import type { LinterName } from "./finding.ts";
import type { Setup } from "./tools/adapter.ts";
import type { Document } from "./tools/job.ts";
import { ADAPTERS, adapterOf } from "./tools/registry.ts";

/** A config that cannot be read runs nothing, and each run says what is wrong with it. */
const brokenSetup = (folder: string, error: unknown): Setup => ({
  configuredBy: "project",
  folder,
  takes: (path) => path.endsWith(".py"),
  excludes: () => false,
  trustRequests: () => [],
  lint: () => Promise.reject(error),
});

/** It does not notice changes on disk, so it serves one request or one command. */
export class Setups {
  readonly project: Project;
  readonly #known = new Map<string, Setup>();

  constructor(project: Project) {
    this.project = project;
  }

  of(name: LinterName, folder: string): Setup {
    const key = `${name} ${folder}`;
    let setup = this.#known.get(key);
    try {
      setup ??= adapterOf(name).setupFor(this.project, folder);
    } catch (error) {
      setup = brokenSetup(folder, error);
    }
    this.#known.set(key, setup);
    return setup;
  }

  /** The linters that the project configures for a folder. */
  projectsLinters(folder: string): LinterName[] {
    return ADAPTERS.filter(
      ({ name, role }) => role !== "type-checker" && this.of(name, folder).configuredBy === "project",
    ).map(({ name }) => name);
  }

  /**
   * Whether the tool's own command, given `top`, would lint the file. Each folder on the way is judged by the
   * config above it, so a vendored folder does not get back in by having a config of its own. In an editor
   * there is no `top`, and the walk starts at the top of the checkout.
   */
  reaches(name: LinterName, { path, top }: Omit<Document, "text">): boolean {
    const own = this.of(name, dirname(path));
    if (top === path) return !own.excludes(path, "named");
    // An editor knows that a script without a suffix is Python, and a stub is checked there by every linter.
    const isTaken =
      top === undefined ? !path.endsWith(".py") || own.takes(path, dirname(path)) : own.takes(path, top);
    if (!isTaken || own.excludes(path, "file")) return false;
    const clone = findCloneTop(this.project.root, this.project.env);
    const start = top ?? (isInside(clone, own.folder) ? own.folder : clone);
    return !stepsDown(start, path)
      .slice(0, -1)
      .some((folder) => this.#isLeftOut(name, folder));
  }

  #isLeftOut(name: LinterName, folder: string): boolean {
    const isLeftOutBy = (linter: LinterName): boolean =>
      this.of(linter, dirname(folder)).excludes(folder, "folder");
    const above = this.projectsLinters(dirname(folder));
    // What all the project's linters leave out is no business of one that only a config below names.
    return isLeftOutBy(name) || (above.length > 0 && !above.includes(name) && above.every(isLeftOutBy));
  }
}
