import { realpathSync, type Stats, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { homeFolder, type Variables } from "./xdg.ts";

/** `folder`, then each folder above it. */
export function* upwardFrom(folder: string): Generator<string> {
  for (let current = folder; ; current = dirname(current)) {
    yield current;
    if (dirname(current) === current) return;
  }
}

export const withSlash = (folder: string): string => (folder.endsWith(sep) ? folder : folder + sep);

/** Whether `path` is `folder` or lies below it. Both must be absolute and normalised. */
export function isInside(path: string, folder: string): boolean {
  const { length } = folder;
  return path.startsWith(folder) && (path.length === length || path[length] === sep || folder.endsWith(sep));
}

/** Undefined for whatever cannot be reached: a missing file, a link loop, a closed folder. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** A path as a user writes it in a setting: from the home folder with `~`, else from `base`. */
export function expandPath(path: string, base: string, env: Variables): string {
  return resolve(base, path === "~" || path.startsWith("~/") ? join(homeFolder(env), path.slice(1)) : path);
}
