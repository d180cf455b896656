/** Passes over code without making tokens. Both functions give up on anything that is not plainly in order. */
import { LIMITS } from "../limits.ts";
import {
  BACKSLASH,
  closerOf,
  codeAt,
  HASH,
  isLineBreak,
  lineEndFrom,
  matchesAt,
  SPACE,
  skipBlanks,
  skipBlanksBack,
  stepOver,
  widthOf,
} from "./characters.ts";
import type { Source } from "./source.ts";
import { stringEnd } from "./unclosed-strings.ts";

const OPENER = 1;
const CLOSER = 2;
const STRING = 3;
const COMMENT = 4;
const BREAK = 5;
const CONTINUATION = 6;

const roles = new Uint8Array(128);
for (const [index, characters] of ["([{", ")]}", "\"'", "#", "\n\r", "\\"].entries()) {
  for (const character of characters) roles[character.charCodeAt(0)] = index + 1;
}

/** The closers that are due, innermost last. */
const due = new Uint8Array(LIMITS.brackets);
const DEFINITION = /(?:def|class)[ \t]+\w+[ \t]*[(:[]/y;

/** With the brackets at the offsets `open` open at `start`, the offset after the last of their closers, or -1. */
export function skipBrackets(source: Source, start: number, open: readonly number[]): number {
  if (open.length > due.length) return -1;
  for (let index = 0; index < open.length; index++)
    due[index] = closerOf(source.text.charCodeAt(open[index] ?? 0));
  return skipCode(source, start, open.length);
}

/** With `open` brackets, runs to just after they close. With none, runs to the comment or break that ends the line. */
function skipCode(source: Source, start: number, open: number): number {
  const { text } = source;
  const limit = text.length;
  let depth = open;
  let at = start;
  while (at < limit) {
    const code = text.charCodeAt(at);
    const role = code < 128 ? roles[code] : 0;
    if (role === 0) {
      at++;
    } else if (role === OPENER) {
      if (depth === due.length) return -1;
      due[depth++] = closerOf(code);
      at++;
    } else if (role === CLOSER) {
      if (depth === 0 || due[--depth] !== code) return -1;
      at++;
      if (depth === 0 && open > 0) return at;
    } else if (role === STRING) {
      at = stringEnd(source, at, limit);
      if (at < 0) return -1;
    } else if (role === CONTINUATION) {
      at = isLineBreak(codeAt(text, at + 1, limit)) ? stepOver(text, at + 1, limit) : at + 1;
    } else if (depth === 0) {
      return at;
    } else if (role === COMMENT) {
      at = lineEndFrom(text, at, limit);
    } else if (role === BREAK) {
      at = skipBlanks(text, at + 1, limit);
      // A stray closer further down must not make an unclosed bracket swallow the definitions between them.
      const first = codeAt(text, at, limit);
      if ((first === 99 || first === 100) && matchesAt(DEFINITION, text, at)) return -1;
    }
  }
  return depth === 0 ? at : -1;
}

/**
 * The end of the last token of a block, or -1 when only the parser can tell.
 * `start` is on its first line, outside brackets.
 */
export function skipBlock(source: Source, start: number, headerIndent: number, blockIndent: number): number {
  const { text } = source;
  const limit = text.length;
  let codeEnd = skipCode(source, start, 0);
  let at = codeEnd;
  while (codeEnd >= 0 && at < limit) {
    const lineStart = lineEndFrom(text, at, limit) + 1;
    at = lineStart;
    while (at < limit && text.charCodeAt(at) === SPACE) at++;
    let indent = at - lineStart;
    let first = codeAt(text, at, limit);
    if (first < SPACE && !isLineBreak(first)) {
      at = skipBlanks(text, at, limit);
      if (at >= limit) break;
      indent = widthOf(text, lineStart, at);
      first = text.charCodeAt(at);
    }
    if (first === HASH || isLineBreak(first)) continue;
    if (first === BACKSLASH) return -1;
    if (indent <= headerIndent) break;
    if (indent < blockIndent) return -1;
    codeEnd = skipCode(source, at, 0);
    at = codeEnd;
  }
  if (codeEnd < 0) return -1;
  const end = skipBlanksBack(text, codeEnd);
  // An unfinished statement reaches over the blanks after it, and over a continuation that leads nowhere.
  const hasLooseEnd = end < codeEnd && codeAt(text, codeEnd, limit) !== HASH;
  return hasLooseEnd || isLineBreak(text.charCodeAt(end - 1)) ? -1 : end;
}
