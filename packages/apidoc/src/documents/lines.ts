/** Lines that remember where they are from, so that a warning names the right file and line after any rewriting. */
import { linesOf } from "../sphinx/scan.ts";
import type { Place } from "../warnings.ts";

export interface PlacedLine extends Place {
  readonly text: string;
}

export const placedLines = (text: string, { file, line }: Place): PlacedLine[] =>
  linesOf(text).map((content, index) => ({ text: content, file, line: line + index }));

/** New lines that stand for the one at `place`. */
export const linesAt = ({ file, line }: Place, ...texts: string[]): PlacedLine[] =>
  texts.map((text) => ({ text, file, line }));

export const shifted = (lines: readonly PlacedLine[], columns: number): PlacedLine[] =>
  lines.map((line) => (line.text ? { ...line, text: " ".repeat(columns) + line.text } : line));

/** Takes off up to `columns` spaces. */
export const unshifted = (lines: readonly PlacedLine[], columns: number): PlacedLine[] =>
  lines.map((line) => ({ ...line, text: line.text.slice(Math.min(columns, line.text.search(/[^ ]|$/))) }));

export const textsOf = (lines: readonly PlacedLine[]): string[] => lines.map(({ text }) => text);
