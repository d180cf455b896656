import type { SectionContent } from "./collector.ts";
import { named, rangeOfItem, splitAtCommas } from "./entries.ts";
import { hangingText, type Item, type Line, rangeOf, textOf } from "./lines.ts";
import { readList } from "./list-section.ts";
import type { DocstringStyle, Entry } from "./model.ts";
import { findColon } from "./scan.ts";

const TARGET = /^(?:(?::[\w:.+-]+:)?`[^`]+`_{0,2}|L\{[^{}]+\}|~?\.?[\p{L}_][\p{L}\p{N}_.-]*(?:\(\))?)$/u;

function readTargets(item: Item, style: DocstringStyle, followsStray: boolean): Entry[] {
  const { head, body } = item;
  const colon = findColon(head.text);
  const end = colon < 0 ? head.text.length : colon;
  const names = splitAtCommas(head, end);
  const endsSentence = colon < 0 && (followsStray || head.text.endsWith("."));
  if (endsSentence || !names.every(({ text }) => TARGET.test(text))) return [];
  const description = hangingText(head.text.slice(end + 1).trim(), body);
  const entry: Entry = { description, range: rangeOfItem(item), style };
  return names.map((name) => named(entry, name));
}

/** Reads `name, other : description` items. Any other text becomes an entry without a name. */
export function readSeeAlso(lines: readonly Line[], style: DocstringStyle): SectionContent {
  const { entries, strays } = readList(lines, (item, follows) => readTargets(item, style, follows));
  for (const stray of strays) entries.push({ description: textOf(stray), range: rangeOf(stray), style });
  entries.sort((a, b) => (a.range?.start ?? 0) - (b.range?.start ?? 0));
  return { entries, strays: [] };
}
