/** What the readers of all styles share in turning an item's head into entries. */
import { type Item, type Line, partOf, rangeOf } from "./lines.ts";
import type { DocstringStyle, Entry, NamedEntry, Range } from "./model.ts";
import { findOutside, openBrackets } from "./scan.ts";
import { readTypeSpec } from "./type-spec.ts";

/** A type may go on for this many lines after the one that it starts on. */
const MAX_TYPE_LINES = 12;

/** Each name gets a copy of the description, so a longer list is taken as one name. */
export const MAX_NAMES = 100;

const NAME = /^(?:\\?\*){0,2}[\p{L}_][\p{L}\p{N}\p{M}_.]*(?:\\_)?$/u;
const QUOTED = /^(``|`|\*\*|\*|'|")(.*[^*])\1$/;

/** The head of an item, which may have been joined from several lines. */
export interface Head extends Line {
  /** The lines that were joined, each with the offset in `text` at which it begins. */
  readonly pieces?: readonly { at: number; start: number }[];
}

function sourceOffset(head: Head, at: number): number {
  const piece = head.pieces?.findLast((candidate) => candidate.at <= at);
  return piece ? piece.start + at - piece.at : head.start + at;
}

/** A trimmed part of a head's text, with its place in the source. */
export interface Span {
  text: string;
  range: Range;
}

export function spanOf(head: Head, from: number, to = head.text.length): Span {
  const { text, start } = partOf(head, from, to);
  const at = start - head.start;
  const end = text ? sourceOffset(head, at + text.length - 1) + 1 : sourceOffset(head, at);
  return { text, range: { start: sourceOffset(head, at), end } };
}

/**
 * Joins the lines of a type that is cut by a backslash or inside brackets. `isOpen` tells whether the
 * head so far ends in the type. An item whose brackets never close is returned as it is.
 */
export function joinTypeLines(item: Item, isOpen = (text: string) => openBrackets(text) > 0): Item {
  let { text } = item.head;
  const pieces = [{ at: 0, start: item.head.start }];
  while (text.endsWith("\\") || isOpen(text)) {
    const next = item.body[pieces.length - 1];
    if (!next?.text || pieces.length > MAX_TYPE_LINES) return item;
    if (text.endsWith("\\")) text = text.slice(0, -1).trimEnd();
    if (!/[([{]/.test(text.slice(-1)) && !/^[)\]}]/.test(next.text)) text += " ";
    pieces.push({ at: text.length, start: next.start });
    text += next.text;
  }
  if (pieces.length === 1) return item;
  const head: Head = { ...item.head, text, pieces };
  return { head, body: item.body.slice(pieces.length - 1) };
}

/** A name or a type, perhaps a type in brackets, and a colon, as keyboards for Chinese and Japanese type them. */
const FULL_WIDTH_HEAD = /^[:@]?[\w*.,|[\] ]{1,120}(?:[(\uff08][^:\uff1a]{0,120}[)\uff09] ?)?[:\uff1a]/;
const FULL_WIDTH_OFFSET = 0xfee0;

/** The item with ASCII in place of the full-width marks that structure its head. Offsets stay as they are. */
export function withAsciiMarks(item: Item): Item {
  if (!/[\uff08\uff1a]/.test(item.head.text)) return item;
  const text = item.head.text.replace(FULL_WIDTH_HEAD, (head) =>
    head.replace(/[\uff08\uff09\uff0c\uff1a]/g, (mark) =>
      String.fromCharCode(mark.charCodeAt(0) - FULL_WIDTH_OFFSET),
    ),
  );
  return { head: { ...item.head, text }, body: item.body };
}

export function rangeOfItem({ head, body }: Item): Range {
  return { start: head.start, end: Math.max(spanOf(head, 0).range.end, rangeOf(body).end) };
}

/** A name without the quotes and escapes around it, and the range of its identifier. */
export function readName({ text, range }: Span): Span {
  const quote = QUOTED.exec(text)?.[1]?.length ?? 0;
  const bare = quote ? text.slice(quote, -quote) : text;
  if (!NAME.test(bare)) return { text, range };
  const stars = /^[\\*]*/.exec(bare)?.[0].length ?? 0;
  return {
    text: bare.replaceAll("\\", ""),
    range: { start: range.start + quote + stars, end: range.end - quote },
  };
}

export function isName(text: string): boolean {
  return NAME.test(text);
}

/** Whether a word that is alone on its line is a name, and not "None" or the end of a sentence. */
export function isLoneName(text: string): boolean {
  return isName(text) && text !== "None" && !text.endsWith(".");
}

/** The comma-separated parts of a head up to `to`. */
export function splitAtCommas(head: Head, to: number): Span[] {
  const names = head.text.slice(0, to);
  const commas = names.includes(",") ? findOutside(names, ",") : [];
  if (commas.length >= MAX_NAMES) return [spanOf(head, 0, to)];
  return [-1, ...commas]
    .map((comma, index) => spanOf(head, comma + 1, commas[index] ?? to))
    .filter((span) => span.text);
}

export function setType(entry: Entry, spec: Span | undefined): void {
  Object.assign(entry, readTypeSpec(spec?.text ?? "", entry.description));
  if (!spec?.text) return;
  entry.typeSpec = spec.text;
  entry.typeRange = spec.range;
}

export function newEntry(style: DocstringStyle, range: Range, description: string, type?: Span): Entry {
  const entry: Entry = { description, range, style };
  setType(entry, type);
  return entry;
}

export function named(entry: Entry, name: Span): NamedEntry {
  return Object.assign({ name: name.text, nameRanges: [name.range] }, entry);
}
