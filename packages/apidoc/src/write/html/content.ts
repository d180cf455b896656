/** The main column of a page. */

import { labelAnchor } from "../../links/page-links.ts";
import {
  type ApiObject,
  localName,
  type Page,
  type Part,
  type SummaryRow,
  type SummarySignatures,
  shortName,
} from "../../model.ts";
import { summaryInlines, summaryOf } from "../../sections.ts";
import type { Addresses, Book } from "../book.ts";
import { declarationsOf, summarySignature, type Token } from "../signature.ts";
import { breakable, escapeHtml, linked } from "./escape.ts";
import { highlightPython } from "./highlight.ts";
import { Markup, rubric } from "./markup.ts";
import { sourceAddress } from "./source-pages.ts";

/** An entry of "On this page". */
export interface OutlineItem {
  readonly anchor: string;
  readonly label: string;
  readonly depth: number;
}

/** Each line is an element, so that one which wraps can hang below its start. */
const asLines = (html: string): string => html.replace(/([^\n]+)\n?/g, '<span class="line">$1</span>');

export class Content {
  readonly outline: OutlineItem[] = [];
  readonly #book: Book;
  readonly #addresses: Addresses;
  readonly #pages: ReadonlyMap<string, Page>;
  /** How often each was wanted. */
  readonly #anchors = new Map<string, number>();
  /** Of the last heading, which objects go below. */
  #level = 1;

  constructor(book: Book, addresses: Addresses, pages: ReadonlyMap<string, Page>) {
    this.#book = book;
    this.#addresses = addresses;
    this.#pages = pages;
  }

  parts(parts: readonly Part[], depth = 0): string {
    return parts.map((part) => this.#part(part, depth)).join("");
  }

  #part(part: Part, depth: number): string {
    switch (part.kind) {
      case "prose":
        return new Markup(part.docs, this.#addresses, this.#book).sections();
      case "heading":
        return this.#heading(part.level, part.title);
      case "rubric":
        return rubric(escapeHtml(part.title));
      case "label":
        return `<span id="${escapeHtml(this.#unique(labelAnchor(part.name)))}"></span>\n`;
      case "directive":
        return "";
      case "object":
        return this.#object(part.object, depth, part.content, part.showsMembers);
      case "summary":
        return `<table class="summary${part.rows.some(({ object }) => summaryOf(object)) ? "" : " bare"}${part.classes ? ` ${escapeHtml(part.classes)}` : ""}">\n${part.rows.map((row) => this.#summaryRow(row, part.signatures)).join("")}</table>\n`;
      case "contents": {
        const entries = part.isHidden ? [] : this.#addresses.ofContents(part.entries, this.#pages);
        const items = entries.map(({ title, address }) => `<li>${linked(breakable(title), address)}</li>`);
        return items.length > 0
          ? `${part.caption ? rubric(escapeHtml(part.caption)) : ""}<ul>${items.join("")}</ul>\n`
          : "";
      }
    }
  }

  #unique(wanted: string): string {
    const count = (this.#anchors.get(wanted) ?? 0) + 1;
    this.#anchors.set(wanted, count);
    return count === 1 ? wanted : this.#unique(`${wanted}-${count}`);
  }

  #heading(level: number, title: string): string {
    this.#level = level;
    if (level === 1) return `<h1>${breakable(title)}</h1>\n`;
    // No Python name holds a hyphen, so this is no object's anchor.
    const anchor = this.#unique(`section-${title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}`);
    this.outline.push({ anchor, label: title, depth: Math.min(level - 2, 1) });
    const tag = `h${Math.min(level, 6)}`;
    return `<${tag} id="${anchor}">${escapeHtml(title)}</${tag}>\n`;
  }

  #summaryRow({ label, object }: SummaryRow, style: SummarySignatures): string {
    const name = linked(breakable(label), this.#addresses.ofObject(object));
    const signature = summarySignature(object, style);
    const docs = summaryOf(object)?.docs;
    const summary = docs ? new Markup(docs, this.#addresses, this.#book).inlines(summaryInlines(object)) : "";
    return `<tr><th scope="row">${name}${signature && `<wbr><span>${escapeHtml(signature)}</span>`}</th><td>${summary}</td></tr>\n`;
  }

  #tokens(tokens: readonly Token[]): string {
    return tokens
      .map(({ text, role, target }) => {
        if (role === "value" && !target) return highlightPython(text);
        const html = linked(escapeHtml(text), this.#addresses.ofTarget(target));
        return role === "keyword" || role === "name" || role === "parameter"
          ? `<span class="${role}">${html}</span>`
          : html;
      })
      .join("");
  }

  #object(object: ApiObject, depth: number, content: readonly Part[], showsMembers: boolean): string {
    const anchor = this.#book.inventory.anchorOf(object);
    const id = anchor ? ` id="${escapeHtml(anchor)}"` : "";
    const isModule = object.kind === "module";
    const name = depth > 0 ? shortName(object.name) : localName(object);
    if (anchor && !isModule)
      this.outline.push({ anchor, label: name, depth: Math.min(depth + Number(this.#level > 1), 2) });
    const inner = isModule ? depth : depth + 1;
    const body =
      object.docs.map((docs) => new Markup(docs, this.#addresses, this.#book).sections()).join("") +
      this.parts(content, inner) +
      (showsMembers ? object.members.map((member) => this.#object(member, inner, [], true)).join("") : "");
    const address = sourceAddress(object, this.#book, this.#addresses);
    const source = address ? `<a class="source" href="${escapeHtml(address)}">source</a>` : "";
    if (isModule) return `<div class="module"${id}>\n${source}${body}</div>\n`;

    const tag = `h${Math.min(this.#level + depth + 1, 6)}`;
    const lines = declarationsOf(object, name).map(
      (tokens) => `<code>${asLines(this.#tokens(tokens))}</code>`,
    );
    const permalink = anchor
      ? `<a class="permalink" href="#${encodeURIComponent(anchor)}" aria-label="Link to ${escapeHtml(name)}"></a>`
      : "";
    const inside = this.#origins(object) + body;
    return `<section class="object ${object.kind}"${id}>\n<${tag} class="signature">${source}${lines.join("")}${permalink}</${tag}>\n${inside && `<div class="body">\n${inside}</div>`}</section>\n`;
  }

  #origins({ bases = [], inheritedFrom: from }: ApiObject): string {
    const listed = bases.map((base) => `<code>${this.#tokens(base)}</code>`).join(", ");
    const owner = from && `<code>${this.#tokens([{ text: shortName(from.name), target: from }])}</code>`;
    return (
      (listed && `<p class="origin">Bases: ${listed}</p>\n`) +
      (owner ? `<p class="origin">Inherited from ${owner}</p>\n` : "")
    );
  }
}
