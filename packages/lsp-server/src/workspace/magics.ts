/** Turns IPython's additions into Python of the same length, so that every offset stays true. */

/** Cell magics whose body is Python. */
const PYTHON_CELL = /^\s*%%(?:time|timeit|capture|prun|debug|python3?)\b/;
const CELL_MAGIC = /^\s*%%\w/;

/** To the end of the line, and on past a backslash. */
const REST = String.raw`(?:\\\r?\n|[^\r\n])*`;
/** Magics that work without their `%`. What follows the name tells one from a variable, as in `cd = 1`. */
const AUTOMAGIC =
  "(?:pip|uv|conda|mamba|cd|ls|ll|cat|cp|mv|rm|mkdir|rmdir|run|load|load_ext|autoreload|matplotlib|env|timeit|time)";
const ARGUMENT = String.raw`[ \t]+(?!(?:if|in|is|not|and|or|for)\b)(?:[\w~$"']|\.\.?(?=[/\s]|$)|--?[a-zA-Z]|/\w)`;
/** What a magic must follow, and the Python that stands in for it. The first that matches is used. */
const MAGICS: readonly (readonly [pattern: RegExp, standIn: string])[] = [
  [/([ \t]*)%time[ \t]+(?=\w)/y, "0;"],
  [new RegExp(String.raw`([ \t]*)[%!?]${REST}`, "y"), "0"],
  [new RegExp(String.raw`([ \t]*[\w.,()[\]][\w.,()[\] \t]*=[ \t]*)[%!]${REST}`, "y"), "_"],
  [new RegExp(String.raw`([ \t]*)${AUTOMAGIC}${ARGUMENT}${REST}`, "y"), "0"],
  [/([ \t]*[\w.]+)\?\??[ \t]*$/my, ""],
  [/([ \t]*)[\w.*]+\?\??[ \t]*$/my, "0"],
];

const MAY_HAVE_MAGIC = new RegExp(String.raw`[%!?]|^[ \t]*${AUTOMAGIC}[ \t]`, "m");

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

/** IPython takes the first line's indentation off every line. To Python, a form feed does the same. */
function dedented(cell: string): string {
  const indent = /^(?:[ \t]*\r?\n)*([ \t]+)[^\s#]/.exec(cell)?.[1];
  return indent === undefined ? cell : cell.replace(new RegExp(`^${indent}`, "gm"), `${indent.slice(1)}\f`);
}

export function withoutMagics(cell: string): string {
  if (CELL_MAGIC.test(cell) && !PYTHON_CELL.test(cell)) return cell.replace(/[^\r\n]/g, " ");
  if (!MAY_HAVE_MAGIC.test(cell)) return dedented(cell);
  let python = "";
  while (python.length < cell.length) {
    python += standInAt(cell, python.length) ?? "";
    python += cell.slice(python.length, nextStatement(cell, python.length));
  }
  return dedented(python);
}
