import { type Line, marginOf, partOf } from "../lines.ts";
import type { Block, Inline } from "./nodes.ts";

/** What the reader of one kind of block needs from the others. */
export interface Context {
  blocks(lines: readonly Line[]): Block[];
  inline(text: string): Inline[];
  /** Whether a line defines a link or substitution that shows where it is used. */
  isUsedDefinition(text: string): boolean;
}

/** The blocks that were read, and the index of the first line after them. */
export interface Read {
  blocks: Block[];
  end: number;
}

/** Tries to read a block that begins with `head`, which is `lines[at]`. */
export type BlockReader = (
  head: Line,
  lines: readonly Line[],
  at: number,
  context: Context,
) => Read | undefined;

/** The lines of an item whose text begins after a marker, with the first lined up with the rest. */
export function afterMarker(head: Line, markerLength: number, body: readonly Line[]): Line[] {
  const first = partOf(head, markerLength);
  if (!first.text) return [...body];
  const margin = body.some((line) => line.text) ? marginOf(body) : first.indent;
  const opensBlock = first.text.endsWith(":") || /^(?:\.\. |[-*+] |>>>)/.test(first.text) || !body[0]?.text;
  return [{ ...first, indent: opensBlock ? Math.min(first.indent, margin) : margin }, ...body];
}
