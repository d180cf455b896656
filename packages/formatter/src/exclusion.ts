/** Which files a formatter's own command would leave alone. */
import { dirname } from "node:path";
import { findCloneTop, isInside, type Project } from "@pylair/project";
import { stepsDown } from "@pylair/runtime";
import { chooseStyle } from "./choose.ts";
import type { Style } from "./tools/style.ts";

/**
 * Whether the formatter, given `top`, would not format the file. Each folder on the way is judged by the config
 * above it, so a vendored folder does not get back in by having a config of its own. Without `top` the walk
 * starts at the top of the checkout.
 */
export function isExcluded(project: Project, own: Style, path: string, top: string | undefined): boolean {
  if (top === path) return own.excludes(path, "named");
  // An editor knows that a script without a suffix is Python.
  const isTaken = own.takes(path) || (top === undefined && !/\.pyi?$/.test(path));
  if (!isTaken || own.excludes(path, "file")) return true;
  const clone = findCloneTop(project.root, project.env);
  const configFolder = dirname(own.configPath ?? path);
  return stepsDown(top ?? (isInside(clone, configFolder) ? configFolder : clone), path)
    .slice(0, -1)
    .some((folder) => chooseStyle(project, dirname(folder))[0].excludes(folder, "folder"));
}
