import { posix } from "node:path";
import type { Inventory, Location } from "../links/inventory.ts";
import type { ApiObject, Edition, Page, Target } from "../model.ts";
import type { Options } from "../options.ts";
import type { OutputFile } from "../output-folder.ts";

/** All that a writer needs for one edition. */
export interface Book {
  readonly edition: Edition;
  readonly inventory: Inventory;
  readonly options: Options;
  /** What the public edition documents, if this one is the developers'. */
  readonly earlier: Inventory | undefined;
  /** The project's folder. */
  readonly root: string;
}

export type Writer = (book: Book) => Iterable<OutputFile>;

export function pageFile({ options }: Book, page: Page, suffix: string, text: string): OutputFile {
  return { path: page.path + suffix, text, keepsExisting: page.isStub && !options.overwrite };
}

export function relativePath(from: Page, to: string): string {
  const isFlat = !from.path.includes("/") && !to.includes("/");
  return isFlat ? to : posix.relative(posix.dirname(`/${from.path}`), `/${to}`);
}

/** The addresses that one page links to. */
export class Addresses {
  readonly #inventory: Inventory;
  readonly #page: Page;
  readonly #suffix: string;

  constructor({ inventory }: Book, page: Page, suffix: string) {
    this.#inventory = inventory;
    this.#page = page;
    this.#suffix = suffix;
  }

  ofFile(path: string): string {
    const encode = (part: string): string =>
      encodeURIComponent(part).replaceAll("(", "%28").replaceAll(")", "%29");
    return relativePath(this.#page, path).split("/").map(encode).join("/");
  }

  ofPage(path: string): string {
    return this.ofFile(path + this.#suffix);
  }

  ofLocation({ page, anchor, object }: Location): string {
    if (page === this.#page) return `#${encodeURIComponent(anchor)}`;
    // A page that is about one object is best entered at its top.
    return (
      this.ofPage(page.path) +
      (page.title === object.name && page.isStub ? "" : `#${encodeURIComponent(anchor)}`)
    );
  }

  ofObject(object: ApiObject): string | undefined {
    const location = this.#inventory.locate(object);
    return location && this.ofLocation(location);
  }

  ofTarget(target: Target | undefined): string | undefined {
    const location = target && this.#inventory.find(target);
    return location ? this.ofLocation(location) : target?.url;
  }
}
