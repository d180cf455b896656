/** A static site that needs no server: pages, navigation and a search index. */
import { readFileSync } from "node:fs";
import { assetPath } from "../../assets.ts";
import type { Page } from "../../model.ts";
import { plainText, summaryInlines } from "../../sections.ts";
import { Addresses, type Book, pageFile, type Writer } from "../book.ts";
import { Content, type OutlineItem } from "./content.ts";
import { breakable, escapeHtml, linked } from "./escape.ts";

const SUFFIX = ".html";
const ASSETS = ["style.css", "site.js"];
const SEARCH_INDEX = "static/search-index.js";
const SUMMARY_LENGTH = 160;

const icon = (path: string): string =>
  `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${path}"/></svg>`;
const MENU_ICON = icon("M4 7h16M4 12h16M4 17h16");
const THEME_ICON = icon("M20 14A8 8 0 0 1 10 4a8 8 0 1 0 10 10z");

class Site {
  readonly #book: Book;
  readonly #pages: ReadonlyMap<string, Page>;
  readonly #children = new Map<string | undefined, Page[]>();

  constructor(book: Book) {
    this.#book = book;
    this.#pages = new Map(book.edition.pages.map((page) => [page.path, page]));
    for (const page of book.edition.pages) {
      const siblings = this.#children.get(page.parent) ?? [];
      siblings.push(page);
      this.#children.set(page.parent, siblings);
    }
  }

  /** From the front page down to this one. */
  #trail(page: Page): Page[] {
    const trail = [page];
    for (let above = this.#above(page); above && !trail.includes(above); above = this.#above(above))
      trail.unshift(above);
    return trail;
  }

  #above({ parent }: Page): Page | undefined {
    return parent === undefined ? undefined : this.#pages.get(parent);
  }

  /** `core` for the page `package.core`, where it is listed below `package`. */
  #label(page: Page): string {
    const above = this.#above(page);
    const isInside = above?.parent !== undefined && page.title.startsWith(`${above.title}.`);
    return breakable(isInside ? page.title.slice(above.title.length + 1) : page.title);
  }

  /** Only the branch that leads to the page is open, which keeps pages small in a reference of any size. */
  #navigation(above: Page, trail: readonly Page[], addresses: Addresses): string {
    const pages = this.#children.get(above.path) ?? [];
    const items = pages.map((page) => {
      const isOpen = trail.includes(page) || (pages.length === 1 && above.parent === undefined);
      const current = page === trail.at(-1) ? ' aria-current="page"' : "";
      const state = this.#children.has(page.path) && !isOpen ? ' class="closed"' : "";
      const link = `<a href="${addresses.ofPage(page.path)}"${current}${state}>${this.#label(page)}</a>`;
      return `<li>${link}${isOpen ? this.#navigation(page, trail, addresses) : ""}</li>`;
    });
    return items.length > 0 ? `<ul>${items.join("\n")}</ul>` : "";
  }

  page(page: Page): string {
    const { title, folder } = this.#book.edition;
    const addresses = new Addresses(this.#book, page, SUFFIX);
    const content = new Content(this.#book, addresses, this.#pages);
    const main = content.parts(page.parts);
    const trail = this.#trail(page);
    const crumbs = trail.slice(1, -1).map((each) => linked(this.#label(each), addresses.ofPage(each.path)));
    const home = addresses.ofPage(`${folder}index`);
    return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(page.title === title ? title : `${page.title} · ${title}`)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${addresses.ofFile("static/style.css")}">
<script src="${addresses.ofFile("static/site.js")}" data-index="${addresses.ofFile(folder + SEARCH_INDEX)}" data-home="${home}"></script>
</head>
<body>
<a class="skip" href="#page-content">Skip to the content</a>
<header>
<button class="menu" type="button" aria-label="Menu" aria-expanded="false">${MENU_ICON}</button>
<a class="home" href="${home}">${escapeHtml(title)}</a>
<div class="search" role="search">
<input type="search" placeholder="Search" aria-label="Search" autocomplete="off" autocapitalize="off" spellcheck="false" role="combobox" aria-controls="search-results" aria-expanded="false">
<div id="search-results" role="listbox" hidden></div>
</div>
<button class="theme" type="button" aria-label="Switch between light and dark">${THEME_ICON}</button>
</header>
<div class="columns">
<div class="drawer">
<nav class="pages" aria-label="Pages">${this.#navigation(trail[0] ?? page, trail, addresses)}</nav>
${outline(content.outline)}</div>
<main id="page-content">
${crumbs.length > 0 ? `<p class="crumbs">${crumbs.join(" / ")}</p>\n` : ""}${main}</main>
</div>
</body>
</html>
`;
  }

  /** A script and not JSON, since a page opened from disk may not fetch. Each row is name, kind, address, summary. */
  searchIndex(): string {
    const { edition, inventory } = this.#book;
    const [front] = edition.pages;
    if (!front) return "";
    const addresses = new Addresses(this.#book, { ...front }, SUFFIX);
    const objects = inventory.locations.map((location) => {
      const { name, kind } = location.object;
      return [
        name,
        kind,
        addresses.ofLocation(location),
        plainText(summaryInlines(location.object)).slice(0, SUMMARY_LENGTH),
      ];
    });
    const documents = edition.pages.filter((page) => !page.isStub && page !== front);
    const rows = [
      ...objects,
      ...documents.map(({ title, path }) => [title, "page", addresses.ofPage(path), ""]),
    ];
    return `window.searchIndex = [\n${rows.map((row) => JSON.stringify(row)).join(",\n")}\n];\n`;
  }
}

function outline(items: readonly OutlineItem[]): string {
  if (items.length < 2) return "";
  const links = items.map(
    ({ anchor, label, depth }) =>
      `<a class="depth-${depth}" href="#${encodeURIComponent(anchor)}">${breakable(label)}</a>`,
  );
  return `<nav class="outline" aria-label="On this page"><p>On this page</p>\n${links.join("\n")}</nav>\n`;
}

export const writeHtml: Writer = function* (book) {
  const site = new Site(book);
  for (const page of book.edition.pages) yield pageFile(book, page, SUFFIX, site.page(page));
  yield { path: book.edition.folder + SEARCH_INDEX, text: site.searchIndex() };
  if (book.earlier) return;
  for (const name of ASSETS) yield { path: `static/${name}`, text: readFileSync(assetPath(name), "utf8") };
};
