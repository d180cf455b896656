import { join } from "node:path";
import type { Evaluator } from "../evaluator.ts";
import { NameIndex } from "../files/name-index.ts";
import { limits } from "../limits.ts";

/** No value that a library hands out comes from these. */
const NOT_USED = /^(tests?|__pycache__|idlelib|turtledemo)$/;

/** The names in the libraries that a project imports, and in those that they import. It reads each file once. */
export class LibraryIndex {
  /** The state of the search paths that it was made for. */
  readonly version: string;
  readonly #names = new NameIndex();
  readonly #packages = new Set<string>();
  /** Kept here, so that a reading which is dropped halfway loses nothing. */
  readonly #pending: string[] = [];
  #filesRead = 0;

  constructor(version: string) {
    this.version = version;
  }

  /** Reads one file or folder at each step. Undefined if there are too many. */
  *read(ev: Evaluator, imported: Iterable<string>): Generator<unknown, NameIndex | undefined> {
    const { host } = ev.files;
    for (const packages of [["builtins"], imported, this.#names.imported]) {
      for (const name of packages) {
        this.#addPackage(ev, name);
        for (let path = this.#pending.pop(); path !== undefined; path = this.#pending.pop()) {
          if (this.#filesRead > limits.surveyedFiles) return undefined;
          if (/\.pyi?$/.test(path)) {
            this.#names.set(path, host.readFile(path));
            this.#filesRead++;
          } else {
            for (const [entry, kind] of host.readFolder(path) ?? [])
              if (kind === "folder" ? /^\w+$/.test(entry) && !NOT_USED.test(entry) : /\.pyi?$/.test(entry))
                this.#pending.push(join(path, entry));
          }
          yield;
        }
      }
    }
    return this.#filesRead > limits.surveyedFiles ? undefined : this.#names;
  }

  #addPackage(ev: Evaluator, name: string): void {
    if (this.#packages.has(name) || NOT_USED.test(name)) return;
    this.#packages.add(name);
    const modules = [ev.resolver.absolute([name], undefined), ev.resolver.standard(name)];
    const places = new Set(
      modules.flatMap((module) => (module ? [...module.folders, module.path, module.sourcePath] : [])),
    );
    for (const place of places)
      if (place !== undefined && ev.files.isLibrary(place)) this.#pending.push(place);
  }
}
