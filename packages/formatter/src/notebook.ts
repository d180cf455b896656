/** ruff formats a notebook as a whole, JSON and all. What it prints is checked cell by cell. */
import { parse } from "@pylair/parser";
import { tableAt } from "@pylair/runtime";
import { differenceInMeaning } from "./same-program.ts";

export const isNotebook = (path: string): boolean => path.endsWith(".ipynb");

/** The text of each of a notebook's cells, of whatever kind. None if it is not a notebook. */
export function cellsOf(notebook: string): string[] {
  try {
    const cells = tableAt(JSON.parse(notebook))?.cells;
    return Array.isArray(cells) ? cells.map((cell) => [tableAt(cell)?.source].flat().join("")) : [];
  } catch {
    return [];
  }
}

/** How `after` differs from `before` in more than layout. A cell with IPython's additions is not compared. */
export function differenceInCells(before: string, after: string): string | undefined {
  const [old, fresh] = [cellsOf(before), cellsOf(after)];
  if (old.length !== fresh.length) return "it changes the number of cells";
  for (const [index, cell] of old.entries()) {
    const parsed = cell === fresh[index] ? undefined : parse(cell);
    const difference = parsed?.errors.length === 0 && differenceInMeaning(cell, parsed, fresh[index] ?? "");
    if (difference) return `in cell ${index + 1} ${difference}`;
  }
  return undefined;
}
