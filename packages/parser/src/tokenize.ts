import type { Range } from "./ast.ts";
import { isLineBreak } from "./lexer/characters.ts";
import { Scanner } from "./lexer/scanner.ts";
import { firstOffset, newSource } from "./lexer/source.ts";
import { KEYWORDS, type Token as ScannerToken } from "./lexer/tokens.ts";

export type TokenKind =
  "name" | "keyword" | "number" | "string" | "operator" | "comment" | "newline" | "error";

export interface Token extends Range {
  readonly kind: TokenKind;
}

function kindOf(token: ScannerToken): TokenKind {
  if (token === "name" || token === "number" || token === "string" || token === "error") return token;
  return KEYWORDS.has(token) ? "keyword" : "operator";
}

/**
 * The tokens of any text, in order and none of them empty. Brackets and punctuation are operators, soft keywords
 * are names, and an f-string is one string, fields and all. A newline is the break that ends a logical line.
 */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const comments: Range[] = [];
  const scanner = new Scanner(newSource(text), text.length, false);
  scanner.comments = comments;
  scanner.quietUntil = text.length;
  for (scanner.seek(firstOffset(text)); ; scanner.next()) {
    if (comments.length > 0) {
      for (const { start, end } of comments.splice(0)) tokens.push({ kind: "comment", start, end });
    }
    const { token, start, end } = scanner;
    if (token === "eof") return tokens;
    if (start === end) continue;
    if (token !== "newline") {
      tokens.push({ kind: kindOf(token), start, end });
    } else if (isLineBreak(text.charCodeAt(end - 1))) {
      tokens.push({ kind: "newline", start: end - (text.endsWith("\r\n", end) ? 2 : 1), end });
    }
  }
}
