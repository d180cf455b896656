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

/** Whether a line at an entry's own indentation goes on with it. `isEntry` says that it could be one itself. */
export type FlushRule = (entry: Item, line: Line, isEntry: boolean) => boolean;

export function readList(lines: readonly Line[], readItem: ItemReader, goesOn?: FlushRule): SectionContent {
  const content: SectionContent = { entries: [], strays: [] };
  const itemAt = (at: number, head: Line): Item => ({
    head,
    body: lines.slice(at + 1, endOfItem(lines, at, head)),
  });
  let strayEnd = -1;
  for (let at = skipBlank(lines, 0), head = lines[at]; head; head = lines[at]) {
    const item = itemAt(at, head);
    let end = at + 1 + item.body.length;
    let entries = readItem(item, strayEnd === at);
    const written = item.body.length;
    for (let line = lines[end]; entries.length > 0 && line?.text; line = lines[end]) {
      if (!goesOn || (lines[end + 1]?.text && (lines[end + 1]?.indent ?? 0) > line.indent)) break;
      // A colon after the first word makes a new entry, which is by far the usual case.
      if (/^[*\w]+(?: ?\(.{0,200}\))? ?:(?: |$)/.test(line.text)) break;
      if (!goesOn(item, line, readItem({ head: line, body: [] }, false).length > 0)) break;
      item.body.push({ ...line, indent: item.body.at(-1)?.indent ?? head.indent + 1 });
      end++;
    }
    if (item.body.length > written) entries = readItem(item, false);
    const next = skipBlank(lines, end);
    for (const entry of entries) content.entries.push(entry);
    if (entries.length === 0) {
      addStray(content, lines.slice(at, next));
      strayEnd = end;
    }
    at = next;
  }
  return content;
}
