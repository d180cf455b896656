import type { Range } from "./model.ts";

/** A line apart from its indentation, so that nested blocks are read without copying text. */
export interface Line {
  /** Without white space at either end. Empty for a blank line. */
  readonly text: string;
  readonly indent: number;
  /** The offset of `text` in the source. */
  readonly start: number;
}

const TAB_WIDTH = 8;
const LINE_BREAK = /[\r\n]/g;

function endOfLine(source: string, from: number, hasReturns: boolean): number {
  LINE_BREAK.lastIndex = from;
  const end = hasReturns ? (LINE_BREAK.exec(source)?.index ?? -1) : source.indexOf("\n", from);
  return end < 0 ? source.length : end;
}

export function splitLines(source: string): Line[] {
  const lines: Line[] = [];
  let at = source.charCodeAt(0) === 0xfeff ? 1 : 0;
  const hasReturns = source.includes("\r");
  const hasNoBreakSpaces = source.includes("\u00a0");
  while (at <= source.length) {
    let indent = 0;
    for (; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code === 0x20 || code === 0xa0) indent++;
      else if (code === 0x09) indent += TAB_WIDTH - (indent % TAB_WIDTH);
      else break;
    }
    const end = endOfLine(source, at, hasReturns);
    let text = source.slice(at, end).trimEnd();
    // Text that was pasted from a web page may have no-break spaces in place of all its spaces.
    if (hasNoBreakSpaces && !text.includes(" ")) text = text.replaceAll("\u00a0", " ");
    lines.push({ text, indent, start: at });
    at = end + (hasReturns && source.startsWith("\r\n", end) ? 2 : 1);
  }
  return lines;
}

/** The least indentation of the lines that are not blank. */
export function marginOf(lines: readonly Line[]): number {
  let margin = Number.POSITIVE_INFINITY;
  for (const line of lines) if (line.text && line.indent < margin) margin = line.indent;
  return Number.isFinite(margin) ? margin : 0;
}

export function withoutBlankEnds(lines: readonly Line[]): Line[] {
  const first = lines.findIndex((line) => line.text !== "");
  return first < 0 ? [] : lines.slice(first, lines.findLastIndex((line) => line.text !== "") + 1);
}

/** The lines as one string, less `margin` columns and the blank lines at either end. */
export function textOf(lines: readonly Line[], margin = marginOf(lines)): string {
  let text = "";
  let breaks = "";
  for (const line of lines) {
    if (line.text) {
      text += breaks + (line.indent > margin ? " ".repeat(line.indent - margin) : "") + line.text;
      breaks = "\n";
    } else if (text) {
      breaks += "\n";
    }
  }
  return text;
}

/** The text of an item that begins after a marker on one line and goes on in `rest`. */
export function hangingText(first: string, rest: readonly Line[]): string {
  const body = textOf(rest);
  if (!first || !body) return first || body;
  const gap = "\n".repeat(1 + rest.findIndex((line) => line.text !== ""));
  // A literal block or a directive's content that is all of `rest` must stay indented.
  const opensBlock = first.endsWith("::") || first.startsWith(".. ");
  return first + gap + (opensBlock && !body.startsWith(" ") ? textOf(rest, marginOf(rest) - 4) : body);
}

export function rangeOf(lines: readonly Line[]): Range {
  const first = lines.find((line) => line.text !== "");
  const last = lines.findLast((line) => line.text !== "");
  return first && last ? { start: first.start, end: last.start + last.text.length } : { start: 0, end: 0 };
}

/** The part of a line between two offsets into its text, trimmed. */
export function partOf(line: Line, from: number, to = line.text.length): Line {
  const text = line.text.slice(from, to).trimEnd();
  const trimmed = text.trimStart();
  const skipped = from + text.length - trimmed.length;
  return { text: trimmed, indent: line.indent + skipped, start: line.start + skipped };
}

/** The index of the first line at or after `from` that is not blank, or the number of lines. */
export function skipBlank(lines: readonly Line[], from: number): number {
  let at = from;
  while (lines[at]?.text === "") at++;
  return at;
}

/** The index after the last line of the run, from `from` on, that is indented by more than `indent`. */
export function endOfIndented(lines: readonly Line[], from: number, indent: number): number {
  let end = from;
  for (let at = from, line = lines[at]; line; line = lines[++at]) {
    if (!line.text) continue;
    if (line.indent <= indent) break;
    end = at + 1;
  }
  return end;
}

/** The index of the first blank line at or after `from`, or the number of lines. */
export function endOfParagraph(lines: readonly Line[], from: number): number {
  let at = from;
  while (lines[at]?.text) at++;
  return at;
}

/** A line and the lines indented under it. */
export interface Item {
  head: Line;
  body: Line[];
}

export function splitItems(lines: readonly Line[]): Item[] {
  const items: Item[] = [];
  for (let at = skipBlank(lines, 0), head = lines[at]; head; head = lines[at]) {
    const end = endOfIndented(lines, at + 1, head.indent);
    items.push({ head, body: lines.slice(at + 1, end) });
    at = skipBlank(lines, end);
  }
  return items;
}
