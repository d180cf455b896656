import { LineMap } from "@pylair/parser";
import type { TextRange } from "./finding.ts";

interface Placed {
  readonly range: TextRange;
  readonly reportedLine?: number;
}

function linesOf(text: string): string[] {
  const lines = new LineMap(text);
  return Array.from({ length: lines.lineCount }, (_, line) =>
    text.slice(lines.lineStart(line), lines.lineEnd(line)),
  );
}

/**
 * Carries findings over to a later version of their text. Those above and below the changed lines move
 * with their lines, and those that touch the change are dropped, so none is ever shown at a wrong place.
 */
export function moveFindings<T extends Placed>(
  findings: readonly T[],
  oldText: string,
  newText: string,
): T[] {
  if (findings.length === 0 || oldText === newText) return [...findings];
  const [before, after] = [linesOf(oldText), linesOf(newText)];
  const shortest = Math.min(before.length, after.length);
  let [above, below] = [0, 0];
  while (above < shortest && before[above] === after[above]) above++;
  while (above + below < shortest && before.at(-1 - below) === after.at(-1 - below)) below++;
  const shift = after.length - before.length;

  return findings.flatMap((finding) => {
    const { start, end } = finding.range;
    const { reportedLine = start.line } = finding;
    if (Math.max(end.line, reportedLine) < above) return [finding];
    if (Math.min(start.line, reportedLine) < before.length - below) return [];
    const range = { start: { ...start, line: start.line + shift }, end: { ...end, line: end.line + shift } };
    const reported = finding.reportedLine === undefined ? {} : { reportedLine: reportedLine + shift };
    return [{ ...finding, range, ...reported }];
  });
}
