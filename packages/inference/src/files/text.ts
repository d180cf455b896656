/** Lines, words and strings in source text. */
import { KEYWORDS, type Range, tokenize } from "@pylair/parser";

const NAME_CHARACTER = /[\p{XID_Continue}\ud800-\udfff]/u;

export const isNameCharacter = (character: string): boolean => NAME_CHARACTER.test(character);

const isBreak = (character: string | undefined): boolean => character === "\n" || character === "\r";

export function lineStart(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && !isBreak(text[start - 1])) start--;
  return start;
}

/** The offset of the line's break, or the end of the text. */
export function lineEnd(text: string, offset: number): number {
  let end = offset;
  while (end < text.length && !isBreak(text[end])) end++;
  return end;
}

/** The run of name characters that touches `offset`. It may be empty. */
export function wordAt(text: string, offset: number): Range {
  let [start, end] = [offset, offset];
  while (start > 0 && isNameCharacter(text.charAt(start - 1))) start--;
  while (end < text.length && isNameCharacter(text.charAt(end))) end++;
  return { start, end };
}

/** The part of a string literal between its quotes. */
export function insideQuotes(text: string, literal: Range): Range {
  const [opening = "", quotes = ""] =
    /^\w*("""|'''|"|')/.exec(text.slice(literal.start, literal.start + 6)) ?? [];
  const start = literal.start + opening.length;
  const isClosed = literal.end - quotes.length >= start && text.endsWith(quotes, literal.end);
  return { start, end: isClosed ? literal.end - quotes.length : literal.end };
}

/** The names that a string literal spells. */
export function wordsIn(text: string, literal: Range): Range[] {
  const { start, end } = insideQuotes(text, literal);
  return [...text.slice(start, end).matchAll(/\p{XID_Continue}+/gu)].map(({ index, 0: word }) => ({
    start: start + index,
    end: start + index + word.length,
  }));
}

/** Code as written, without the comments, line breaks and final commas of code that spans lines. */
export function onOneLine(code: string): string {
  if (!/[\r\n]/.test(code)) return code;
  // In brackets, indentation means nothing to the tokenizer.
  const text = `(${code}\n)`;
  const tokens = tokenize(text).filter(({ kind }) => kind !== "comment" && kind !== "newline");
  /** For each open bracket, how many more commas a final one needs before it may go: `(1,)` and `a[1,]` keep theirs. */
  const commasNeeded: number[] = [];
  let [line, previous, end] = ["", "", 1];
  for (const token of tokens.slice(1, -1)) {
    const word = text.slice(token.start, token.end);
    const gap = text.slice(end, token.start);
    const isBroken = /[\r\n]/.test(gap);
    if (/^[)\]}]$/.test(word)) {
      const mayGo = (commasNeeded.pop() ?? 0) <= 0;
      if (isBroken && previous === "," && mayGo) line = line.slice(0, -1);
    } else if (isBroken && !/^[([{]?$/.test(previous) && word !== ".") line += " ";
    const followsValue = /[\p{XID_Continue})\]"']$/u.test(previous) && !KEYWORDS.has(previous);
    if (/^[([{]$/.test(word)) commasNeeded.push(word === (followsValue ? "[" : "(") ? 2 : 0);
    if (word === "," && commasNeeded.length > 0) commasNeeded.push((commasNeeded.pop() ?? 0) - 1);
    line += (isBroken ? "" : gap) + word.replace(/\r\n?|\n/g, "\\n");
    [previous, end] = [word, token.end];
  }
  return line;
}
