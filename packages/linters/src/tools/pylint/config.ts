import { basename, dirname, join, relative, resolve } from "node:path";
import { findSourceRoot, homeFolder, type Project, type TrustRequest, trustRequest } from "@pylair/project";
import {
  type ConfigFile,
  type ConfigKind,
  findConfigFile,
  foldersUpward,
  isCheckoutTop,
  listOf,
  pythonRegex,
  readConfigFile,
  type Table,
  tableAt,
} from "@pylair/runtime";
import { cameWithProject, takeOption } from "../job.ts";
import { pluginFiles } from "../plugin-files.ts";

export const PYLINT_CONFIGS: readonly ConfigKind[] = [
  { name: "pylintrc", format: "pylint-ini" },
  { name: "pylintrc.toml", format: "toml", section: "tool.pylint" },
  { name: ".pylintrc", format: "pylint-ini" },
  { name: ".pylintrc.toml", format: "toml", section: "tool.pylint" },
  { name: "pyproject.toml", format: "toml", section: "tool.pylint" },
  { name: "setup.cfg", format: "pylint-ini", section: "pylint" },
  { name: "tox.ini", format: "pylint-ini", section: "pylint" },
];

/** Options that make pylint run or import something. */
const RUNS_CODE = [
  "init-hook",
  "evaluation",
  "load-plugins",
  "extension-pkg-allow-list",
  "extension-pkg-whitelist",
  "unsafe-load-any-extension",
];

/** Options that would write files, replace the findings with other output, or undo a warm worker. */
const NEVER_PASSED =
  `output-format output reports jobs persistent clear-cache-post-run files recursive from-stdin
  import-graph ext-import-graph int-import-graph spelling-store-unknown-words rcfile`.split(/\s+/);

/** Numbers, arithmetic and the counts that pylint supplies, as in the formula of every generated config. */
const PLAIN_FORMULA =
  /^(?:[\d\s.,()+\-/]|\*(?!\s*\*)|\b(?:max|min|float|if|else|fatal|error|warning|refactor|convention|statement|info)\b)*$/;

const RCFILE = /^--rc(f(i(le?)?)?)?$/;

type Option = readonly [key: string, value: string];

export interface PylintConfig {
  readonly file: ConfigFile | undefined;
  /** Where pylint must run. */
  readonly folder: string;
  /** In the file's order. A key may come twice. */
  readonly options: readonly Option[];
  /** Those of `options` that run code. */
  readonly code: readonly Option[];
  /** False for the user's own config, which needs no trust. */
  readonly isProjects: boolean;
  /** The user's arguments, less the one that names a config. */
  readonly args: readonly string[];
}

const read = (path: string): ConfigFile | undefined =>
  readConfigFile(path, { name: path, format: path.endsWith(".toml") ? "toml" : "pylint-ini" });

function usersConfig({ env }: Project, folder: string): ConfigFile | undefined {
  const home = homeFolder(env);
  const paths = [
    env.PYLINTRC || [],
    join(home, ".pylintrc"),
    join(home, ".config/pylintrc"),
    "/etc/pylintrc",
  ];
  for (const name of paths.flat()) {
    const file = read(resolve(folder, name));
    if (file) return file;
  }
  return undefined;
}

/** As pylint turns a TOML value into an argument. */
function argumentOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(argumentOf).join(",");
  if (typeof value === "boolean") return value ? "True" : "False";
  const table = tableAt(value);
  return table
    ? Object.entries(table)
        .map(([key, own]) => `${key}:${own}`)
        .join(",")
    : String(value);
}

function optionsIn({ path, data }: ConfigFile): Option[] {
  if (path.endsWith(".toml")) {
    return Object.entries(tableAt(data, "tool", "pylint") ?? {})
      .flatMap(([key, value]) => Object.entries(tableAt(value) ?? { [key]: value }))
      .map(([key, value]) => [key, argumentOf(value)]);
  }
  const isShared = /^(setup\.cfg|tox\.ini)$/.test(basename(path));
  return Object.entries(data)
    .filter(([name]) => !isShared || name.startsWith("pylint"))
    .flatMap(([, section]) => Object.entries(section as Record<string, string>))
    .map(([key, value]) => [key, value.replaceAll("%%", "%")]);
}

/** pylint hands its config to `argparse`, which accepts any start of an option's name. */
const isAmong = (names: readonly string[], key: string): boolean =>
  names.some((name) => name.startsWith(key));

const foreignPlugins = (value: string): string[] =>
  listOf(value).filter((name) => !/^pylint\.extensions\.\w+$/.test(name));

function runsCode([key, value]: Option): boolean {
  // `argparse` would read either of these as another option.
  if (!/^[\w-]+$/.test(key) || /^-\D/.test(value)) return true;
  if (!isAmong(RUNS_CODE, key) || value.trim() === "") return false;
  if (key === "load-plugins") return foreignPlugins(value).length > 0;
  if (key === "unsafe-load-any-extension") return !/^(no?|false|0)$/i.test(value);
  return !(key === "evaluation" && PLAIN_FORMULA.test(value));
}

/** The config nearest to `folder` in its checkout, else the user's own. */
export function findPylintConfig(project: Project, folder: string): PylintConfig {
  const home = homeFolder(project.env);
  const folders = foldersUpward(folder, (above) => isCheckoutTop(above) || dirname(above) === home);
  const own = findConfigFile(
    folders.filter((above) => above !== home),
    PYLINT_CONFIGS,
  );
  const cwd = own ? dirname(own.path) : findSourceRoot(project.root);
  // pylint would read that file itself, and it may be the project's.
  const { command, args: given } = project.settings.lint.pylint;
  const { value: named } = takeOption([...command, ...given], RCFILE);
  const file = named ? read(resolve(cwd, named)) : (own ?? usersConfig(project, cwd));
  const options = (file ? optionsIn(file) : []).filter(([key]) => !isAmong(NEVER_PASSED, key));
  return {
    file,
    folder: cwd,
    options,
    code: options.filter(runsCode),
    isProjects: file !== undefined && (file === own || cameWithProject(project, file.path)),
    args: takeOption(given, RCFILE).rest,
  };
}

/**
 * The config as TOML data. pylint only ever gets this, never the file, so it cannot find an option there
 * that was not seen here. Each option has a table of its own, which keeps their order and repeats.
 */
export function pylintConfigData({ options, code }: PylintConfig, withCode: boolean): Table {
  const passed = options.flatMap((option): Option[] => {
    const [key, value] = option;
    if (withCode || !code.includes(option)) return [option];
    const bundled = listOf(value).filter((name) => foreignPlugins(name).length === 0);
    return key === "load-plugins" ? [[key, bundled.join(",")]] : [];
  });
  const tables = passed.map(([key, value], index) => [`option-${index}`, { [key]: value }]);
  return { tool: { pylint: { main: {}, ...Object.fromEntries(tables) } } };
}

/** Undefined if the config is the user's own, or runs no code. */
export function pylintCodeRequest(project: Project, config: PylintConfig): TrustRequest | undefined {
  const { file, code, folder } = config;
  if (file === undefined || !config.isProjects || code.length === 0) return undefined;
  const text = code.map(([key, value]) => `${key} = ${value}`).join("\n");
  // A hook most often adds a folder to the import path, or imports or runs a file of the project.
  const named = [...text.matchAll(/(?<=["'])[\w./-]+(?=["'])/g)].map(([name]) => resolve(folder, name));
  const imported = [...text.matchAll(/\b(?:import|from) +([\w.]+)/g)].map(([, name = ""]) => name);
  const plugins = code.flatMap(([key, value]) => (key === "load-plugins" ? foreignPlugins(value) : []));
  const sources = project.searchPaths.filter(({ kind }) => kind === "project").map(({ path }) => path);
  const keys = [...new Set(code.map(([key]) => key))].join(" and ");
  return trustRequest(`pylint's ${keys} in ${relative(project.root, file.path)}`, text, [
    ...pluginFiles([...plugins, ...imported], [folder, ...sources, ...named]),
    ...named.filter((path) => path.endsWith(".py")),
  ]);
}

/** Whether the user's own config or arguments load plugins or modules, which may then import the project. */
export function usersOptionsImport({ code, isProjects, args }: PylintConfig): boolean {
  const isImporting = (arg: string): boolean =>
    /^--[\w-]{3}/.test(arg) && isAmong(RUNS_CODE, arg.slice(2).split("=")[0] ?? "");
  return (!isProjects && code.length > 0) || args.some(isImporting);
}

function regexesOf(value: string): RegExp[] {
  return value.split(/,(?![^{]*\})|\n/).flatMap((pattern) => {
    try {
      return pattern.trim() === "" ? [] : [pythonRegex(pattern.trim())];
    } catch {
      // pylint still applies it to the file itself, or says what is wrong with it.
      return [];
    }
  });
}

/** Given a file, pylint tests only the file itself, and so it is asked here about each folder too. */
export function pylintExcludes(config: PylintConfig, path: string): boolean {
  const option = (name: string): string => config.options.findLast(([key]) => key === name)?.[1] ?? "";
  const names = option("ignore").split(/\s*[,\n]\s*/);
  const [namePatterns, pathPatterns] = [
    regexesOf(option("ignore-patterns")),
    regexesOf(option("ignore-paths")),
  ];
  const matches = (patterns: RegExp[], text: string): boolean =>
    patterns.some((one) => text.search(one) === 0);
  return (
    names.includes(basename(path)) ||
    matches(namePatterns, basename(path)) ||
    matches(pathPatterns, relative(config.folder, path))
  );
}
