import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isInside, realPath, statOf, upwardFrom } from "./paths.ts";
import { homeFolder, type Variables } from "./xdg.ts";

const REPOSITORY_MARKERS = [".git", ".hg"];
const MARKERS = [".pylair.toml", "pyproject.toml", "setup.cfg", ...REPOSITORY_MARKERS];

const holds = (folder: string, names: readonly string[]): boolean =>
  names.some((name) => existsSync(join(folder, name)));

const isPackage = (folder: string): boolean => holds(folder, ["__init__.py", "__init__.pyi"]);

export const isRepository = (folder: string): boolean => holds(folder, REPOSITORY_MARKERS);

function folderOf(path: string): string {
  return statOf(path)?.isDirectory() ? resolve(path) : dirname(resolve(path));
}

/** The nearest folder with a project marker, else the file's own. `path` may be a folder, or not exist. */
export function findRoot(path: string): string {
  const start = folderOf(path);
  let packageWithSetup: string | undefined;
  for (const folder of upwardFrom(start)) {
    if (holds(folder, MARKERS)) return folder;
    if (!holds(folder, ["setup.py"])) continue;
    if (!isPackage(folder)) return folder;
    // Inside a package, `setup.py` is most often just a module.
    packageWithSetup = folder;
  }
  return packageWithSetup ?? start;
}

/** The first folder above the file that is not a package: the one its absolute imports start from. */
export function findSourceRoot(path: string): string {
  const start = folderOf(path);
  for (const folder of upwardFrom(start)) if (!isPackage(folder)) return folder;
  return start;
}

/** The top of the git or Mercurial checkout that holds `folder`. */
export function findRepository(folder: string): string | undefined {
  for (const above of upwardFrom(folder)) if (isRepository(above)) return above;
  return undefined;
}

/** `root`, then the folders above it in the same checkout: a workspace keeps one environment at its top. */
export function workspaceFolders(root: string): string[] {
  const above = [...upwardFrom(root)];
  const top = findRepository(root);
  if (top !== undefined) return above.slice(0, above.indexOf(top) + 1);
  return above.filter((folder) => folder === root || holds(folder, ["pyproject.toml"]));
}

/** The folders above `root` whose settings reach it, outermost first. */
export function enclosingProjects(root: string, env: Variables): string[] {
  const folders = findRepository(root) ? workspaceFolders(root) : [...upwardFrom(root)];
  return folders.filter((folder) => folder !== root && !holdsHome(folder, env)).reverse();
}

export const holdsHome = (folder: string, env: Variables): boolean =>
  isInside(realPath(homeFolder(env)), realPath(folder));

/**
 * The top of all that may have come with the project: its outermost checkout, else its outermost project.
 * A dotfiles checkout in the home folder must not make all that is installed there suspect.
 */
export function findCloneTop(root: string, env: Variables): string {
  const above = [...upwardFrom(root)].filter((folder) => !holdsHome(folder, env));
  return above.findLast(isRepository) ?? above.findLast((folder) => holds(folder, MARKERS)) ?? root;
}
