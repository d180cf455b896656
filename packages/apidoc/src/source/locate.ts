/** From the paths and names that the user gives to the packages that they mean. */
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import {
  type Analysis,
  type Module,
  Program,
  packageOf,
  programOptionsOf,
  type SearchPath,
} from "@pylair/inference";
import { isIdentifier } from "@pylair/parser";
import { findSourceRoot, type Project } from "@pylair/project";
import { stdlibStubs } from "@pylair/typeshed";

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

export class Locator {
  readonly #project: Project;
  readonly #analysis: Analysis;

  /** Names are looked up as the project would import them, with more places `before` and `after` its own. */
  constructor(project: Project, before: readonly string[] = [], after: readonly string[] = []) {
    this.#project = project;
    const options = programOptionsOf(project);
    const searchPaths = [
      ...before.map((path): SearchPath => ({ path, kind: "project" })),
      ...(options.searchPaths ?? []),
      ...after.map((path): SearchPath => ({ path, kind: "library" })),
    ];
    this.#analysis = new Program({ ...options, searchPaths }).analyze();
  }

  /** The folder or file of a top-level module. */
  findTop(name: string): string | undefined {
    const module = isIdentifier(name) ? this.#analysis.module(name) : undefined;
    return module?.isInstalled ? this.#topOf(module) : undefined;
  }

  /** `given` is a path, or else the dotted name of something that the project can import. */
  rootsOf(given: string): Root[] {
    if (existsSync(given)) {
      const roots = this.#rootsAt(resolve(given));
      if (roots.length === 0) throw new Error(`${given}: no Python package or module is there`);
      return roots;
    }
    const isName = given.split(".").every(isIdentifier) && !SOURCE.test(given);
    const top = isName ? this.findTop(packageOf(given)) : undefined;
    if (!top)
      throw new Error(`${given}: no such file or folder${isName ? ", and no module of that name" : ""}`);
    return [{ name: given, top }];
  }

  #topOf(module: Module): string | undefined {
    const file = module.sourcePath ?? module.path;
    if (file === undefined)
      return this.#analysis.modulesIn(module).length > 0 ? module.folders[0] : undefined;
    // Of a compiled module of the standard library there is only the bundled stub.
    if (file.startsWith(stdlibStubs)) return undefined;
    return topName(file) === "__init__" ? dirname(file) : file;
  }

  /** What a path holds: a module, a package, or the packages of a project or source folder. */
  #rootsAt(path: string): Root[] {
    const project = this.#project;
    if (!isFolder(path)) return SOURCE.test(path) ? [rootAt(path, project)] : [];
    if (isPackage(path)) return [rootAt(path, project)];
    const isPlain = path === project.root || isImportPlace(path, project) || !isIdentifier(basename(path));
    if (!isPlain && !/^(?:src|lib)$/.test(basename(path)))
      return this.#analysis.modulesIn(path).length > 0 ? [rootAt(path, project)] : [];
    const folder = isFolder(join(path, "src")) && !isPackage(join(path, "src")) ? join(path, "src") : path;
    return this.#analysis
      .modulesIn(folder)
      .filter(({ name }) => !NOT_API.test(name) && !existsSync(join(folder, name, "pyvenv.cfg")))
      .flatMap((module) => {
        const top = this.#topOf(module);
        return top ? [{ name: module.name, top }] : [];
      });
  }
}

const isImportPlace = (folder: string, { searchPaths }: Project): boolean =>
  searchPaths.some(({ path }) => path === folder);

function rootAt(path: string, project: Project): Root {
  const sourceRoot = isFolder(path) && !isPackage(path) ? dirname(path) : findSourceRoot(path);
  // Folders between `src` or site-packages and the package are namespace packages.
  const base = project.searchPaths
    .map((searchPath) => searchPath.path)
    .filter((place) => place !== project.root && sourceRoot.startsWith(place + sep))
    .find((place) => relative(place, sourceRoot).split(sep).every(isIdentifier));
  const from = isImportPlace(sourceRoot, project) ? sourceRoot : (base ?? sourceRoot);
  const parts = relative(from, path).split(sep);
  const name = parts.join(".").replace(SOURCE, "").replace(".__init__", "");
  return { name, top: join(from, parts[0] ?? "") };
}
