/** An importable module or package. It is also the type of the name that it is imported as. */
export interface Module {
  readonly kind: "module";
  /** The dotted name. */
  readonly name: string;
  /** The file that describes it: its stub if it has one. A namespace package has none. */
  readonly path: string | undefined;
  /** Its source, where `path` is a stub and there is one. */
  readonly sourcePath: string | undefined;
  /** Its stub, where it is read from source all the same. */
  readonly stubPath?: string | undefined;
  /** Where its submodules are. Folders of stubs come first. */
  readonly folders: readonly string[];
  /** False when only a bundled stub was found, and not the package itself. */
  readonly isInstalled: boolean;
  readonly isLibrary: boolean;
}

/** The top-level package of a dotted name. */
export function packageOf(dotted: string): string {
  const dot = dotted.indexOf(".");
  return dot < 0 ? dotted : dotted.slice(0, dot);
}
