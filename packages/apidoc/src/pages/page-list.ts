/**
 * The pages of one edition. A page is a list of parts, and knows no format. They come from the packages
 * (`package-pages.ts`, with `layout.ts`) or from a Sphinx project (`document-pages.ts`), and both take their file
 * names here: a name must stay inside the output folder, and be unique where the file system ignores case.
 */
import { posix } from "node:path";
import type { ObjectKind, Page } from "../model.ts";
import type { Options } from "../options.ts";

/** Leaves room for a suffix within the 255 bytes that file systems allow. */
const MAX_NAME_BYTES = 200;

/** Whether a relative path with `/` stays inside the folder that it starts from. */
export const staysInside = (path: string): boolean =>
  !/^(?:\/|[a-z]:|\.\.(?:\/|$))|[\\\0]/i.test(posix.normalize(path));

/** As a file system that ignores case would compare it. */
const folded = (path: string): string => path.normalize("NFC").toLowerCase();

/** The pages of one edition, and their file names. */
export class PageList {
  readonly folder: string;
  readonly pages: Page[] = [];
  readonly #byPath = new Map<string, Page>();
  readonly #taken = new Set<string>();
  readonly #stubs = new Map<string, Page>();
  readonly #fileNames: ReadonlyMap<string, string>;

  constructor(folder: string, { filenameMap }: Options) {
    this.folder = folder;
    this.#fileNames = new Map(filenameMap);
    const [name, file] = filenameMap.find(([, path]) => path === "" || !staysInside(path)) ?? [];
    if (name !== undefined)
      throw new Error(`the file name of ${name}, "${file}", is not inside the output folder`);
  }

  at(path: string): Page | undefined {
    return this.#byPath.get(path);
  }

  add(path: string, title: string, parent: string | undefined, isStub = false): Page {
    const page = { path, title, parts: [], parent, isStub };
    this.pages.push(page);
    this.#byPath.set(path, page);
    this.#taken.add(folded(path));
    return page;
  }

  /** The page that an object already has. */
  of(name: string, kind: ObjectKind): Page | undefined {
    return this.#stubs.get(kind === "module" ? `module-${name}` : name);
  }

  /** The path that an object's page has unless another page has it. */
  wantedPath(name: string, folder: string): string {
    let file = this.#fileNames.get(name) ?? name;
    while (Buffer.byteLength(file) > MAX_NAME_BYTES) file = [...file].slice(0, -1).join("");
    return posix.join(folder, file);
  }

  /** A new page for an object. Where two names differ only by case, the later one gets its kind as a suffix. */
  addFor(name: string, kind: ObjectKind, parent: string, folder = this.folder): Page {
    const wanted = this.wantedPath(name, folder);
    let path = wanted;
    for (let count = 1; this.#taken.has(folded(path)); count++)
      path = `${wanted}-${kind}${count > 1 ? `-${count}` : ""}`;
    const page = this.add(path, name, parent, true);
    this.#stubs.set(kind === "module" ? `module-${name}` : name, page);
    return page;
  }
}
