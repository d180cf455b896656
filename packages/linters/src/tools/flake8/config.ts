import { basename, dirname, relative, resolve } from "node:path";
import { findSourceRoot, homeFolder, type Project, type TrustRequest, trustRequest } from "@pylair/project";
import {
  type ConfigFile,
  type ConfigKind,
  findConfigFile,
  foldersUpward,
  globRegex,
  globUnder,
  listOf,
  type Table,
  tableAt,
} from "@pylair/runtime";
import { pluginFiles } from "../plugin-files.ts";

export const FLAKE8_CONFIGS: readonly ConfigKind[] = [
  ...["setup.cfg", "tox.ini", ".flake8"].map((name) => ({ name, format: "ini", section: "flake8" }) as const),
  // The table of the plugin Flake8-pyproject.
  { name: "pyproject.toml", format: "toml", section: "tool.flake8" },
];

const DEFAULT_EXCLUDES = ".svn CVS .bzr .hg .git __pycache__ .tox .nox .eggs *.egg";

export interface Flake8Config {
  readonly file: ConfigFile | undefined;
  /** Where flake8 must run, as `per-file-ignores` is relative to the working directory. */
  readonly folder: string;
}

/** What flake8 would find if it were started in `folder`. */
export function findFlake8Config(project: Project, folder: string): Flake8Config {
  const home = homeFolder(project.env);
  const file = findConfigFile(
    foldersUpward(folder, (above) => dirname(above) === home),
    FLAKE8_CONFIGS,
  );
  return { file, folder: file ? dirname(file.path) : findSourceRoot(project.root) };
}

export const flake8Options = ({ file }: Flake8Config): Table =>
  tableAt(file?.data, "flake8") ?? tableAt(file?.data, "tool", "flake8") ?? {};

/** flake8 takes `_` for `-` in a key. */
export function flake8Option(config: Flake8Config, key: string): string | undefined {
  const section = flake8Options(config);
  const value = section[key] ?? section[key.replaceAll("-", "_")];
  return Array.isArray(value) ? value.join("\n") : value?.toString();
}

/** A pattern with a slash is a path from the config's folder. Any other is matched against names. */
export function matchesFlake8Pattern({ folder }: Flake8Config, pattern: string, path: string): boolean {
  const glob = globRegex(pattern.includes("/") || pattern === "." ? globUnder(folder, pattern) : pattern);
  return glob.test(basename(path)) || glob.test(path);
}

export const flake8Takes = (config: Flake8Config, path: string): boolean =>
  listOf(flake8Option(config, "filename") ?? "*.py").some((pattern) =>
    // These patterns may start with a star that stands for the folders above.
    pattern.startsWith("*") ? globRegex(pattern).test(path) : matchesFlake8Pattern(config, pattern, path),
  );

/** On standard input flake8 tests only the file itself, so it is asked here about each folder too. */
export function flake8Excludes(config: Flake8Config, path: string): boolean {
  const option = (key: string): string | undefined => flake8Option(config, key);
  const patterns = [...listOf(option("exclude") ?? DEFAULT_EXCLUDES), ...listOf(option("extend-exclude"))];
  return patterns.some((pattern) => matchesFlake8Pattern(config, pattern, path));
}

/** Undefined if the config names no plugin of the project's own. */
export function localPluginsRequest(project: Project, config: Flake8Config): TrustRequest | undefined {
  const section = tableAt(config.file?.data, "flake8:local-plugins");
  const entries = [section?.extension, section?.report].filter(Boolean).join("\n");
  if (config.file === undefined || entries === "") return undefined;
  const modules = [...entries.matchAll(/=\s*([\p{XID_Continue}.]+)/gu)].map(([, name = ""]) => name);
  const paths = listOf(section?.paths).map((path) => resolve(config.folder, path));
  return trustRequest(
    `flake8's local plugins in ${relative(project.root, config.file.path)}`,
    `${entries.trim()}\npaths = ${section?.paths ?? ""}`,
    pluginFiles(modules, [...paths, config.folder]),
  );
}
