/** ruff both lints and formats, and its embedded build reads no files, so its config is read here. */
import { readdirSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { findSourceRoot, homeFolder, type Project, statOf, xdgHome } from "@pylair/project";
import {
  type ConfigFile,
  type ConfigKind,
  findConfigFile,
  foldersUpward,
  listOf,
  readConfigFile,
  type Table,
  tableAt,
  writeConfigCopy,
} from "./config-file.ts";
import { globRegex, globUnder, stepsDown } from "./patterns.ts";

export interface RuffConfig {
  readonly file: ConfigFile;
  /** What its paths are relative to. */
  readonly folder: string;
  /** False for the user's own fallback. */
  readonly isProjects: boolean;
  /** As in `ruff.toml`, with what it extends merged in. */
  readonly options: Table;
}

export const RUFF_CONFIGS: readonly ConfigKind[] = [
  { name: ".ruff.toml", format: "toml" },
  { name: "ruff.toml", format: "toml" },
  { name: "pyproject.toml", format: "toml", section: "tool.ruff" },
];
const DEFAULT_EXCLUDES = `.bzr .direnv .eggs .git .git-rewrite .hg .ipynb_checkpoints .mypy_cache .nox .pants.d .pyenv
  .pytest_cache .pytype .ruff_cache .svn .tox .venv .vscode __pypackages__ _build buck-out dist node_modules site-packages venv`;
const DEFAULT_INCLUDES = "*.py *.pyi *.ipynb";
const NEWEST_TARGET = 15;
const MAX_EXTENDS = 16;

function merged(base: Table, own: Table): Table {
  const both = Object.entries(own).map(([key, value]): [string, unknown] => {
    const [under, over] = [tableAt(base[key]), tableAt(value)];
    if (under && over) return [key, merged(under, over)];
    return [
      key,
      key.startsWith("extend-") && Array.isArray(value) ? [...listOf(base[key]), ...value] : value,
    ];
  });
  return { ...base, ...Object.fromEntries(both) };
}

function optionsOf({ path, data }: ConfigFile, depth = 0): Table {
  const own = basename(path) === "pyproject.toml" ? tableAt(data, "tool", "ruff") : data;
  const { extend, ...options } = own ?? {};
  if (typeof extend !== "string" || depth === MAX_EXTENDS) return options;
  const base = readConfigFile(resolve(dirname(path), extend), { name: extend, format: "toml" });
  return base ? merged(anchored(optionsOf(base, depth + 1), dirname(base.path)), options) : options;
}

/** A file's paths start at its own folder, wherever the file that extends it lies. */
function anchored(options: Table, folder: string): Table {
  const anchor = (pattern: string): string =>
    pattern.includes("/")
      ? pattern.replace(/^(!?)(.*)$/s, (_, bang, rest) => bang + globUnder(folder, rest))
      : pattern;
  const entries = Object.entries(options).map(([key, value]): [string, unknown] => {
    const table = tableAt(value);
    if (/^(extend-)?(in|ex)clude$/.test(key)) return [key, listOf(value).map(anchor)];
    if (key === "src") return [key, listOf(value).map((path) => resolve(folder, path))];
    if (table && key.includes("per-file-"))
      return [key, Object.fromEntries(Object.entries(table).map(([pattern, own]) => [anchor(pattern), own]))];
    return [key, table ? anchored(table, folder) : value];
  });
  return Object.fromEntries(entries);
}

/** The option that names Python 3.`minor`. The embedded ruff cannot read `requires-python` for itself. */
export const ruffTarget = (minor: number | undefined): Table =>
  minor === undefined ? {} : { "target-version": `py3${Math.min(Math.max(minor, 7), NEWEST_TARGET)}` };

export function findRuffConfig(project: Project, folder: string): RuffConfig | undefined {
  const own = findConfigFile(foldersUpward(folder), RUFF_CONFIGS);
  const file = own ?? findConfigFile([join(xdgHome("config", project.env), "ruff")], RUFF_CONFIGS);
  if (file === undefined) return undefined;
  return {
    file,
    folder: own ? dirname(file.path) : project.root,
    isProjects: own !== undefined && dirname(own.path) !== homeFolder(project.env),
    options: optionsOf(file),
  };
}

/** The arguments that make a real ruff read the config, when run in its folder. */
export function ruffConfigArgs(project: Project, config: RuffConfig | undefined): string[] {
  if (config === undefined || config.file.isPlain) return [];
  return ["--config", writeConfigCopy("ruff.toml", config.options, project.env)];
}

/** The options for the embedded ruff, which takes no file name and has one version. With `path`, for that file. */
export function embeddedRuffOptions(config: RuffConfig, path?: string): Table {
  const { options } = config;
  const without = (table: Table = {}): Table =>
    Object.fromEntries(Object.entries(table).filter(([key]) => !/per-file-|required-version/.test(key)));
  const lint = without(tableAt(options, "lint"));
  const isort = tableAt(lint, "isort") ?? tableAt(options, "isort");
  const firstParty = [...listOf(isort?.["known-first-party"]), ...ownModules(config, path)];
  const { isort: _, ...top } = without(options);
  return { ...top, lint: { ...lint, isort: { ...isort, "known-first-party": firstParty } } };
}

/**
 * What ruff would call the project's own, unless the config says otherwise: the modules and folders in `src`,
 * and the package of the file itself.
 */
function ownModules({ options, folder }: RuffConfig, file: string | undefined): string[] {
  const isort = tableAt(options, "lint", "isort") ?? tableAt(options, "isort") ?? {};
  const placed = Object.entries(isort)
    .flatMap(([key, names]) => (key.startsWith("known-") ? [names] : []))
    .concat(Object.values(tableAt(isort, "sections") ?? {}))
    .flatMap(listOf);
  const inSrc = listOf(options.src ?? [".", "src"])
    .map((path) => resolve(folder, path))
    .flatMap((path) => (statOf(path)?.isDirectory() ? readdirSync(path, { withFileTypes: true }) : []))
    .flatMap((entry) => (entry.isFile() ? /^(\w+)\.pyi?$/ : /^(\w+)$/).exec(entry.name)?.[1] ?? []);
  const ownPackage = file ? relative(findSourceRoot(file), dirname(file)).split(sep, 1) : [];
  return [...inSrc, ...ownPackage].filter((name) => /^[A-Za-z_]\w*$/.test(name) && !placed.includes(name));
}

export function matchesRuffPattern(config: RuffConfig, pattern: string, path: string): boolean {
  const matches = (glob: string, text: string): boolean => globRegex(glob, true).test(text);
  return matches(pattern, basename(path)) || matches(globUnder(config.folder, pattern), path);
}

/** Tells whether a rule is off for a file by `per-file-ignores`, which the embedded ruff cannot apply. */
export function ruffIgnoresIn(config: RuffConfig, path: string): (code: string) => boolean {
  const ignored = [config.options, tableAt(config.options, "lint")]
    .flatMap((table) => [tableAt(table, "per-file-ignores"), tableAt(table, "extend-per-file-ignores")])
    .flatMap((table) => Object.entries(table ?? {}))
    .filter(
      ([pattern]) => matchesRuffPattern(config, pattern.replace(/^!/, ""), path) !== pattern.startsWith("!"),
    )
    .flatMap(([, codes]) => listOf(codes));
  // `E` selects E501, but not ERA001.
  const selects = (prefix: string, code: string): boolean =>
    prefix === "ALL" ||
    (code.startsWith(prefix) && (/^PL|\d/.test(prefix) || /\d/.test(code.charAt(prefix.length))));
  return (code) => ignored.some((prefix) => selects(prefix, code));
}

/** A config that only formats says nothing about linting. */
export function ruffLints({ options }: RuffConfig): boolean {
  const isForLinting = (key: string): boolean =>
    /^(lint|isort|fix|(extend-)?(select|ignore|per-file-ignores))$/.test(key);
  const keys = Object.keys(options);
  return keys.some(isForLinting) || !keys.includes("format");
}

/** Whether ruff takes a file of this name for Python when it finds it in a folder. */
export function ruffIncludes(config: RuffConfig | undefined, path: string): boolean {
  if (config === undefined) return /\.(pyi?|ipynb)$/.test(path);
  const patterns = [config.options.include ?? DEFAULT_INCLUDES, config.options["extend-include"]].flatMap(
    listOf,
  );
  return !/\.(toml|md)$/.test(path) && patterns.some((pattern) => matchesRuffPattern(config, pattern, path));
}

/** Whether ruff leaves out this very folder or file, when its walk meets it or when it is `named` to it. */
export function ruffSkips(
  config: RuffConfig,
  section: "lint" | "format",
  path: string,
  how: "folder" | "file" | "named",
): boolean {
  const { options } = config;
  if (how === "named")
    return options["force-exclude"] === true && ruffExcludes(config, section, path, config.folder);
  // A section's own patterns are tried on files alone.
  const own = how === "file" ? tableAt(options, section)?.exclude : [];
  const patterns = [options.exclude ?? DEFAULT_EXCLUDES, options["extend-exclude"], own].flatMap(listOf);
  return patterns.some((pattern) => matchesRuffPattern(config, pattern, path));
}

/** Whether `ruff check` or `ruff format`, given the folder `top`, would leave out `path`. */
export function ruffExcludes(
  config: RuffConfig,
  section: "lint" | "format",
  path: string,
  top: string,
): boolean {
  const start = config.options["force-exclude"] === true ? config.folder : top;
  return (
    start !== path &&
    stepsDown(start, path).some((step) => ruffSkips(config, section, step, step === path ? "file" : "folder"))
  );
}
