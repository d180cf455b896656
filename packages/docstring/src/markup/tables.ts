import { endOfParagraph, type Line, textOf } from "../lines.ts";
import { displayWidth } from "../width.ts";
import type { BlockReader, Context, Read } from "./context.ts";
import type { Block } from "./nodes.ts";

const SIMPLE_BORDER = /^=+(?: +=+)+$/;
const GRID_BORDER = /^\+[-=][-=+]*\+$/;
const PIPE_RULE = /^\|? *:?-+:? *(?:\| *:?-+:? *)+\|?$|^\| *:?-+:? *\|$/;

type Row = string[];

export function startsTable(text: string): boolean {
  return (text[0] === "=" && SIMPLE_BORDER.test(text)) || (text[0] === "+" && GRID_BORDER.test(text));
}

/** Adds a further line's cells to a row. */
function extend(row: Row, cells: Row): void {
  cells.forEach((cell, column) => {
    row[column] = row[column] && cell ? `${row[column]} ${cell}` : row[column] || cell;
  });
}

/** Markdown has one header row, so several are merged. */
export function tableOf(header: readonly Row[], rows: readonly Row[], context: Context): Block {
  const cellsOf = (row: Row) => row.map((cell) => context.inline(cell === "\\" || cell === ".." ? "" : cell));
  const merged: Row = [];
  for (const row of header) extend(merged, row);
  return { kind: "table", ...(header.length > 0 && { header: cellsOf(merged) }), rows: rows.map(cellsOf) };
}

/** A table that cannot be read keeps its layout. */
function asWritten(lines: readonly Line[], at: number, end: number): Read {
  return { blocks: [{ kind: "code", language: "", text: textOf(lines.slice(at, end)) }], end };
}

/** The characters of a line by screen column: a wide character is followed by an empty string. */
function columnsOf(line: Line, margin: number): string | string[] {
  const text = " ".repeat(Math.max(0, line.indent - margin)) + line.text;
  if (/^[ -\u02ff]*$/.test(text)) return text;
  return [...text.normalize()].flatMap((character) =>
    displayWidth(character) === 2 ? [character, ""] : [character],
  );
}

/** Cuts a line at each of `edges` for which `isEdge` holds. A cell that spans the others leaves them empty. */
function cut(
  columns: string | string[],
  edges: readonly number[],
  isEdge: (character?: string) => boolean,
): Row {
  const row: Row = [];
  let from = 0;
  let spanned = 0;
  const push = (to: number) => {
    const part = columns.slice(from, to);
    row.push((typeof part === "string" ? part : part.join("")).trim());
    for (; spanned > 0; spanned--) row.push("");
    from = to + 1;
  };
  for (const edge of edges) {
    if (edge >= columns.length) break;
    if (isEdge(columns[edge])) push(edge);
    else spanned++;
  }
  if (from < columns.length) push(columns.length);
  return row;
}

export const readSimpleTable: BlockReader = (head, lines, at, context) => {
  if (head.text[0] !== "=" || !SIMPLE_BORDER.test(head.text)) return undefined;
  const edges = [...head.text.matchAll(/ =/g)].map((match) => match.index);
  const parts: Row[][] = [[]];
  let end = at + 1;
  for (let line = lines[end]; line; line = lines[end]) {
    end++;
    const rows = parts.at(-1) ?? [];
    if (SIMPLE_BORDER.test(line.text)) {
      if (parts.length === 2 || !lines[end]?.text) break;
      parts.push([]);
    } else if (line.text && !/^-[- ]*-$/.test(line.text.length > 4 ? line.text : "")) {
      const cells = cut(columnsOf(line, head.indent), edges, (character) => character === " ");
      const last = rows.at(-1);
      if (last && !cells[0]) extend(last, cells);
      else rows.push(cells);
    }
    // Without a closing border, nothing tells where the table ends.
    if (end === lines.length) return asWritten(lines, at, end);
  }
  const [first = [], second] = parts;
  if (first.length === 0) return asWritten(lines, at, end);
  return { blocks: [second ? tableOf(first, second, context) : tableOf([], first, context)], end };
};

export const readGridTable: BlockReader = (head, lines, at, context) => {
  if (head.text[0] !== "+" || !GRID_BORDER.test(head.text)) return undefined;
  let end = at;
  while (/^[+|]/.test(lines[end]?.text ?? "")) end++;
  const own = lines.slice(at, end);
  if (own.length < 3 || own.some((line) => columnsOf(line, head.indent).length !== head.text.length)) {
    return asWritten(lines, at, end);
  }
  const borders = own.filter(({ text }) => GRID_BORDER.test(text));
  const corners = borders.flatMap(({ text }) => [...text.matchAll(/\+/g)].map((match) => match.index));
  const edges = [...new Set(corners)].sort((a, b) => a - b);
  let header: Row[] = [];
  let rows: Row[] = [];
  let row: Row | undefined;
  for (const line of own) {
    const cells = cut(
      columnsOf(line, head.indent),
      edges,
      (character) => character === "|" || character === "+",
    );
    const isBorder = /\+[-=]+\+/.test(line.text);
    const content = cells.slice(1).map((cell) => (isBorder && /^[-=+]+$/.test(cell) ? "" : cell));
    if (content.some(Boolean)) {
      if (!row) rows.push(content);
      else extend(row, content);
      row = rows.at(-1);
    }
    if (isBorder) row = undefined;
    if (line.text.startsWith("+=") && header.length === 0 && line !== own.at(-1)) [header, rows] = [rows, []];
  }
  return { blocks: [tableOf(header, rows, context)], end };
};

export function startsPipeTable(lines: readonly Line[], at: number): boolean {
  const rule = lines[at + 1]?.text ?? "";
  return rule.length < 1000 && rule.includes("|") && PIPE_RULE.test(rule);
}

export const readPipeTable: BlockReader = (head, lines, at, context) => {
  if (!startsPipeTable(lines, at)) return undefined;
  const end = endOfParagraph(lines, at);
  const cellsOf = ({ text }: Line) =>
    text
      .replace(/^\||(?<!\\)\|$/g, "")
      .split(/(?<!\\)\|/)
      .map((cell) => cell.trim().replaceAll("\\|", "|"));
  return { blocks: [tableOf([cellsOf(head)], lines.slice(at + 2, end).map(cellsOf), context)], end };
};
