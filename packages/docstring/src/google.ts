/** The entries of Google sections: `name (type): description`. */
import type { SectionContent } from "./collector.ts";
import {
  isLoneName,
  joinTypeLines,
  named,
  newEntry,
  rangeOfItem,
  readName,
  type Span,
  spanOf,
  splitAtCommas,
  withAsciiMarks,
} from "./entries.ts";
import {
  hangingText,
  type Item,
  type Line,
  partOf,
  rangeOf,
  splitItems,
  textOf,
  withoutBlankEnds,
} from "./lines.ts";
import { type FlushRule, readList } from "./list-section.ts";
import type { Entry } from "./model.ts";
import { findColon, findOutside, looksLikeType, openBrackets } from "./scan.ts";
import { listsNames, type SectionKind } from "./section-names.ts";

interface Field extends Item {
  /** The offset of the colon, or the length of a head that has none. */
  colon: number;
  hasColon: boolean;
  description: string;
}

function readField(item: Item): Field {
  const { head, body } = joinTypeLines(
    withAsciiMarks(item),
    (text) => findColon(text) < 0 && openBrackets(text) > 0,
  );
  // PEP 257's example has two dashes in place of the colon.
  const dashes = /^[*\w]+(?= +-- )/.exec(head.text)?.[0].length;
  const found = dashes ?? findColon(head.text);
  const colon = found < 0 ? head.text.length : found;
  const from = dashes ? head.text.indexOf("--") + 2 : colon + 1;
  const description = hangingText(head.text.slice(from).trim(), body);
  return { head, body, colon, hasColon: found >= 0, description };
}

/** The type in the brackets that end the part before the colon, and the offset of the opening one. */
function bracketedType({ head, colon }: Field): { open: number; type?: Span } {
  const before = head.text.slice(0, colon).trimEnd();
  const open = before.endsWith(")") ? findOutside(before, "(").at(-1) : undefined;
  return open === undefined ? { open: colon } : { open, type: spanOf(head, open + 1, before.length - 1) };
}

function entryOf(field: Field, type?: Span): Entry {
  return newEntry("google", rangeOfItem(field), field.description, type);
}

function readParameter(item: Item, followsStray: boolean): Entry[] {
  const bullet = /^[-*] +/.exec(item.head.text)?.[0].length;
  const field = readField(bullet ? { head: partOf(item.head, bullet), body: item.body } : item);
  const { open, type } = bracketedType(field);
  const names = splitAtCommas(field.head, open).map(readName);
  const valid = field.hasColon
    ? names.every(({ text }) => type !== undefined || !text.includes(" "))
    : !bullet && !followsStray && names.every(({ text }) => isLoneName(text));
  if (!valid) return [];
  const entry = entryOf(field, type);
  return names.map((name) => named(entry, name));
}

function readMethod(item: Item): Entry[] {
  const field = readField(item);
  const name = spanOf(field.head, 0, field.colon);
  return looksLikeType(name.text) || /^[\w.]+\(/.test(name.text) ? [named(entryOf(field), name)] : [];
}

function readException(item: Item, followsStray: boolean): Entry[] {
  const field = readField(item);
  const type = spanOf(field.head, 0, field.colon);
  if (field.hasColon && !type.text) return [entryOf(field)];
  const bracketed = bracketedType(field);
  if (field.hasColon && bracketed.open === 0) return [entryOf(field, bracketed.type)];
  return looksLikeType(type.text) && (field.hasColon || !followsStray) ? [entryOf(field, type)] : [];
}

/** Reads `type: …`, `name (type): …`, `(any words): …` and a lone colon, which says that there is no type. */
function readResult(item: Item): Entry[] | undefined {
  const field = readField(item);
  if (!field.hasColon) return undefined;
  const before = spanOf(field.head, 0, field.colon);
  const { open, type } = bracketedType(field);
  // `(int, str)` is a tuple, but other brackets only mark their words as a type.
  if (open === 0 && type && !(type.text.includes(",") && looksLikeType(type.text)))
    return [entryOf(field, type)];
  if (type && field.head.text[open - 1] === " ") {
    const names = splitAtCommas(field.head, open).map(readName);
    const areNames = names.every(({ text }) => /^[([]/.test(text) || !/ |^tuple$/i.test(text));
    const entry = entryOf(field, type);
    if (areNames) return names.map((name) => named(entry, name));
  }
  return !before.text || looksLikeType(before.text) ? [entryOf(field, before)] : undefined;
}

/** A Returns section is one value, unless each of its outermost lines begins with a type. */
function readResults(lines: readonly Line[]): Entry[] {
  const [head, ...body] = withoutBlankEnds(lines);
  if (!head) return [];
  const results = splitItems(lines).map(readResult);
  if (results.every((entry) => entry !== undefined)) return results.flat();
  const whole = readResult({ head, body });
  if (whole) return whole;
  const hangs = results.length === 1 && body[0]?.text && !head.text.endsWith(":");
  return [newEntry("google", rangeOf(lines), hangs ? hangingText(head.text, body) : textOf(lines))];
}

const MISTYPED_OR_BLOCK = /^(?:[*\w]+ +(?:[-=\u2013\u2014] |\(\w+\)(?: |$))|[-*+] |\.\. |>>>|```)/;
const WRAPPED_LINE = 30;

/** A line that is no entry goes on with the description above it, unless it looks like a mistyped entry or a block. */
const goesOnFlush: FlushRule = (entry, line, isEntry) => {
  const above = (entry.body.at(-1) ?? entry.head).text;
  if (findColon(withAsciiMarks(entry).head.text) < 0 || MISTYPED_OR_BLOCK.test(line.text)) return false;
  if (/[.!?]$/.test(above)) return !isEntry && /^\p{Lu}/u.test(line.text);
  // A word on its own could be a name, but not after a sentence that was cut short by the margin.
  return !isEntry || (/^[a-z]+$/.test(line.text) && above.length >= WRAPPED_LINE);
};

export function readGoogleList(kind: SectionKind, lines: readonly Line[]): SectionContent {
  if (listsNames(kind)) return readList(lines, readParameter, goesOnFlush);
  if (kind === "methods") return readList(lines, readMethod);
  if (kind === "raises" || kind === "warns") return readList(lines, readException, goesOnFlush);
  return { entries: readResults(lines), strays: [] };
}
