/** A text, and what its scanners share. Skipped bodies keep it, to be parsed later. */
export interface Source {
  readonly text: string;
  /** The offset of the triple quote that lacks its partner, -1 for none, undefined until it matters. */
  runawayQuote: number | undefined;
  /** By the offset of a bracket that does not close in good order, where that shows. Undefined while there is none. */
  hopelessBrackets: Map<number, number> | undefined;
}

export function newSource(text: string): Source {
  return { text, runawayQuote: undefined, hopelessBrackets: undefined };
}

/** Where code starts. Some editors leave the byte-order mark in the text that they send. */
export function firstOffset(text: string): number {
  return text.startsWith("\ufeff") ? 1 : 0;
}
