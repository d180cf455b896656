import type { Project } from "@pylair/project";
import {
  embeddedRuffOptions,
  findRuffConfig,
  oldestPython,
  ruffConfigArgs,
  ruffIncludes,
  ruffSkips,
  ruffTarget,
  tableAt,
} from "@pylair/runtime";
import { lineLengthInArgs, type Style } from "./style.ts";

const LINE_BREAKS: Readonly<Record<string, string>> = { lf: "\n", "cr-lf": "\r\n", native: "\n" };

export function ruffStyle(project: Project, folder: string): Style {
  const config = findRuffConfig(project, folder);
  const format = tableAt(config?.options, "format");
  return {
    name: "ruff",
    configPath: config?.isProjects ? config.file.path : undefined,
    lineLength: lineLengthInArgs(project) ?? Number(config?.options["line-length"] ?? 88),
    isLikeBlack: format?.["indent-style"] !== "tab" && (config?.options["indent-width"] ?? 4) === 4,
    lineBreak: LINE_BREAKS[String(format?.["line-ending"])],
    embeddedOptions: (path) => ({
      ...ruffTarget(oldestPython(project, path)),
      ...(config && embeddedRuffOptions(config)),
    }),
    takes: (path) => ruffIncludes(config, path),
    excludes: (path, how) => config !== undefined && ruffSkips(config, "format", path, how),

    run({ runner, path, text, limits }, tool) {
      const own = [...ruffConfigArgs(project, config), ...project.settings.format.args];
      const args = ["format", "--no-cache", ...own, `--stdin-filename=${path}`, "-"];
      return runner.run(tool, {
        ...limits,
        project,
        cwd: config?.folder ?? "/",
        args,
        input: text,
        isExternal: true,
      });
    },
  };
}
