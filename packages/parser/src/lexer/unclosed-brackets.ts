/**
 * Decides, from the layout, where brackets that are never closed were meant to close.
 * It runs only once they are known not to balance, so it cannot change how valid code is read.
 */
import { LIMITS } from "../limits.ts";
import {
  BACKSLASH,
  COLON,
  COMMA,
  closerOf,
  codeAt,
  HASH,
  indentAt,
  isBlank,
  isCloser,
  isLineBreak,
  isOpener,
  isQuote,
  lineEndFrom,
  lineStartFrom,
  matchesAt,
  skipBlanks,
  stepOver,
  widthOf,
} from "./characters.ts";
import type { Source } from "./source.ts";
import { stringEnd } from "./unclosed-strings.ts";

export interface Repair {
  /** One offset for each missing closer, ascending. */
  readonly closers: number[];
  /** Where the last open bracket is closed. */
  readonly end: number;
}

interface Line {
  /** Where its comment or its line break starts. */
  readonly codeEnd: number;
  /** The offset of its last character that is not blank. */
  readonly last: number;
  readonly hasStrayCloser: boolean;
}

/** Where an opening bracket stands. */
interface Place {
  readonly lineIndent: number;
  readonly column: number;
  /** Whether it ends its line. */
  readonly isHanging: boolean;
}

/** Finding a place takes a pass over its line, which may be long, and each line below asks again. */
function placeFinder(text: string): (opener: number | undefined) => Place {
  const places = new Map<number, Place>();
  return (opener = 0) => {
    const place = places.get(opener) ?? {
      lineIndent: indentAt(text, opener),
      column: opener - lineStartFrom(text, opener),
      isHanging: nextCode(text, opener + 1) > lineEndFrom(text, opener, text.length),
    };
    places.set(opener, place);
    return place;
  };
}

const HEADER = /(?:if|elif|while|for|with|def|class|except|async)\b|(?:match|case)[ \t]+[\w([{"']/y;
const STATEMENT =
  /(?:def|class|return|import|pass|raise|while|with|try|except|finally|elif|del|assert|break|continue|global|nonlocal)\b/y;
const LIKELY_STATEMENT = /[\w.]+ [-+|]?= |[rR]?"""|[rR]?'''|\.\.\.|(?:if|for|from|yield)\b/y;
const UNFINISHED = /(?:[-,([{+*/|&%=]|\band|\bor)$/;
const CONNECTIVE = /(?:and|or)\b/y;

/** The index in `open` of the innermost bracket that `closer` can close, or -1. */
export function matchingOpener(text: string, open: readonly number[], closer: number): number {
  const lowest = Math.max(0, open.length - LIMITS.brackets);
  for (let index = open.length - 1; index >= lowest; index--) {
    if (closerOf(text.charCodeAt(open[index] ?? 0)) === closer) return index;
  }
  return -1;
}

/** `start` is at the end of a line's code, or at a colon that ends it, with the brackets at `opened` open. */
export function planRepair(
  source: Source,
  statement: number,
  start: number,
  opened: readonly number[],
): Repair {
  const { text } = source;
  const open = [...opened];
  const closers: number[] = [];
  const isHeader = matchesAt(HEADER, text, statement);
  const statementIndent = indentAt(text, statement);
  const placeOf = placeFinder(text);
  let line = readLine(source, start, open);
  while (open.length > 0) {
    const next = nextCode(text, line.codeEnd);
    const isOver =
      next === text.length ||
      open.length > LIMITS.brackets ||
      matchesAt(STATEMENT, text, next) ||
      (isHeader && startsBody(source, line, next, placeOf(open.at(-1))));
    // A bracket goes on over lines that are indented more than its own, and up to a closer in line with it.
    const indent = isOver ? -1 : indentAt(text, next) + (isCloser(text.charCodeAt(next)) ? 1 : 0);
    let kept = indent > statementIndent ? open.length : 0;
    while (kept > 1 && placeOf(open[kept - 1]).lineIndent >= indent) kept--;
    const endsHeader = isHeader && kept === 0 && text.charCodeAt(line.last) === COLON;
    const isColonAhead = endsHeader && line.last >= start && line.last + 1 === line.codeEnd;
    const offset = isColonAhead ? line.last : withBlankLines(text, line.codeEnd, statementIndent);
    for (; open.length > kept; open.pop()) closers.push(offset);
    if (kept === 0) return { closers, end: offset };
    line = readLine(source, next, open);
  }
  return { closers, end: line.codeEnd };
}

/** Below the header of a block, an indented line may be the body as well as more of the header. */
function startsBody(source: Source, line: Line, next: number, opener: Place): boolean {
  const { text } = source;
  const opened: number[] = [];
  const ahead = readLine(source, next, opened);
  const isListed = opened.length === 0 && text.charCodeAt(ahead.last) === COMMA;
  if (ahead.hasStrayCloser || isListed || matchesAt(CONNECTIVE, text, next)) return false;
  if (!UNFINISHED.test(text.slice(Math.max(0, line.last - 3), line.last + 1))) return true;
  if (indentAt(text, next) > opener.column) return false;
  return !opener.isHanging || matchesAt(LIKELY_STATEMENT, text, next);
}

/** Follows one line's brackets as the scanner will. It stops early if that closes all of those that were open. */
function readLine(source: Source, start: number, open: number[]): Line {
  const { text } = source;
  const limit = text.length;
  const wasOpen = open.length > 0;
  let hasStrayCloser = false;
  let at = start;
  while (at < limit && !(wasOpen && open.length === 0)) {
    const code = text.charCodeAt(at);
    if (code === HASH || isLineBreak(code)) break;
    if (isOpener(code)) open.push(at);
    if (isCloser(code)) {
      const index = matchingOpener(text, open, code);
      if (index < 0) hasStrayCloser = true;
      else open.length = index;
    }
    if (isQuote(code)) at = Math.abs(stringEnd(source, at, limit));
    else if (code === BACKSLASH && isLineBreak(codeAt(text, at + 1, limit)))
      at = stepOver(text, at + 1, limit);
    else at++;
  }
  let last = at - 1;
  while (isBlank(text.charCodeAt(last))) last--;
  return { codeEnd: at, last, hasStrayCloser };
}

/** The first offset from `start` on that is no blank, comment or line break. */
function nextCode(text: string, start: number): number {
  const limit = text.length;
  let at = skipBlanks(text, start, limit);
  while (text[at] === "#" || isLineBreak(codeAt(text, at, limit))) {
    at = skipBlanks(text, stepOver(text, lineEndFrom(text, at, limit), limit), limit);
  }
  return at;
}

/** After Enter in an open call, the cursor is on an indented blank line, and should still be in the call. */
function withBlankLines(text: string, codeEnd: number, statementIndent: number): number {
  const limit = text.length;
  let end = codeEnd;
  while (isLineBreak(codeAt(text, end, limit))) {
    const lineStart = stepOver(text, end, limit);
    const first = skipBlanks(text, lineStart, limit);
    const isEmpty = first === limit || isLineBreak(text.charCodeAt(first));
    if (!isEmpty || widthOf(text, lineStart, first) <= statementIndent) break;
    end = first;
  }
  return end;
}
