import type { Position } from "./line-map.ts";

/** As in LSP: from 0, in UTF-16 units, with an exclusive end. */
export interface TextRange {
  readonly start: Position;
  readonly end: Position;
}

/** As in LSP. Each of a list of edits refers to the text before any of them. */
export interface TextEdit {
  readonly range: TextRange;
  readonly newText: string;
}
