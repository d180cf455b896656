/**
 * `symbols/` answers by name, for workspace symbols and auto-import. It covers whole projects and environments, so
 * it keeps no trees: each file is read once into a `Summary`, whose names are packed into strings that one
 * regular expression searches. Reading is done in steps between requests, and a search uses what is there.
 */

import type { Analysis, ProgramOptions, SourceFile } from "@pylair/inference";
import type { Progress } from "../data.ts";
import { type CandidateQuery, findCandidates, type ImportCandidate } from "../imports/candidates.ts";
import { type IndexStore, LibraryNames } from "./library-names.ts";
import { ProjectFiles } from "./project-files.ts";
import { searchSymbols, type WorkspaceSymbol } from "./search.ts";

export interface SearchOptions {
  /** 200 by default. 0 lifts the cap. */
  readonly limit?: number;
  /** Names of folders whose symbols are left out. */
  readonly ignoreFolders?: readonly string[];
}

const DEFAULT_LIMIT = 200;
const MAX_CANDIDATES = 10;
/** A project up to this size is read on the spot when a name is wanted. A larger one waits for `update`. */
const FILES_ON_THE_SPOT = 300;

/** The symbols of a project, and the names that it could import. It keeps summaries, and no trees or texts. */
export class SymbolIndex {
  readonly #project: ProjectFiles;
  readonly #libraries: LibraryNames;
  readonly #roots: readonly string[];
  #wasAskedForImports = false;

  /** Takes the options of the project's `Program`. It reads nothing yet. A `store` keeps the names of libraries. */
  constructor(options: ProgramOptions = {}, store?: IndexStore) {
    this.#project = new ProjectFiles(options);
    this.#libraries = new LibraryNames(options, store);
    this.#roots = (options.searchPaths ?? []).map(({ path }) => path).sort((a, b) => a.length - b.length);
  }

  /** Lays an editor's text over a file. */
  open(path: string, text: string): void {
    this.#project.setOpenText(path, text);
  }

  close(path: string): void {
    this.#project.setOpenText(path, undefined);
  }

  /** Reports a change on disk. A search finds changes by itself, but in a large project only after a while. */
  changed(path?: string): void {
    this.#project.expire(path);
  }

  /** Reads the project's files that are new or changed, one at each step. */
  update(): Generator<Progress, void> {
    return this.#project.update();
  }

  /** Reads the standard library and the installed packages, one module at each step. */
  updateLibraries(): Generator<Progress, void> {
    return this.#libraries.update();
  }

  /** Whether imports were asked for, and the project is too large to be read on the spot and due for `update`. */
  get wantsUpdate(): boolean {
    return this.#wasAskedForImports && this.#project.size > FILES_ON_THE_SPOT && this.#project.isStale;
  }

  /** Whether imports were asked for, and `updateLibraries` has not run since the installed packages last changed. */
  get wantsLibraries(): boolean {
    return this.#wasAskedForImports && !this.#libraries.isBuilt;
  }

  /** The symbols that fit a query best. `Path.read` looks in classes and modules that fit `Path`. */
  *search(query: string, options: SearchOptions = {}): Generator<Progress, WorkspaceSymbol[]> {
    if (this.#project.isStale) yield* this.#project.update();
    const { limit = DEFAULT_LIMIT, ignoreFolders = [] } = options;
    const find = (): WorkspaceSymbol[] => {
      const all = this.#project.current();
      const files =
        ignoreFolders.length === 0 ? all : all.filter(({ path }) => !this.#isIn(ignoreFolders, path));
      return searchSymbols(files, query, limit > 0 ? limit : Number.POSITIVE_INFINITY);
    };
    const found = find();
    // Whatever else is behind, the places that are given are right.
    const outdated = [...new Set(found.map(({ path }) => path))].filter((path) =>
      this.#project.refresh(path),
    );
    return outdated.length > 0 ? find() : found;
  }

  /** The imports that would bring `name` into a file, best first. */
  importCandidates(analysis: Analysis, file: SourceFile, name: string): ImportCandidate[] {
    return this.findImports(analysis, file, { name, limit: MAX_CANDIDATES }, true).candidates;
  }

  /**
   * Imports by a name or its start, from what is indexed so far. With `isUrgent`, a small project and the
   * commonest standard modules are read first.
   */
  findImports(
    analysis: Analysis,
    file: SourceFile,
    query: CandidateQuery,
    isUrgent: boolean,
  ): { readonly candidates: ImportCandidate[]; readonly isComplete: boolean } {
    this.#wasAskedForImports = true;
    this.#libraries.recall();
    if (isUrgent) this.#catchUp(file);
    const sources = { project: this.#project.current(file.path), libraries: this.#libraries.byModule };
    const candidates = findCandidates(analysis, file, sources, query);
    const isComplete = this.#project.isBuilt && this.#libraries.isBuilt && candidates.length < query.limit;
    return { candidates, isComplete };
  }

  #catchUp({ path }: SourceFile): void {
    if (!this.#libraries.isBuilt) this.#libraries.readCommon();
    if (!this.#project.isStale || this.#project.size > FILES_ON_THE_SPOT) return;
    Array.from(this.#project.update(path, FILES_ON_THE_SPOT));
  }

  /** Folders above the project do not count. */
  #isIn(folders: readonly string[], path: string): boolean {
    const root = this.#roots.find((folder) => path.startsWith(`${folder}/`)) ?? "";
    return folders.some((folder) => path.includes(`/${folder}/`, root.length));
  }
}
