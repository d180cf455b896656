import type { Project } from "@pylair/project";
import { embeddedRuffOptions, findRuffConfig, ruffConfigArgs, ruffExcludes } from "@pylair/runtime";
import type { Style } from "./style.ts";

export function ruffStyle(project: Project, folder: string): Style {
  const config = findRuffConfig(project, folder);
  return {
    name: "ruff",
    configPath: config?.isProjects ? config.file.path : undefined,
    embeddedOptions: () => (config ? embeddedRuffOptions(config) : {}),
    excludes: (path, top) =>
      config !== undefined && ruffExcludes(config, "format", path, top ?? config.folder),

    run({ runner, path, text, limits }, tool) {
      const own = [...ruffConfigArgs(project, config), ...project.settings.format.args];
      const args = ["format", "--no-cache", ...own, `--stdin-filename=${path}`, "-"];
      return runner.run(tool, { ...limits, project, cwd: config?.folder ?? "/", args, input: text });
    },
  };
}
