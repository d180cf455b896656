/**
 * Formats a range by formatting the whole text and keeping only the part that was asked for. That works
 * with any formatter and any release, and cannot touch a line outside the selected statements.
 */
import { LineMap, parse, tokenize, walk } from "@pylair/parser";
import { type LineRange, splitLines } from "./lines.ts";

/** A logical line, or a comment on a line of its own. */
interface Block extends LineRange {
  /** Counts the statements and clauses before it, which is the same in both texts. */
  readonly key: string;
}

interface Layout {
  readonly lines: readonly string[];
  readonly blocks: readonly Block[];
  /** Lines that begin inside a string other than a docstring, whose blanks are content. */
  readonly verbatim: ReadonlySet<number>;
}

function layoutOf(text: string): Layout {
  const map = new LineMap(text);
  const lineOf = (offset: number): number => map.positionAt(offset).line;
  const statements = new Set<number>();
  walk(parse(text).module, (node) => {
    const suites = [
      "body" in node && node.body,
      "orelse" in node && node.orelse,
      "finalbody" in node && node.finalbody,
    ];
    // The `body` of a lambda or of a conditional expression is no list.
    for (const suite of suites)
      if (Array.isArray(suite)) for (const { start } of suite) statements.add(start);
  });

  const blocks: { first: number; last: number; key: string }[] = [];
  const verbatim = new Set<number>();
  let [count, comments, isOpen] = [0, 0, false];
  for (const { kind, start, end } of tokenize(text)) {
    const [first, last] = [lineOf(start), lineOf(end - 1)];
    const opens = !isOpen && kind !== "newline";
    if (opens) blocks.push({ first, last, key: kind === "comment" ? `${count}#${comments++}` : `${count}` });
    if (kind === "comment") continue;
    if (opens || statements.has(start)) [count, comments] = [count + 1, 0];
    if (kind === "string" && !opens) for (let line = first + 1; line <= last; line++) verbatim.add(line);
    const block = blocks.at(-1);
    if (block) block.last = last;
    isOpen = kind !== "newline";
  }
  return { lines: splitLines(text), blocks, verbatim };
}

/** Lines that stand for each other in the two texts. */
interface Pair {
  old: LineRange;
  fresh: LineRange;
}

/** A block that only one side has, as when `a; b` is split, joins the pair before it. */
function pairUp(old: Layout, fresh: Layout): Pair[] {
  const piecesOf = ({ blocks }: Layout, other: Layout): LineRange[] => {
    const shared = new Set(other.blocks.map(({ key }) => key));
    const pieces: { first: number; last: number }[] = [];
    for (const { first, last, key } of blocks) {
      const open = pieces.at(-1);
      if (open && !shared.has(key)) open.last = last;
      else pieces.push({ first, last });
    }
    return pieces;
  };
  const [olds, freshes] = [piecesOf(old, fresh), piecesOf(fresh, old)];
  if (olds.length !== freshes.length) return [];
  return olds.flatMap((range, index) => (freshes[index] ? { old: range, fresh: freshes[index] } : []));
}

const indentOf = (line = ""): string => /^[ \t]*/.exec(line)?.[0] ?? "";

function freshLines(pair: Pair, old: Layout, fresh: Layout, keepsIndent: boolean): string[] {
  const lines = fresh.lines.slice(pair.fresh.first, pair.fresh.last + 1);
  if (!keepsIndent) return lines;
  const [from, to] = [indentOf(lines[0]), indentOf(old.lines[pair.old.first])];
  return lines.map((line, index) =>
    line.startsWith(from) && line !== "\n" && !fresh.verbatim.has(pair.fresh.first + index)
      ? to + line.slice(from.length)
      : line,
  );
}

/**
 * Versions of `original` in which the statements that touch `range` are as in `formatted`, best first.
 * The second keeps their indentation, for a selection that is only a part of a badly indented block.
 */
export function* confine(original: string, formatted: string, range: LineRange): Generator<string> {
  const [old, fresh] = [layoutOf(original), layoutOf(formatted)];
  const pairs = pairUp(old, fresh);
  if (pairs.length === 0) return;
  const touches = ({ first, last }: LineRange): boolean => first <= range.last && last >= range.first;
  const end = (layout: Layout): LineRange => ({ first: layout.lines.length, last: layout.lines.length - 1 });

  for (const keepsIndent of [false, true]) {
    let text = "";
    let above: Pair = { old: { first: 0, last: -1 }, fresh: { first: 0, last: -1 } };
    for (const pair of [...pairs, { old: end(old), fresh: end(fresh) }]) {
      // Blank lines are the formatter's if all of them are selected, or the lines on both sides.
      const gap = { first: above.old.last + 1, last: pair.old.first - 1 };
      const isGapSelected =
        gap.first > gap.last
          ? range.first < gap.first && gap.first <= range.last
          : range.first <= gap.first && gap.last <= range.last;
      const blank = isGapSelected
        ? fresh.lines.slice(above.fresh.last + 1, pair.fresh.first)
        : old.lines.slice(gap.first, gap.last + 1);
      const own = touches(pair.old)
        ? freshLines(pair, old, fresh, keepsIndent)
        : old.lines.slice(pair.old.first, pair.old.last + 1);
      text += blank.join("") + own.join("");
      above = pair;
    }
    yield text;
  }
}
