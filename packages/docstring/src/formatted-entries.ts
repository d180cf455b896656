/** Entries as napoleon formats them inside one field: `* **name** (*type*) -- description`. */
import { named, newEntry, rangeOfItem, readName, type Span, spanOf, splitAtCommas } from "./entries.ts";
import { hangingText, type Item, type Line, marginOf, partOf, splitItems } from "./lines.ts";
import type { Entry, EntryListName } from "./model.ts";

import { looksLikeType } from "./scan.ts";

const NAME = /^\*\*((?:\\\*|[^*])+)\*\*(?= |$)/;

function typeOf(head: Line, from: number, to: number): Span | undefined {
  const text = head.text.slice(from, to);
  if (/^\*[^*].*\*$|^\*[^*]\*$/.test(text)) return spanOf(head, from + 1, to - 1);
  return text.includes("`") ? spanOf(head, from, to) : undefined;
}

function readItem(item: Item, allowsReference: boolean): Entry[] | undefined {
  const { head, body } = item;
  const dashes = head.text.search(/ --(?: |$)/);
  const end = dashes < 0 ? head.text.length : dashes;
  if (dashes < 0 && body.length > 0) return undefined;
  const description = hangingText(head.text.slice(end + 3).trim(), body);
  const after = NAME.exec(head.text)?.[0].length;
  if (after === undefined) {
    const isReference = allowsReference && (dashes >= 0 || looksLikeType(head.text));
    const type = head.text[0] === "*" || isReference ? typeOf(head, 0, end) : undefined;
    return type && [newEntry("sphinx", rangeOfItem(item), description, type)];
  }
  const hasType = head.text.startsWith(" (", after) && head.text[end - 1] === ")";
  const type = hasType ? typeOf(head, after + 2, end - 1) : undefined;
  if (!type && after !== end) return undefined;
  const entry = newEntry("sphinx", rangeOfItem(item), description, type);
  const names = partOf(head, 2, after - 2);
  return splitAtCommas(names, names.text.length).map((name) => named(entry, readName(name)));
}

/** The entries in a field's body, or undefined if any of it is not in that format. */
export function readFormattedEntries(field: Item, list: EntryListName, tag: string): Entry[] | undefined {
  // A list may begin on the line below its field.
  const [first, ...rest] = field.body;
  const { head, body } =
    !field.head.text && first?.text.startsWith("* ") ? { head: first, body: rest } : field;
  const isList = head.text.startsWith("* ");
  const items = isList
    ? splitItems([{ ...head, indent: body.length > 0 ? Math.min(head.indent, marginOf(body)) : 0 }, ...body])
    : [{ head, body }];
  const inner = items.map((item) => (isList ? { head: partOf(item.head, 2), body: item.body } : item));
  const formatted = inner.map((item) => {
    // Only napoleon capitalises a tag. Under `:returns:`, a line that begins with a literal is prose.
    const mayBeReference = isList ? / --|`$/.test(item.head.text) : /^[A-Z]/.test(tag);
    return readItem(item, mayBeReference);
  });
  if (!formatted.some(Boolean) || (isList && !items.every((item) => /^\*(?: |$)/.test(item.head.text))))
    return undefined;
  const read = inner.map(
    (item, index) =>
      formatted[index] ?? newEntry("sphinx", rangeOfItem(item), hangingText(item.head.text, item.body)),
  );
  const needsNames = list !== "returns" && list !== "yields" && list !== "warns";
  const entries = read.flat();
  if (needsNames && entries.some((entry) => entry.name === undefined)) return undefined;
  // napoleon formats a warning's class as a name.
  return list === "warns" ? entries.map(nameAsType) : entries;
}

function nameAsType(entry: Entry): Entry {
  const { name, nameRanges, ...rest } = entry;
  if (name === undefined || entry.type !== undefined) return entry;
  return { ...rest, type: name, typeSpec: name, typeRange: nameRanges?.[0] };
}
