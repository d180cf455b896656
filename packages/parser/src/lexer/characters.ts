export const TAB = 9;
export const LF = 10;
const FORM_FEED = 12;
export const CR = 13;
export const SPACE = 32;
export const DOUBLE_QUOTE = 34;
export const HASH = 35;
export const QUOTE = 39;
export const COMMA = 44;
export const DOT = 46;
export const COLON = 58;
export const EQUALS = 61;
export const BACKSLASH = 92;
export const UNDERSCORE = 95;
export const OPEN_BRACE = 123;
export const CLOSE_BRACE = 125;

// What a character means to the scanner and the skipper.
export const LETTER = 1;
export const DIGIT = 2;
export const OPENER = 3;
export const CLOSER = 4;
export const STRING = 5;
export const LINE_END = 6;

/** By ASCII code. One look-up costs far less than a row of calls while the code is not yet optimised. */
export const ROLES = new Uint8Array(128);
ROLES.fill(LETTER, 65, 91).fill(LETTER, 97, 123).fill(DIGIT, 48, 58);
for (const [role, characters] of [
  [LETTER, "_"],
  [OPENER, "([{"],
  [CLOSER, ")]}"],
  [STRING, "\"'"],
  [LINE_END, "#\r\n"],
] as const) {
  for (const character of characters) ROLES[character.charCodeAt(0)] = role;
}

/** Gives -1 from `limit` on. One read past a string's end makes V8 give up its fast path at that call. */
export function codeAt(text: string, offset: number, limit: number): number {
  return offset < limit ? text.charCodeAt(offset) : -1;
}

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** An ASCII letter, digit or underscore. */
export function isWordCode(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95 || isDigit(code);
}

export function isBlank(code: number): boolean {
  return code === SPACE || code === TAB || code === FORM_FEED;
}

export function isLineBreak(code: number): boolean {
  return code === LF || code === CR;
}

export function isQuote(code: number): boolean {
  return code === DOUBLE_QUOTE || code === QUOTE;
}

export function isOpener(code: number): boolean {
  return code === 40 || code === 91 || code === OPEN_BRACE;
}

export function isCloser(code: number): boolean {
  return code === 41 || code === 93 || code === CLOSE_BRACE;
}

export function closerOf(opener: number): number {
  return opener === 40 ? 41 : opener + 2;
}

const REST_OF_LINE = /[^\r\n]*/y;

/** The offset of the next line break, or `limit`. */
export function lineEndFrom(text: string, offset: number, limit: number): number {
  if (offset >= limit) return limit;
  matchesAt(REST_OF_LINE, text, offset);
  return Math.min(REST_OF_LINE.lastIndex, limit);
}

export function lineStartFrom(text: string, offset: number): number {
  let at = offset;
  while (at > 0 && !isLineBreak(text.charCodeAt(at - 1))) at--;
  return at;
}

/** The offset after the character at `offset`, where CRLF is one character. */
export function stepOver(text: string, offset: number, limit: number): number {
  if (offset >= limit) return limit;
  return text.charCodeAt(offset) === CR && codeAt(text, offset + 1, limit) === LF ? offset + 2 : offset + 1;
}

export function skipBlanks(text: string, offset: number, limit: number): number {
  let at = offset;
  while (at < limit && isBlank(text.charCodeAt(at))) at++;
  return at;
}

export function skipBlanksBack(text: string, offset: number): number {
  let at = offset;
  while (at > 0 && isBlank(text.charCodeAt(at - 1))) at--;
  return at;
}

/** The width of a run of blanks as Python counts it: tabs stop every 8 columns, and a form feed starts anew. */
export function widthOf(text: string, start: number, end: number, tabSize = 8): number {
  let width = 0;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code === TAB) width += tabSize - (width % tabSize);
    else width = code === FORM_FEED ? 0 : width + 1;
  }
  return width;
}

/** The indentation of the line that holds `offset`. */
export function indentAt(text: string, offset: number): number {
  const start = lineStartFrom(text, offset);
  return widthOf(text, start, skipBlanks(text, start, offset));
}

/** Whether a sticky pattern matches at `offset`. */
export function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}
