/** Checks of what a client sends, for the fields that nearly every message has. */
import type { Position, Range } from "vscode-languageserver";
import { isRecord } from "./rpc/connection.ts";
import { invalidParams } from "./rpc/errors.ts";

export function checkedString(value: unknown, name: string): string {
  if (typeof value === "string") return value;
  throw invalidParams(`${name} must be a string`);
}

export function checkedList<T>(value: readonly T[] | undefined, name: string): readonly T[] {
  if (Array.isArray(value)) return value;
  throw invalidParams(`${name} must be a list`);
}

/** The `uri` of a document, an item or a folder. */
export const checkedUri = (holder: unknown): string =>
  checkedString(isRecord(holder) ? holder.uri : undefined, "uri");

/** Numbers out of range pass: they are clamped to the text. */
export function checkedPosition(value: unknown): Position {
  const { line, character } = isRecord(value) ? value : {};
  if (typeof line === "number" && typeof character === "number") return { line, character };
  throw invalidParams("a position needs a line and a character");
}

export function checkedRange(value: unknown): Range {
  const { start, end } = isRecord(value) ? value : {};
  return { start: checkedPosition(start), end: checkedPosition(end) };
}
