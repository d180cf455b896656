/** Turns IPython's additions into Python of the same length, so that every offset stays true. */

/** Cell magics whose body is Python. */
const PYTHON_CELL = /^\s*%%(?:time|timeit|capture|prun|debug|python3?)\b/;
const CELL_MAGIC = /^\s*%%\w/;

/** To the end of the line, and on past a backslash. */
const REST = String.raw`(?:\\\r?\n|[^\r\n])*`;
/** What a magic must follow, and the Python that stands in for it. The first that matches is used. */
const MAGICS: readonly (readonly [pattern: RegExp, standIn: string])[] = [
  [/([ \t]*)%time[ \t]+(?=\w)/y, "0;"],
  [new RegExp(String.raw`([ \t]*)[%!?]${REST}`, "y"), "0"],
  [new RegExp(String.raw`([ \t]*[\w.,()[\]][\w.,()[\] \t]*=[ \t]*)[%!]${REST}`, "y"), "_"],
  [/([ \t]*[\w.]+)\?\??[ \t]*$/my, ""],
  [/([ \t]*)[\w.*]+\?\??[ \t]*$/my, "0"],
];

/** The pieces that decide where a statement ends. */
const PIECE =
  /'''[\s\S]*?(?:'''|$)|"""[\s\S]*?(?:"""|$)|'(?:\\[\s\S]|[^'\\\r\n])*'?|"(?:\\[\s\S]|[^"\\\r\n])*"?|#.*|\\\r?\n|[([{}\])\n]/g;

/** Where the statement after the one at `start` begins. A `%` inside brackets or a string is no magic. */
function nextStatement(text: string, start: number): number {
  let depth = 0;
  PIECE.lastIndex = start;
  for (let match = PIECE.exec(text); match; match = PIECE.exec(text)) {
    const [piece] = match;
    if (piece === "\n" && depth <= 0) return PIECE.lastIndex;
    if ("([{".includes(piece)) depth++;
    else if (")]}".includes(piece)) depth--;
  }
  return text.length;
}

/** The Python that takes the place of the magic at `start`, if there is one. */
function standInAt(text: string, start: number): string | undefined {
  for (const [pattern, standIn] of MAGICS) {
    pattern.lastIndex = start;
    const [whole, kept = ""] = pattern.exec(text) ?? [];
    if (whole !== undefined) return (kept + standIn).padEnd(whole.length);
  }
  return undefined;
}

export function withoutMagics(cell: string): string {
  if (CELL_MAGIC.test(cell) && !PYTHON_CELL.test(cell)) return cell.replace(/[^\r\n]/g, " ");
  if (!/[%!?]/.test(cell)) return cell;
  let python = "";
  while (python.length < cell.length) {
    python += standInAt(cell, python.length) ?? "";
    python += cell.slice(python.length, nextStatement(cell, python.length));
  }
  return python;
}
