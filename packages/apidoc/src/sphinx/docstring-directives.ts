/** Some docstrings, mostly those of packages, hold `auto*` directives themselves. */
import { entriesOf, isDeclaring, linesOf, scan } from "./scan.ts";

export const holdsDirectives = (text: string): boolean =>
  /^[ \t]*\.\. (?:auto\w+|module|toctree)::/m.test(text);

/**
 * For a page that shows the members anyway: a summary table becomes a list of links, and the other
 * directives go, since they would describe a second time what follows.
 */
export function withoutDirectives(text: string): string {
  if (!holdsDirectives(text)) return text;
  const lines = linesOf(text);
  for (const piece of scan(lines).toReversed()) {
    if (piece.kind !== "directive" || piece.name === "rubric" || isDeclaring(piece.name)) continue;
    const names =
      piece.name === "autosummary" ? entriesOf(piece).map((entry) => entry.text.split(/\s/)[0]) : [];
    const items = names.map((name) => `${" ".repeat(piece.indent)}- :py:obj:\`${name}\``);
    lines.splice(piece.line - 1, piece.source.split("\n").length, ...items);
  }
  return lines.join("\n");
}
