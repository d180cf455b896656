import {
  LineMap,
  type Module,
  type Node,
  type PositionUnit,
  parse,
  pathAt,
  type Range,
  type Token,
  tokenize,
} from "@pylair/parser";
import type { SourceText, TextRange } from "../finding.ts";

/** A linted text. It is tokenized and parsed only if a finding needs that. */
export class Source {
  readonly text: string;
  readonly lines: LineMap;
  /** Then all units are the same, and a column on a very long line need not be counted out. */
  readonly #isAscii: boolean;
  #module: Module | undefined;
  #tokens: Token[] | undefined;

  constructor(text: string) {
    this.text = text;
    this.lines = new LineMap(text);
    this.#isAscii = Buffer.byteLength(text) === text.length;
  }

  get tokens(): readonly Token[] {
    this.#tokens ??= tokenize(this.text);
    return this.#tokens;
  }

  /** No tool counts a BOM. */
  #bomOn(line: number): number {
    return line === 0 && this.text.startsWith("\uFEFF") ? 1 : 0;
  }

  offsetAt(line: number, column: number, unit: PositionUnit): number {
    const character = Math.max(column, 0) + this.#bomOn(line) * (unit === "utf-8" ? 3 : 1);
    return this.lines.offsetAt({ line, character }, this.#isAscii ? "utf-16" : unit);
  }

  /** Without its line break. */
  line(line: number): Range {
    return { start: this.lines.lineStart(line) + this.#bomOn(line), end: this.lines.lineEnd(line) };
  }

  slice({ start, end }: Range): string {
    return this.text.slice(start, end);
  }

  /** Without blanks at either end. */
  trim(range: Range): Range {
    const text = this.slice(range);
    const end = range.start + text.trimEnd().length;
    return { start: Math.min(range.end - text.trimStart().length, end), end };
  }

  /** The index of the first token that ends after `offset`. */
  tokenIndex(offset: number): number {
    let [low, high] = [0, this.tokens.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.tokens[middle]?.end ?? 0) > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  tokenAt(offset: number): Token | undefined {
    const token = this.tokens[this.tokenIndex(offset)];
    return token && token.start <= offset && token.kind !== "newline" ? token : undefined;
  }

  /** Outermost first, without the module. */
  nodesAt(offset: number): Node[] {
    this.#module ??= parse(this.text, { skipBodies: true }).module;
    return pathAt(this.#module, offset).slice(1);
  }

  textRange({ start, end }: Range): TextRange {
    return { start: this.lines.positionAt(start), end: this.lines.positionAt(end) };
  }
}

/** Tools report file by file, so only the latest is kept. */
export function sourceReader(text: SourceText | undefined): (path: string) => Source | undefined {
  let latest: { path: string; source: Source | undefined } | undefined;
  return (path) => {
    if (latest?.path !== path) {
      const own = typeof text === "function" ? text(path) : text;
      latest = { path, source: own === undefined ? undefined : new Source(own) };
    }
    return latest.source;
  };
}
