import { stripVTControlCharacters } from "node:util";
import type { TextRange } from "../finding.ts";

/** Output may have been saved with colours, a BOM or CRLF. */
export function cleanOutput(output: string): string {
  return stripVTControlCharacters(output.replace(/^\uFEFF/, "")).replaceAll("\r\n", "\n");
}

/** The JSON array or object that ends the output. A hook or a plugin may have printed before it. */
export function trailingJson(output: string): unknown {
  const text = output.replace(/^\uFEFF/, "").trimEnd();
  if (!/[\]}]$/.test(text)) return undefined;
  for (const { index } of text.matchAll(/^[[{]|\[(?=\]$|\r?\n {4}\{)/gm)) {
    try {
      return JSON.parse(text.slice(index));
    } catch {
      // Not the start yet.
    }
  }
  return undefined;
}

export type Fields = Readonly<Record<string, unknown>>;

export const fieldsOf = (value: unknown): Fields =>
  typeof value === "object" && value ? (value as Fields) : {};
export const textOf = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);

/** Counted from 0, for a number that a tool counts from `base`. */
export const indexOf = (value: unknown, base: number): number => Math.max((Number(value) || 0) - base, 0);

/** All that can be said without the text. */
export function bareRange(line: number, column: number, end = { line, column: column + 1 }): TextRange {
  return { start: { line, character: column }, end: { line: end.line, character: end.column } };
}
