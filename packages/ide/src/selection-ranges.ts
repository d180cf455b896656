import { insideQuotes, type SourceFile, wordAt } from "@pylair/inference";
import { fullStart, type Node, pathAt } from "@pylair/parser";
import type { Range } from "./data.ts";

/** Ever larger pieces of code around the cursor, from its word to the whole file. Each holds the one before. */
export function selectionRanges(file: SourceFile, offset: number): Range[] {
  const path = pathAt(file.tree, offset);
  const steps = path.flatMap((node, index) => [
    ...around(file.text, node),
    ...inside(file.text, node, path[index + 1]),
  ]);
  const ranges: Range[] = [];
  for (const { start, end } of [...steps, wordAt(file.text, offset)]) {
    const outer = ranges.at(-1);
    const narrows =
      !outer ||
      (outer.start <= start && end <= outer.end && end - start < outer.end - outer.start && start < end);
    if (narrows && start <= offset && offset <= end) ranges.push({ start, end });
  }
  return ranges.reverse();
}

function around(text: string, node: Node): Range[] {
  return "decorators" in node ? [{ start: fullStart(text, node), end: node.end }, node] : [node];
}

/** What lies between a node and its child in size: a string's text, or the list or block that holds the child. */
function inside(text: string, node: Node, child: Node | undefined): Range[] {
  if (node.kind === "String" || node.kind === "JoinedStr" || node.kind === "TemplateStr")
    return [insideQuotes(text, node)];
  const lists = [
    "arguments" in node && node.arguments,
    "parameters" in node && node.parameters,
    "elts" in node && node.elts,
    "items" in node && node.items,
    "names" in node && node.names,
    "orelse" in node && node.orelse,
    "finalbody" in node && node.finalbody,
    "body" in node && node.kind !== "Module" && node.body,
  ];
  const list = lists.find(
    (field): field is Extract<typeof field, readonly Node[]> => Array.isArray(field) && field.includes(child),
  );
  const [first, last] = [list?.[0], list?.at(-1)];
  return first && last ? [{ start: around(text, first)[0]?.start ?? first.start, end: last.end }] : [];
}
