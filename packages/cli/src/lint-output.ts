/** The three ways in which `pylair lint` prints a finding. */
import { displayWidth } from "@pylair/docstring";
import type { Finding, Severity } from "@pylair/linters";
import { printable } from "./printable.ts";

/** A linter's finding, or one of pylair's own. */
export interface Printable
  extends Pick<Finding, "code" | "symbol" | "severity" | "message" | "range" | "cell"> {
  readonly source: string;
}

const COLOURS: Record<Severity, number> = { error: 31, warning: 33, information: 36, hint: 36 };
const [BOLD, DIM] = [1, 2];
const TAB = "    ";
/** Of a longer line, only the part around the finding is shown. */
const FRAME_WIDTH = 120;
const LEAD_WIDTH = 40;

function placeOf(shown: string, { range: { start }, cell }: Printable, line: string): string {
  const file = printable(shown) + (cell === undefined ? "" : `:cell ${cell + 1}`);
  return `${file}:${start.line + 1}:${[...line.slice(0, start.character)].length + 1}`;
}

/** pylint quotes repeated code in full. The lines that start with `==` say where it is. */
function oneLine(message: string): string {
  const [first, ...rest] = message.split("\n");
  const places = rest.filter((line) => line.startsWith("=="));
  return printable([first, ...(places.length > 0 ? places : rest)].join(" ").trim());
}

export function plainFinding(shown: string, finding: Printable, line: string): string {
  return `${placeOf(shown, finding, line)}: ${finding.code} ${oneLine(finding.message)}\n`;
}

export function jsonFinding(
  path: string,
  { source, code, severity, message, range, cell }: Printable,
): object {
  return { path, source, code, severity, message, range, cell };
}

/** The finding, and below it its first line with the range marked. */
export function framedFinding(shown: string, finding: Printable, line: string, hasColours: boolean): string {
  const paint = (code: number, text: string): string => (hasColours ? `\x1b[${code}m${text}\x1b[0m` : text);
  const visible = (text: string): string => printable(text.replaceAll("\t", TAB));
  const { start, end } = finding.range;
  const from = line.length > FRAME_WIDTH ? Math.max(start.character - LEAD_WIDTH, 0) : 0;
  const to = from + FRAME_WIDTH;
  const lead = (from > 0 ? "…" : "") + visible(line.slice(from, start.character));
  const marked = visible(
    line.slice(start.character, end.line === start.line ? Math.min(end.character, to) : to),
  );
  const code = lead + visible(line.slice(start.character, to)) + (to < line.length ? "…" : "");

  const colour = COLOURS[finding.severity];
  const number = String(start.line + 1);
  const origin = paint(DIM, `(${[finding.source, finding.symbol].filter(Boolean).join(" ")})`);
  const marks = " ".repeat(displayWidth(lead)) + paint(colour, "^".repeat(Math.max(displayWidth(marked), 1)));
  return [
    `${paint(BOLD, placeOf(shown, finding, line))}: ${paint(colour, finding.code)} ${oneLine(finding.message)} ${origin}`,
    `${paint(DIM, `  ${number} |`)} ${code}`,
    `${paint(DIM, `  ${" ".repeat(number.length)} |`)} ${marks}\n\n`,
  ].join("\n");
}
