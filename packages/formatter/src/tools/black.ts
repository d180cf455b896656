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
  type Table,
  tableAt,
  writeConfigCopy,
} from "@pylair/runtime";
import { isNotebook } from "../notebook.ts";
import { lineLengthInArgs, type Style } from "./style.ts";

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
    lineLength: lineLengthInArgs(project) ?? Number(options["line-length"] ?? 88),
    isLikeBlack: true,
    embeddedOptions: () => embeddedOptions(options),
    takes: (path) => !isNotebook(path) && matches(options.include ?? "\\.pyi?$", `/${relative(root, path)}`),

    excludes(path, how) {
      const spelled = `/${relative(root, path)}${how === "folder" ? "/" : ""}`;
      const inWalk = how === "named" ? [] : [options.exclude ?? DEFAULT_EXCLUDE, options["extend-exclude"]];
      // The folder that holds the config is never judged by its own name.
      return (
        !spelled.startsWith("/..") &&
        [options["force-exclude"], ...inWalk].some((pattern) => matches(pattern, spelled))
      );
    },

    async run({ runner, path, text, limits, isNewerThanTool }, tool) {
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
        // black checks its work with its own Python's parser. Ours checks it in any case.
        ...(isNewerThanTool ? ["--fast"] : []),
        `--config=${config}`,
        ...project.settings.format.args,
        `--stdin-filename=${path}`,
        "-",
      ];
      return runner.run(tool, { ...limits, project, cwd: "/", args, input: text });
    },
  };
}
