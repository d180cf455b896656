/** From paths and names to the modules on disk. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { diskHost } from "@pylair/inference";
import { isIdentifier } from "@pylair/parser";
import { findSourceRoot, type Project } from "@pylair/project";
import { compareText } from "../model.ts";

/** A package or module to document. */
export interface Root {
  /** Its dotted name. */
  readonly name: string;
  /** The folder or file of its top-level package or module. */
  readonly top: string;
}

const SOURCE = /\.pyi?$/;
/** Folders and scripts that lie beside a project's packages. */
const NOT_API =
  /^(?:[._].*|setup|conftest|noxfile|manage|tests?|test_.*|docs?|examples?|scripts|build|dist)$/;

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

const isPackage = (folder: string): boolean =>
  existsSync(join(folder, "__init__.py")) || existsSync(join(folder, "__init__.pyi"));

export const topName = (top: string): string => basename(top).replace(SOURCE, "");

/** The names of the modules and packages in a folder, namespace packages included. */
export function moduleNamesIn(folder: string, visited: readonly string[] = []): string[] {
  const real = realpathSync(folder);
  if (visited.includes(real)) return [];
  const names = new Set<string>();
  for (const [entry, kind] of diskHost.readFolder(folder) ?? []) {
    const name = kind === "file" ? topName(entry) : entry;
    if (!isIdentifier(name) || name === "__init__" || name === "__pycache__") continue;
    const path = join(folder, entry);
    if (kind === "file" ? name !== entry : holdsModules(path, [...visited, real])) names.add(name);
  }
  return [...names].sort(compareText);
}

function holdsModules(folder: string, visited: readonly string[]): boolean {
  // A link back to a folder above would make the package endless.
  const real = realpathSync(folder);
  if (visited.some((each) => each === real || each.startsWith(real + sep))) return false;
  return isPackage(folder) || moduleNamesIn(folder, visited).length > 0;
}

/** The folder or file of a top-level module among these places. */
export function findTop(name: string, places: readonly string[], project: Project): string | undefined {
  if (!isIdentifier(name)) return undefined;
  const paths = places.map((place) => join(place, name));
  const regular = paths.flatMap((path) => (isPackage(path) ? path : [`${path}.py`, `${path}.pyi`]));
  return (
    regular.find(existsSync) ??
    project.editablePackages.get(name) ??
    paths.find((path) => isFolder(path) && moduleNamesIn(path).length > 0)
  );
}

/** Where the project imports from, in order. */
export function importPlaces({ searchPaths, environment }: Project): string[] {
  return [...searchPaths.map(({ path }) => path), ...(environment.stdlib ? [environment.stdlib] : [])];
}

function rootAt(path: string, project: Project): Root {
  const sourceRoot = isFolder(path) && !isPackage(path) ? dirname(path) : findSourceRoot(path);
  // Folders between `src` or site-packages and the package are namespace packages.
  const base = project.searchPaths
    .map((each) => each.path)
    .filter((each) => each !== project.root && sourceRoot.startsWith(each + sep))
    .find((each) => relative(each, sourceRoot).split(sep).every(isIdentifier));
  const isImportPlace = project.searchPaths.some((each) => each.path === sourceRoot);
  const from = isImportPlace ? sourceRoot : (base ?? sourceRoot);
  const parts = relative(from, path).split(sep);
  const name = parts.join(".").replace(SOURCE, "").replace(".__init__", "");
  return { name, top: join(from, parts[0] ?? "") };
}

/** What a path holds: a module, a package, or the packages of a project or source folder. */
function rootsAt(path: string, project: Project): Root[] {
  if (!isFolder(path)) return SOURCE.test(path) ? [rootAt(path, project)] : [];
  if (isPackage(path)) return [rootAt(path, project)];
  const isImportPlace = project.searchPaths.some((each) => each.path === path);
  const isPlain = path === project.root || isImportPlace || !isIdentifier(basename(path));
  if (!isPlain && !/^(?:src|lib)$/.test(basename(path)))
    return moduleNamesIn(path).length > 0 ? [rootAt(path, project)] : [];
  const folder = isFolder(join(path, "src")) && !isPackage(join(path, "src")) ? join(path, "src") : path;
  return moduleNamesIn(folder)
    .filter((name) => !NOT_API.test(name) && !existsSync(join(folder, name, "pyvenv.cfg")))
    .flatMap((name) => {
      const top = findTop(name, [folder], project);
      return top ? [{ name, top }] : [];
    });
}

/** `given` is a path, or else the dotted name of something that the project can import. */
export function rootsOf(given: string, project: Project): Root[] {
  if (existsSync(given)) {
    const roots = rootsAt(resolve(given), project);
    if (roots.length === 0) throw new Error(`${given}: no Python package or module is there`);
    return roots;
  }
  const parts = given.split(".");
  const isName = parts.every(isIdentifier) && !SOURCE.test(given);
  const top = isName ? findTop(parts[0] ?? "", importPlaces(project), project) : undefined;
  if (!top)
    throw new Error(`${given}: no such file or folder${isName ? ", and no module of that name" : ""}`);
  return [{ name: given, top }];
}
