/** Formatters see LF line ends and no BOM. This turns what they print back into edits of the real text. */
import { LineMap, type Position, type TextEdit } from "@pylair/parser";
import { diffArrays } from "diff";

/** From 0, and both included. */
export interface LineRange {
  readonly first: number;
  readonly last: number;
}

/** The old lines from `start` up to `end` become `lines`. */
interface Change {
  readonly start: number;
  end: number;
  lines: string[];
}

/** The work of an exact diff grows with the square of this. */
const MAX_EXACT_EDITS = 500;

/** Each with its line break. */
export const splitLines = (text: string): string[] => text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];

export const normalise = (text: string): string => text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");

function indexesOfUnique(lines: readonly string[]): Map<string, number> {
  const indexes = new Map<string, number>();
  for (const [index, line] of lines.entries()) indexes.set(line, indexes.has(line) ? -1 : index);
  return indexes;
}

/** The middle one of the lines that each side has once. Formatters never reorder, so it splits both alike. */
function commonAnchor(before: readonly string[], after: readonly string[]): [number, number] | undefined {
  const inAfter = indexesOfUnique(after);
  const pairs = [...indexesOfUnique(before)]
    .map(([line, index]): [number, number] => [index, inAfter.get(line) ?? -1])
    .filter((pair) => !pair.includes(-1));
  return pairs[pairs.length >> 1];
}

function changesBetween(before: string[], after: string[], offset: number): Change[] {
  const parts = diffArrays(before, after, { maxEditLength: MAX_EXACT_EDITS });
  if (parts === undefined) {
    const anchor = commonAnchor(before, after);
    if (anchor === undefined) return [{ start: offset, end: offset + before.length, lines: after }];
    const [old, fresh] = anchor;
    return changesBetween(before.slice(0, old), after.slice(0, fresh), offset).concat(
      changesBetween(before.slice(old + 1), after.slice(fresh + 1), offset + old + 1),
    );
  }
  const changes: Change[] = [];
  let line = offset;
  for (const { added, removed, value } of parts) {
    if (added || removed) {
      const last = changes.at(-1);
      const change = last?.end === line ? last : { start: line, end: line, lines: [] };
      if (change !== last) changes.push(change);
      if (added) change.lines = value;
      else change.end += value.length;
    }
    if (!added) line += value.length;
  }
  return changes;
}

/**
 * The whole-line edits that make `original` read as `formatted`, and the text after them. Other lines
 * keep their bytes, and new ones end as the first line does. With `demanded`, every line ends in that.
 */
export function editsBetween(
  original: string,
  formatted: string,
  demanded?: string,
): { edits: TextEdit[]; text: string } {
  const bom = original.startsWith("\uFEFF") ? "\uFEFF" : "";
  const lines = splitLines(original.slice(bom.length));
  const lineBreak = demanded ?? /\r\n?|\n/.exec(original)?.[0] ?? "\n";
  const positionOf = (line: number): Position => {
    const unended = line === lines.length && !/[\r\n]$/.test(original) ? (lines.at(-1) ?? "") : undefined;
    const own = unended === undefined ? line : Math.max(line - 1, 0);
    return { line: own, character: (own === 0 ? bom.length : 0) + (unended?.length ?? 0) };
  };

  let [text, done] = [bom, 0];
  const wanted = splitLines(normalise(formatted).replaceAll("\n", lineBreak));
  const given = demanded ? lines : splitLines(normalise(original).replaceAll("\n", lineBreak));
  const edits = changesBetween(given, wanted, 0).map((change) => {
    const newText = change.lines.join("");
    text += lines.slice(done, change.start).join("") + newText;
    done = change.end;
    return { range: { start: positionOf(change.start), end: positionOf(change.end) }, newText };
  });
  return { edits, text: text + lines.slice(done).join("") };
}

/** The embedded ruff spaces a stub out as if it were a module, so the blank lines that it adds are not taken. */
export function withoutAddedBlankLines(text: string, formatted: string): string {
  const lines = new LineMap(text);
  return editsBetween(text, formatted).edits.reduceRight((result, { range, newText }) => {
    const [start, end] = [lines.offsetAt(range.start), lines.offsetAt(range.end)];
    return start === end && /^\n+$/.test(newText) && start < text.length
      ? result
      : result.slice(0, start) + newText + result.slice(end);
  }, text);
}
