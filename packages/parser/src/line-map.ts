/** What `character` counts: UTF-16 units, bytes of UTF-8, or code points. */
export type PositionUnit = "utf-16" | "utf-8" | "utf-32";

/** Both from 0. */
export interface Position {
  readonly line: number;
  readonly character: number;
}

function clamp(value: number, highest: number): number {
  return value > 0 ? Math.min(Math.floor(value), highest) : 0;
}

function sizeOf(point: number, unit: "utf-8" | "utf-32"): number {
  if (unit === "utf-32" || point < 0x80) return 1;
  return point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

/** Converts between offsets and positions. Only LF, CRLF and CR end a line, and what is out of range is clamped. */
export class LineMap {
  readonly #text: string;
  readonly #starts = [0];

  constructor(text: string) {
    this.#text = text;
    if (text.includes("\r")) {
      for (const ending = /\r\n?|\n/g; ending.test(text); ) this.#starts.push(ending.lastIndex);
    } else {
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.#starts.push(at + 1);
    }
  }

  /** A text that ends in a line break has an empty last line. */
  get lineCount(): number {
    return this.#starts.length;
  }

  /** Past the last line, this is the end of the text. */
  lineStart(line: number): number {
    return this.#starts[clamp(line, this.lineCount)] ?? this.#text.length;
  }

  /** The offset before the line's break. */
  lineEnd(line: number): number {
    const next = this.#starts[clamp(line, this.lineCount) + 1];
    if (next === undefined) return this.#text.length;
    return next - (this.#text.endsWith("\r\n", next) ? 2 : 1);
  }

  positionAt(offset: number, unit: PositionUnit = "utf-16"): Position {
    const target = clamp(offset, this.#text.length);
    let line = 0;
    for (let last = this.lineCount - 1; line < last; ) {
      const middle = (line + last + 1) >> 1;
      if (this.lineStart(middle) <= target) line = middle;
      else last = middle - 1;
    }
    const start = this.lineStart(line);
    const end = Math.min(target, this.lineEnd(line));
    if (unit === "utf-16") return { line, character: end - start };
    let character = 0;
    for (let at = start; at < end; ) {
      const point = this.#text.codePointAt(at) ?? 0;
      at += point > 0xffff ? 2 : 1;
      if (at <= end) character += sizeOf(point, unit);
    }
    return { line, character };
  }

  /** A position inside a character's UTF-8 bytes gives the start of that character. */
  offsetAt({ line, character }: Position, unit: PositionUnit = "utf-16"): number {
    if (line < 0) return 0;
    const end = this.lineEnd(line);
    let at = this.lineStart(line);
    if (unit === "utf-16") return at + clamp(character, end - at);
    for (let left = character; at < end; ) {
      const point = this.#text.codePointAt(at) ?? 0;
      left -= sizeOf(point, unit);
      if (!(left >= 0)) break;
      at += point > 0xffff ? 2 : 1;
    }
    return at;
  }
}
