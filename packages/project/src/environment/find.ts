/**
 * Finds a project's Python by reading files. Asking a manager or an interpreter would be slow, and could run
 * what came with a clone.
 *
 * Each source gives places to try, best first, and the first that `layout.ts` recognises wins. What the user
 * has activated comes before what the project points at, and that before the machine's default. Everything is
 * read through `Disk`, so making an environment in any place that was tried makes the project stale.
 */
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import type { Disk } from "../disk.ts";
import { expandPath } from "../paths.ts";
import type { Variables } from "../xdg.ts";
import type { Environment, FoundBy } from "./environment.ts";
import {
  otherEnvironments,
  pdmInterpreters,
  redirectedEnvironments,
  subfolderEnvironments,
  usualEnvironments,
} from "./in-project.ts";
import { type Layout, layoutOfExecutable, layoutOfFolder } from "./layout.ts";
import {
  asdfVersions,
  hatchEnvironments,
  pipenvEnvironments,
  poetryEnvironments,
  pyenvVersions,
} from "./managers.ts";
import { scriptEnvironments } from "./uv-scripts.ts";

const NO_ENVIRONMENT: Environment = {
  foundBy: "nothing",
  executable: undefined,
  prefix: undefined,
  isVirtual: false,
  version: undefined,
  stdlib: undefined,
  sitePackages: [],
};

/** The environment that a setting names: by its folder, its interpreter, or a name on PATH. */
export function namedEnvironment(
  name: string,
  root: string,
  disk: Disk,
  env: Variables,
): Environment | undefined {
  const path = expandPath(name, root, env);
  let layout = layoutOfFolder(path, disk, env);
  if (!name.includes("/")) layout ??= searchPath([name], root, disk, env);
  else if (disk.isFile(path)) layout = layoutOfExecutable(path, disk, env);
  return layout && { ...layout, foundBy: "setting" };
}

export function findEnvironment(root: string, disk: Disk, env: Variables, script?: string): Environment {
  const variable = (name: string) => (): string[] => (env[name] ? [resolve(env[name])] : []);
  // Conda activates `base` in every shell, so that is no choice made for this project.
  const isCondaBase = env.CONDA_DEFAULT_ENV === "base";
  const sources: [FoundBy, () => string[]][] = [
    ["script", () => (script === undefined ? [] : scriptEnvironments(script, disk, env))],
    ["VIRTUAL_ENV", variable("VIRTUAL_ENV")],
    ["CONDA_PREFIX", isCondaBase ? () => [] : variable("CONDA_PREFIX")],
    ["pdm", () => pdmInterpreters(root, disk, env)],
    ["project folder", () => usualEnvironments(root, env)],
    ["poetry", () => poetryEnvironments(root, disk, env)],
    ["pipenv", () => pipenvEnvironments(root, disk, env)],
    [".venv file", () => redirectedEnvironments(root, disk, env)],
    ["project folder", () => otherEnvironments(root, disk, env)],
    ["project folder", () => subfolderEnvironments(root, disk, env)],
    ["hatch", () => hatchEnvironments(root, disk, env)],
    ["CONDA_PREFIX", variable("CONDA_PREFIX")],
    ["pyenv", () => pyenvVersions(root, disk, env)],
    ["asdf", () => asdfVersions(root, disk, env)],
  ];
  for (const [foundBy, folders] of sources) {
    const layout = firstLayout(folders(), disk, env);
    if (layout) return { ...layout, foundBy };
  }
  const layout = searchPath(["python3", "python"], root, disk, env);
  return layout ? { ...layout, foundBy: "PATH" } : NO_ENVIRONMENT;
}

/** Each place is an environment's folder, or its interpreter. */
function firstLayout(places: readonly string[], disk: Disk, env: Variables): Layout | undefined {
  for (const place of places) {
    const isInterpreter = basename(dirname(place)) === "bin" && disk.isFile(place);
    const layout = (isInterpreter ? layoutOfExecutable : layoutOfFolder)(place, disk, env);
    if (layout) return layout;
  }
  return undefined;
}

/** A wrapper script tells nothing about its Python, so it is taken only if nothing better follows. */
function searchPath(names: readonly string[], root: string, disk: Disk, env: Variables): Layout | undefined {
  let wrapper: Layout | undefined;
  // A relative entry would find whatever lies in the working directory.
  for (const folder of (env.PATH ?? "").split(delimiter).filter(isAbsolute)) {
    for (const name of names) {
      if (!disk.isFile(join(folder, name))) continue;
      const candidates = behindShims(folder, root, disk, env) ?? [folder];
      const executable = candidates.map((bin) => join(bin, name)).find((path) => disk.isFile(path));
      if (executable === undefined) continue;
      const layout = layoutOfExecutable(executable, disk, env);
      if (layout.stdlib !== undefined || layout.isVirtual) return layout;
      wrapper ??= layout;
    }
  }
  return wrapper;
}

/** For a folder of pyenv's or asdf's shims, the folders that they hand over to. */
function behindShims(folder: string, root: string, disk: Disk, env: Variables): string[] | undefined {
  if (basename(folder) !== "shims") return undefined;
  const home = dirname(folder);
  const versions = disk.isFolder(join(home, "versions")) ? pyenvVersions : asdfVersions;
  return versions(root, disk, env, home).map((prefix) => join(prefix, "bin"));
}
