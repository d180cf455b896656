/**
 * Makes one token at a time, as the parser asks, and can start again at any statement.
 *
 * The hard case is what was never closed: by Python's rules one open bracket or triple quote swallows the
 * rest of the file. `unclosed-brackets.ts` and `unclosed-strings.ts` work out from the layout where it was
 * meant to end. `skip.ts` passes over a body without making tokens, and must agree with the scanner.
 */
import type { Range, TypeComment } from "../ast.ts";
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSER,
  COLON,
  COMMA,
  closerOf,
  codeAt,
  DIGIT,
  DOT,
  DOUBLE_QUOTE,
  HASH,
  isBlank,
  isDigit,
  isLineBreak,
  LETTER,
  LINE_END,
  lineEndFrom,
  matchesAt,
  OPENER,
  QUOTE,
  ROLES,
  SPACE,
  STRING,
  skipBlanks,
  stepOver,
  widthOf,
} from "./characters.ts";
import { numberEnd } from "./numbers.ts";
import { skipBrackets } from "./skip.ts";
import type { Source } from "./source.ts";
import { prefixBefore, quoteLength } from "./string-ends.ts";
import {
  type Closer,
  LONGEST_CACHED_WORD,
  operatorAt,
  spellingOf,
  type Token,
  unicodeNameEnd,
} from "./tokens.ts";
import { matchingOpener, planRepair } from "./unclosed-brackets.ts";
import { stringEnd } from "./unclosed-strings.ts";

export interface ParseError extends Range {
  readonly message: string;
}

/** A pattern runs as machine code from the start, while a loop is slow until V8 has optimised it. */
const WORD = /\w*/y;
const TYPE_COMMENT = /#[ \t]*type:[ \t]*(?![ \t]|ignore\b)/y;

/**
 * Reads one token at a time into its own fields. It makes two promises to the grammar, on any input:
 * every opener gets its closer, an empty one if need be, and every logical line ends in a "newline".
 * There are no indent and dedent tokens: the grammar compares `indent` at the start of each line.
 */
export class Scanner {
  token: Token = "newline";
  start = 0;
  end = 0;
  /** The end of the token before this one, newlines aside. */
  lastEnd = 0;
  /** A name, normalised. */
  word = "";
  /** How tightly the token binds as a binary operator, or 0. */
  precedence = 0;
  /** For a string: the offset of its opening quote, and whether it has a closing one. */
  quote = 0;
  isClosed = true;
  /** The first type comment between the last token and this one. */
  typeComment: TypeComment | undefined = undefined;
  /** Where the logical line's first token starts. */
  lineStart = 0;
  /** The logical line's indentation, which is -1 at the end of the text. */
  indent = 0;
  previousIndent = 0;
  /** The same with tabs one column wide. Python wants both ways of counting to agree. */
  narrowIndent = 0;
  /** The offsets of the open brackets. */
  readonly brackets: number[] = [];
  errors: ParseError[] = [];
  /** Errors up to here would only be echoes of the last one. */
  quietUntil = -1;
  /** Set by those who want the comments. */
  comments: Range[] | undefined = undefined;

  readonly source: Source;
  readonly text: string;
  readonly limit: number;
  /** Whether the text is read as if it stood in brackets. Then the only "newline" is at `limit`. */
  readonly isEnclosed: boolean;
  /** Up to here the open brackets are known to close, in the text or by `missingClosers`. */
  private checkedUntil = -1;
  /** Descending. */
  private missingClosers: number[] | undefined = undefined;
  /** The next missing closer, or else `limit`. */
  private stop = 0;

  constructor(source: Source, limit: number, isEnclosed: boolean) {
    this.source = source;
    this.text = source.text;
    this.limit = limit;
    this.isEnclosed = isEnclosed;
  }

  /** Reads the first token from `offset` on. Unless enclosed, that offset is outside any logical line. */
  seek(offset: number): void {
    if (this.brackets.length > 0) this.brackets.length = 0;
    this.checkedUntil = -1;
    this.missingClosers = undefined;
    this.stop = this.limit;
    this.end = offset;
    this.token = this.isEnclosed ? "error" : "newline";
    this.next();
  }

  /** A scanner that reads on from this token, to look ahead. Its errors go nowhere. */
  fork(): Scanner {
    const fork = new Scanner(this.source, this.limit, this.isEnclosed);
    for (const opener of this.brackets) fork.brackets.push(opener);
    fork.token = this.token;
    fork.end = this.end;
    fork.lineStart = this.lineStart;
    fork.checkedUntil = this.checkedUntil;
    fork.missingClosers = this.missingClosers?.slice();
    fork.stop = this.stop;
    return fork;
  }

  /** Keeps one error to a line. */
  report(start: number, end: number, message: string): void {
    if (start <= this.quietUntil) return;
    this.errors.push({ start, end, message });
    this.quietUntil = lineEndFrom(this.text, end, this.text.length);
  }

  next(): void {
    const { text } = this;
    let at = this.end;
    this.typeComment = undefined;
    this.precedence = 0;
    if (this.token === "newline" || this.token === "eof") {
      at = this.enterLine(at);
      if (at >= this.limit) {
        this.indent = -1;
        this.set("eof", this.limit, this.limit);
        return;
      }
    } else {
      this.lastEnd = at;
    }
    while (at >= 0) {
      if (at >= this.stop) {
        this.atStop(at);
        return;
      }
      const code = text.charCodeAt(at);
      if (code === SPACE) {
        at++;
        continue;
      }
      const role = code < 128 ? ROLES[code] : LETTER;
      if (role === LETTER) at = this.scanWord(at);
      else if (role === OPENER) at = this.scanOpener(at, code);
      else if (role === CLOSER) at = this.scanCloser(at, code);
      else if (role === LINE_END) at = this.scanLineEnd(at, code);
      else if (role === STRING) at = this.scanString(at, at);
      else if (role === DIGIT) at = this.set("number", at, numberEnd(text, at, this.limit));
      else at = this.scanOperator(at, code);
    }
  }

  /** Each step of `next` gives the offset to go on from, or this -1 once it has read a token. */
  private set(token: Token, start: number, end: number): -1 {
    this.token = token;
    this.start = start;
    this.end = end;
    return -1;
  }

  /** Passes blank lines and comments, measures the indentation, and gives the offset of the first token. */
  private enterLine(offset: number): number {
    const { text, limit } = this;
    let lineStart = offset;
    let continuedIndent = 0;
    this.previousIndent = this.indent;
    for (;;) {
      let at = lineStart;
      let code = codeAt(text, at, limit);
      while (code === SPACE) code = ++at < limit ? text.charCodeAt(at) : -1;
      this.indent = this.narrowIndent = at - lineStart;
      if (code < SPACE && isBlank(code)) {
        at = skipBlanks(text, at, limit);
        code = codeAt(text, at, limit);
        this.indent = widthOf(text, lineStart, at);
        this.narrowIndent = widthOf(text, lineStart, at, 1);
      }
      if (code === HASH || isLineBreak(code)) {
        lineStart = code === HASH ? this.skipComment(at) : at + 1;
        continuedIndent = 0;
      } else if (code === BACKSLASH && this.continues(at)) {
        continuedIndent ||= this.indent;
        lineStart = stepOver(text, at + 1, limit);
      } else {
        if (continuedIndent > 0) this.indent = this.narrowIndent = continuedIndent;
        this.lineStart = at;
        return at;
      }
    }
  }

  private continues(backslash: number): boolean {
    const { text, limit } = this;
    return isLineBreak(codeAt(text, backslash + 1, limit)) && stepOver(text, backslash + 1, limit) < limit;
  }

  private skipComment(start: number): number {
    const { text } = this;
    const end = lineEndFrom(text, start, this.limit);
    this.comments?.push({ start, end });
    const mayBeTyped = codeAt(text, skipBlanks(text, start + 1, end), end) === 116;
    if (mayBeTyped && this.typeComment === undefined && matchesAt(TYPE_COMMENT, text, start)) {
      const from = Math.min(TYPE_COMMENT.lastIndex, end);
      const type = text.slice(from, end).trimEnd();
      this.typeComment = { start: from, end: from + type.length, text: type };
    }
    return end;
  }

  private scanWord(start: number): -1 {
    const { text, limit } = this;
    WORD.lastIndex = start;
    WORD.test(text);
    const end = Math.min(WORD.lastIndex, limit);
    const following = end < limit ? text.charCodeAt(end) : -1;
    if (following >= 128 && (end === start || unicodeNameEnd(text, start) > end))
      return this.scanUnicodeName(start);
    const isQuoted = following === DOUBLE_QUOTE || following === QUOTE;
    if (isQuoted && prefixBefore(text, end).length === end - start) return this.scanString(start, end);
    if (end - start > LONGEST_CACHED_WORD) {
      this.word = text.slice(start, end);
      return this.set("name", start, end);
    }
    const spelling = spellingOf(text.slice(start, end));
    this.word = spelling.text;
    this.precedence = spelling.precedence;
    return this.set(spelling.token, start, end);
  }

  private scanUnicodeName(start: number): -1 {
    const end = Math.min(unicodeNameEnd(this.text, start), this.limit);
    if (end === start) return this.scanStrayCharacter(start);
    this.word = this.text.slice(start, end).normalize("NFKC");
    return this.set("name", start, end);
  }

  private scanOpener(at: number, code: number): -1 {
    this.brackets.push(at);
    return this.set(code === 40 ? "(" : code === 91 ? "[" : "{", at, at + 1);
  }

  private scanOperator(at: number, code: number): number {
    if (code === COMMA) return this.set(",", at, at + 1);
    const { text, limit } = this;
    const following = at + 1 < limit ? text.charCodeAt(at + 1) : -1;
    if (code === DOT && isDigit(following)) return this.set("number", at, numberEnd(text, at, limit));
    // In `if f(x:` the missing closer belongs before the colon.
    if (code === COLON && isLineBreak(following) && this.checkBrackets(at)) return at;
    const operator = operatorAt(text, at, limit, code, following);
    if (operator !== undefined) {
      this.precedence = operator.precedence;
      return this.set(operator.token, at, at + operator.text.length);
    }
    if (isBlank(code)) return at + 1;
    if (code === BACKSLASH && this.continues(at)) return stepOver(text, at + 1, limit);
    return this.scanStrayCharacter(at);
  }

  private scanLineEnd(at: number, code: number): number {
    if (this.checkBrackets(at)) return at;
    const end = code === HASH ? this.skipComment(at) : at;
    if (this.brackets.length > 0 || this.isEnclosed) return code === HASH ? end : at + 1;
    // What is missing at the end of a line is placed at its newline, which must not be behind a comment.
    return this.set("newline", code === HASH ? this.lastEnd : at, stepOver(this.text, end, this.limit));
  }

  /** Before a line ends inside brackets, makes sure that they close. True if it had to look. */
  private checkBrackets(at: number): boolean {
    if (this.brackets.length === 0 || at <= this.checkedUntil || this.isEnclosed) return false;
    this.checkedUntil = skipBrackets(this.source, at, this.brackets) - 1;
    if (this.checkedUntil < 0) {
      const { closers, end } = planRepair(this.source, this.lineStart, at, this.brackets);
      this.checkedUntil = closers.at(-1) === end ? end : end - 1;
      this.missingClosers = closers.reverse();
      this.stop = closers.at(-1) ?? this.limit;
    }
    return true;
  }

  private atStop(at: number): void {
    this.missingClosers?.pop();
    this.stop = this.missingClosers?.at(-1) ?? this.limit;
    if (this.brackets.length > 0) this.supplyCloser(at);
    else this.set("newline", at, at);
  }

  private supplyCloser(at: number): -1 {
    const opener = this.brackets.pop() ?? 0;
    this.report(opener, opener + 1, `'${this.text[opener]}' is never closed`);
    const repaired = Math.max(at, this.checkedUntil);
    if (repaired > this.quietUntil) this.quietUntil = lineEndFrom(this.text, repaired, this.limit);
    return this.set(closerToken(closerOf(this.text.charCodeAt(opener))), at, at);
  }

  private scanCloser(at: number, code: number): -1 {
    const { text, brackets } = this;
    const opener = brackets.length > 0 ? (brackets[brackets.length - 1] ?? 0) : -1;
    if (opener < 0 || closerOf(text.charCodeAt(opener)) === code) {
      brackets.pop();
      return this.set(closerToken(code), at, at + 1);
    }
    const endsField = this.isEnclosed && code === CLOSE_BRACE;
    if (endsField || matchingOpener(text, brackets, code) >= 0) return this.supplyCloser(at);
    this.report(at, at + 1, `'${text[at]}' does not match the opening '${text[opener]}'`);
    return this.set("error", at, at + 1);
  }

  private scanString(start: number, quote: number): -1 {
    const end = stringEnd(this.source, quote, this.limit);
    this.quote = quote;
    this.isClosed = end >= 0;
    if (end < 0) {
      const mark = this.text.slice(quote, quote + quoteLength(this.text, quote, this.limit));
      this.report(start, -end, `The string is never closed: ${mark} is missing`);
    }
    return this.set("string", start, Math.abs(end));
  }

  private scanStrayCharacter(at: number): -1 {
    const point = this.text.codePointAt(at) ?? 0;
    const end = Math.min(at + (point > 0xffff ? 2 : 1), this.limit);
    if (at > this.quietUntil) this.report(at, end, describeStray(point));
    return this.set("error", at, end);
  }
}

function closerToken(code: number): Closer {
  return code === 41 ? ")" : code === 93 ? "]" : "}";
}

function describeStray(point: number): string {
  if (point === BACKSLASH) return "A backslash must be the last character of a line, with another line below";
  const character = String.fromCodePoint(point);
  const number = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
  return /[\p{C}\p{Z}]/u.test(character)
    ? `Invalid invisible character ${number}`
    : `Invalid character '${character}' (${number})`;
}
