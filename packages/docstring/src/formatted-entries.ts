/** Entries as napoleon formats them inside one field: `* **name** (*type*) -- description`. */
import { named, newEntry, rangeOfItem, readName, type Span, spanOf } from "./entries.ts";
import { hangingText, type Item, type Line, marginOf, partOf, splitItems } from "./lines.ts";
import type { Entry, EntryListName } from "./model.ts";

const NAME = /^\*\*((?:\\\*|[^*])+)\*\*(?= |$)/;

function typeOf(head: Line, from: number, to: number): Span | undefined {
  const text = head.text.slice(from, to);
  if (/^\*[^*].*\*$|^\*[^*]\*$/.test(text)) return spanOf(head, from + 1, to - 1);
  return text.includes("`") ? spanOf(head, from, to) : undefined;
}

function readItem(item: Item, allowsReference: boolean): Entry | undefined {
  const { head, body } = item;
  const dashes = head.text.search(/ --(?: |$)/);
  const end = dashes < 0 ? head.text.length : dashes;
  if (dashes < 0 && body.length > 0) return undefined;
  const description = hangingText(head.text.slice(end + 3).trim(), body);
  const after = NAME.exec(head.text)?.[0].length;
  if (after === undefined) {
    const type = head.text[0] === "*" || allowsReference ? typeOf(head, 0, end) : undefined;
    return type && newEntry("sphinx", rangeOfItem(item), description, type);
  }
  const hasType = head.text.startsWith(" (", after) && head.text[end - 1] === ")";
  const type = hasType ? typeOf(head, after + 2, end - 1) : undefined;
  if (!type && after !== end) return undefined;
  return named(
    newEntry("sphinx", rangeOfItem(item), description, type),
    readName(spanOf(head, 2, after - 2)),
  );
}

/** The entries in a field's body, or undefined if any of it is not in that format. */
export function readFormattedEntries(
  { head, body }: Item,
  list: EntryListName,
  tag: string,
): Entry[] | undefined {
  const isList = head.text.startsWith("* ");
  // Only napoleon capitalises these tags. Under `:returns:`, a line that begins with a literal is prose.
  const allowsReference = isList || /^[A-Z]/.test(tag);
  const items = isList
    ? splitItems([{ ...head, indent: body.length > 0 ? Math.min(head.indent, marginOf(body)) : 0 }, ...body])
    : [{ head, body }];
  const entries = items.map((item) => {
    if (!isList) return readItem(item, allowsReference && /^(?:[*:]|`.*`(?: --|$))/.test(head.text));
    const inner = { head: partOf(item.head, 2), body: item.body };
    return item.head.text.startsWith("* ") ? readItem(inner, / --|`$/.test(inner.head.text)) : undefined;
  });
  const needsNames = list !== "returns" && list !== "yields" && list !== "warns";
  if (!entries.every((entry) => entry !== undefined)) return undefined;
  if (needsNames && entries.some((entry) => entry.name === undefined)) return undefined;
  // napoleon formats a warning's class as a name.
  return list === "warns" ? entries.map(nameAsType) : entries;
}

function nameAsType(entry: Entry): Entry {
  const { name, nameRanges, ...rest } = entry;
  if (name === undefined || entry.type !== undefined) return entry;
  return { ...rest, type: name, typeSpec: name, typeRange: nameRanges?.[0] };
}
