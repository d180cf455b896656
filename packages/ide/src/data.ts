/** The plain data that the features share. Offsets count UTF-16 code units, and `end` is exclusive. */

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Location extends Range {
  readonly path: string;
}

/** Puts `text` in place of a range. */
export interface TextEdit extends Range {
  readonly text: string;
}

export type Markup = "markdown" | "plaintext";

export type SymbolKind =
  | "module"
  | "class"
  | "enum"
  | "enum-member"
  | "function"
  | "method"
  | "constructor"
  | "property"
  | "field"
  | "variable"
  | "constant"
  | "type-parameter";

export type { Progress } from "@pylair/inference";
