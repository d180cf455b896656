/** What pylint must be told, or spared, so that it sees imports as the project's Python does. */
import { existsSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { findSourceRoot, type Project } from "@pylair/project";
import { stepsDown } from "@pylair/runtime";
import type { Document } from "../job.ts";

const isPackage = (folder: string): boolean => existsSync(join(folder, "__init__.py"));

/** Where the project's Python finds modules, whichever Python pylint itself runs on. */
function importPaths({ searchPaths, editablePackages }: Project): string[] {
  const editable = [...editablePackages]
    .filter(([name, path]) => basename(path, ".py") === name)
    .map(([, path]) => dirname(path));
  const paths = [...searchPaths.map(({ path }) => path), ...editable];
  // Inside a package, its modules would pass for top-level ones.
  return paths.filter((path) => !isPackage(path) || path.endsWith("-packages"));
}

/** Those, and then the folders of the scripts and `conftest.py` files above these documents. */
export function importPathsFor(
  project: Project,
  documents: readonly Document[],
): { paths: string[]; fallbacks: string[] } {
  const oneInEachFolder = new Map(documents.map(({ path }) => [dirname(path), path]));
  const fallbacks = [...oneInEachFolder.values()].flatMap((path) => project.fallbackPathsFor(path));
  return {
    paths: importPaths(project),
    fallbacks: [...new Set(fallbacks)].filter((path) => !isPackage(path)),
  };
}

/**
 * pylint names a module from the first folder above it that has no `__init__.py`. If a relative import
 * climbs past that, the folder is a namespace package, and this is the module's real name.
 */
export function namespacedName(project: Project, { path, text }: Document): string | undefined {
  const depth = relative(findSourceRoot(path), path).split(sep).length;
  if (!new RegExp(`^[ \\t]*from +\\.{${depth}}`, "m").test(text)) return undefined;
  const names = [...importPaths(project), findSourceRoot(project.root)]
    .map((folder) =>
      relative(folder, path)
        .replace(/\.pyi?$/, "")
        .split(sep),
    )
    .filter((parts) => parts.length > depth && parts[0] !== "..");
  return names.sort((a, b) => a.length - b.length)[0]?.join(".");
}

/** Within a package, pylint's own walk from `top` enters no folder that lacks `__init__.py`. */
export function isOutsidePylintsWalk(path: string, top: string): boolean {
  const folders = [top, ...stepsDown(top, path)].filter((step) => step !== path).map(isPackage);
  return folders.includes(true) && folders.includes(false, folders.indexOf(true));
}
