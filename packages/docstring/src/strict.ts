/**
 * The `strict` reading, which is napoleon's: only its headings, written exactly, open a section, and
 * every line at a list's margin is an entry, whatever it says. All else is text.
 */
import type { SectionContent } from "./collector.ts";
import { MAX_NAMES, named, newEntry, rangeOfItem, type Span, spanOf } from "./entries.ts";
import {
  type Item,
  type Line,
  marginOf,
  partOf,
  rangeOf,
  skipBlank,
  splitItems,
  textOf,
  withoutBlankEnds,
} from "./lines.ts";
import type { Entry, ParseOptions } from "./model.ts";
import type { Piece } from "./outline.ts";
import { findColon } from "./scan.ts";
import { listsNames, type SectionKind, type SectionNames, UNDERLINE } from "./section-names.ts";
import { readSeeAlso } from "./see-also.ts";

type Heading = { form: "google" | "numpy"; kind: SectionKind; title: string };

function headingAt(
  lines: readonly Line[],
  at: number,
  names: SectionNames,
  options: ParseOptions,
): Heading | undefined {
  const line = lines[at];
  if (!line?.text || line.indent > 0) return undefined;
  const form = line.text.endsWith(":") ? "google" : "numpy";
  const title = form === "google" ? line.text.slice(0, -1) : line.text;
  const kind = options[form] === false ? undefined : names.get(title.toLowerCase());
  if (!kind) return undefined;
  const next = lines[form === "google" ? skipBlank(lines, at + 1) : at + 1];
  const opens = form === "google" ? next && next.indent > 0 : next?.indent === 0 && UNDERLINE.test(next.text);
  return opens ? { form, kind, title } : undefined;
}

export function strictPieces(lines: readonly Line[], names: SectionNames, options: ParseOptions): Piece[] {
  const pieces: Piece[] = [];
  for (let from = 0, head = lines[from]; head; head = lines[from]) {
    const heading = headingAt(lines, from, names, options);
    if (!heading) {
      from++;
      continue;
    }
    const isNumpy = heading.form === "numpy";
    const first = skipBlank(lines, from + (isNumpy ? 2 : 1));
    const margin = lines[first]?.indent ?? 0;
    let to = first;
    for (let line = lines[to]; line; line = lines[++to]) {
      if (line.text ? line.indent < margin : isNumpy && lines[to + 1]?.text === "") break;
      if (headingAt(lines, to, names, options)) break;
      if (isNumpy && line.indent === 0 && line.text.startsWith(".. index::")) break;
    }
    pieces.push({ opening: heading, from, to, head, body: lines.slice(first, to) });
    from = to;
  }
  return pieces;
}

/** Only parameters may share an entry. */
function withNames(entry: Entry, name: Span, kind: SectionKind): Entry[] {
  if (!/^(?:parameters|otherParameters|receives)$/.test(kind))
    return [name.text ? named(entry, name) : entry];
  const names = name.text.split(",");
  return (names.length > MAX_NAMES ? [name.text] : names).map((text) =>
    named(entry, { ...name, text: text.trim() }),
  );
}

function numpyEntries(item: Item, kind: SectionKind): Entry[] {
  const { head, body } = item;
  const entryOf = (type?: Span) => newEntry("numpy", rangeOfItem(item), textOf(body), type);
  if (kind === "raises") return [entryOf(spanOf(head, 0))];
  const colon = kind === "methods" ? -1 : findColon(head.text);
  const before = spanOf(head, 0, colon < 0 ? undefined : colon);
  const after = colon < 0 ? undefined : spanOf(head, colon + 1);
  const isResult = kind === "returns" || kind === "yields" || kind === "customReturns";
  return isResult && !after?.text ? [entryOf(before)] : withNames(entryOf(after), before, kind);
}

function googleEntries(item: Item, kind: SectionKind): Entry[] {
  const { head, body } = item;
  const found = findColon(head.text);
  const colon = found < 0 ? head.text.length : found;
  const open = kind === "raises" || kind === "methods" ? -1 : head.text.indexOf("(", 1);
  const close = head.text.lastIndexOf(")", colon);
  const isTyped = open > 0 && close > open + 1;
  // napoleon drops what stands between the type and the colon. Here it begins the description.
  const extra = isTyped ? head.text.slice(close + 1, colon).search(/[^\s.]/) : -1;
  const first = partOf(head, extra < 0 ? colon + 1 : close + 1 + extra);
  const description = textOf([{ ...first, indent: marginOf(body) }, ...body]);
  const before = spanOf(head, 0, isTyped ? open : colon);
  const type = kind === "raises" ? before : isTyped ? spanOf(head, open + 1, close) : undefined;
  const entry = newEntry("google", rangeOfItem(item), description, type);
  return kind === "raises" ? [entry] : withNames(entry, before, kind);
}

/** A whole Google section as one entry, whose type is whatever stands before a colon on its first line. */
function wholeSection(lines: readonly Line[], takesType: boolean): Entry[] {
  const [head, ...rest] = withoutBlankEnds(lines);
  if (!head) return [];
  const colon = takesType ? findColon(head.text) : -1;
  const description = textOf([{ ...partOf(head, colon + 1), indent: head.indent }, ...rest], head.indent);
  return [newEntry("google", rangeOf(lines), description, colon < 0 ? undefined : spanOf(head, 0, colon))];
}

export function readStrictList(
  kind: SectionKind,
  lines: readonly Line[],
  style: "google" | "numpy",
): SectionContent {
  if (style === "numpy" && kind === "seeAlso") return readSeeAlso(lines, style);
  const hasItems = style === "numpy" || listsNames(kind) || /^(?:raises|warns|methods)$/.test(kind);
  const entries = hasItems
    ? splitItems(lines).flatMap((item) => (style === "numpy" ? numpyEntries : googleEntries)(item, kind))
    : wholeSection(lines, kind !== "seeAlso");
  return { entries, strays: [] };
}
