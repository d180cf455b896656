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

/** The offsets of the open brackets, innermost last. One array serves every call, which knows its own depth. */
const openers: number[] = [];
const DEFINITION = /[ \t]*(?:def|class)[ \t]+\w+[ \t]*[(:[]/y;

/** With the brackets at the offsets `open` open at `start`, the offset after the last of their closers, or -1. */
export function skipBrackets(source: Source, start: number, open: readonly number[]): number {
  if (open.length > LIMITS.brackets || (source.hopelessBrackets?.get(open[0] ?? -1) ?? -1) >= start)
    return -1;
  for (let index = 0; index < open.length; index++) openers[index] = open[index] ?? 0;
  return skipCode(source, start, open.length);
}

/** Notes where the search failed for each open bracket, so that no later one passes over the same text again. */
function giveUp(source: Source, depth: number, at: number): -1 {
  for (let index = 0; index < depth; index++) noteHopeless(source, index, at);
  openers.length = 0;
  return -1;
}

function noteHopeless(source: Source, index: number, at: number): void {
  source.hopelessBrackets ??= new Map();
  source.hopelessBrackets.set(openers[index] ?? 0, at);
}

/** With `open` brackets, runs to just after they close. With none, runs to the comment or break that ends the line. */
function skipCode(source: Source, start: number, open: number): number {
  const { text } = source;
  const limit = text.length;
  let depth = open;
  let at = start;
  let isTooDeep = false;
  while (at < limit) {
    EASY_RUN.lastIndex = at;
    EASY_RUN.test(text);
    at = EASY_RUN.lastIndex;
    if (at === limit) break;
    const code = text.charCodeAt(at);
    const role = ROLES[code];
    if (role === OPENER) {
      if (source.hopelessBrackets?.has(at)) return giveUp(source, depth, at);
      // The answer is known now, but reading on settles it for the brackets further in as well.
      if (depth >= LIMITS.brackets) {
        isTooDeep = true;
        noteHopeless(source, depth - LIMITS.brackets, at);
      }
      openers[depth++] = at++;
    } else if (role === CLOSER) {
      if (depth === 0 || closerOf(text.charCodeAt(openers[depth - 1] ?? 0)) !== code)
        return giveUp(source, depth, at);
      at++;
      if (--depth === 0 && isTooDeep) return giveUp(source, 0, at);
      if (depth === 0 && open > 0) return at;
    } else if (role === STRING) {
      const end = stringEnd(source, at, limit);
      if (end < 0) return giveUp(source, depth, at);
      at = end;
    } else if (code === BACKSLASH) {
      at = isLineBreak(codeAt(text, at + 1, limit)) ? stepOver(text, at + 1, limit) : at + 1;
    } else if (depth === 0) {
      return at;
    } else if (code === HASH) {
      at = lineEndFrom(text, at, limit);
    } else {
      at++;
      // A stray closer further down must not make an unclosed bracket swallow the definitions between them.
      if (matchesAt(DEFINITION, text, at)) return giveUp(source, depth, at);
    }
  }
  return depth === 0 ? at : giveUp(source, depth, at);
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
