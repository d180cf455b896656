/** Passes over code without making tokens. Both functions give up on anything that is not plainly in order. */
import { LIMITS } from "../limits.ts";
import {
  BACKSLASH,
  CLOSER,
  closerOf,
  codeAt,
  HASH,
  isLineBreak,
  lineEndFrom,
  matchesAt,
  OPENER,
  ROLES,
  SPACE,
  STRING,
  skipBlanks,
  skipBlanksBack,
  stepOver,
  widthOf,
} from "./characters.ts";
import type { Source } from "./source.ts";
import { stringEnd } from "./unclosed-strings.ts";

const PLAIN = String.raw`[^"'#()[\]{}\\\r\n]*`;
/** A string with no prefix, no escape and no triple quote. */
const SIMPLE_STRING = String.raw`\B(?:"[^"\\\r\n]+"|'[^'\\\r\n]+')`;
/**
 * Most of a line: plain characters, simple strings, and brackets that hold only plain characters. The pattern is
 * fast before V8 has optimised anything, and the bound keeps its stack small on a huge line.
 */
const EASY_RUN = new RegExp(
  String.raw`${PLAIN}(?:(?:\(${PLAIN}\)|\[${PLAIN}\]|${SIMPLE_STRING})${PLAIN}){0,64}`,
  "y",
);
const SPACES = / */y;

/** The closers that are due, innermost last. */
const due = new Uint8Array(LIMITS.brackets);
const DEFINITION = /[ \t]*(?:def|class)[ \t]+\w+[ \t]*[(:[]/y;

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
    EASY_RUN.lastIndex = at;
    EASY_RUN.test(text);
    at = EASY_RUN.lastIndex;
    if (at === limit) break;
    const code = text.charCodeAt(at);
    const role = ROLES[code];
    if (role === OPENER) {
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
    } else if (code === BACKSLASH) {
      at = isLineBreak(codeAt(text, at + 1, limit)) ? stepOver(text, at + 1, limit) : at + 1;
    } else if (depth === 0) {
      return at;
    } else if (code === HASH) {
      at = lineEndFrom(text, at, limit);
    } else {
      at++;
      // A stray closer further down must not make an unclosed bracket swallow the definitions between them.
      if (matchesAt(DEFINITION, text, at)) return -1;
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
    const lineStart = (text.charCodeAt(at) === HASH ? lineEndFrom(text, at, limit) : at) + 1;
    if (lineStart >= limit) break;
    matchesAt(SPACES, text, lineStart);
    at = SPACES.lastIndex;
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
