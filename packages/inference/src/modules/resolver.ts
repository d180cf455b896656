import { basename, dirname, sep } from "node:path";
import { isIdentifier } from "@pylair/parser";
import { isInside } from "@pylair/project";
import { existsInVersion, stdlibStubs, thirdPartyStubs } from "@pylair/typeshed";
import type { FileStore } from "../files/file-store.ts";
import type { SourceFile } from "../files/source-file.ts";
import type { EntryKind, ProgramOptions } from "../host.ts";
import type { Module } from "./module.ts";
import { pathsAddedBy, placesOf } from "./written-paths.ts";

const MODULE_FILE = /^([^.]+)\.(?:pyi?|(?:[\w-]+\.)?(?:so|pyd))$/;
const EXTENDS_PATH = /\b(extend_path\(\s*__path__|declare_namespace\(\s*__name__)/;
const extendingFiles = new WeakMap<SourceFile, boolean>();
const compiledFiles = new WeakMap<object, ReadonlyMap<string, string>>();

/** The compiled modules in a folder, by module name. */
function compiledIn(listing: ReadonlyMap<string, EntryKind>): ReadonlyMap<string, string> {
  let found = compiledFiles.get(listing);
  if (!found) {
    const files = [...listing.keys()].filter((name) => name.endsWith(".so") || name.endsWith(".pyd"));
    found = new Map(files.map((name) => [name.slice(0, name.indexOf(".")), name]));
    compiledFiles.set(listing, found);
  }
  return found;
}

/** What one folder holds under one name. */
interface Candidate {
  readonly stub: string | undefined;
  readonly source: string | undefined;
  readonly compiled: string | undefined;
  readonly folder: string | undefined;
}

/** What the libraries hold under one top-level name. */
interface Installed {
  readonly candidates: readonly Candidate[];
  readonly module: Module | undefined;
}

const isRegular = ({ stub, source, compiled }: Candidate): boolean =>
  (stub ?? source ?? compiled) !== undefined;
const isBundled = ({ stub, folder }: Candidate): boolean => isInside(stub ?? folder ?? "", thirdPartyStubs);

/**
 * Finds modules as Python does, with stubs laid over them as PEP 561 says. A library's imports are never
 * resolved to project code, which is what lets results about libraries outlive every edit.
 */
export class Resolver {
  readonly #files: FileStore;
  readonly #options: ProgramOptions;
  readonly #minor: number;
  readonly projectRoots: readonly string[];
  readonly #libraryRoots: readonly string[];
  readonly #installedByName = new Map<string, Installed>();
  /** By the parent's folders, which a copy of it shares. */
  #librarySubmodules = new WeakMap<Module["folders"], Map<string, Module>>();

  constructor(files: FileStore, options: ProgramOptions, minor: number) {
    this.#files = files;
    this.#options = options;
    this.#minor = minor;
    const pathsOf = (kind: string): string[] =>
      (options.searchPaths ?? []).filter((path) => path.kind === kind).map((path) => path.path);
    this.projectRoots = pathsOf("project");
    this.#libraryRoots = [stdlibStubs, ...pathsOf("stdlib"), ...pathsOf("library")];
  }

  /** The top-level module `name`, as `importer` would find it. */
  topLevel(name: string, importer: SourceFile | undefined): Module | undefined {
    const place = this.#files.sourcePackages.find((path) => basename(path) === name);
    const fromSource = place && !importer?.isLibrary ? this.#look(dirname(place), name) : undefined;
    if (fromSource) return this.#combine(name, [fromSource]);
    const own = this.#rootsInProject(importer).flatMap((root) => this.#look(root, name) ?? []);
    const editable = importer?.isLibrary ? undefined : this.#lookInMap(name);
    if (editable) own.push(editable);
    const regular = own.find(isRegular);
    if (regular) {
      const others = own.filter((candidate) => candidate !== regular);
      const found = this.#combine(name, [regular, ...others.filter((candidate) => !isRegular(candidate))]);
      return this.#extendsPath(found)
        ? this.#extended(found, [...others, ...this.#installed(name).candidates])
        : found;
    }
    const { candidates, module } = this.#installed(name);
    if (own.length === 0 && !module?.isInstalled) return this.#fallback(name, importer) ?? module;
    if (own.length === 0 || candidates.some(isRegular)) return module;
    // Folders without `__init__.py`, the project's among them, make one namespace package.
    return this.#combine(name, [...own, ...candidates]);
  }

  /** A module beside a script or a `conftest.py` above `importer`. */
  #fallback(name: string, importer: SourceFile | undefined): Module | undefined {
    if (!importer || importer.isLibrary) return undefined;
    const found = (this.#options.fallbackPathsFor?.(importer.path) ?? []).flatMap(
      (root) => this.#look(root, name) ?? [],
    );
    const regular = found.find(isRegular);
    return this.#combine(name, regular ? [regular] : found);
  }

  forgetLibraries(): void {
    this.#installedByName.clear();
    this.#librarySubmodules = new WeakMap();
  }

  #installed(name: string): Installed {
    let installed = this.#installedByName.get(name);
    if (!installed) {
      const candidates = this.#libraryRoots.flatMap((root) =>
        [this.#look(root, `${name}-stubs`) ?? [], this.#look(root, name, name) ?? []].flat(),
      );
      const shipsTypes = candidates.some(
        ({ stub, folder }) => stub !== undefined || (folder && this.#files.folder(folder)?.has("py.typed")),
      );
      const bundled = shipsTypes ? undefined : this.#look(thirdPartyStubs, name);
      installed = {
        candidates,
        module: this.#extended(
          this.#combine(name, bundled ? [bundled, ...candidates] : candidates),
          candidates,
        ),
      };
      if (installed.module) this.#installedByName.set(name, installed);
    }
    return installed;
  }

  /** A module of the standard library, whatever else has its name. */
  standard(name: string): Module | undefined {
    const [first = "", ...rest] = name.split(".");
    return this.descend(this.#combine(first, [this.#look(stdlibStubs, first, first) ?? []].flat()), rest);
  }

  submodule(parent: Module, name: string): Module | undefined {
    if (!parent.isLibrary) return this.#findSubmodule(parent, name);
    const known = this.#librarySubmodules.get(parent.folders) ?? new Map<string, Module>();
    const found = known.get(name) ?? this.#findSubmodule(parent, name);
    if (found?.isLibrary) this.#librarySubmodules.set(parent.folders, known.set(name, found));
    return found;
  }

  #findSubmodule(parent: Module, name: string): Module | undefined {
    const fullName = parent.name === "" ? name : `${parent.name}.${name}`;
    const inFolders = parent.folders.flatMap((folder) => this.#look(folder, name, fullName) ?? []);
    const found = this.#combine(fullName, [...inFolders, ...[this.#lookInMap(fullName) ?? []].flat()]);
    return this.#extended(found, inFolders);
  }

  /** A package whose `__init__.py` extends its path, as `pkgutil` lets it, also has the other folders of its name. */
  #extended(module: Module | undefined, candidates: readonly Candidate[]): Module | undefined {
    const others = candidates.flatMap(({ folder }) =>
      folder && !module?.folders.includes(folder) ? folder : [],
    );
    return module && others.length > 0 && this.#extendsPath(module)
      ? { ...module, folders: [...module.folders, ...others] }
      : module;
  }

  #extendsPath(module: Module | undefined): boolean {
    const source = module?.folders.length ? (module.sourcePath ?? module.path) : undefined;
    const file = source === undefined ? undefined : this.#files.file(source);
    if (file && !extendingFiles.has(file)) extendingFiles.set(file, EXTENDS_PATH.test(file.text));
    return file !== undefined && extendingFiles.get(file) === true;
  }

  /** The package that `level` leading dots name in `importer`. It goes by folders, so it works in any layout. */
  package(importer: SourceFile, level: number): Module {
    let folder = dirname(importer.path);
    for (let up = 1; up < level; up++) folder = dirname(folder);
    const isPackage = basename(importer.path).startsWith("__init__.");
    const parts = importer.moduleName.split(".");
    const name = parts.slice(0, Math.max(0, parts.length - level + Number(isPackage))).join(".");
    const byName = name === "" ? undefined : this.absolute(name.split("."), importer);
    if (byName?.folders.includes(folder)) return byName;
    const { stub, source } = this.#lookInPackage(folder);
    const isLibrary = this.#files.isLibrary(folder);
    return {
      kind: "module",
      name,
      ...this.#filesOf(stub, source),
      folders: [folder],
      isInstalled: true,
      isLibrary,
    };
  }

  absolute(parts: readonly string[], importer: SourceFile | undefined): Module | undefined {
    const [first, ...rest] = parts;
    return this.descend(first ? this.topLevel(first, importer) : undefined, rest);
  }

  descend(parent: Module | undefined, parts: readonly string[]): Module | undefined {
    return parts.reduce((module, part) => module && this.submodule(module, part), parent);
  }

  /** The names that can follow `import` in `importer`. */
  topLevelNames(importer: SourceFile | undefined): Set<string> {
    const names = this.#namesIn([...this.#rootsInProject(importer), ...this.#libraryRoots], "");
    for (const name of this.#options.mappedPackages?.keys() ?? []) names.add(name.replace(/\..*/, ""));
    return names;
  }

  submoduleNames(parent: Module): Set<string> {
    return this.#namesIn(parent.folders, `${parent.name}.`);
  }

  #rootsInProject(importer: SourceFile | undefined): readonly string[] {
    if (importer?.isLibrary) return [];
    // What lies beside a package that is read from source, which may be all of site-packages, stays as it is.
    if (!importer || this.#files.sourcePackageOf(importer.path) !== undefined) return this.projectRoots;
    const added = pathsAddedBy(importer).flatMap((path) => placesOf(path, importer, this.projectRoots));
    return [...new Set([importer.sourceRoot, ...added, ...this.projectRoots])];
  }

  #namesIn(folders: readonly string[], prefix: string): Set<string> {
    const names = new Set<string>();
    for (const folder of folders) {
      for (const [entry, kind] of this.#files.folder(folder) ?? []) {
        const name = kind === "folder" ? entry : MODULE_FILE.exec(entry)?.[1];
        if (name === undefined || (name.startsWith("__") && name !== "__future__")) continue;
        if (isIdentifier(name) && this.#isAvailable(folder, prefix + name)) names.add(name);
      }
    }
    return names;
  }

  #isAvailable(folder: string, fullName: string): boolean {
    return !isInside(folder, stdlibStubs) || existsInVersion(fullName, this.#minor);
  }

  #look(folder: string, name: string, fullName = ""): Candidate | undefined {
    const listing = this.#files.folder(folder);
    if (!listing || name === "") return undefined;
    const prefix = folder.endsWith(sep) ? folder : folder + sep;
    const asPackage = listing.get(name) === "folder" ? this.#lookInPackage(prefix + name) : undefined;
    const fileAt = (file: string | undefined): string | undefined =>
      file && listing.get(file) === "file" ? prefix + file : undefined;
    let found = asPackage;
    if (!asPackage || !isRegular(asPackage)) {
      const asFile = {
        stub: fileAt(`${name}.pyi`),
        source: fileAt(`${name}.py`),
        compiled: fileAt(compiledIn(listing).get(name)),
        folder: undefined,
      };
      if (isRegular(asFile)) found = asFile;
    }
    return found && this.#isAvailable(folder, fullName) ? found : undefined;
  }

  /** A package that an editable install maps, or the namespace above one. */
  #lookInMap(fullName: string): Candidate | undefined {
    const { mappedPackages } = this.#options;
    const place = mappedPackages?.get(fullName);
    if (place !== undefined) return this.#look(dirname(place), basename(place).replace(/\.py$/, ""));
    const isNamespace = [...(mappedPackages?.keys() ?? [])].some((name) => name.startsWith(`${fullName}.`));
    return isNamespace
      ? { stub: undefined, source: undefined, compiled: undefined, folder: undefined }
      : undefined;
  }

  #lookInPackage(folder: string): Candidate {
    const listing = this.#files.folder(folder);
    const fileAt = (file: string): string | undefined =>
      listing?.has(file) ? folder + sep + file : undefined;
    return { stub: fileAt("__init__.pyi"), source: fileAt("__init__.py"), compiled: undefined, folder };
  }

  /** One module from what several folders hold: stubs up to and including the first real thing. */
  #combine(name: string, candidates: readonly Candidate[]): Module | undefined {
    const realAt = candidates.findIndex(({ source, compiled }) => (source ?? compiled) !== undefined);
    const real = candidates[realAt];
    const used = real
      ? candidates.slice(0, realAt + 1).filter((candidate) => isRegular(candidate) || isBundled(candidate))
      : candidates;
    const [first] = used;
    if (!first) return undefined;
    const stub = used.find((candidate) => candidate.stub)?.stub ?? this.#generatedStub(name, real);
    const files = this.#filesOf(stub, real?.source);
    const folders = used.flatMap(({ folder }) => folder ?? []);
    const places = [files.path ?? real?.compiled, ...folders].filter((place) => place !== undefined);
    const isLibrary = places.length > 0 && places.every((place) => this.#files.isLibrary(place));
    return {
      kind: "module",
      name,
      ...files,
      folders,
      isInstalled: !used.every(isBundled),
      isLibrary,
    };
  }

  #filesOf(
    stub: string | undefined,
    source: string | undefined,
  ): Pick<Module, "path" | "sourcePath" | "stubPath"> {
    const isFromSource = stub === `${source}i` && this.#files.sourcePackageOf(stub) !== undefined;
    if (isFromSource) return { path: source, sourcePath: undefined, stubPath: stub };
    const [ownStub, ownSource] = [stub, source].map((path) => path && this.#files.ownPathOf(path));
    return { path: ownStub ?? ownSource, sourcePath: ownStub && ownSource };
  }

  #generatedStub(name: string, real: Candidate | undefined): string | undefined {
    if (!real?.compiled || real.source || !this.#files.isLibrary(real.compiled)) return undefined;
    const path = this.#options.stubOfCompiledModule?.(name, real.compiled);
    if (path !== undefined) this.#files.addGeneratedStub(path, name);
    return path;
  }
}
