import { lineEnd, lineStart, type SourceFile } from "@pylair/inference";
import { pathAt } from "@pylair/parser";
import type { TextEdit } from "../data.ts";

export function nextLineStart(text: string, offset: number): number {
  const end = lineEnd(text, offset);
  return Math.min(text.length, end + (text.startsWith("\r\n", end) ? 2 : 1));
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

export function shortened(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

export const escapeRegExp = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

/** The line break that a text uses. */
export const newlineOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? "\n";

/** The start of the line, or just after the byte order mark. */
export function firstColumn(text: string, offset: number): number {
  return lineStart(text, offset) || Number(text.startsWith("\ufeff"));
}

export const insertion = (at: number, text: string): TextEdit => ({ start: at, end: at, text });
