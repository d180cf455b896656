import { dirname, join, relative } from "node:path";
import { type Project, xdgHome } from "@pylair/project";
import {
  type ConfigKind,
  findConfigFile,
  foldersUpward,
  isCheckoutTop,
  listOf,
  pythonRegex,
  readConfigFile,
  stepsDown,
  type Table,
  tableAt,
  writeConfigCopy,
} from "@pylair/runtime";
import type { Style } from "./style.ts";

const PYPROJECT: ConfigKind = { name: "pyproject.toml", format: "toml", section: "tool.black" };
const DEFAULT_EXCLUDE = "/(\\.(direnv|eggs|git|hg|nox|svn|tox|venv|vscode)|_build|buck-out|build|dist|venv)/";

/** Options that make black print something other than code. None has an opposite flag. */
const NOT_CODE = ["diff", "check", "code"];

function matches(pattern: unknown, text: string): boolean {
  if (typeof pattern !== "string") return false;
  return Boolean(pythonRegex(pattern, pattern.includes("\n")).exec(text)?.[0]);
}

function embeddedOptions(options: Table): object {
  const versions = listOf(options["target-version"]).map((version) =>
    Number(/^py3(\d+)$/i.exec(version)?.[1]),
  );
  const oldest = Math.max(Math.min(...versions), 7);
  return {
    "line-length": Number(options["line-length"] ?? 88),
    "target-version": Number.isFinite(oldest) ? `py3${oldest}` : undefined,
    format: {
      "quote-style": options["skip-string-normalization"] ? "preserve" : "double",
      "skip-magic-trailing-comma": Boolean(options["skip-magic-trailing-comma"]),
    },
  };
}

export function blackStyle(project: Project, folder: string): Style {
  const folders = foldersUpward(folder, isCheckoutTop);
  const own = findConfigFile(folders, [PYPROJECT]);
  const top = folders.at(-1) ?? folder;
  const isCheckout = isCheckoutTop(top);
  const root = own ? dirname(own.path) : isCheckout ? top : project.root;
  // Even without a table for black, a checkout's top file gives `requires-python` and hides the user's config.
  const file =
    own ??
    findConfigFile(isCheckout ? [top] : [], [{ ...PYPROJECT, section: undefined }]) ??
    readConfigFile(join(xdgHome("config", project.env), "black"), PYPROJECT);
  const entries = Object.entries(tableAt(file?.data, "tool", "black") ?? {});
  const options = Object.fromEntries(
    entries.map(([key, value]) => [key.replace("--", "").replaceAll("_", "-"), value]),
  );

  return {
    name: "black",
    configPath: own?.path,
    embeddedOptions: () => embeddedOptions(options),

    excludes(path, start = root) {
      const spelled = (step: string): string => `/${relative(root, step)}${step === path ? "" : "/"}`;
      if (matches(options["force-exclude"], spelled(path))) return true;
      const patterns = [options.exclude ?? DEFAULT_EXCLUDE, options["extend-exclude"]];
      if (start === path) return false;
      if (options.include && !matches(options.include, spelled(path))) return true;
      return stepsDown(start, path).some((step) =>
        patterns.some((pattern) => matches(pattern, spelled(step))),
      );
    },

    async run({ runner, path, text, limits }, tool) {
      const other = NOT_CODE.find((key) => options[key]);
      if (other) throw new Error(`black prints no code, since ${file?.path} sets \`${other}\``);
      // Old releases miss the config from outside the project, and a warm black remembers the first it read.
      const { "force-exclude": _, ...black } = options;
      const requires = tableAt(file?.data, "project")?.["requires-python"];
      const copy = {
        tool: { black },
        project: typeof requires === "string" ? { "requires-python": requires } : {},
      };
      const config = writeConfigCopy("pyproject.toml", copy, project.env);
      const args = [
        "--quiet",
        `--config=${config}`,
        ...project.settings.format.args,
        `--stdin-filename=${path}`,
        "-",
      ];
      return runner.run(tool, { ...limits, project, cwd: "/", args, input: text });
    },
  };
}
