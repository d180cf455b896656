import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const uriOf = (path: string): string => pathToFileURL(path).href;

/** Undefined for whatever is not a place on this machine's disk. */
export function pathOf(uri: string): string | undefined {
  // Neovim calls a buffer without a name `file://`.
  if (!/^file:/i.test(uri) || uri === "file://") return undefined;
  try {
    const path = resolve(fileURLToPath(uri));
    return path.includes("\0") ? undefined : path;
  } catch {
    return undefined;
  }
}
