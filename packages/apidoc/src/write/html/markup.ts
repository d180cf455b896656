/** Docstrings as HTML. All their text is escaped, and only addresses of known schemes become links. */

import { type EntryRow, TYPE_ROLE } from "@pylair/converters";
import type { Block, Inline } from "@pylair/docstring";
import { type Docs, linkKey } from "../../model.ts";
import { plainText, sectionsOf } from "../../sections.ts";
import type { Addresses, Book } from "../book.ts";
import { escapeHtml, linked } from "./escape.ts";
import { highlight } from "./highlight.ts";

const SAFE_URL = /^(?:https?:\/\/|ftp:\/\/|mailto:)\S/i;
const WARNING = /^(?:warning|danger|caution|attention|error|deprecated|removed)/i;
const NOTE = /^(?:note|tip|hint|important|see also|todo)/i;

export class Markup {
  readonly #docs: Docs;
  readonly #addresses: Addresses;
  readonly #renderMath: Book["renderMath"];

  constructor(docs: Docs, addresses: Addresses, { renderMath }: Book) {
    this.#renderMath = renderMath;
    this.#docs = docs;
    this.#addresses = addresses;
  }

  sections(): string {
    return sectionsOf(this.#docs.model)
      .map(({ title, blocks, rows }) => {
        const entries =
          rows.length > 0 ? `<dl class="entries">${rows.map((row) => this.#row(row)).join("")}</dl>\n` : "";
        return (title ? rubric(escapeHtml(title)) : "") + this.#blocks(blocks) + entries;
      })
      .join("");
  }

  #row({ name, type: asCode, body }: EntryRow): string {
    const type = asCode.map((node): Inline => (node.kind === "code" ? { ...node, kind: "text" } : node));
    const term =
      this.inlines(name) +
      (type.length > 0 ? `${name.length > 0 ? " " : ""}<span class="type">${this.inlines(type)}</span>` : "");
    return term
      ? `<dt>${term}</dt><dd>${this.#blocks(body)}</dd>`
      : `<dt hidden></dt><dd class="alone">${this.#blocks(body)}</dd>`;
  }

  inlines(nodes: readonly Inline[], isInLink = false): string {
    return nodes.map((node) => this.#inline(node, isInLink)).join("");
  }

  #inline(node: Inline, isInLink: boolean): string {
    switch (node.kind) {
      case "text":
        return escapeHtml(node.text);
      case "code":
      case "math":
        return (
          (node.kind === "math" && this.#renderMath?.(node.text, false)) ||
          `<code>${escapeHtml(node.text)}</code>`
        );
      case "emphasis":
        return `<em>${this.inlines(node.children, isInLink)}</em>`;
      case "strong":
        return `<strong>${this.inlines(node.children, isInLink)}</strong>`;
      case "break":
        return "<br>";
      case "link": {
        const image = node.isImage && this.#addresses.ofImage(node.url);
        if (image)
          return `<img src="${escapeHtml(image.source)}" alt="${escapeHtml(plainText(node.children))}"${image.width ? ` width="${image.width}"` : ""}>`;
        const label = this.inlines(node.children, true);
        if (node.isImage && isInLink) return label;
        if (SAFE_URL.test(node.url) && !isInLink) return linked(label, node.url);
        return plainText(node.children) === node.url ? label : `${label} (${escapeHtml(node.url)})`;
      }
      case "reference": {
        const target = this.#docs.links.get(linkKey(node));
        const text = escapeHtml((node.text === node.target && target?.title) || node.text);
        const isCode = node.isCode && node.role !== TYPE_ROLE && !target?.place;
        return linked(
          isCode ? `<code>${text}</code>` : text,
          isInLink ? undefined : this.#addresses.ofTarget(target),
        );
      }
    }
  }

  #blocks(blocks: readonly Block[]): string {
    return blocks.map((block) => `${this.#block(block)}\n`).join("");
  }

  #formula(tex: string): string {
    const formula = this.#renderMath?.(tex, true);
    return formula ? `<div class="scroll formula">${formula}</div>` : codeBlock(tex, "math");
  }

  #block(block: Block): string {
    switch (block.kind) {
      case "paragraph":
        return `<p>${this.inlines(block.content)}</p>`;
      case "heading":
        return rubric(this.inlines(block.content));
      case "code":
        return block.language === "math"
          ? block.text
              .split(/\n{2,}/)
              .map((tex) => this.#formula(tex))
              .join("\n")
          : codeBlock(block.text, block.language);
      case "list": {
        const items = block.items.map((item) => `<li>${this.#blocks(item)}</li>`).join("");
        return block.start === undefined ? `<ul>${items}</ul>` : `<ol start="${block.start}">${items}</ol>`;
      }
      case "definitions":
        return `<dl>${block.items.map(({ term, body }) => `<dt>${this.inlines(term)}</dt><dd>${this.#blocks(body)}</dd>`).join("")}</dl>`;
      case "quote":
        return `<blockquote>${this.#blocks(block.body)}</blockquote>`;
      case "labelled": {
        const tone = WARNING.test(block.label) ? "warning" : NOTE.test(block.label) ? "note" : "remark";
        return `<div class="box ${tone}"><p class="label">${escapeHtml(block.label)}</p>${this.#blocks(block.body)}</div>`;
      }
      case "table": {
        const row = (cells: readonly Inline[][], tag: string): string =>
          `<tr>${cells.map((cell) => `<${tag}>${this.inlines(cell)}</${tag}>`).join("")}</tr>`;
        const rows =
          (block.header ? row(block.header, "th") : "") +
          block.rows.map((cells) => row(cells, "td")).join("");
        return `<div class="scroll" tabindex="0"><table>${rows}</table></div>`;
      }
    }
  }
}

const codeBlock = (text: string, language: string): string =>
  `<pre tabindex="0"><code>${highlight(text, language)}</code></pre>`;

export const rubric = (html: string): string => `<p class="rubric">${html}</p>\n`;
