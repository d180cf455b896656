/** The list of pages beside each page. Only the branch that leads to the page is open. */
import { contentsIn, groupBy, isOnWeb, type Page } from "../../model.ts";
import type { Addresses } from "../book.ts";
import { breakable, escapeHtml } from "./escape.ts";

/** A page, or else an address on the web. */
interface Item {
  readonly path: string;
  readonly page: Page | undefined;
  /** As HTML. */
  readonly label: string;
  /** Of the group that it opens. */
  readonly caption?: string;
}

/** Of more pages than this, only those around the current one are listed, or a site's size would be quadratic. */
const MAX_SIBLINGS = 120;

export class Navigation {
  readonly #pages: ReadonlyMap<string, Page>;
  readonly #items = new Map<Page, Item[]>();
  readonly #positions = new Map<Page | undefined, number>();

  constructor(pages: ReadonlyMap<string, Page>) {
    this.#pages = pages;
    const children = groupBy(pages.values(), ({ parent }) => parent);
    for (const page of pages.values()) {
      const items = this.#itemsBelow(page, children.get(page.path) ?? []);
      if (items.length > 0) this.#items.set(page, items);
      for (const [index, item] of items.entries()) this.#positions.set(item.page, index);
    }
  }

  /** A page that someone wrote gives the order. Those that it does not list follow. */
  #itemsBelow(above: Page, children: readonly Page[]): Item[] {
    const unlisted = new Set(children);
    const items: Item[] = [];
    const lists = [...contentsIn(above.parts)];
    const isWritten = !above.isStub || lists.some(({ source }) => source !== undefined);
    for (const { entries, caption } of isWritten ? lists : []) {
      const first = items.length;
      for (const { path, title } of entries) {
        const page = this.#pages.get(path);
        if (!(page ? unlisted.delete(page) : isOnWeb(path))) continue;
        const label = page && !title ? this.label(page) : breakable(title ?? path);
        items.push({ path, page, label, caption: items.length === first ? caption : undefined });
      }
    }
    return [...items, ...[...unlisted].map((page) => ({ path: page.path, page, label: this.label(page) }))];
  }

  #above({ parent }: Page): Page | undefined {
    return parent === undefined ? undefined : this.#pages.get(parent);
  }

  /** From the front page down to this one. */
  trail(page: Page): Page[] {
    const trail = [page];
    for (let above = this.#above(page); above && !trail.includes(above); above = this.#above(above))
      trail.unshift(above);
    return trail;
  }

  /** `core` for the page `package.core`, where it is listed below `package`. */
  label(page: Page): string {
    const above = this.#above(page);
    const isInside = above?.parent !== undefined && page.title.startsWith(`${above.title}.`);
    return breakable(isInside ? page.title.slice(above.title.length + 1) : page.title);
  }

  list(above: Page, trail: readonly Page[], addresses: Addresses): string {
    const all = this.#items.get(above) ?? [];
    const isCut = all.length > MAX_SIBLINGS && above !== trail.at(-1);
    const next = trail.includes(above) ? trail[trail.indexOf(above) + 1] : undefined;
    const from = Math.max(0, ((next && this.#positions.get(next)) ?? 0) - MAX_SIBLINGS / 2);
    const lines = (isCut ? all.slice(from, from + MAX_SIBLINGS) : all).map(
      ({ path, page, label, caption }) => {
        const heading = caption ? `<li class="caption">${escapeHtml(caption)}</li>` : "";
        if (!page) return `${heading}<li><a href="${escapeHtml(path)}" class="away">${label}</a></li>`;
        const isOpen = trail.includes(page) || (all.length === 1 && above.parent === undefined);
        const current = page === trail.at(-1) ? ' aria-current="page"' : "";
        const state = this.#items.has(page) && !isOpen ? ' class="closed"' : "";
        const link = `<a href="${addresses.ofPage(path)}"${current}${state}>${label}</a>`;
        return `${heading}<li>${link}${isOpen ? this.list(page, trail, addresses) : ""}</li>`;
      },
    );
    if (isCut) lines.push(`<li><a href="${addresses.ofPage(above.path)}">All ${all.length} pages…</a></li>`);
    return lines.length > 0 ? `<ul>${lines.join("\n")}</ul>` : "";
  }
}
