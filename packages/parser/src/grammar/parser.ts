/**
 * Recursive descent, with one file for each part of the grammar and this class as their shared state.
 *
 * An editor's text is usually broken, so no error ends the parse: a rule reports it, and gives a node with
 * what there is. `blocks.ts` goes by indentation and `recovery.ts` finds where to go on, so that an error
 * stays in its own statement. Bodies can be skipped and parsed when first read (`skipped-bodies.ts`).
 */
import type { ErrorExpression, Identifier, Range } from "../ast.ts";
import { Scanner } from "../lexer/scanner.ts";
import { type Closer, KEYWORDS, type Token } from "../lexer/tokens.ts";
import { LIMITS } from "../limits.ts";

/** The tree is the same whatever is skipped, but errors inside skipped bodies are not reported. */
export interface ParseOptions {
  /** Leave each function's body to be parsed when it is first read. */
  readonly skipBodies?: boolean;
  /** The same for classes. This suits stubs and libraries, where few classes are ever looked into. */
  readonly skipClassBodies?: boolean;
}

const IN_FULL: ParseOptions = {};

export const NONE: readonly never[] = Object.freeze([]);

/** Trees stay in memory, and an array that grew by `push` has room for 17 items at least. */
export function compact<T>(items: readonly T[]): readonly T[] {
  return items.length === 0 ? NONE : items.slice();
}

/** Unwinds to the nearest statement. It is no `Error`, as a stack trace would only cost time. */
export class TooDeep {
  readonly message: string;

  constructor(what: string, limit: number) {
    this.message = `Too deeply nested: the limit is ${limit} ${what}`;
  }
}

/** Gives undefined, and reports why, if what `read` reads is nested too deeply. */
export function unlessTooDeep<T>(p: Parser, read: () => T): T | undefined {
  const { start, end } = p;
  try {
    return read();
  } catch (thrown) {
    if (!(thrown instanceof TooDeep)) throw thrown;
    p.reportDepth(start, end, thrown);
    return undefined;
  }
}

// biome-ignore format: a table
const EXPRESSION_STARTS: ReadonlySet<Token> = new Set<Token>([
  "name", "number", "string", "(", "[", "{", "-", "+", "~", "*", "...",
  "not", "lambda", "await", "yield", "None", "True", "False",
]);

/** The state that the grammar's functions share, and the steps that they all take. */
export class Parser extends Scanner {
  options = IN_FULL;
  /** How deep in the tree the node being read will be. */
  depth = 0;
  /** The greatest depth within the operand being read. A chain pushes all that it has read one level down. */
  deepest = 0;
  /** How many blocks and replacement fields are open. */
  blocks = 0;
  fields = 0;
  /** The indentation of the block being read. */
  blockIndent = 0;
  hasReportedDepth = false;

  /** Unlike a comparison, this is not narrowed by the type checker, which cannot see `next` change the token. */
  at(token: Token): boolean {
    return this.token === token;
  }

  eat(token: Token): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  expect(token: Token): boolean {
    if (this.eat(token)) return true;
    this.reportHere(`Expected '${token}'`);
    return false;
  }

  atWord(word: string): boolean {
    return this.token === "name" && this.word === word;
  }

  atExpression(): boolean {
    return this.token === "name" || EXPRESSION_STARTS.has(this.token);
  }

  atStatementEnd(): boolean {
    return this.token === "newline" || this.token === ";";
  }

  reportHere(message: string): void {
    this.report(this.start, this.token === "newline" ? this.start : this.end, message);
  }

  reportAt(range: Range, message: string): void {
    this.report(range.start, range.end, message);
  }

  reportUnexpected(): void {
    const isStrayCloser = this.token === ")" || this.token === "]" || this.token === "}";
    const isOwnText = this.token !== "string" && this.end - this.start < 40;
    const found = isOwnText ? `'${this.text.slice(this.start, this.end)}'` : this.token;
    this.reportHere(isStrayCloser ? `Unmatched ${found}` : `Unexpected ${found}`);
  }

  /** Steps down one level in the tree. The caller steps up again. */
  descend(): number {
    if (this.brackets.length > LIMITS.brackets) throw new TooDeep("open brackets", LIMITS.brackets);
    if (++this.depth > LIMITS.depth) throw new TooDeep("levels", LIMITS.depth);
    return this.depth;
  }

  /** Notes one more link of a chain such as `a + b + c`. */
  lengthenChain(): void {
    if (++this.deepest > LIMITS.depth)
      throw new TooDeep("levels, and each link of a chain is one", LIMITS.depth);
  }

  reportDepth(start: number, end: number, { message }: TooDeep): void {
    if (!this.hasReportedDepth) this.errors.push({ start, end, message });
    this.hasReportedDepth = true;
  }

  /** Stands in for an expression. It is placed after any blanks, where the cursor is, and its parents reach there. */
  missingExpression(message: string): ErrorExpression {
    this.reportHere(message);
    this.lastEnd = this.start;
    return { kind: "Error", start: this.start, end: this.start, parts: NONE };
  }

  missingIdentifier(message: string): Identifier {
    const { start, end } = this.missingExpression(message);
    return { kind: "Identifier", start, end, id: "" };
  }

  /** Takes the token as a name. */
  takeIdentifier(): Identifier {
    const node: Identifier = { kind: "Identifier", start: this.start, end: this.end, id: this.word };
    this.next();
    return node;
  }

  /** A keyword is taken too, since it is often the start of a longer name, unless it is `follower`. */
  identifier(what: string, follower?: Token): Identifier {
    if (this.token === "name") return this.takeIdentifier();
    if (!KEYWORDS.has(this.token) || this.token === follower)
      return this.missingIdentifier(`Expected ${what}`);
    this.reportHere(`'${this.token}' is a keyword and cannot be ${what}`);
    return this.takeIdentifier();
  }

  /** Passes a token, or a whole bracket. */
  skipGroup(): void {
    const isOpener = this.token === "(" || this.token === "[" || this.token === "{";
    const depth = this.brackets.length;
    while (isOpener && this.brackets.length >= depth) this.next();
    this.next();
  }

  /** Passes the closer of the innermost bracket, and whatever is wrongly before it. */
  close(closer: Closer): void {
    if (this.token !== closer) this.reportUnexpected();
    while (this.token !== closer) this.skipGroup();
    this.next();
  }

  /** After an expression in a bracketed list: moves to the next one, if there is one. */
  nextExpression(closer: Closer): boolean {
    if (this.token !== "," && this.token !== closer) {
      if (this.atExpression()) this.reportHere(`Expected ',' or '${closer}'. Is a comma missing?`);
      else if (this.token === "=") this.reportHere("Cannot assign here. Did you mean '==' or ':='?");
      else this.reportUnexpected();
      while (!this.at(",") && !this.at(closer) && !this.atExpression()) this.next();
    }
    this.eat(",");
    return this.token !== closer;
  }

  /** The same for lists of names and patterns, where only a name can start an item without a comma. */
  nextItem(closer: Closer): boolean {
    if (this.token !== "," && this.token !== closer) {
      this.reportHere(`Expected ',' or '${closer}'`);
      if (this.token === "name") return true;
      while (!this.at(",") && !this.at(closer)) this.skipGroup();
    }
    this.eat(",");
    return this.token !== closer;
  }
}
