/** Where string literals end. The scanner, the skipper and the bracket checks all ask here, so they agree. */
import { LIMITS } from "../limits.ts";
import {
  BACKSLASH,
  CLOSE_BRACE,
  COLON,
  codeAt,
  DOUBLE_QUOTE,
  HASH,
  isCloser,
  isLineBreak,
  isOpener,
  isQuote,
  isWordCode,
  lineEndFrom,
  matchesAt,
  OPEN_BRACE,
  stepOver,
} from "./characters.ts";

/** The prefix, in lower case, of the literal whose opening quote is at `quote`. */
export function prefixBefore(text: string, quote: number): string {
  let start = quote;
  while (start > 0 && quote - start < 3) {
    const code = text.charCodeAt(start - 1);
    if (code < 128 && !isWordCode(code)) break;
    start--;
  }
  if (start === quote) return "";
  if (quote - start > 2) return "";
  const prefix = text.slice(start, quote).toLowerCase();
  return PREFIXES.has(prefix) ? prefix : "";
}

const PREFIXES = new Set(["r", "u", "b", "f", "t", "rb", "br", "rf", "fr", "rt", "tr"]);

export function isInterpolated(prefix: string): boolean {
  return prefix !== "" && (prefix.includes("f") || prefix.includes("t"));
}

/** 3 for a triple quote, otherwise 1. */
export function quoteLength(text: string, quote: number, limit: number): number {
  const code = text.charCodeAt(quote);
  return quote + 2 < limit && text.charCodeAt(quote + 1) === code && text.charCodeAt(quote + 2) === code
    ? 3
    : 1;
}

/** The offset after the closing quote, or -1. A literal with a broken field is read as plain text. */
export function closedStringEnd(text: string, quote: number, limit: number): number {
  const prefix = prefixBefore(text, quote);
  const end = isInterpolated(prefix) ? interpolatedEnd(text, quote, limit, prefix, 0) : -1;
  return end >= 0 ? end : plainEnd(text, quote, limit);
}

function plainEnd(text: string, quote: number, limit: number): number {
  if (quoteLength(text, quote, limit) === 3) return tripleQuotedEnd(text, quote, limit);
  const stop = singleQuotedStop(text, quote, limit);
  return codeAt(text, stop, limit) === text.charCodeAt(quote) ? stop + 1 : -1;
}

/** The offset of the closing quote, or of the line end that comes first. */
export function singleQuotedStop(text: string, quote: number, limit: number): number {
  const mark = text.charCodeAt(quote);
  let at = quote + 1;
  while (at < limit) {
    const code = text.charCodeAt(at);
    if (code === mark || isLineBreak(code)) break;
    at = code === BACKSLASH ? stepOver(text, at + 1, limit) : at + 1;
  }
  return at;
}

function tripleQuotedEnd(text: string, quote: number, limit: number): number {
  const mark = text.charCodeAt(quote) === DOUBLE_QUOTE ? '"""' : "'''";
  for (let at = text.indexOf(mark, quote + 3); at >= 0 && at + 3 <= limit; at = text.indexOf(mark, at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - backslashes - 1) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at + 3;
  }
  return -1;
}

const NAMED_ESCAPE = /\\N\{[\w -]+\}/y;

/** The offset after the escape at `backslash` in an interpolated string, where `\{` still opens a field. */
export function interpolatedEscapeEnd(
  text: string,
  backslash: number,
  limit: number,
  prefix: string,
): number {
  const code = codeAt(text, backslash + 1, limit);
  if (code === OPEN_BRACE || code === CLOSE_BRACE) return backslash + 1;
  if (!prefix.includes("r") && matchesAt(NAMED_ESCAPE, text, backslash)) return NAMED_ESCAPE.lastIndex;
  return stepOver(text, backslash + 1, limit);
}

const TOO_DEEP = -2;

/** Whether the fields of the interpolated literal at `quote` nest past the limit. */
export function nestsTooDeeply(text: string, quote: number, limit: number, prefix: string): boolean {
  return interpolatedEnd(text, quote, limit, prefix, 0) === TOO_DEEP;
}

/** Follows fields, which may hold any expression, with the literal's own quotes too. It is negative if one is broken. */
function interpolatedEnd(text: string, quote: number, limit: number, prefix: string, depth: number): number {
  const mark = text.charCodeAt(quote);
  const length = quoteLength(text, quote, limit);
  let openFields = 0;
  let at = quote + length;
  while (at >= 0 && at < limit) {
    const code = text.charCodeAt(at);
    const endsLine = length === 1 && isLineBreak(code);
    if (code === mark && quoteLength(text, at, limit) >= length) return openFields === 0 ? at + length : -1;
    if (endsLine && openFields === 0) return -1;
    if (code === BACKSLASH) {
      at = interpolatedEscapeEnd(text, at, limit, prefix);
    } else if (code === OPEN_BRACE && openFields === 0 && codeAt(text, at + 1, limit) === OPEN_BRACE) {
      at += 2;
    } else if (code === OPEN_BRACE || endsLine) {
      if (!endsLine && depth + ++openFields > LIMITS.interpolations) return TOO_DEEP;
      at = fieldExpressionEnd(text, at + 1, limit, depth + openFields);
    } else {
      if (code === CLOSE_BRACE && openFields > 0) openFields--;
      at++;
    }
  }
  return Math.min(at, -1);
}

/** The offset of the `:` or `}` that ends the expression of a field, or a negative number. */
function fieldExpressionEnd(text: string, start: number, limit: number, depth: number): number {
  let brackets = 0;
  let at = start;
  while (at >= 0 && at < limit) {
    const code = text.charCodeAt(at);
    if (brackets === 0 && (code === COLON || code === CLOSE_BRACE)) return at;
    if (isQuote(code)) {
      const prefix = prefixBefore(text, at);
      at = isInterpolated(prefix)
        ? interpolatedEnd(text, at, limit, prefix, depth)
        : plainEnd(text, at, limit);
    } else if (code === HASH) {
      at = lineEndFrom(text, at, limit);
    } else {
      if (isOpener(code)) brackets++;
      else if (isCloser(code) && --brackets < 0) return -1;
      at++;
    }
  }
  return Math.min(at, -1);
}
