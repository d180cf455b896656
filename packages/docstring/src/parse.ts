/**
 * One parser for all styles, since real docstrings mix them and no file says which it uses.
 *
 * `outline.ts` cuts the text into prose and sections by indentation and titles. Each section then goes to the
 * reader of its own style (`google.ts`, `numpy.ts`, `fields.ts`, `directives.ts`), and all fill one model.
 * Descriptions stay text until a writer asks `markup/` for them. The hard cases are a colon that ends no name, a
 * sentence among entries, and indentation that slipped. What cannot be read is kept as text, with a warning.
 */
import { addEntries, addText, emptyDocstring } from "./collector.ts";
import { addDirective } from "./directives.ts";
import { rangeOfItem } from "./entries.ts";
import { FieldReader, startsField } from "./fields.ts";
import { readGoogleList } from "./google.ts";
import {
  endOfParagraph,
  type Line,
  marginOf,
  partOf,
  rangeOf,
  splitLines,
  textOf,
  withoutBlankEnds,
} from "./lines.ts";
import type { Docstring, DocstringStyle, ParseOptions } from "./model.ts";
import { readNumpyList } from "./numpy.ts";
import { Outliner, type Piece, type Section } from "./outline.ts";
import { findColon, looksLikeType } from "./scan.ts";
import { isGoogleHeading, listsEntries, type SectionNames, sectionNames } from "./section-names.ts";
import { readSeeAlso } from "./see-also.ts";

import { readStrictList, strictPieces } from "./strict.ts";

const BODY_INDENT = 4;

/**
 * The indentation that PEP 257 trims. Where the first line opens an indented block that is all the
 * rest, as in `"""Args:`, that rule would pull the block up to its heading, so less is trimmed.
 */
function marginToTrim([first, ...rest]: readonly Line[], names: SectionNames): number {
  const margin = marginOf(rest);
  if (
    !first ||
    !(isGoogleHeading(first.text, names) || first.text.endsWith("::") || first.text.startsWith(".. "))
  )
    return margin;
  // The line of the closing quotes shows where the docstring's own margin is.
  const closing = rest.at(-1);
  const hasClosingLine = closing?.text === "" && closing.indent >= margin && margin > 0;
  const opensBlock = rest.find((line) => line.text)?.indent === margin;
  const hasSibling = rest.some(
    (line) => line.indent === margin && (isGoogleHeading(line.text, names) || /^[:@]\w/.test(line.text)),
  );
  return opensBlock && !hasSibling && !hasClosingLine ? Math.max(0, margin - BODY_INDENT) : margin;
}

function trimLines(lines: readonly Line[], margin: number): Line[] {
  return lines.map(({ text, indent, start }, index) => ({
    text,
    indent: index === 0 ? 0 : Math.max(0, indent - margin),
    start,
  }));
}

function addSection(
  docstring: Docstring,
  { form, kind, title }: Section,
  piece: Piece,
  options: ParseOptions,
): void {
  const { body } = piece;
  const style = form === "google" || form === "numpy" ? form : "sphinx";
  const section = { kind, title, style, range: rangeOfItem(piece) } as const;
  if (!listsEntries(kind)) addText(docstring, section, textOf(body));
  else if (options.strict && style !== "sphinx")
    addEntries(docstring, section, readStrictList(kind, body, style));
  else if (kind === "seeAlso") addEntries(docstring, section, readSeeAlso(body, style));
  else addEntries(docstring, section, (style === "google" ? readGoogleList : readNumpyList)(kind, body));
}

function addOpeningText(docstring: Docstring, lines: readonly Line[]): void {
  const end = endOfParagraph(lines, 0);
  docstring.summary = textOf(lines.slice(0, end), 0);
  docstring.summaryRange = rangeOf(lines.slice(0, end));
  if (end === lines.length) return;
  docstring.description = textOf(lines.slice(end), 0);
  docstring.descriptionRange = rangeOf(lines.slice(end));
}

/** Takes the `type:` from the front of an attribute's docstring. */
function takeAttributeType(docstring: Docstring, lines: Line[]): void {
  const index = lines.findIndex((line) => line.text !== "");
  const first = lines[index];
  if (!first || startsField(first.text)) return;
  const colon = findColon(first.text);
  if (colon < 0 || first.text[colon + 1] !== " " || !looksLikeType(first.text.slice(0, colon))) return;
  docstring.type = first.text.slice(0, colon).trimEnd();
  lines[index] = { ...partOf(first, colon + 1), indent: 0 };
}

const MARKDOWN = /^ *(?:```|#{1,6} \w.*\n\n|!!! \w|\|? ?:?-{3,}:? ?\|)|\]\((?:https?:|\.?\/|#)/m;
const EPYTEXT = /\b[LC]\{[\w.]/;
const REST = /:`|``\w|^ *\.\. [\w-]+::/m;

/** The style with the most sections and fields, or else the one that the inline markup suggests. */
function detectStyle(source: string, pieces: readonly Piece[]): DocstringStyle {
  const votes = new Map<DocstringStyle, number>();
  for (const { opening, head } of pieces) {
    const { form } = opening;
    if (form === "directive" || form === "rubric" || head.text.startsWith(":meta ")) continue;
    const style = form !== "field" ? form : head.text[0] === ":" ? "sphinx" : "epytext";
    // A section usually holds several entries, and a field holds one or half of one.
    votes.set(style, (votes.get(style) ?? 0) + (form === "field" ? 1 : 3));
  }
  const [winner] = [...votes].sort((a, b) => b[1] - a[1]);
  if (winner) return winner[0];
  if (EPYTEXT.test(source)) return "epytext";
  if (MARKDOWN.test(source)) return "markdown";
  return pieces.length > 0 || REST.test(source) ? "sphinx" : "plain";
}

/** Parses raw `__doc__` text of any common style, or a mix of them. It never throws and never drops text. */
export function parseDocstring(text: string, options: ParseOptions = {}): Docstring {
  const names = sectionNames(options);
  const written = splitLines(text);
  const lines = trimLines(written, marginToTrim(written, names));
  const docstring = emptyDocstring(text);
  if (options.attribute) takeAttributeType(docstring, lines);
  const pieces = options.strict
    ? strictPieces(lines, names, options)
    : new Outliner(lines, names, options).pieces();
  const fields = new FieldReader(docstring);

  let textFrom = 0;
  const addTextUpTo = (end: number) => {
    const between = withoutBlankEnds(lines.slice(textFrom, end));
    if (between.length === 0) return;
    if (textFrom === 0) addOpeningText(docstring, between);
    else docstring.otherSections.push({ text: textOf(between, 0), range: rangeOf(between) });
  };
  for (const piece of pieces) {
    const { opening } = piece;
    if (opening.form === "field" && !fields.add(piece)) continue;
    addTextUpTo(piece.from);
    textFrom = piece.to;
    if (opening.form === "directive") addDirective(docstring, piece, opening.kind, opening.title);
    else if (opening.form !== "field") addSection(docstring, opening, piece, options);
  }
  addTextUpTo(lines.length);
  fields.finish();
  docstring.style = detectStyle(text, pieces);
  return docstring;
}
