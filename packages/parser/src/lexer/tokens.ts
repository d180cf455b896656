import type { BinaryOperator } from "../ast.ts";
import { matchesAt } from "./characters.ts";

// biome-ignore format: a table
const KEYWORD_LIST = [
  "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class", "continue", "def",
  "del", "elif", "else", "except", "finally", "for", "from", "global", "if", "import", "in", "is",
  "lambda", "nonlocal", "not", "or", "pass", "raise", "return", "try", "while", "with", "yield",
] as const;

// biome-ignore format: a table
const OPERATOR_LIST = [
  "**=", "//=", "<<=", ">>=", "...",
  "**", "//", "<<", ">>", "<=", ">=", "==", "!=", "->", ":=", "+=", "-=", "*=", "/=", "%=", "@=", "&=", "|=", "^=",
  "+", "-", "*", "/", "%", "@", "&", "|", "^", "~", "<", ">", "=", "!", ".", ",", ":", ";",
] as const;

export type Closer = ")" | "]" | "}";

/** A keyword or an operator is its own text. These strings are interned, so they compare as fast as numbers. */
export type Token =
  | (typeof KEYWORD_LIST)[number]
  | (typeof OPERATOR_LIST)[number]
  | "("
  | "["
  | "{"
  | Closer
  | "name"
  | "number"
  | "string"
  | "newline"
  | "eof"
  | "error";

/** The words that can never be names. `match`, `case`, `type` and `_` can, so they are not here. */
export const KEYWORDS: ReadonlySet<string> = new Set(KEYWORD_LIST);

// How tightly operators bind.
export const OR = 1;
export const AND = 2;
export const NOT = 3;
export const COMPARISON = 4;
export const BIT_OR = 5;
export const UNARY = 11;
export const POWER = 12;

// biome-ignore format: a table
const PRECEDENCE: Partial<Record<Token, number>> = {
  or: OR, and: AND,
  "==": COMPARISON, "!=": COMPARISON, "<": COMPARISON, "<=": COMPARISON, ">": COMPARISON, ">=": COMPARISON,
  in: COMPARISON, is: COMPARISON, not: COMPARISON,
  "|": BIT_OR, "^": 6, "&": 7, "<<": 8, ">>": 8, "+": 9, "-": 9, "*": 10, "/": 10, "//": 10, "%": 10, "@": 10,
  "**": POWER,
};

// biome-ignore format: a table
export const AUGMENTED: ReadonlyMap<Token, BinaryOperator> = new Map([
  ["+=", "+"], ["-=", "-"], ["*=", "*"], ["@=", "@"], ["/=", "/"], ["//=", "//"], ["%=", "%"], ["**=", "**"],
  ["<<=", "<<"], [">>=", ">>"], ["|=", "|"], ["^=", "^"], ["&=", "&"],
]);

export interface Spelling {
  readonly text: string;
  readonly token: Token;
  /** As a binary operator, or 0. */
  readonly precedence: number;
}

const spell = (token: Token): Spelling => ({ text: token, token, precedence: PRECEDENCE[token] ?? 0 });
const spellings = (tokens: readonly Token[]): Map<string, Spelling> =>
  new Map(tokens.map((token) => [token, spell(token)]));
const keywords = spellings(KEYWORD_LIST);
const operators = spellings(OPERATOR_LIST);

/** The operators of one character, by its code. */
const shortOperators = Array.from({ length: 128 }, (_, code) => operators.get(String.fromCharCode(code)));

/** `code` is the ASCII character at `start`, and `following` the one after it. */
export function operatorAt(
  text: string,
  start: number,
  limit: number,
  code: number,
  following: number,
): Spelling | undefined {
  // Every longer operator repeats its first character, or goes on with `=` or `>`.
  if (following !== code && following !== 61 && following !== 62) return shortOperators[code];
  const three = start + 3 <= limit ? operators.get(text.slice(start, start + 3)) : undefined;
  return three ?? operators.get(text.slice(start, start + 2)) ?? shortOperators[code];
}

/** V8 makes a longer slice a view of its parent, so caching one would keep a whole old text alive. */
export const LONGEST_CACHED_WORD = 12;
const MOST_CACHED_WORDS = 8192;
let recentWords = new Map(keywords);

/** Tells keywords from names, and lets the nodes of a common name share one string. */
export function spellingOf(word: string): Spelling {
  const recent = recentWords.get(word);
  if (recent !== undefined) return recent;
  if (recentWords.size >= MOST_CACHED_WORDS) recentWords = new Map(keywords);
  const spelling: Spelling = { text: word, token: "name", precedence: 0 };
  recentWords.set(word, spelling);
  return spelling;
}

let unicodeName: RegExp | undefined;

/** The end of the name at `start`, in any script. It is `start` when there is none. */
export function unicodeNameEnd(text: string, start: number): number {
  // biome-ignore lint/complexity/useRegexLiterals: a literal would load these classes at start-up
  unicodeName ??= new RegExp("[\\p{XID_Start}_](?:(?![\\u200c\\u200d])\\p{XID_Continue}){0,65535}", "uy");
  return matchesAt(unicodeName, text, start) ? unicodeName.lastIndex : start;
}

/** Whether `text` can name a variable. Unlike with Python's `str.isidentifier`, a keyword cannot. */
export function isIdentifier(text: string): boolean {
  if (KEYWORDS.has(text)) return false;
  return /^[A-Za-z_]\w*$/.test(text) || (text !== "" && unicodeNameEnd(text, 0) === text.length);
}
