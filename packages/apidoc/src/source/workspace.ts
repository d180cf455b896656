import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import {
  type Analysis,
  type Module,
  Program,
  packageOf,
  programOptionsOf,
  type SearchPath,
  type SourceFile,
} from "@pylair/inference";
import { decodeSource, LineMap, parse } from "@pylair/parser";
import type { Project } from "@pylair/project";
import type { Place, Warnings } from "../warnings.ts";
import { topName } from "./locate.ts";

/** The documented packages, and the engine that reads them. */
export class Workspace {
  readonly analysis: Analysis;
  readonly warnings: Warnings;
  readonly #names: ReadonlySet<string>;
  readonly #modules = new Map<string, Module | undefined>();
  readonly #lines = new WeakMap<SourceFile, LineMap>();
  readonly #checked = new Set<SourceFile>();

  /** `tops` are the folders and files of top-level packages and modules. */
  constructor(project: Project, tops: readonly string[], extraPlaces: readonly string[], warnings: Warnings) {
    this.warnings = warnings;
    this.#names = new Set(tops.map(topName));
    const { searchPaths: known = [], ...options } = programOptionsOf(project);
    const beside = [...new Set([...extraPlaces, ...tops.map(dirname)])]
      .filter((place) => !known.some(({ path }) => path === place))
      .map((path): SearchPath => ({ path, kind: "library" }));
    const searchPaths = [...known, ...beside];
    this.analysis = new Program({ ...options, searchPaths, sourcePackages: tops }).analyze();
  }

  /** Whether a dotted name lies in one of the documented packages. */
  owns(name: string): boolean {
    return this.#names.has(packageOf(name));
  }

  isOwn(file: SourceFile): boolean {
    return !file.isLibrary && this.owns(file.moduleName);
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

  place(file: SourceFile, offset: number): Place {
    const lines = this.#lines.get(file) ?? new LineMap(file.text);
    this.#lines.set(file, lines);
    return { file: file.path, line: lines.positionAt(offset).line + 1 };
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
    const undecodable = decodeSource(readFileSync(file.path)).error;
    if (undecodable) this.warn(file, file.text.indexOf("\ufffd"), undecodable);
  }
}
