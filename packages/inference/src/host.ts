export type EntryKind = "file" | "folder";

/** The engine's only way to the file system. No method throws: what cannot be read is undefined. */
export interface Host {
  readFile(path: string): string | undefined;
  readFolder(path: string): ReadonlyMap<string, EntryKind> | undefined;
  /** A cheap value that differs whenever the file's text, or the folder's entries, may have changed. */
  stamp(path: string): number | undefined;
  /** The start of a file of any size, such as the header of a table. */
  readStart?(path: string): string | undefined;
  /** The path without symbolic links. A host that has none need not say. */
  realPath?(path: string): string | undefined;
}

export interface SearchPath {
  readonly path: string;
  /**
   * `project` code is read afresh for every request, and that suits editable installs too. What is learned
   * about a `library` is kept. `stdlib` is the standard library's source, which the bundled stubs describe.
   */
  readonly kind: "project" | "library" | "stdlib";
}

export interface ProgramOptions {
  /** Defaults to the real file system. */
  readonly host?: Host;
  /** In Python's order. The source root of an importing project file comes before these. */
  readonly searchPaths?: readonly SearchPath[];
  /** Where else to look for a project file's import that nothing else satisfies. */
  readonly fallbackPathsFor?: (path: string) => readonly string[];
  /** Top-level packages and modules that lie on no search path, as an editable install's finder maps them. */
  readonly mappedPackages?: ReadonlyMap<string, string>;
  /**
   * Folders and files of top-level packages and modules that are read as Python runs them, wherever they lie:
   * before any other of their name, as project code, and from the source even where there is a stub.
   */
  readonly sourcePackages?: readonly string[];
  /** The 12 of Python 3.12. Defaults to the newest that the parser knows. */
  readonly pythonMinor?: number;
  /** The value of `sys.platform`. Defaults to this machine's. */
  readonly platform?: string;
  /**
   * The project's Python files, for call sites, subclasses and references. Open files always count. Given
   * lazily and a folder at a time, the listing of a huge tree can be paused and cut short.
   */
  readonly listProjectFiles?: () => Iterable<string | readonly string[]>;
  /** The path of a stub for a compiled module, if one is at hand. Call `forgetLibraries` when one arrives. */
  readonly stubOfCompiledModule?: (moduleName: string, path: string) => string | undefined;
}
