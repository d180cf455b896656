import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { homeFolder, type Project, type TrustRequest, trustRequest, xdgHome } from "@pylair/project";
import {
  type ConfigFile,
  type ConfigKind,
  globRegex,
  iniText,
  listOf,
  pythonRegex,
  readConfigFile,
  type Table,
  tableAt,
  writeConfigCopy,
} from "@pylair/runtime";
import { cameWithProject, takeOption } from "../job.ts";
import { pluginFiles } from "../plugin-files.ts";
import { findCheckerConfig, isUnder } from "../type-checker.ts";

export const MYPY_CONFIGS: readonly ConfigKind[] = [
  { name: "mypy.ini", format: "ini", section: "mypy" },
  { name: ".mypy.ini", format: "ini", section: "mypy" },
  { name: "pyproject.toml", format: "toml", section: "tool.mypy" },
  { name: "setup.cfg", format: "ini", section: "mypy" },
];

const CONFIG_FOLDER = /\$\{?MYPY_CONFIG_FILE_DIR\}?/g;
const RUNS_CODE = /^(plugins|python_executable)$/;
/** Options that would write files, install packages, check other files or change what is printed. */
const NEVER_PASSED =
  /^(files|packages|modules|num_workers|pretty|output|pdb|install_types|non_interactive|cache_\w+|junit_\w+|\w+_(report|stats)|quickstart_file|warn_unused_configs|mypyc_\w+)$/;

export interface MypyConfig {
  readonly file: ConfigFile | undefined;
  readonly isProjects: boolean;
  readonly folder: string;
  readonly options: Table;
  /** The user's arguments, less the one that names a config. */
  readonly args: readonly string[];
}

const read = (path: string): ConfigFile | undefined =>
  readConfigFile(path, { name: path, format: path.endsWith(".toml") ? "toml" : "ini" });

export function findMypyConfig(project: Project, start: string): MypyConfig {
  const { env, root, settings } = project;
  const { value: named, rest: args } = takeOption(settings.lint.mypy.args, /^--config(-f\w*)?$/);
  const own = findCheckerConfig(project, start, MYPY_CONFIGS);
  const folder = own ? dirname(own.path) : root;
  const users = [join(xdgHome("config", env), "mypy/config"), join(homeFolder(env), ".mypy.ini")];
  const file = named ? read(resolve(folder, named)) : (own ?? users.map(read).find(Boolean));
  const options = tableAt(file?.data, "tool", "mypy") ?? tableAt(file?.data, "mypy") ?? {};
  return {
    file,
    isProjects: file !== undefined && (file === own || cameWithProject(project, file.path)),
    folder,
    options,
    args,
  };
}

export function mypyLeavesOut({ options, folder }: MypyConfig, path: string): boolean {
  // A stub stands for the module beside it.
  if (existsSync(`${path}i`)) return true;
  const name = relative(folder, path);
  if ([options.exclude ?? []].flat().some((pattern) => pythonRegex(String(pattern).trim()).test(name)))
    return true;
  const files = listOf(options.files).map((one) => one.replace(CONFIG_FOLDER, "."));
  const modules = [...listOf(options.packages), ...listOf(options.modules)].map((one) =>
    one.replaceAll(".", "/"),
  );
  const isInModule = (module: string): boolean => globRegex(`**/${module}{.py,.pyi,/*}`, true).test(name);
  return files.length + modules.length > 0 && !isUnder(folder, files, path) && !modules.some(isInModule);
}

/** Undefined if the config is the user's own, or runs no code. */
export function mypyCodeRequest(
  project: Project,
  { file, isProjects, options }: MypyConfig,
): TrustRequest | undefined {
  const code = Object.entries(options).filter(
    ([key, value]) => RUNS_CODE.test(key) && listOf(value).length > 0,
  );
  if (file === undefined || !isProjects || code.length === 0) return undefined;
  const folder = dirname(file.path);
  const words = code.flatMap(([, value]) => listOf(value)).map((word) => word.replace(/:\w+$/, ""));
  const isPath = (word: string): boolean => /\/|\.py$/.test(word);
  const sources = project.searchPaths.filter(({ kind }) => kind === "project").map(({ path }) => path);
  return trustRequest(
    `mypy's ${code.map(([key]) => key).join(" and ")} in ${relative(project.root, file.path)}`,
    code.map(([key, value]) => `${key} = ${listOf(value).join(", ")}`).join("\n"),
    [
      ...words.filter(isPath).map((path) => resolve(folder, path)),
      ...pluginFiles(
        words.filter((word) => !isPath(word)),
        [folder, ...sources],
      ),
    ],
  );
}

/** The options with their paths made absolute, since the copy that holds them lies elsewhere. */
function withAbsolutePaths(options: Table, home: string, folder: string): Table {
  const expand = (text: string): string => text.replace(CONFIG_FOLDER, () => home);
  const wordsOf = (value: unknown, separator: RegExp): string[] =>
    [value ?? []]
      .flat()
      .flatMap((one) => expand(String(one)).split(separator))
      .map((word) => word.trim())
      .filter(Boolean);
  const plugins = wordsOf(options.plugins, /,/).map((one) =>
    /\.py(:\w+)?$/.test(one) ? resolve(home, one) : one,
  );
  const paths = wordsOf(options.mypy_path, /[,:]/).map((one) =>
    /^[$~]/.test(one) ? one : resolve(folder, one),
  );
  const expanded = Object.entries(options).map(([key, value]) => [
    key,
    typeof value === "string" ? expand(value) : value,
  ]);
  return {
    ...Object.fromEntries(expanded),
    ...(plugins.length > 0 && { plugins: plugins.join(",") }),
    ...(paths.length > 0 && { mypy_path: paths.join(",") }),
  };
}

/** mypy only ever gets this copy, so it cannot find an option in the file that was not seen here. */
export function mypyConfigCopy(
  project: Project,
  { file, folder, options }: MypyConfig,
  run: { readonly withCode: boolean; readonly startsOutside: boolean },
): string {
  const isPassed = (key: string): boolean =>
    /^\w+$/.test(key) && !NEVER_PASSED.test(key) && (run.withCode || !RUNS_CODE.test(key));
  const passed = Object.fromEntries(Object.entries(options).filter(([key]) => isPassed(key)));
  // mypy looks for modules in its working directory.
  if (run.startsOutside) passed.mypy_path = [options.mypy_path ?? [], folder].flat();
  const mypy = withAbsolutePaths(passed, file ? dirname(file.path) : folder, folder);
  // Plugins read sections of their own from the same file.
  return file?.path.endsWith(".toml")
    ? writeConfigCopy("pyproject.toml", { tool: { ...tableAt(file.data, "tool"), mypy } }, project.env)
    : writeConfigCopy("mypy.ini", iniText({ ...sectionsForMypy(file?.data), mypy }), project.env);
}

const sectionsForMypy = (data: Table = {}): Table =>
  Object.fromEntries(Object.entries(data).filter(([name]) => name.includes("mypy")));
