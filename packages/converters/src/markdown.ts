import type { Block, Docstring, Inline, ParseOptions } from "@pylair/docstring";
import { documentOf, fragmentOf, lead } from "./document.ts";
import { columnWidths, hang, indent, padCells } from "./layout.ts";
import {
  backticksFor,
  escapeLineStart,
  escapeText,
  type InlineOptions,
  inlineMarkdown,
} from "./markdown-inline.ts";
import { modelOf } from "./parts.ts";

export interface MarkdownOptions extends ParseOptions, InlineOptions {
  /**
   * Writes for a page: section titles are headings of this level, and code keeps its language.
   * Without it, the output suits an editor's popup: titles are bold and every fence is `python`.
   */
  headingLevel?: number;
}

const NEEDS_NO_CAPTION = /^(?:|i?py(?:thon3?|con|3)?|default|te?xt|none|math)$/i;

/** A paragraph with nothing to see, for where Python-Markdown would run two blocks together. */
const SPACER = "&nbsp;";
const PORTABLE_INDENT = 4;

const isList = (block: Block | undefined): boolean => block?.kind === "list" || block?.kind === "definitions";

class MarkdownWriter {
  readonly #options: MarkdownOptions;
  /** Of lists and quotations. */
  #depth = 0;

  constructor(options: MarkdownOptions) {
    this.#options = options;
  }

  blocks(blocks: readonly Block[], isItem = false): string {
    let out = "";
    let previous: Block | undefined;
    for (const block of blocks) {
      const text = this.#block(block);
      if (!text) continue;
      if (this.#options.portable) {
        out +=
          (previous ? "\n\n" : "") +
          (this.#needsSpacer(previous, block, isItem) ? `${SPACER}\n\n` : "") +
          text;
        previous = block;
        continue;
      }
      // A bullet list may follow an item's first line at once, which keeps the outer list compact.
      const isTight = isItem && previous?.kind === "paragraph" && /^- \S/.test(text);
      out += previous ? (isTight ? "\n" : "\n\n") + text : text;
      previous = block;
    }
    return out;
  }

  #needsSpacer(previous: Block | undefined, block: Block, isItem: boolean): boolean {
    if (!previous) return isItem && block.kind !== "paragraph";
    if (block.kind === "code") return this.#depth > 0 && (isList(previous) || previous.kind === "code");
    if (block.kind === "quote") return previous.kind === "quote";
    const isNumbered = (list: Block): boolean => list.kind === "list" && list.start === 1;
    return isList(previous) && isList(block) && (isNumbered(previous) || isNumbered(block));
  }

  #nested(blocks: readonly Block[], isItem: boolean): string {
    this.#depth++;
    const text = this.blocks(blocks, isItem);
    this.#depth--;
    return text;
  }

  #inline(nodes: readonly Inline[]): string {
    return inlineMarkdown(nodes, this.#options);
  }

  #paragraph(nodes: readonly Inline[]): string {
    const text = this.#inline(nodes).trim();
    if (!text.includes("\n")) return escapeLineStart(text, this.#options.portable);
    const lines = text.split("\n").map((line) => escapeLineStart(line.trim(), this.#options.portable));
    return lines.filter(Boolean).join("  \n");
  }

  #block(block: Block): string {
    switch (block.kind) {
      case "paragraph":
        return this.#paragraph(block.content);
      case "heading": {
        const level = this.#options.headingLevel;
        if (level === undefined) return this.#paragraph([{ kind: "strong", children: block.content }]);
        return `${"#".repeat(Math.min(6, Math.max(1, level)))} ${this.#inline(block.content).replace(/#$/, "\\#")}`;
      }
      case "code":
        return this.#code(block.language, block.text);
      case "list":
        return this.#list(block.items, block.start);
      case "definitions":
        return this.#list(block.items.map(({ term, body }) => lead(term, { kind: "break" }, body)));
      case "quote":
        return hang("> ", this.#nested(block.body, false).replaceAll("\n\n", "\n \n"), "> ").replaceAll(
          ">  \n",
          ">\n",
        );
      case "labelled": {
        const text = block.body.length > 0 ? `${block.label}:` : block.label;
        const label: Inline = { kind: "strong", children: [{ kind: "text", text }] };
        return this.blocks(lead([label], { kind: "text", text: " " }, block.body));
      }
      case "table":
        return this.#table(block.header ?? [], block.rows);
    }
  }

  #code(language: string, text: string): string {
    if (!text) return "";
    if (this.#options.portable && this.#depth > 0) return indent(text, PORTABLE_INDENT);
    const fence = backticksFor(text, 3);
    if (this.#options.headingLevel !== undefined) return `${fence}${language || "python"}\n${text}\n${fence}`;
    // vim-lsp garbles an untagged fence, and stops with an error at a tag that Vim has no syntax for.
    // So every fence says "python", and a caption names any other language.
    const caption = NEEDS_NO_CAPTION.test(language) ? "" : `*${escapeText(language)}:*\n\n`;
    return `${caption}${fence}python\n${text}\n${fence}`;
  }

  #list(items: readonly Block[][], start?: number): string {
    const { portable } = this.#options;
    // Python-Markdown counts every list from 1.
    if (portable && start !== undefined && start !== 1) {
      const label = (index: number): Inline[] => [{ kind: "text", text: `${start + index}.` }];
      return this.#list(items.map((item, index) => lead(label(index), { kind: "text", text: " " }, item)));
    }
    let out = "";
    let wasLong = false;
    items.forEach((item, index) => {
      const text = this.#nested(item, true) || (portable ? SPACER : "");
      const marker = start === undefined ? "- " : `${start + index}. `;
      if (index > 0) out += wasLong ? "\n\n" : "\n";
      out += hang(portable ? marker.padEnd(PORTABLE_INDENT) : marker, text);
      wasLong = text.includes("\n\n");
    });
    return out;
  }

  /** Padded, since Vim and Neovim show a table as it is written. */
  #table(header: Inline[][], rows: Inline[][][]): string {
    const cellsOf = (row: Inline[][]) => row.map((cell) => inlineMarkdown(cell, this.#options, true));
    const titles = cellsOf(header);
    const body = rows.map(cellsOf);
    const widths = columnWidths([titles, ...body]);
    const top = [widths.map((_, column) => titles[column] ?? ""), widths.map((width) => "-".repeat(width))];
    return [...top, ...body].map((row) => `| ${padCells(row, widths).join(" | ")} |`).join("\n");
  }
}

/** Markdown that renders in a CommonMark client and reads well in Vim and Neovim. It holds no HTML. */
export function toMarkdown(docstring: Docstring | string, options: MarkdownOptions = {}): string {
  const model = modelOf(docstring, options);
  // On a page `:meta` fields have done their work in choosing what is shown.
  const shown = options.headingLevel === undefined ? model : { ...model, meta: [] };
  const blocks = documentOf(shown, options.resolveLink !== undefined);
  return new MarkdownWriter(options).blocks(blocks);
}

/** One description as Markdown. Pass the docstring that it is from, for the links that this defines. */
export function descriptionToMarkdown(
  description: string,
  docstring?: Docstring,
  options: MarkdownOptions = {},
): string {
  return new MarkdownWriter(options).blocks(fragmentOf(description, docstring));
}

/** Inline markup as Markdown on one line, which is safe in a heading and in a table's cell. */
export function inlineToMarkdown(nodes: readonly Inline[], options: MarkdownOptions = {}): string {
  return inlineMarkdown(nodes, options, true).replaceAll("  \n", " ");
}
