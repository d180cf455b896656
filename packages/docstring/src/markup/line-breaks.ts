/** Tells the line breaks that a writer meant from those that only wrap a paragraph. */

/** A line of an informal list, such as `name -- meaning` or `f(x) -> result`. */
export const TERM =
  /^(?:[*\w.]{1,40}|['"`]{1,2}[^'"`]{1,40}['"`]{1,2})(?: \([^()]{1,60}\)| ?\uff08[^\uff09]{1,60}\uff09)?(?: +(?:--?|=|->|=>|:) |: |\uff1a)|^[\w.]{1,60}\(.{0,160}\)(?: +(?:--?>?|=>|<==>|:) |: |\uff1a)|^\p{L}{1,8}\uff1a/u;

/** An address, a path or a row of values, alone on its line. */
const ONE_VALUE = /^https?:\S+$|^[\w./~-]+(?:[,;/=][\w.-]+)+$/;

/** Nobody wraps wider than this on purpose, so a longer line says nothing about the margin. */
const WIDEST = 72;
/** Wrapping by eye is this ragged. */
const SLACK = 12;
/** Lines that are all this short, with no full stop at the end, are a list. */
const NARROW = 32;

/** Whether the first word of `next` would easily have fitted on `line`. */
function endsEarly(line: string, next: string, width: number): boolean {
  // Markup such as a role is not broken across lines, so it may need more room than its first word.
  if (/^[(:`]|^\w\{/.test(next)) return false;
  const space = next.indexOf(" ");
  return line.length + 1 + (space < 0 ? next.length : space) <= width - SLACK;
}

/** As in `git pull origin` above `git push origin`. */
function isSameCommand(before: string, line: string): boolean {
  const [program = ""] = /^[a-z][\w.-]{2,} /.exec(before) ?? [];
  const isWord = /^(?:the|and|for|not|with|that) /.test(program);
  return (
    program !== "" &&
    !isWord &&
    line.startsWith(program) &&
    before.length < NARROW &&
    ![before, line].some((text) => /[.,]$/.test(text))
  );
}

/** For each line, whether the break before it was meant. */
function meantBreaks(lines: readonly string[]): boolean[] {
  const terms = lines.map((line) => TERM.test(line));
  const isTermList = terms.indexOf(true) !== terms.lastIndexOf(true);
  const width = lines.reduce((widest, line) => Math.max(widest, Math.min(line.length, WIDEST)), 0);
  const isColumn = lines.length > 2 && width < NARROW && !lines.some((line) => /[.,:]$/.test(line));
  return lines.map((line, index) => {
    const before = lines[index - 1];
    if (before === undefined || isColumn) return true;
    if (terms[index] && (isTermList || before.endsWith(":"))) return true;
    if (isSameCommand(before, line)) return true;
    if (ONE_VALUE.test(line) && ONE_VALUE.test(before)) return true;
    // The first line may be short only because a field's name stood before it.
    return index > 1 && before.endsWith(".") && endsEarly(before, line, width);
  });
}

/** Joins the lines of a paragraph into the runs that its writer meant to stand on lines of their own. */
export function joinLines(lines: readonly string[]): string[] {
  if (lines.length === 1) return [...lines];
  const breaks = meantBreaks(lines);
  if (!breaks.includes(true, 1)) return [lines.join(" ")];
  const runs: string[] = [];
  let isInMarkup = false;
  lines.forEach((line, index) => {
    if (breaks[index] && !isInMarkup) runs.push(line);
    else runs[runs.length - 1] += ` ${line}`;
    if (opensOrCloses(line)) isInMarkup = !isInMarkup;
  });
  return runs;
}

function opensOrCloses(line: string): boolean {
  return (line.match(/`+|[{}]/g)?.length ?? 0) % 2 === 1;
}
