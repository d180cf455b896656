/** Environments that lie in the project's own folders, or that a file there points at. */
import { join, resolve } from "node:path";
import type { Disk } from "../disk.ts";
import { expandPath } from "../paths.ts";
import { holdsHome, isRepository, workspaceFolders } from "../roots.ts";
import type { Variables } from "../xdg.ts";
import { newestFirst } from "./layout.ts";

const inWorkspace = (root: string, find: (folder: string) => string[]): string[] =>
  workspaceFolders(root).flatMap(find);

export function usualEnvironments(root: string, env: Variables): string[] {
  const names = [env.UV_PROJECT_ENVIRONMENT || ".venv", ".venv", "venv"];
  return inWorkspace(root, (folder) => names.map((name) => resolve(folder, name)));
}

/** A `.venv` that is a file holds the path of the environment. */
export function redirectedEnvironments(root: string, disk: Disk, env: Variables): string[] {
  return inWorkspace(root, (folder) => {
    const file = join(folder, ".venv");
    const path = disk.isFile(file) && disk.text(file)?.split("\n")[0]?.trim();
    return path ? [expandPath(path, folder, env)] : [];
  });
}

/** `pdm use` writes the path of an interpreter. */
export function pdmInterpreters(root: string, disk: Disk, env: Variables): string[] {
  return inWorkspace(root, (folder) => {
    const path = disk.text(join(folder, ".pdm-python"))?.trim();
    return path && /\/(python|pypy)[\d.]*t?$/.test(path) ? [expandPath(path, folder, env)] : [];
  });
}

/** Those of pixi, direnv and conda, and virtual environments under any other name. */
export function otherEnvironments(root: string, disk: Disk, env: Variables): string[] {
  return inWorkspace(root, (folder) => {
    // `~/.conda` holds conda's settings, and a stray environment in the home folder is nobody's choice.
    if (holdsHome(folder, env)) return [];
    const below = (parent: string): string[] =>
      newestFirst(disk.list(join(folder, parent))).map((name) => join(folder, parent, name));
    const usual = ["env", ".env", "ENV"].map((name) => join(folder, name));
    const virtual = [
      ...usual.filter((one) => disk.isFile(join(one, "pyvenv.cfg"))),
      ...disk.foldersHolding("pyvenv.cfg", folder),
    ];
    const named = [".pixi/envs/default", ".conda"].map((name) => join(folder, name));
    return [...named, ...below(".pixi/envs"), ...below(".direnv"), ...virtual];
  });
}

/**
 * A checkout that is no Python project itself often has one in a folder such as `backend`, with only a
 * `requirements.txt` to mark it. Among several, none is more right than another.
 */
export function subfolderEnvironments(root: string, disk: Disk, env: Variables): string[] {
  const isProject = ["pyproject.toml", "setup.py"].some((name) => disk.isFile(join(root, name)));
  if (isProject || !isRepository(root) || holdsHome(root, env)) return [];
  const found = [".venv", "venv", "env"].flatMap((name) =>
    disk.foldersHolding(join(name, "pyvenv.cfg"), root).map((folder) => join(folder, name)),
  );
  return found.length === 1 ? found : [];
}
