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
const keywords = new Map<string, Spelling>(KEYWORD_LIST.map((keyword) => [keyword, spell(keyword)]));

/** By their first character, longest first. */
const operators: Spelling[][] = Array.from({ length: 128 }, () => []);
for (const operator of OPERATOR_LIST) operators[operator.charCodeAt(0)]?.push(spell(operator));

function isSpelledAt(word: string, text: string, start: number): boolean {
  for (let index = 0; index < word.length; index++) {
    if (word.charCodeAt(index) !== text.charCodeAt(start + index)) return false;
  }
  return true;
}

/** `start` is at an ASCII character. */
export function operatorAt(text: string, start: number, limit: number): Spelling | undefined {
  const candidates = operators[text.charCodeAt(start)];
  for (let index = 0; candidates !== undefined && index < candidates.length; index++) {
    const candidate = candidates[index];
    if (candidate && start + candidate.text.length <= limit && isSpelledAt(candidate.text, text, start)) {
      return candidate;
    }
  }
  return undefined;
}

/** V8 makes a longer slice a view of its parent, so caching one would keep a whole old text alive. */
export const LONGEST_CACHED_WORD = 12;
const recentWords = new Array<Spelling>(4096).fill(spell("if"));

/** Tells keywords from names, and lets the nodes of a common name share one string. */
export function wordAt(text: string, start: number, end: number, hash: number): Spelling {
  const slot = hash & 4095;
  const recent = recentWords[slot];
  if (recent?.text.length === end - start && isSpelledAt(recent.text, text, start)) return recent;
  const word = text.slice(start, end);
  const spelling = keywords.get(word) ?? { text: word, token: "name", precedence: 0 };
  recentWords[slot] = spelling;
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
