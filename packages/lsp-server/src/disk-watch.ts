import { join } from "node:path";
import { diskHost } from "@pylair/inference";
import { PAUSE_MS, sleep } from "./scheduler.ts";
import type { Session } from "./session.ts";
import type { OpenProject } from "./workspace/open-project.ts";

const LOOK_EVERY_MS = 1000;
/** Names that a linter's config may have. The linters say which of them matter. */
const CONFIG_NAME = /^\.?(?:flake8|pylintrc)$|\.(?:toml|cfg|ini)$/;

/**
 * Notices changes on disk that bear on findings, since few editors watch files for a server. Requests need
 * none of this: each compares what it reads with the disk.
 */
export class DiskWatch {
  readonly #session: Session;
  readonly #configs = new WeakMap<OpenProject, ReadonlyMap<string, number | undefined>>();

  constructor(session: Session) {
    this.#session = session;
  }

  /** Goes on until the session ends. */
  async run(): Promise<void> {
    const { scheduler, signal, log } = this.#session;
    for (;;) {
      await sleep(LOOK_EVERY_MS, signal);
      await scheduler.pause(PAUSE_MS, signal);
      log.guard("looking at the disk", () => this.look());
    }
  }

  look(): void {
    const { workspace, diagnostics, tools } = this.#session;
    if (workspace.isReloadAsked()) {
      tools.stop();
      workspace.reloadAll();
    }
    workspace.regroup();
    for (const project of workspace.projects) {
      const sources = workspace.sourcesOf(project);
      if (sources.length === 0) continue;
      workspace.freshen(project);
      const changed = this.#changedConfigs(project);
      if (changed.length > 0) diagnostics.configsChanged(sources, changed);
    }
    diagnostics.lookAtDisk();
  }

  #changedConfigs(project: OpenProject): string[] {
    const { root } = project.place;
    const names = [...(diskHost.readFolder(root)?.keys() ?? [])].filter((name) => CONFIG_NAME.test(name));
    const now = new Map(names.map((name) => [join(root, name), diskHost.stamp(join(root, name))]));
    const before = this.#configs.get(project) ?? now;
    this.#configs.set(project, now);
    return [...now.keys(), ...before.keys()].filter((path) => !Object.is(now.get(path), before.get(path)));
  }
}
