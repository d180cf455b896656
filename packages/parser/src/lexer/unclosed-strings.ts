/**
 * Keeps the damage of an unclosed string to one statement. The hard case is a lone triple quote: it pairs with
 * the start of the next docstring and turns the rest of the file inside out.
 */
import {
  HASH,
  indentAt,
  isLineBreak,
  isQuote,
  lineEndFrom,
  matchesAt,
  skipBlanks,
  skipBlanksBack,
  stepOver,
  widthOf,
} from "./characters.ts";
import type { Source } from "./source.ts";
import { closedStringEnd, prefixBefore, quoteLength, singleQuotedStop } from "./string-ends.ts";

/** The end of the literal whose opening quote is at `quote`. It is negated when the literal is not closed. */
export function stringEnd(source: Source, quote: number, limit: number): number {
  const { text } = source;
  const end = closedStringEnd(text, quote, limit);
  if (end < 0) return -unclosedEnd(text, quote, limit);
  if (limit < text.length || !endsLikeAnOpening(text, quote, end)) return end;
  source.runawayQuote ??= findRunawayQuote(text);
  return source.runawayQuote === quote ? -unclosedEnd(text, quote, limit) : end;
}

const DEFINITION = /(?:def|class|async[ \t]+def)[ \t]+[^\s(:[]+[ \t]*[(:[]|@[\w.]+[(\r\n]/y;

/** A single-quoted string stops with its line, a triple-quoted one with its block or at the next definition. */
function unclosedEnd(text: string, quote: number, limit: number): number {
  if (quoteLength(text, quote, limit) === 1) return singleQuotedStop(text, quote, limit);
  const indent = indentAt(text, quote);
  let end = lineEndFrom(text, quote, limit);
  for (let at = end; at < limit; ) {
    const lineStart = stepOver(text, at, limit);
    const first = skipBlanks(text, lineStart, limit);
    at = lineEndFrom(text, first, limit);
    const width = widthOf(text, lineStart, first);
    if (first < at && (width < indent || matchesAt(DEFINITION, text, first))) break;
    if (first < at || width > 0) end = at;
  }
  return end;
}

const PROSE = /[A-Z][a-z]+[ .,]/y;

/** Whether a literal's closing triple quote stands where strings begin: below a header, after `=`, before prose. */
function endsLikeAnOpening(text: string, quote: number, end: number): boolean {
  if (quoteLength(text, quote, end) === 1) return false;
  const beforeQuote = end - 3 - prefixBefore(text, end - 3).length;
  let at = skipBlanksBack(text, beforeQuote);
  if (text[at - 1] === "=" || text[at - 1] === "(") return true;
  if (!isLineBreak(text.charCodeAt(at - 1))) return false;
  while (isLineBreak(text.charCodeAt(at - 1))) at--;
  return text[at - 1] === ":" || text[at - 1] === "(" || matchesAt(PROSE, text, end);
}

/** How many suspects are tried. Each costs one pass over the text. */
const SUSPECTS = 6;

/** The quote that, taken as unclosed, leaves the fewest faults. Valid code has no faults, and so no such quote. */
function findRunawayQuote(text: string): number {
  const suspects: number[] = [];
  let fewest = countFaults(text, -1, suspects);
  let culprit = -1;
  for (const suspect of suspects.slice(-SUSPECTS)) {
    if (fewest === 0) break;
    const faults = countFaults(text, suspect, []);
    if (faults < fewest) {
      fewest = faults;
      culprit = suspect;
    }
  }
  return culprit;
}

/** Counts what no valid code holds, taking `runaway` as unclosed. Suspects are noted up to the first fault. */
function countFaults(text: string, runaway: number, suspects: number[]): number {
  const limit = text.length;
  const notable = /["'#`?$]/g;
  let faults = 0;
  while (notable.test(text)) {
    const at = notable.lastIndex - 1;
    const code = text.charCodeAt(at);
    if (code === HASH) {
      notable.lastIndex = lineEndFrom(text, at, limit);
    } else if (isQuote(code)) {
      const end = at === runaway ? -1 : closedStringEnd(text, at, limit);
      if (end >= 0 && faults === 0 && endsLikeAnOpening(text, at, end)) suspects.push(at);
      if (end < 0 ? at !== runaway : matchesAt(PROSE, text, end)) faults++;
      notable.lastIndex = end < 0 ? unclosedEnd(text, at, limit) : end;
    } else {
      faults++;
    }
  }
  return faults;
}
