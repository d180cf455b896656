/** A static site that needs no server: pages, navigation and a search index. */
import { readFileSync } from "node:fs";
import { assetPath } from "../../assets.ts";
import type { Page } from "../../model.ts";
import { plainText, summaryInlines } from "../../sections.ts";
import { Addresses, type Book, pageFile, pagesByPath, type Writer } from "../book.ts";
import { Content, type OutlineItem } from "./content.ts";
import { breakable, escapeHtml, linked } from "./escape.ts";
import { Navigation } from "./navigation.ts";
import { siteInventory } from "./site-inventory.ts";
import { sourcePages } from "./source-pages.ts";

const SUFFIX = ".html";
const ASSETS = ["style.css", "site.js"];
const SEARCH_INDEX = "static/search-index.js";
const OWN_STYLESHEET = "static/custom.css";
const SUMMARY_LENGTH = 160;

const icon = (path: string): string =>
  `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${path}"/></svg>`;
const MENU_ICON = icon("M4 7h16M4 12h16M4 17h16");
const THEME_ICON = icon("M20 14A8 8 0 0 1 10 4a8 8 0 1 0 10 10z");

class Website {
  readonly #book: Book;
  readonly #pages: ReadonlyMap<string, Page>;
  readonly #navigation: Navigation;

  constructor(book: Book) {
    this.#book = book;
    this.#pages = pagesByPath(book);
    this.#navigation = new Navigation(this.#pages);
  }

  /** `given` stands in for the page's own parts. */
  page(page: Page, given?: string): string {
    const { edition, logo, stylesheet } = this.#book;
    const { title, folder } = edition;
    const addresses = new Addresses(this.#book, page, SUFFIX);
    const content = new Content(this.#book, addresses, this.#pages);
    const main = given ?? content.parts(page.parts);
    const trail = this.#navigation.trail(page);
    const crumbs = trail
      .slice(1, -1)
      .map((above) => linked(this.#navigation.label(above), addresses.ofPage(above.path)));
    const styles = ["static/style.css", ...(stylesheet === undefined ? [] : [OWN_STYLESHEET])];
    const home = addresses.ofPage(`${folder}index`);
    return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(page.title === title ? title : `${page.title} · ${title}`)}</title>
<link rel="icon" href="data:,">
${styles.map((path) => `<link rel="stylesheet" href="${addresses.ofFile(path)}">`).join("\n")}
<script src="${addresses.ofFile("static/site.js")}" data-index="${addresses.ofFile(folder + SEARCH_INDEX)}" data-home="${home}"></script>
</head>
<body>
<a class="skip" href="#page-content">Skip to the content</a>
<header>
<button class="menu" type="button" aria-label="Menu" aria-expanded="false">${MENU_ICON}</button>
<a class="home" href="${home}">${logo ? `<img src="${addresses.ofFile(logo)}" alt="">` : ""}${escapeHtml(title)}</a>
<div class="search" role="search">
<input type="search" placeholder="Search" aria-label="Search" autocomplete="off" autocapitalize="off" spellcheck="false" role="combobox" aria-controls="search-results" aria-expanded="false">
<div id="search-results" role="listbox" hidden></div>
</div>
<button class="theme" type="button" aria-label="Switch between light and dark">${THEME_ICON}</button>
</header>
<div class="columns">
<div class="drawer">
<nav class="pages" aria-label="Pages">${this.#navigation.list(trail[0] ?? page, trail, addresses)}</nav>
${outline(content.outline)}</div>
<main id="page-content">
${crumbs.length > 0 ? `<p class="crumbs">${crumbs.join(" / ")}</p>\n` : ""}${main}</main>
</div>
</body>
</html>
`;
  }

  /** A script and not JSON, since a page opened from disk may not fetch. Each row is name, kind, address, summary. */
  searchIndex(addresses: Addresses): string {
    const { edition, inventory } = this.#book;
    const [front] = edition.pages;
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
  const site = new Website(book);
  const { pages, folder } = book.edition;
  for (const page of pages) yield pageFile(book, page, SUFFIX, site.page(page));
  for (const [page, main] of sourcePages(book)) yield pageFile(book, page, SUFFIX, site.page(page, main));
  // As seen from beside the front page, so that each address names its file.
  const fromTop = new Addresses(
    book,
    { path: `${folder}index`, title: "", parts: [], parent: undefined, isStub: false },
    SUFFIX,
  );
  yield { path: folder + SEARCH_INDEX, text: site.searchIndex(fromTop) };
  yield siteInventory(book, fromTop);
  if (book.earlier) return;
  if (book.stylesheet !== undefined) yield { path: OWN_STYLESHEET, text: book.stylesheet };
  for (const name of ASSETS) yield { path: `static/${name}`, text: readFileSync(assetPath(name), "utf8") };
};
