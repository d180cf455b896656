import { LineMap } from "@pylair/parser";
import type { TextRange } from "./finding.ts";
import { isAboutName, type Mergeable } from "./merge.ts";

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

/** The lines of both texts, and how many at the top and at the bottom are the same in both. */
function compare(
  oldText: string,
  newText: string,
): { before: string[]; after: string[]; above: number; below: number } {
  const [before, after] = [linesOf(oldText), linesOf(newText)];
  const shortest = Math.min(before.length, after.length);
  let [above, below] = [0, 0];
  while (above < shortest && before[above] === after[above]) above++;
  while (above + below < shortest && before.at(-1 - below) === after.at(-1 - below)) below++;
  return { before, after, above, below };
}

const namesIn = (text: string): string[] => text.match(/[\p{XID_Start}_]\p{XID_Continue}*/gu) ?? [];

/**
 * Without the findings about a name that the edit has added or taken away, such as an undefined name whose
 * import was just typed. This is for a linter that will not look again before the next save.
 */
export function withoutOutdated<T extends Mergeable>(
  findings: readonly T[],
  oldText: string,
  newText: string,
): T[] {
  if (oldText === newText || !findings.some(isAboutName)) return [...findings];
  const { before, after, above, below } = compare(oldText, newText);
  const [had, has] = [before, after].map(
    (lines) => new Set(namesIn(lines.slice(above, lines.length - below).join("\n"))),
  );
  return findings.filter((finding) => {
    const { start, end } = finding.range;
    const marked = before[start.line]?.slice(
      start.character,
      end.line === start.line ? end.character : undefined,
    );
    return !isAboutName(finding) || namesIn(marked ?? "").every((name) => had?.has(name) === has?.has(name));
  });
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
  const { before, after, above, below } = compare(oldText, newText);
  const shift = after.length - before.length;

  return findings.flatMap((placed) => {
    // A fix may reach anywhere in the text.
    const finding = "fix" in placed ? { ...placed, fix: undefined } : placed;
    const { start, end } = finding.range;
    const { reportedLine = start.line } = finding;
    if (Math.max(end.line, reportedLine) < above) return [finding];
    if (Math.min(start.line, reportedLine) < before.length - below) return [];
    const range = { start: { ...start, line: start.line + shift }, end: { ...end, line: end.line + shift } };
    const reported = finding.reportedLine === undefined ? {} : { reportedLine: reportedLine + shift };
    return [{ ...finding, range, ...reported }];
  });
}
