import type { Block, Docstring, Inline, ParseOptions } from "@pylair/docstring";
import { documentOf, fragmentOf, lead } from "./document.ts";
import { columnWidths, hang, indent, padCells } from "./layout.ts";
import { modelOf } from "./parts.ts";

export interface PlainTextOptions extends ParseOptions {
  /** The column to wrap prose at. Without it each paragraph is one line, for a client that wraps it. */
  width?: number;
}

/** However deep the nesting, prose keeps this many columns. */
const MIN_WIDTH = 20;
const STEP = 4;
/** Escape sequences in a docstring must not reach a terminal. */
const CONTROL = /[^\P{Cc}\n\t]/gu;

function inlineText(nodes: readonly Inline[]): string {
  let out = "";
  for (const node of nodes) {
    if (node.kind === "break") out += "\n";
    else if (!("children" in node)) out += node.text;
    else {
      const text = inlineText(node.children);
      out += node.kind === "link" && text !== node.url ? `${text} (${node.url})` : text;
    }
  }
  return out;
}

function wrap(line: string, width: number): string {
  if (line.length <= width) return line;
  let out = "";
  let column = 0;
  for (const word of line.split(" ")) {
    const breaks = column > 0 && column + 1 + word.length > Math.max(width, MIN_WIDTH);
    if (breaks) out += "\n";
    else if (column > 0) out += " ";
    column = (breaks || column === 0 ? 0 : column + 1) + word.length;
    out += word;
  }
  return out;
}

function tableText(header: Inline[][] | undefined, rows: Inline[][][]): string {
  const cells = [...(header ? [header] : []), ...rows].map((row) => row.map(inlineText));
  const widths = columnWidths(cells);
  if (header)
    cells.splice(
      1,
      0,
      widths.map((width) => "-".repeat(width)),
    );
  return cells.map((row) => padCells(row, widths).join("  ").trimEnd()).join("\n");
}

function blockText(block: Block, width: number): string {
  const nested = (body: readonly Block[]) => indent(blocksText(body, width - STEP), STEP);
  switch (block.kind) {
    case "paragraph":
      return inlineText(block.content)
        .split("\n")
        .map((line) => wrap(line.trim(), width))
        .join("\n");
    case "heading":
      return `${inlineText(block.content)}:`;
    case "code":
      return indent(block.text, STEP);
    case "list":
      return block.items
        .map((item, index) => {
          const marker = block.start === undefined ? "- " : `${block.start + index}. `;
          return hang(marker, blocksText(item, width - marker.length));
        })
        .join("\n");
    case "definitions":
      return block.items.map(({ term, body }) => `${inlineText(term)}\n${nested(body)}`.trimEnd()).join("\n");
    case "quote":
      return nested(block.body);
    case "labelled": {
      const text = block.body.length > 0 ? `${block.label}:` : block.label;
      return blocksText(lead([{ kind: "text", text }], { kind: "text", text: " " }, block.body), width);
    }
    case "table":
      return tableText(block.header, block.rows);
  }
}

function blocksText(blocks: readonly Block[], width: number): string {
  let out = "";
  let separator = "";
  for (const block of blocks) {
    const text = blockText(block, width);
    if (!text) continue;
    out += (separator === "\n" && block.kind === "heading" ? "\n\n" : separator) + text;
    separator = block.kind === "heading" ? "\n" : "\n\n";
  }
  return out;
}

function write(blocks: readonly Block[], { width = Number.POSITIVE_INFINITY }: PlainTextOptions): string {
  return blocksText(blocks, width).replace(CONTROL, (character) => {
    return `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  });
}

/** Text without any markup, for a terminal or a client that shows no Markdown. */
export function toPlainText(docstring: Docstring | string, options: PlainTextOptions = {}): string {
  return write(documentOf(modelOf(docstring, options)), options);
}

/** One description as plain text. Pass the docstring that it is from, for the links that this defines. */
export function descriptionToPlainText(
  description: string,
  docstring?: Docstring,
  options: PlainTextOptions = {},
): string {
  return write(fragmentOf(description, docstring), options);
}
