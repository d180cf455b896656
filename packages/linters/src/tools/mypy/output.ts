import { type Node, type Range, walk } from "@pylair/parser";
import type { Finding } from "../../finding.ts";
import { cleanOutput, indexOf } from "../../output/saved-output.ts";
import { lineContent } from "../../ranges/shapes.ts";
import type { Source } from "../../ranges/source.ts";
import { markedRange } from "../type-checker.ts";

const LINE = /^(.+?):(\d+)(?::(\d+))?(?::(\d+):(\d+))?: (error|note): (.*?)(?: {2}\[([\w-]+)\])?$/gm;

interface Place {
  readonly line: number;
  /** Undefined for a finding about the whole line. */
  readonly column: number | undefined;
  readonly endLine: number;
  readonly endColumn: number;
}

/** mypy counts columns in bytes or in characters, and its native parser takes the extra bytes off instead. */
const MEASURES: readonly ((before: string) => number)[] = [
  (before) => Buffer.byteLength(before),
  (before) => [...before].length,
  (before) => 2 * [...before].length - Buffer.byteLength(before),
];

/** The node that stands at these columns, however they were counted. */
function nodeAt(source: Source, place: Place): Node | undefined {
  const [statement] = source
    .nodesAt(source.trim(source.line(place.line)).start)
    .filter(({ kind }) => !/Def$/.test(kind));
  const before = (line: number, offset: number): string => source.text.slice(source.line(line).start, offset);
  const onLine: Node[] = [];
  const { start, end } = source.line(place.line);
  if (statement) {
    walk(statement, (node) => {
      if (node.start >= start && node.start <= end && node.end <= source.line(place.endLine).end)
        onLine.push(node);
      return node.start <= end && node.end >= start;
    });
  }
  const fits = MEASURES.flatMap((measure) =>
    onLine.filter((node) => {
      const last = measure(before(place.endLine, node.end));
      // An empty range is widened to one column.
      const endColumn = place.endLine === place.line ? Math.max(last, (place.column ?? 0) + 1) : last;
      return measure(before(place.line, node.start)) === place.column && endColumn === place.endColumn;
    }),
  );
  return fits[0];
}

function rangeOf(source: Source, place: Place, code: string, message: string): Range {
  const line = source.line(place.line);
  const text = source.slice(line);
  // mypy points at the start of an import statement, and names the module in its message.
  const quoted =
    /^import|^attr-defined$/.test(code) &&
    /^\s*(import|from) /.test(text) &&
    [...message.matchAll(/"([\w.]+)"/g)].at(-1)?.[1];
  const index = quoted ? text.search(new RegExp(`(?<![\\w.])${quoted.replaceAll(".", "\\.")}\\b`)) : -1;
  if (quoted && index >= 0) return { start: line.start + index, end: line.start + index + quoted.length };
  if (place.column === undefined)
    return lineContent({ source, line: place.line, offset: line.start, message }) ?? line;
  const isAscii = /^[ -~\s]*$/.test(text + source.slice(source.line(place.endLine)));
  const node = isAscii ? undefined : nodeAt(source, place);
  if (node) return node;
  const start = source.offsetAt(place.line, place.column, "utf-8");
  const end = source.offsetAt(place.endLine, place.endColumn, "utf-8");
  // A range of one column is mypy's way to give a point.
  return { start, end: end - start === 1 ? start : end };
}

/** Reads the output of `--show-column-numbers --show-error-end`. A note joins the error that it explains. */
export function mypyFindings(output: string, sourceOf: (path: string) => Source | undefined): Finding[] {
  const findings: Finding[] = [];
  let lastPlace = "";
  for (const match of cleanOutput(output).matchAll(LINE)) {
    const [
      ,
      path = "",
      row,
      column,
      endRow = row,
      endColumn,
      kind,
      message = "",
      code = kind === "note" ? "note" : "misc",
    ] = match;
    const source = sourceOf(path);
    if (source === undefined) continue;
    const [last, isExplanation] = [
      findings.at(-1),
      kind === "note" && lastPlace === `${path}:${row}:${column}`,
    ];
    lastPlace = `${path}:${row}:${column}`;
    if (last && isExplanation) {
      findings[findings.length - 1] = { ...last, message: `${last.message}\n${message}` };
      continue;
    }
    const place = {
      line: indexOf(row, 1),
      column: column === undefined ? undefined : indexOf(column, 1),
      endLine: indexOf(endRow, 1),
      endColumn: indexOf(endColumn, 0),
    };
    findings.push({
      path,
      source: "mypy",
      code,
      severity: kind === "error" ? "error" : "information",
      message,
      range: markedRange(source, rangeOf(source, place, code, message)),
      reportedLine: place.line,
      url: kind === "error" ? `https://mypy.readthedocs.io/en/stable/_refs.html#code-${code}` : undefined,
    });
  }
  return findings;
}
