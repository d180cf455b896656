/**
 * What the writers share. Each works from a `Book` alone and reads no code, so that all formats hold the same.
 *
 * The rule for all of them is that a docstring's text stays text: it is escaped for the format, and only an
 * address that was checked, or that `Addresses` made, becomes a link or an image. reST is the exception, since
 * there the docstring is the markup. Markdown must read the same to CommonMark and to Python-Markdown.
 */

import { posix } from "node:path";
import type { Resources } from "../inputs.ts";
import type { Inventory, Location } from "../links/inventory.ts";
import {
  type ApiObject,
  type ContentsEntry,
  type Edition,
  isOnWeb,
  type Page,
  type Target,
} from "../model.ts";
import type { Options } from "../options.ts";
import type { OutputFile } from "../output-folder.ts";

/** All that a writer needs for one edition. */
export interface Book extends Resources {
  readonly edition: Edition;
  readonly inventory: Inventory;
  readonly options: Options;
  /** What the public edition documents, if this one is the developers'. */
  readonly earlier: Inventory | undefined;
  /** The project's folder. */
  readonly root: string;
  /** Whether a dotted name lies in one of the documented packages. */
  owns(name: string): boolean;
  /** Gives MathML, or nothing for what is not valid TeX. */
  readonly renderMath: ((tex: string, isBlock: boolean) => string | undefined) | undefined;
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
  readonly #book: Book;
  readonly #page: Page;
  readonly #suffix: string;

  constructor(book: Book, page: Page, suffix: string) {
    this.#book = book;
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
    const location = this.#book.inventory.locate(object);
    return location && this.ofLocation(location);
  }

  ofTarget(target: Target | undefined): string | undefined {
    if (!target) return undefined;
    const { place, name } = target;
    if (place) return this.ofPage(place.page) + (place.anchor ? `#${encodeURIComponent(place.anchor)}` : "");
    const location = this.#book.inventory.find(target);
    if (location) return this.ofLocation(location);
    const url = this.#book.others.find("py", name)?.url ?? target.url;
    const isRelative = url !== undefined && !isOnWeb(url) && !url.startsWith("/");
    return isRelative ? "../".repeat(this.#page.path.split("/").length - 1) + url : url;
  }

  /** Only for an image that the build copies. */
  ofImage(address: string): { source: string; width?: string } | undefined {
    const [, path = "", width] = /^\/([^#]+)(?:#(\d+%?))?$/.exec(address) ?? [];
    return this.#book.images.has(path) ? { source: this.ofFile(path), width } : undefined;
  }

  /** The entries of a list of contents that lead somewhere. */
  ofContents(
    entries: readonly ContentsEntry[],
    pages: ReadonlyMap<string, Page>,
  ): { title: string; address: string }[] {
    return entries.flatMap(({ path, title }) => {
      if (isOnWeb(path)) return [{ title: title ?? path, address: path }];
      const page = pages.get(path);
      return page ? [{ title: title ?? page.title, address: this.ofPage(path) }] : [];
    });
  }
}

export const pagesByPath = ({ edition }: Book): Map<string, Page> =>
  new Map(edition.pages.map((page) => [page.path, page]));
