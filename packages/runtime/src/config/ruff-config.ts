/** ruff both lints and formats, and its embedded build reads no files, so its config is read here. */
import { basename, dirname, join, resolve } from "node:path";
import { type Project, xdgHome } from "@pylair/project";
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
import { globRegex, stepsDown } from "./patterns.ts";

export interface RuffConfig {
  readonly file: ConfigFile;
  /** What its paths are relative to. */
  readonly folder: string;
  /** False for the user's own fallback. */
  readonly isProjects: boolean;
  /** As in `ruff.toml`, with what it extends merged in. */
  readonly options: Table;
}

const KINDS: readonly ConfigKind[] = [
  { name: ".ruff.toml", format: "toml" },
  { name: "ruff.toml", format: "toml" },
  { name: "pyproject.toml", format: "toml", section: "tool.ruff" },
];
const DEFAULT_EXCLUDES = ["_build", "buck-out", "dist", "node_modules", "site-packages", "venv", ".venv"];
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
  return base ? merged(optionsOf(base, depth + 1), options) : options;
}

export function findRuffConfig(project: Project, folder: string): RuffConfig | undefined {
  const own = findConfigFile(foldersUpward(folder), KINDS);
  const file = own ?? findConfigFile([join(xdgHome("config", project.env), "ruff")], KINDS);
  if (file === undefined) return undefined;
  return {
    file,
    folder: own ? dirname(file.path) : project.root,
    isProjects: !!own,
    options: optionsOf(file),
  };
}

/** The arguments that make a real ruff read the config, when run in its folder. */
export function ruffConfigArgs(project: Project, config: RuffConfig | undefined): string[] {
  if (config === undefined || config.file.isPlain) return [];
  return ["--config", writeConfigCopy("ruff.toml", config.options, project.env)];
}

/** The options for the embedded ruff, which takes no file name and has one version. */
export function embeddedRuffOptions({ options }: RuffConfig): Table {
  const without = (table: Table = {}): Table =>
    Object.fromEntries(Object.entries(table).filter(([key]) => !/per-file-|required-version/.test(key)));
  return { ...without(options), lint: without(tableAt(options, "lint")) };
}

export function matchesRuffPattern(config: RuffConfig, pattern: string, path: string): boolean {
  const matches = (glob: string, text: string): boolean => globRegex(glob, true).test(text);
  return matches(pattern, basename(path)) || matches(resolve(config.folder, pattern), path);
}

/** Whether `ruff check` or `ruff format`, given the folder `top`, would leave out `path`. */
export function ruffExcludes(
  config: RuffConfig,
  section: "lint" | "format",
  path: string,
  top: string,
): boolean {
  const { options } = config;
  const isForced = options["force-exclude"] === true;
  if (top === path && !isForced) return false;
  const patterns = [
    options.exclude ?? DEFAULT_EXCLUDES,
    options["extend-exclude"],
    tableAt(options, section)?.exclude,
  ].flatMap(listOf);
  return stepsDown(isForced ? config.folder : top, path).some((step) =>
    patterns.some((pattern) => matchesRuffPattern(config, pattern, step)),
  );
}
