/**
 * Puts the pieces of a model in the order in which they were written, for every writer to walk.
 *
 * Writers are of two kinds. Markdown and plain text are for reading: `document.ts` parses every description into
 * one tree, and all of its text is escaped on the way out. Google style, NumPy style (`sections.ts`) and reST are
 * for parsing again: descriptions keep their markup, and the hard part is a form that reads back as the same model.
 */
import {
  type AdmonitionKind,
  type Docstring,
  type Entry,
  type EntryListName,
  LIST_TITLES,
  type MetaField,
  type Origin,
  type ParseOptions,
  parseDocstring,
  type TextSection,
} from "@pylair/docstring";

/** Entries that were written as one, such as `x, y : float`, or else text that stands among entries. */
export type Row = { entry: Entry; names: string[] } | { text: string };

export type TextKind = AdmonitionKind | "examples" | "notes" | "references" | "custom";

export type ListPart = Origin & { kind: "list"; list: EntryListName | "custom"; title: string; rows: Row[] };

export type Part =
  | ListPart
  | (Origin &
      (
        | { kind: "text"; text: string }
        | { kind: "section"; section: TextKind; title: string; text: string }
        | { kind: "deprecation"; version?: string; text: string }
        | { kind: "meta"; field: MetaField }
      ));

/** In the conventional order, which is where a list goes that the source did not have. */
const LISTS = Object.keys(LIST_TITLES) as EntryListName[];

/** Whether a section of text is a chapter with a title, and not an admonition. */
export function isTitled(kind: TextKind): kind is Exclude<TextKind, AdmonitionKind> {
  return kind === "examples" || kind === "notes" || kind === "references" || kind === "custom";
}

export function modelOf(input: Docstring | string, options?: ParseOptions): Docstring {
  return typeof input === "string" ? parseDocstring(input, options) : input;
}

/** Parses text that has no margin. Its first line counts as any other, so nothing more is trimmed. */
export function parseFragment(text: string, options?: ParseOptions): Docstring {
  return parseDocstring(`\n${text}`, options);
}

function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

function sharesRow(a: Entry, b: Entry): boolean {
  const samePlace = a.range !== undefined && a.range.start === b.range?.start;
  return samePlace && a.type === b.type && a.default === b.default && a.description === b.description;
}

function rowsOf(entries: readonly Entry[]): { entry: Entry; names: string[] }[] {
  const rows: { entry: Entry; names: string[] }[] = [];
  for (const entry of entries) {
    const last = rows.at(-1);
    const names = entry.name === undefined ? [] : [entry.name];
    if (last && sharesRow(last.entry, entry)) last.names.push(...names);
    else rows.push({ entry, names });
  }
  return rows;
}

function listPart(list: EntryListName, row: Row | undefined, { range, style }: Origin): ListPart {
  return { kind: "list", list, title: LIST_TITLES[list], rows: row ? [row] : [], range, style };
}

function sectionPart(section: TextKind, title: string, { text, range, style }: TextSection): Part {
  return { kind: "section", section, title, text, range, style };
}

/** One part for each row and section, in the conventional order. */
function looseParts(docstring: Docstring): Part[] {
  const parts: Part[] = [];
  const { deprecation } = docstring;
  if (deprecation) parts.push({ ...deprecation, kind: "deprecation" });
  for (const list of LISTS) {
    if (docstring[list].length === 0) continue;
    // A list keeps the order of its array, even if a caller has sorted it, and takes the places that it had.
    const rows = rowsOf(docstring[list]);
    const places = rows.map(({ entry }) => entry).filter((entry) => entry.range);
    places.sort((a, b) => (a.range?.start ?? 0) - (b.range?.start ?? 0));
    rows.forEach((row, index) => {
      parts.push(listPart(list, row, places[index] ?? places.at(-1) ?? {}));
    });
  }
  for (const written of docstring.admonitions) {
    const title = written.title?.toLowerCase() === "warnings" ? "Warnings" : capitalised(written.kind);
    parts.push(sectionPart(written.kind, title, written));
  }
  for (const section of ["notes", "references", "examples"] as const) {
    for (const written of docstring[section]) {
      parts.push(sectionPart(section, capitalised(written.title ?? section), written));
    }
  }
  for (const { title, text, within, entries, range, style } of docstring.otherSections) {
    if (within) parts.push(listPart(within, text ? { text } : undefined, { range, style }));
    else if (entries)
      parts.push({ kind: "list", list: "custom", title: title ?? "", rows: rowsOf(entries), range, style });
    else if (title) parts.push(sectionPart("custom", title, { text, range, style }));
    else parts.push({ kind: "text", text, range });
  }
  for (const field of docstring.meta)
    parts.push({ kind: "meta", field, range: field.range, style: field.style });
  return parts;
}

/** A part without a range goes before the list that conventionally follows it, or else last. */
function inSourceOrder(parts: readonly Part[]): Part[] {
  let following = Number.MAX_SAFE_INTEGER;
  const placed = parts.toReversed().map((part) => {
    if (part.range && (part.kind === "list" || part.kind === "section")) following = part.range.start;
    return { part, at: part.range?.start ?? following };
  });
  return placed
    .reverse()
    .sort((a, b) => a.at - b.at)
    .map(({ part }) => part);
}

/** Adds the rows of `part` to `open`. */
function absorb(open: ListPart, part: ListPart): void {
  open.rows.push(...part.rows);
  if (open.range && part.range) open.range = { start: open.range.start, end: part.range.end };
}

/** The summary and the description, with the blank lines that stood between them. */
function opening(docstring: Docstring): Part[] {
  const { summary, description, summaryRange, descriptionRange } = docstring;
  if (!summary && !description) return [];
  const gap =
    summary && description ? "\n".repeat(1 + Math.max(1, blankLinesAfter(docstring, summaryRange?.end))) : "";
  const range = summaryRange && { start: summaryRange.start, end: (descriptionRange ?? summaryRange).end };
  return [{ kind: "text", text: summary + gap + description, range }];
}

/** The number of blank lines after an offset in the source. */
export function blankLinesAfter({ source }: Docstring, offset: number | undefined): number {
  if (offset === undefined) return 0;
  const space = /\s*/y;
  space.lastIndex = offset;
  return Math.max(0, (space.exec(source)?.[0].split(/\r\n?|\n/).length ?? 0) - 2);
}

export function partsOf(docstring: Docstring): Part[] {
  const parts = opening(docstring);
  // Fields of different lists may alternate. Within one run of lists, each gets one heading.
  const open = new Map<EntryListName, ListPart>();
  for (const part of inSourceOrder(looseParts(docstring))) {
    const same = part.kind === "list" && part.list !== "custom" ? open.get(part.list) : undefined;
    if (same && part.kind === "list") {
      absorb(same, part);
      continue;
    }
    if (part.kind !== "list") open.clear();
    else if (part.list !== "custom") open.set(part.list, part);
    parts.push(part);
  }
  return parts;
}
