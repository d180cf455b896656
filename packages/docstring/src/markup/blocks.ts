/**
 * Block markup of reST, Markdown and Epytext at once, since real docstrings mix them.
 *
 * At each block the `READERS` are tried in turn, and a paragraph takes what is left; `inline.ts` does the same within
 * a paragraph. Most docstrings were never checked by any tool, so the hard part is what their writers did not mark:
 * code, usage lines and diagrams must keep their lines (`layouts.ts`, `guess-code.ts`), while `*args` and `_name_`
 * must not become emphasis. What is not clearly markup stays text, and no search is repeated, so time stays linear.
 */
import { endOfIndented, type Line, marginOf, partOf, skipBlank, splitLines, textOf } from "../lines.ts";
import type { BlockReader, Context, Read } from "./context.ts";
import { collectDefinitions } from "./definitions.ts";
import { readCommand } from "./doxygen.ts";
import { readExplicit, readMystDirective } from "./explicit.ts";
import { closesFence, endOfFence } from "./fences.ts";
import { parseInline } from "./inline.ts";
import { endOfLayout } from "./layouts.ts";
import { readField, readList, readOption } from "./lists.ts";
import type { Block, Definitions, Inline } from "./nodes.ts";
import {
  indentedBlocks,
  isAdornment,
  isTitle,
  joinWithBreaks,
  literal,
  readParagraph,
} from "./paragraphs.ts";
import { readGridTable, readPipeTable, readSimpleTable } from "./tables.ts";

/** Text nested deeper than this shows as written, which bounds both the time and the stack. */
const MAX_DEPTH = 12;

const readDoctest: BlockReader = (head, lines, at) => {
  if (!head.text.startsWith(">>>")) return undefined;
  let end = at;
  for (let next = at; lines[next]?.text.startsWith(">>>"); next = skipBlank(lines, end)) {
    for (end = next; lines[end]?.text; ) end++;
  }
  return { blocks: [literal(lines.slice(at, end))], end };
};

const readFence: BlockReader = (head, lines, at) => {
  const end = endOfFence(lines, at);
  if (end === undefined) return undefined;
  const [, marker = "", language = "", rest = ""] =
    /^(`+|~+) *\{?\.?([\w+#-]*)\}? *(.*)$/s.exec(head.text) ?? [];
  const isClosed = end > at + 1 && closesFence(lines[end - 1]?.text ?? "", marker);
  const text = textOf(lines.slice(at + 1, isClosed ? end - 1 : end));
  const caption: Block[] = rest ? [{ kind: "paragraph", content: [{ kind: "text", text: rest }] }] : [];
  return { blocks: [...caption, { kind: "code", language, text }], end };
};

const readDisplayMath: BlockReader = (head, lines, at) => {
  if (head.text !== "$$") return undefined;
  let end = at + 1;
  while (lines[end]?.text && lines[end]?.text !== "$$") end++;
  return {
    blocks: [{ kind: "code", language: "math", text: textOf(lines.slice(at + 1, end)) }],
    end: end + 1,
  };
};

function heading(title: string, end: number, context: Context): Read {
  return { blocks: [{ kind: "heading", content: context.inline(title.replace(/:$/, "")) }], end };
}

const readHeading: BlockReader = (head, lines, at, context) => {
  if (isAdornment(head.text)) {
    const title = lines[at + 1]?.text;
    if (title && isTitle(lines, at + 1)) return heading(title, at + 3, context);
    // A rule across the page says nothing that a blank line does not.
    return head.text.length > 2 ? { blocks: [], end: at + 1 } : undefined;
  }
  if (isTitle(lines, at)) return heading(head.text, at + 2, context);
  // One `#` with a line right below it is more likely a comment.
  const [, hashes, title] = /^(#{1,6}) +([^# ][^#]*)$/.exec(head.text) ?? [];
  const standsOut = hashes !== "#" || (!lines[at + 1]?.text && /^[A-Z]/.test(title ?? ""));
  return title && standsOut ? heading(title, at + 1, context) : undefined;
};

const readLineBlock: BlockReader = (head, lines, at, context) => {
  if (!head.text.startsWith("| ")) return undefined;
  const runs: string[] = [];
  let end = at;
  for (let line = lines[end]; line?.text; line = lines[++end]) {
    if (/^\|(?: |$)/.test(line.text)) runs.push(line.text.slice(1).trim());
    else if (line.indent > head.indent) runs[runs.length - 1] += ` ${line.text}`;
    else break;
  }
  return { blocks: [{ kind: "paragraph", content: joinWithBreaks(runs.filter(Boolean), context) }], end };
};

/** `> 0` is a comparison, so a quotation must begin with words, or with GitHub's `[!NOTE]`. */
const readMarkdownQuote: BlockReader = (head, lines, at, context) => {
  const alert = /^> \[!(\w)(\w*)\]$/.exec(head.text);
  if (!alert && !/^> [\p{L}*_`[]\S* \S+ /u.test(head.text)) return undefined;
  const quoted: Line[] = [];
  for (let line = lines[at]; line && /^>(?: |$)/.test(line.text); line = lines[at + quoted.length]) {
    quoted.push(partOf(line, 1));
  }
  const body = context.blocks(quoted.slice(alert ? 1 : 0));
  const label = alert && `${alert[1]}${alert[2]?.toLowerCase()}`;
  return {
    blocks: [label ? { kind: "labelled", label, body } : { kind: "quote", body }],
    end: at + quoted.length,
  };
};

/** MkDocs writes an admonition as `!!! note "Title"`. */
const readMkdocsAdmonition: BlockReader = (head, lines, at, context) => {
  const [, name, title] = /^(?:!!!|\?\?\?\+?) (\w+)(?: "?([^"]*)"?)?$/.exec(head.text) ?? [];
  if (!name) return undefined;
  const end = endOfIndented(lines, at + 1, head.indent);
  const label =
    name.charAt(0).toUpperCase() + name.slice(1) + (title ? ` (${title.replaceAll("`", "")})` : "");
  return { blocks: [{ kind: "labelled", label, body: context.blocks(lines.slice(at + 1, end)) }], end };
};

const READERS: readonly BlockReader[] = [
  readDoctest,
  readMystDirective,
  readFence,
  readCommand,
  readExplicit,
  readSimpleTable,
  readGridTable,
  readPipeTable,
  readHeading,
  readList,
  readOption,
  readField,
  readLineBlock,
  readDisplayMath,
  readMarkdownQuote,
  readMkdocsAdmonition,
];

function readIndented(lines: readonly Line[], at: number, margin: number, context: Context): Read {
  const end = endOfIndented(lines, at, margin);
  const body = indentedBlocks(lines.slice(at, end), context);
  // Lists, code and tables are indented for looks. Only prose is set off as a quotation.
  const isQuote = at > 0 && body.every((block) => block.kind === "paragraph");
  return { blocks: isQuote ? [{ kind: "quote", body }] : body, end };
}

function append(blocks: Block[], block: Block): void {
  const last = blocks.at(-1);
  if (block.kind === "definitions" && last?.kind === "definitions") {
    for (const item of block.items) last.items.push(item);
  } else if (block.kind === "list" && last?.kind === "list" && !block.start && !last.start) {
    for (const item of block.items) last.items.push(item);
  } else if (block.kind === "code" && last?.kind === "code" && !block.language && !last.language) {
    last.text += `\n\n${block.text}`;
  } else {
    blocks.push(block);
  }
}

function readBlock(head: Line, lines: readonly Line[], at: number, context: Context): Read {
  // Most blocks begin with a word, and then only the line below can make them anything but a paragraph.
  const isProse = /^[A-Za-z]{2,}[ ,]/.test(head.text) && !/^[^\w\s]/.test(lines[at + 1]?.text ?? "");
  for (const reader of isProse ? [] : READERS) {
    const read = reader(head, lines, at, context);
    if (read) return read;
  }
  return readParagraph(head, lines, at, context);
}

function readLayout(lines: readonly Line[], at: number): Read | undefined {
  const end = endOfLayout(lines, at);
  return end === undefined ? undefined : { blocks: [literal(lines.slice(at, end))], end };
}

function readBlocks(lines: readonly Line[], margin: number, context: Context): Block[] {
  const blocks: Block[] = [];
  for (let at = skipBlank(lines, 0), head = lines[at]; head; head = lines[at]) {
    const read =
      readLayout(lines, at) ??
      (head.indent > margin ? readIndented(lines, at, margin, context) : readBlock(head, lines, at, context));
    for (const block of read.blocks) append(blocks, block);
    at = skipBlank(lines, read.end);
  }
  return blocks;
}

class NestingContext implements Context {
  readonly #definitions: Definitions;
  #depth = 0;

  constructor(definitions: Definitions) {
    this.#definitions = definitions;
  }

  blocks(lines: readonly Line[]): Block[] {
    if (this.#depth >= MAX_DEPTH) return lines.some((line) => line.text) ? [literal(lines)] : [];
    this.#depth++;
    const blocks = readBlocks(lines, marginOf(lines), this);
    this.#depth--;
    return blocks;
  }

  inline(text: string): Inline[] {
    return parseInline(text, this.#definitions);
  }

  isUsedDefinition(text: string): boolean {
    const { usedLines } = this.#definitions;
    return usedLines.size > 0 && usedLines.has(text);
  }
}

/**
 * Parses a description. For a part of a docstring, pass `collectDefinitions(docstring.source)`, since
 * its links may be defined in another part.
 */
export function parseMarkup(text: string, definitions: Definitions = collectDefinitions(text)): Block[] {
  return readBlocks(splitLines(text), 0, new NestingContext(definitions));
}
