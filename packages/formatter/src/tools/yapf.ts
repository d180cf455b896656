import { existsSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative } from "node:path";
import { isInside, type Project, readConfigText, xdgHome } from "@pylair/project";
import {
  type ConfigFile,
  type ConfigKind,
  findConfigFile,
  foldersUpward,
  globRegex,
  listOf,
  readConfigFile,
  stepsDown,
  tableAt,
  writeConfigCopy,
} from "@pylair/runtime";
import type { Style } from "./style.ts";

const STYLE_FILE: ConfigKind = { name: ".style.yapf", format: "ini" };
const CONFIGS: readonly ConfigKind[] = [
  STYLE_FILE,
  { name: "setup.cfg", format: "ini", section: "yapf" },
  { name: "pyproject.toml", format: "toml", section: "tool.yapf" },
];
const IGNORES: ConfigKind = { name: "pyproject.toml", format: "toml", section: "tool.yapfignore" };

/** As a style file, which old releases read without a TOML library. A warm yapf needs the base named. */
function styleText(file: ConfigFile | undefined): string {
  const data = file?.data;
  const table = tableAt(data, "tool", "yapf") ?? tableAt(data, "yapf") ?? tableAt(data, "style");
  const lines = Object.entries({ based_on_style: "pep8", ...table }).map(
    ([key, value]) => `${key} = ${String(value).replaceAll("\n", "\n  ")}\n`,
  );
  return `[style]\n${lines.join("")}`;
}

function ignorePatterns(folder: string): RegExp[] {
  const list = join(folder, ".yapfignore");
  const table = tableAt(readConfigFile(join(folder, IGNORES.name), IGNORES)?.data, "tool", "yapfignore");
  return [...(existsSync(list) ? readConfigText(list).split("\n") : []), ...listOf(table?.ignore_patterns)]
    .map((line) => line.trim().replace(/\/+$/, ""))
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => globRegex(line));
}

export function yapfStyle(project: Project, folder: string): Style {
  const own = findConfigFile(foldersUpward(folder), CONFIGS);
  const file = own ?? readConfigFile(join(xdgHome("config", project.env), "yapf/style"), STYLE_FILE);
  const root =
    own && relative(project.root, dirname(own.path)).startsWith("..") ? dirname(own.path) : project.root;

  return {
    name: "yapf",
    configPath: own?.path,
    lineLength: Number(
      /^column_limit = (\d+)/im.exec(styleText(file))?.[1] ??
        (/= (google|facebook|yapf)$/im.test(styleText(file)) ? 80 : 79),
    ),
    isLikeBlack: false,
    takes: (path) => /\.pyi?$/.test(path),

    excludes(path) {
      const patterns = ignorePatterns(root);
      if (path === root || !isInside(path, root)) return false;
      return stepsDown(root, path).some((step) =>
        patterns.some((pattern) => pattern.test(relative(root, step))),
      );
    },

    async run({ runner, path, text, limits }, tool) {
      // yapf prints a line break for an empty file, though it neither writes one nor shows one in a diff.
      if (text === "") return { exitCode: 0, stdout: "", stderr: "" };
      // From standard input yapf strips the end of every line, even inside a string.
      const folder = await mkdtemp(join(tmpdir(), "pylair-"));
      try {
        const copy = join(folder, basename(path));
        await writeFile(copy, text);
        const style = writeConfigCopy(STYLE_FILE.name, styleText(file), project.env);
        const args = [`--style=${style}`, ...project.settings.format.args, copy];
        // Not in that folder, where `python -m yapf` would import a copy that is called `yapf.py`.
        return await runner.run(tool, { ...limits, project, cwd: "/", args });
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    },
  };
}
