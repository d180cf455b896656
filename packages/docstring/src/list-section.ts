import { addStray, type SectionContent } from "./collector.ts";
import { endOfIndented, type Item, type Line, skipBlank } from "./lines.ts";
import type { Entry } from "./model.ts";
import { openBrackets } from "./scan.ts";

/** Reads one item as entries. No entries means that the item is stray text. */
export type ItemReader = (item: Item, followsStray: boolean) => Entry[];

function leavesBracketsOpen(lines: readonly Line[]): boolean {
  return lines.reduce((open, { text }) => open + openBrackets(text), 0) > 0;
}

/** Lines at the head's own indentation that close its brackets, as black would lay them out, belong to it. */
function endOfItem(lines: readonly Line[], at: number, head: Line): number {
  const end = endOfIndented(lines, at + 1, head.indent);
  const next = lines[end];
  if (next?.indent !== head.indent || !next.text) return end;
  const continues = head.text.endsWith("\\")
    ? end === at + 1
    : openBrackets(head.text) > 0 && openBrackets(next.text) < 0 && leavesBracketsOpen(lines.slice(at, end));
  return continues ? endOfIndented(lines, end + 1, head.indent) : end;
}

export function readList(lines: readonly Line[], readItem: ItemReader): SectionContent {
  const content: SectionContent = { entries: [], strays: [] };
  let strayEnd = -1;
  for (let at = skipBlank(lines, 0), head = lines[at]; head; head = lines[at]) {
    const end = endOfItem(lines, at, head);
    const next = skipBlank(lines, end);
    const entries = readItem({ head, body: lines.slice(at + 1, end) }, strayEnd === at);
    for (const entry of entries) content.entries.push(entry);
    if (entries.length === 0) {
      addStray(content, lines.slice(at, next));
      strayEnd = end;
    }
    at = next;
  }
  return content;
}
