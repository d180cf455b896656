import { readFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import {
  type Analysis,
  diskHost,
  type EntryKind,
  type Host,
  type Module,
  Program,
  programOptionsOf,
  type SearchPath,
  type SourceFile,
} from "@pylair/inference";
import { decodeSource, LineMap, parse } from "@pylair/parser";
import type { Project } from "@pylair/project";
import type { Place, Warnings } from "../warnings.ts";
import { importPlaces, moduleNamesIn, topName } from "./locate.ts";

/**
 * The engine sees the documented packages in this folder, which does not exist. There they are project code
 * wherever they really lie, so no bundled stub stands in for them, and nothing beside them comes along.
 */
const MOUNT = resolve("/<documented>");

/** The documented packages, and the engine that reads them. */
export class Workspace {
  readonly analysis: Analysis;
  readonly warnings: Warnings;
  /** The real path of each entry of `MOUNT`. */
  readonly #mounted = new Map<string, string>();
  readonly #names = new Set<string>();
  readonly #modules = new Map<string, Module | undefined>();
  readonly #lines = new WeakMap<SourceFile, LineMap>();
  readonly #checked = new Set<SourceFile>();

  /** `tops` are the folders and files of top-level packages and modules. */
  constructor(project: Project, tops: readonly string[], extraPlaces: readonly string[], warnings: Warnings) {
    this.warnings = warnings;
    for (const top of tops) {
      const suffix = /\.pyi?$/.exec(top)?.[0] ?? "";
      this.#mounted.set(topName(top) + suffix, top);
      if (suffix === ".py") this.#mounted.set(`${topName(top)}.pyi`, `${top}i`);
      this.#names.add(topName(top));
    }
    const options = programOptionsOf(project);
    const known = importPlaces(project);
    const beside = [...new Set([...extraPlaces, ...tops.map(dirname)])].filter(
      (path) => !known.includes(path),
    );
    const searchPaths: SearchPath[] = [
      { path: MOUNT, kind: "project" },
      ...(options.searchPaths ?? []),
      ...beside.map((path): SearchPath => ({ path, kind: "library" })),
    ];
    this.analysis = new Program({ ...options, searchPaths, host: this.#host() }).analyze();
  }

  #host(): Host {
    const listMount = (): Map<string, EntryKind> =>
      new Map(
        [...this.#mounted]
          .filter(([, real]) => diskHost.stamp(real) !== undefined)
          .map(([entry]) => [entry, /\.pyi?$/.test(entry) ? "file" : "folder"]),
      );
    return {
      readFile: (path) => diskHost.readFile(this.realPath(path)),
      stamp: (path) => (path === MOUNT ? 0 : diskHost.stamp(this.realPath(path))),
      readFolder: (path) => {
        if (!path.startsWith(MOUNT)) return diskHost.readFolder(path);
        const entries = path === MOUNT ? listMount() : diskHost.readFolder(this.realPath(path));
        // Docstrings are in the source, so a stub beside it must not take its place.
        const isShadow = (name: string): boolean =>
          name.endsWith(".pyi") && !!entries?.has(name.slice(0, -1));
        return entries && new Map([...entries].filter(([name]) => !isShadow(name)));
      },
    };
  }

  realPath(path: string): string {
    if (!path.startsWith(MOUNT + sep)) return path;
    const [entry = "", ...rest] = path.slice(MOUNT.length + 1).split(sep);
    const real = this.#mounted.get(entry);
    return real === undefined ? path : join(real, ...rest);
  }

  /** Whether a dotted name lies in one of the documented packages. */
  owns(name: string): boolean {
    return this.#names.has(name.split(".", 1)[0] ?? "");
  }

  isOwn(file: SourceFile): boolean {
    return file.path.startsWith(MOUNT);
  }

  /** The module of an absolute name. Cross-references ask for the same few again and again. */
  module(name: string): Module | undefined {
    if (!this.#modules.has(name)) this.#modules.set(name, this.analysis.module(name));
    return this.#modules.get(name);
  }

  fileOf({ path, sourcePath }: Module): SourceFile | undefined {
    const best = sourcePath ?? path;
    return best === undefined ? undefined : this.analysis.file(best);
  }

  /** The `.pyi` file beside one of the documented sources. */
  stubBeside(file: SourceFile): SourceFile | undefined {
    return this.isOwn(file) && !file.isStub ? this.analysis.file(`${file.path}i`) : undefined;
  }

  submodules(module: Module): Module[] {
    const names = module.folders.flatMap((folder) => moduleNamesIn(this.realPath(folder)));
    return [...new Set(names)].flatMap((name) => this.analysis.module(`${module.name}.${name}`) ?? []);
  }

  place(file: SourceFile, offset: number): Place {
    const lines = this.#lines.get(file) ?? new LineMap(file.text);
    this.#lines.set(file, lines);
    return { file: this.realPath(file.path), line: lines.positionAt(offset).line + 1 };
  }

  /** Problems in other people's code are not the user's to mend, and so are not reported. */
  warn(file: SourceFile, offset: number, message: string): void {
    if (this.isOwn(file)) this.warnings.add(this.place(file, offset), message);
  }

  /** The packages that the files read so far import, by their own names and by short ones such as `np`. */
  importedPackages(): Map<string, string> {
    const packages = new Map<string, string>();
    for (const { text } of this.#checked) {
      for (const [, name = "", alias] of text.matchAll(/^[ \t>]*(?:from|import) (\w+)(?: as (\w+))?/gm))
        packages.set(name, name).set(alias ?? name, name);
    }
    return packages;
  }

  /** Reports the first syntax error in a file, function bodies included. */
  checkSyntax(file: SourceFile): void {
    if (!this.isOwn(file) || this.#checked.has(file)) return;
    this.#checked.add(file);
    const [error] = parse(file.text).errors;
    if (error) this.warn(file, error.start, `syntax error: ${error.message}`);
    if (!file.text.includes("\ufffd")) return;
    const undecodable = decodeSource(readFileSync(this.realPath(file.path))).error;
    if (undecodable) this.warn(file, file.text.indexOf("\ufffd"), undecodable);
  }
}
