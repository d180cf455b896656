import type { SourceFile } from "@pylair/inference";
import { pathAt, type Range, tokenize } from "@pylair/parser";

const NAME_CHARACTER = /[\p{XID_Continue}\ud800-\udfff]/u;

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

export function nextLineStart(text: string, offset: number): number {
  const end = lineEnd(text, offset);
  return Math.min(text.length, end + (text.startsWith("\r\n", end) ? 2 : 1));
}

/** The run of name characters that touches `offset`. It may be empty. */
export function wordAt(text: string, offset: number): Range {
  let [start, end] = [offset, offset];
  while (start > 0 && NAME_CHARACTER.test(text.charAt(start - 1))) start--;
  while (end < text.length && NAME_CHARACTER.test(text.charAt(end))) end++;
  return { start, end };
}

/** The offset just after the last character before `offset` that is not white space. */
export function skipSpaceBack(text: string, offset: number): number {
  let at = offset;
  while (at > 0 && /\s/.test(text.charAt(at - 1))) at--;
  return at;
}

/** It looks at the cursor's line alone, so it costs the same in a file of any size. */
export function isInComment(file: SourceFile, offset: number): boolean {
  const start = lineStart(file.text, offset);
  const line = file.text.slice(start, offset);
  for (let at = line.indexOf("#"); at >= 0; ) {
    const hash = start + at;
    const literal = pathAt(file.tree, hash).find(
      (node) => /^(String|JoinedStr|TemplateStr)$/.test(node.kind) && node.start < hash && hash < node.end,
    );
    if (!literal) return true;
    at = line.indexOf("#", literal.end - start);
  }
  return false;
}

/** Source text without its comments and line breaks. */
export function onOneLine(source: string): string {
  if (!/[\r\n]/.test(source)) return source;
  let [result, end] = ["", 0];
  for (const token of tokenize(source)) {
    if (token.kind === "comment" || token.kind === "newline") continue;
    const text = source.slice(token.start, token.end);
    if (/^[)\]}]$/.test(text)) result = result.replace(/,$/, "");
    else if (token.start > end && !/(^|[([{])$/.test(result.slice(-1))) result += " ";
    result += text.replace(/\s*[\r\n]\s*/g, " ");
    end = token.end;
  }
  return result;
}

export function shortened(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

export const escapeRegExp = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

/** The line break that a text uses. */
export const newlineOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? "\n";

/** The start of the line, or just after the byte order mark. */
export function startOfLine(text: string, offset: number): number {
  return lineStart(text, offset) || Number(text.startsWith("\ufeff"));
}
