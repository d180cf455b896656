/** The entries of NumPy sections: `name : type`, with the description indented below. */
import type { SectionContent } from "./collector.ts";
import {
  isLoneName,
  joinTypeLines,
  named,
  newEntry,
  rangeOfItem,
  readName,
  spanOf,
  splitAtCommas,
  withAsciiMarks,
} from "./entries.ts";
import { readGoogleList } from "./google.ts";
import { type Item, type Line, rangeOf, textOf } from "./lines.ts";
import { type FlushRule, readList } from "./list-section.ts";
import type { Entry } from "./model.ts";
import { findColon, looksLikeType } from "./scan.ts";
import { listsNames, type SectionKind } from "./section-names.ts";

const OPENS_BLOCK = /^(?:\.\. |>>>|[-*+] |```)/;

function entryOf(item: Item, typeFrom: number): Entry {
  return newEntry("numpy", rangeOfItem(item), textOf(item.body), spanOf(item.head, typeFrom));
}

/** Whether a head's colon follows names. In a sentence it follows words, with no space before it. */
function separatesNames(head: Line, colon: number): boolean {
  if (colon < 0) return false;
  return head.text[colon - 1] === " " || splitAtCommas(head, colon).every(({ text }) => !text.includes(" "));
}

function readParameter(written: Item, followsStray: boolean): Entry[] {
  if (OPENS_BLOCK.test(written.head.text)) return [];
  const item = joinTypeLines(withAsciiMarks(written));
  const { head, body } = item;
  const colon = findColon(head.text);
  const end = colon < 0 ? head.text.length : colon;
  const names = splitAtCommas(head, end).map(readName);
  const isEntry =
    colon >= 0
      ? separatesNames(head, colon)
      : names.every(({ text }) =>
          body.length > 0 ? !text.includes(" ") : !followsStray && isLoneName(text),
        );
  if (!isEntry) return [];
  const entry = entryOf(item, Math.min(end + 1, head.text.length));
  return names.map((name) => named(entry, name));
}

function readMethod(written: Item): Entry[] {
  const item = joinTypeLines(written);
  const name = spanOf(item.head, 0);
  const valid = !OPENS_BLOCK.test(name.text) && (item.body.length > 0 || looksLikeType(name.text));
  return valid ? [named(entryOf(item, name.text.length), name)] : [];
}

/** Reads `name : type`, a type alone, and a lone colon, which says that there is no type. */
function readResult(written: Item, followsStray: boolean): Entry[] {
  if (OPENS_BLOCK.test(written.head.text)) return [];
  const item = joinTypeLines(withAsciiMarks(written));
  const { head, body } = item;
  const colon = findColon(head.text);
  if (colon === 0) return [entryOf(item, 1)];
  // With nothing after the colon, `Dict:` is a type and `out :` is a name.
  if (
    colon === head.text.length - 1 &&
    /^[A-Z]\w|[|[]/.test(head.text) &&
    looksLikeType(head.text.slice(0, colon))
  ) {
    return [newEntry("numpy", rangeOfItem(item), textOf(body), spanOf(head, 0, colon))];
  }
  if (separatesNames(head, colon)) {
    const entry = entryOf(item, colon + 1);
    return splitAtCommas(head, colon).map((name) => named(entry, readName(name)));
  }
  const isType = body.length > 0 ? !head.text.endsWith(":") : !followsStray && looksLikeType(head.text);
  return isType ? [entryOf(item, 0)] : [];
}

function readException(item: Item, followsStray: boolean): Entry[] {
  const { head, body } = item;
  const colon = findColon(head.text);
  if (colon <= 0) return readResult(item, followsStray);
  const type = spanOf(head, 0, colon);
  if (!looksLikeType(type.text)) return [];
  const description = [head.text.slice(colon + 1).trim(), textOf(body)].filter(Boolean).join("\n");
  return [newEntry("numpy", rangeOfItem(item), description, type)];
}

const ABOUT_THE_REST = /^(?:Other|All|Any|Additional|Extra|Further|Remaining|See)\b/;

/** A sentence right below `name : type` is its description, though it lacks the indentation. */
const goesOnFlush: FlushRule = ({ head, body }, { text }, isEntry) =>
  !isEntry &&
  !ABOUT_THE_REST.test(text) &&
  head.text.includes(" : ") &&
  (body.at(-1)?.indent ?? 0) <= head.indent + 1 &&
  !OPENS_BLOCK.test(text) &&
  findColon(text) < 0;

export function readNumpyList(kind: SectionKind, lines: readonly Line[]): SectionContent {
  if (listsNames(kind)) {
    const content = readList(lines, readParameter, goesOnFlush);
    // Some write Google's entries under NumPy's heading.
    const isGoogle = content.entries.length === 0 && /^\w+ \(.*\): /.test(content.strays[0]?.[0]?.text ?? "");
    return isGoogle ? readGoogleList(kind, lines) : content;
  }
  if (kind === "methods") return readList(lines, readMethod);
  if (kind === "raises" || kind === "warns") return readList(lines, readException);
  const content = readList(lines, readResult);
  // Prose alone describes the value.
  const isProse = content.entries.length === 0 && content.strays.length > 0;
  return isProse ? { entries: [newEntry("numpy", rangeOf(lines), textOf(lines))], strays: [] } : content;
}
