/**
 * `files/` is the engine's view of the disk. Nothing is watched: the `FileStore` compares a project file with the
 * disk when a request first touches it, and keeps a library's for good.
 *
 * Questions about the whole project must not parse it. `ProjectListing` says which files there are, `WordIndex`
 * which of them may spell a word, and `text-search.ts` where, so that only the bodies with a hit are parsed.
 */

import { basename, dirname, relative, sep } from "node:path";
import { isInside } from "@pylair/project";
import type { EntryKind, Host, SearchPath } from "../host.ts";
import { limits } from "../limits.ts";
import { type Placement, SourceFile, type Target } from "./source-file.ts";

interface Cached<T> {
  value: T | undefined;
  stamp: number | undefined;
  /** The request in which it was last compared with the disk. */
  checked: number;
  readonly isLibrary: boolean;
}

type Entries = ReadonlyMap<string, EntryKind>;

const withoutSuffix = (path: string): string => path.replace(/\.pyi?$/, "");

/**
 * Files and folder listings, with open documents laid over them. A project file is compared with the disk
 * the first time each request touches it, so changes are seen at once with no watcher.
 */
export class FileStore {
  readonly host: Host;
  readonly openTexts = new Map<string, string>();
  /** While it is set, it gets each folder and project file that is asked for, with its stamp. */
  reads: Map<string, number | undefined> | undefined;
  /** Without `.py`, so that a module's stub belongs to it too. */
  readonly sourcePackages: readonly string[];
  readonly #target: Target;
  /** Deepest first, so that an environment inside the project counts as a library. */
  readonly #roots: readonly SearchPath[];
  readonly #files = new Map<string, Cached<SourceFile>>();
  readonly #folders = new Map<string, Cached<Entries>>();
  readonly #generatedStubs = new Map<string, string>();
  readonly #realPaths = new WeakMap<Entries, Map<string, string | undefined>>();
  readonly #openByRealPath = new Map<string, string>();
  #request = 0;

  constructor(host: Host, roots: readonly SearchPath[], target: Target, sourcePackages: readonly string[]) {
    this.host = host;
    this.sourcePackages = sourcePackages.map(withoutSuffix);
    this.#target = target;
    this.#roots = roots.toSorted(
      (a, b) => b.path.length - a.path.length || Number(a.kind === "project") - Number(b.kind === "project"),
    );
  }

  beginRequest(): void {
    this.#request++;
    if (this.#files.size > limits.keptProjectFiles) this.#dropOldProjectFiles();
  }

  file(path: string): SourceFile | undefined {
    const { value, stamp, isLibrary } = this.#file(this.ownPathOf(path));
    if (!isLibrary) this.reads?.set(path, stamp);
    return value;
  }

  /** The text alone, which saves following links. */
  text(path: string): string | undefined {
    return this.#file(path).value?.text;
  }

  folder(path: string): Entries | undefined {
    const { value, stamp } = this.#folder(path);
    this.reads?.set(path, stamp);
    return value;
  }

  /**
   * The one path by which a project file goes, though links may give it several: the one that it is open under,
   * else its real place among the project's folders.
   */
  ownPathOf(path: string): string {
    const real = this.openTexts.has(path) || this.isLibrary(path) ? undefined : this.#realPathOf(path);
    if (real === undefined) return path;
    const open = this.#openByRealPath.get(real);
    if (open !== undefined || real === path) return open ?? path;
    for (const root of this.#roots) {
      const realRoot = root.kind === "project" ? this.#realPathOf(root.path) : undefined;
      if (realRoot !== undefined && isInside(real, realRoot)) return root.path + real.slice(realRoot.length);
    }
    return path;
  }

  /** A link comes, goes or changes only with the listing of its folder. */
  #realPathOf(path: string): string | undefined {
    const listing = this.host.realPath && this.#folder(dirname(path)).value;
    if (!listing) return undefined;
    const known = this.#realPaths.get(listing) ?? new Map<string, string | undefined>();
    if (!known.has(path)) this.#realPaths.set(listing, known.set(path, this.host.realPath?.(path)));
    return known.get(path);
  }

  /** It differs once a package has been installed or removed. */
  get libraryVersion(): string {
    return this.#roots.map(({ path, kind }) => (kind === "project" ? "" : this.host.stamp(path))).join();
  }

  #file(path: string): Cached<SourceFile> {
    let cached = this.#files.get(path);
    if (cached && (cached.isLibrary || cached.checked === this.#request)) return cached;
    const open = this.openTexts.get(path);
    const stamp = open === undefined ? this.host.stamp(path) : Number.NaN;
    if (!cached) {
      cached = { value: undefined, stamp: Number.NaN, checked: 0, isLibrary: this.isLibrary(path) };
      this.#files.set(path, cached);
    }
    cached.checked = this.#request;
    const isStale = stamp !== cached.stamp;
    const text = isStale ? (open ?? this.host.readFile(path)) : cached.value?.text;
    cached.stamp = stamp;
    if (text === undefined) cached.value = undefined;
    else if (text !== cached.value?.text || this.#hasMoved(cached.value)) {
      cached.value = new SourceFile(path, text, this.#place(path), this.#target);
    }
    return cached;
  }

  #folder(path: string): Cached<Entries> {
    const cached = this.#folders.get(path);
    if (cached && (cached.isLibrary || cached.checked === this.#request)) return cached;
    const stamp = this.host.stamp(path);
    if (cached && cached.stamp === stamp) {
      cached.checked = this.#request;
      return cached;
    }
    const value = this.#withOpenFiles(path, stamp === undefined ? undefined : this.host.readFolder(path));
    const fresh = { value, stamp, checked: this.#request, isLibrary: this.isLibrary(path) };
    this.#folders.set(path, fresh);
    return fresh;
  }

  isLibrary(path: string): boolean {
    return this.#generatedStubs.has(path) || (this.#rootOf(path)?.kind ?? "project") !== "project";
  }

  /** Which of the packages that are read from source holds `path`. */
  sourcePackageOf(path: string): string | undefined {
    return this.sourcePackages.find((place) => isInside(withoutSuffix(path), place));
  }

  /** Declares that the stub at `path`, which lies on no search path, describes a library's module. */
  addGeneratedStub(path: string, moduleName: string): void {
    this.#generatedStubs.set(path, moduleName);
  }

  /** Lays `text` over the file, or lifts it. Returns whether that outdates what is known about libraries. */
  setOpenText(path: string, text: string | undefined): boolean {
    const wasOpen = this.openTexts.has(path);
    if (text === undefined) this.openTexts.delete(path);
    else this.openTexts.set(path, text);
    if (text === undefined)
      for (const [real, open] of this.#openByRealPath) if (open === path) this.#openByRealPath.delete(real);
    if (text !== undefined && !wasOpen) this.#openByRealPath.set(this.host.realPath?.(path) ?? path, path);
    const cached = this.#files.get(path);
    if (cached?.isLibrary) return cached.value?.text !== (text ?? this.host.readFile(path));
    if (cached) cached.checked = 0;
    // A file that is not on disk is listed in its folder for as long as it is open.
    if (wasOpen !== (text !== undefined) && !this.isLibrary(path) && this.host.stamp(path) === undefined)
      this.#folders.delete(dirname(path));
    return false;
  }

  /** Whether a package was installed or removed, or with `everyFile`, whether one was edited in place. */
  haveLibrariesChanged(everyFile: boolean): boolean {
    const differs = (path: string, cached: Cached<unknown> | undefined): boolean =>
      cached?.isLibrary === true && !this.openTexts.has(path) && cached.stamp !== this.host.stamp(path);
    if (!everyFile) return this.#roots.some(({ path }) => differs(path, this.#folders.get(path)));
    const entries = [...this.#folders, ...this.#files].filter(([, cached]) => cached.isLibrary);
    return (
      entries.length > limits.keptLibraryFiles || entries.some(([path, cached]) => differs(path, cached))
    );
  }

  forgetLibraries(): void {
    for (const cache of [this.#files, this.#folders]) {
      for (const [path, cached] of cache) if (cached.isLibrary) cache.delete(path);
    }
  }

  #dropOldProjectFiles(): void {
    const own = [...this.#files].filter(([, cached]) => !cached.isLibrary);
    if (own.length <= limits.keptProjectFiles) return;
    own.sort(([, a], [, b]) => b.checked - a.checked);
    for (const [path] of own.slice(limits.keptProjectFiles * 0.75)) this.#files.delete(path);
  }

  #withOpenFiles(folder: string, listing: Entries | undefined): Entries | undefined {
    const unsaved = [...this.openTexts.keys()].filter(
      (path) => dirname(path) === folder && !listing?.has(basename(path)),
    );
    if (unsaved.length === 0) return listing;
    return new Map([...(listing ?? []), ...unsaved.map((path) => [basename(path), "file"] as const)]);
  }

  #rootOf(path: string): SearchPath | undefined {
    const sourcePackage = this.sourcePackageOf(path);
    if (sourcePackage !== undefined) return { path: dirname(sourcePackage), kind: "project" };
    return this.#roots.find((root) => isInside(path, root.path));
  }

  /** An `__init__.py` that comes or goes moves the files below it. */
  #hasMoved(file: SourceFile): boolean {
    return !file.isLibrary && file.sourceRoot !== this.#sourceRootOf(file.path);
  }

  #sourceRootOf(path: string): string {
    let folder = dirname(path);
    for (;;) {
      const listing = this.folder(folder);
      const parent = dirname(folder);
      if (parent === folder || !(listing?.has("__init__.py") || listing?.has("__init__.pyi"))) return folder;
      folder = parent;
    }
  }

  #place(path: string): Placement {
    const generated = this.#generatedStubs.get(path);
    if (generated !== undefined) return { moduleName: generated, sourceRoot: dirname(path), isLibrary: true };
    const root = this.#rootOf(path);
    const isLibrary = root !== undefined && root.kind !== "project";
    const sourceRoot = isLibrary ? root.path : this.#sourceRootOf(path);
    // Folders between a search path and the source root are namespace packages.
    const base = root && isInside(sourceRoot, root.path) ? root.path : sourceRoot;
    const parts = withoutSuffix(relative(base, path)).split(sep);
    if (parts.length > 1 && parts.at(-1) === "__init__") parts.pop();
    return { moduleName: parts.join(".").replace(/-stubs\b/, ""), sourceRoot, isLibrary };
  }
}
