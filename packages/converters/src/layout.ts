/** Indentation and columns, as all writers need them. */
import { displayWidth } from "@pylair/docstring";

/** A wider cell is not lined up with, so one long cell does not widen every row. */
const MAX_COLUMN_WIDTH = 48;

/** Puts `first` before the first line and `rest` before each further line that is not blank. */
export function hang(first: string, text: string, rest = " ".repeat(first.length)): string {
  const lead = text === "" || text[0] === "\n" ? first.trimEnd() : first;
  return lead + (text.includes("\n") ? text.replace(/\n(?!\n|$)/g, `\n${rest}`) : text);
}

export function indent(text: string, columns: number): string {
  return hang(" ".repeat(columns), text);
}

/** Brings the first line to the margin, so that the text is not read as part of what stands before it. */
export function unindentStart(text: string): string {
  const columns = text.search(/[^ ]/);
  return columns > 0 ? text.replace(/^ +/gm, (spaces) => spaces.slice(columns)) : text;
}

export function columnWidths(rows: readonly (readonly string[])[]): number[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      const width = displayWidth(cell);
      widths[column] = Math.max(widths[column] ?? 3, width > MAX_COLUMN_WIDTH ? 0 : width);
    });
  }
  return widths;
}

export function padCells(row: readonly string[], widths: readonly number[]): string[] {
  return row.map(
    (cell, column) => cell + " ".repeat(Math.max(0, (widths[column] ?? 0) - displayWidth(cell))),
  );
}
