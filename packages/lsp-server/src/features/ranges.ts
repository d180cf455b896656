import * as ide from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { listOf } from "../client.ts";
import { checkedList } from "../params.ts";
import { inDocument } from "./target.ts";

/** Folds are of whole lines, which every client can take. */
export const foldingRanges = inDocument<lsp.FoldingRangeParams>(({ session, document, file }) => {
  const { rangeLimit, foldingRangeKind } = session.client.text.foldingRange ?? {};
  const isKnown = (kind: string): boolean =>
    !foldingRangeKind?.valueSet || listOf(foldingRangeKind.valueSet).includes(kind);
  const folds = ide
    .foldingRanges(file)
    .filter(({ start }) => document.holds(start))
    .map(
      ({ start, end, kind }): lsp.FoldingRange => ({
        startLine: document.positionAt(start).line,
        endLine: document.positionAt(end).line,
        kind: kind && isKnown(kind) ? kind : undefined,
      }),
    )
    .filter(({ startLine, endLine }) => endLine > startLine);
  if (!rangeLimit || folds.length <= rangeLimit) return folds;
  const longestFirst = folds.toSorted((a, b) => b.endLine - b.startLine - (a.endLine - a.startLine));
  const kept = new Set(longestFirst.slice(0, rangeLimit));
  return folds.filter((fold) => kept.has(fold));
});

export const selectionRanges = inDocument<lsp.SelectionRangeParams>(({ document, file }, { positions }) =>
  checkedList(positions, "positions").map((position): lsp.SelectionRange => {
    const offset = document.offsetAt(position);
    const inside = ide
      .selectionRanges(file, offset)
      .filter(({ start, end }) => document.holds(start) && document.holds(end));
    const nested = inside.reduceRight<lsp.SelectionRange | undefined>(
      (parent, range) => ({ range: document.rangeOf(range), parent }),
      undefined,
    );
    return nested ?? { range: document.rangeOf({ start: offset, end: offset }) };
  }),
);
