import { lineEnd, lineStart, type SourceFile } from "@pylair/inference";
import { type Statement, type Token, tokenize } from "@pylair/parser";
import type { Range } from "./data.ts";
import { blocksOf, isElif, startOf } from "./syntax/nodes.ts";
import { nextLineStart } from "./syntax/text.ts";

/** `start` lies on the line that stays visible, and `end` on the last line that is hidden. */
export interface FoldingRange extends Range {
  readonly kind?: "comment" | "imports" | "region";
}

/** Blocks, brackets, strings, runs of imports and comments, and `# region` marks. At most one starts on a line. */
export function foldingRanges(file: SourceFile): FoldingRange[] {
  const { text } = file;
  const tokens = tokenize(text);
  const all = [...statementFolds(file, tokens), ...bracketFolds(text, tokens), ...commentFolds(text, tokens)];
  const folds: FoldingRange[] = [];
  let [endOfLine, isTaken] = [-1, false];
  for (const fold of all.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (fold.start > endOfLine) [endOfLine, isTaken] = [lineEnd(text, fold.start), false];
    if (fold.end <= endOfLine || isTaken) continue;
    folds.push(fold);
    isTaken = true;
  }
  return folds;
}

/** For the start of each logical line, the start of the one before it. */
function previousLines(tokens: readonly Token[]): Map<number, number> {
  const found = new Map<number, number>();
  let [previous, isAtStart] = [0, true];
  for (const { kind, start } of tokens) {
    if (kind === "newline") isAtStart = true;
    if (kind === "newline" || kind === "comment" || !isAtStart) continue;
    found.set(start, previous);
    [previous, isAtStart] = [start, false];
  }
  return found;
}

function statementFolds({ text, tree }: SourceFile, tokens: readonly Token[]): FoldingRange[] {
  const folds: FoldingRange[] = [];
  // The tree has no node for `else` or `finally`, so each block is folded from the logical line before it.
  const headers = previousLines(tokens);
  const visit = (block: readonly Statement[]): void => {
    const [first, last] = [block[0], block.at(-1)];
    if (!first || !last) return;
    const header = headers.get(startOf(text, first));
    if (header !== undefined && block !== tree.body && !isElif(text, first))
      folds.push({ start: header, end: last.end });
    for (const fold of importFolds(block)) folds.push(fold);
    for (const node of block) {
      if (node.kind === "Match") folds.push({ start: node.start, end: node.end });
      for (const inner of "decorators" in node ? [node.body] : blocksOf(node)) visit(inner);
    }
  };
  visit(tree.body);
  return folds;
}

function importFolds(block: readonly Statement[]): FoldingRange[] {
  const folds: FoldingRange[] = [];
  let first: Statement | undefined;
  for (const [index, node] of block.entries()) {
    if (!node.kind.startsWith("Import")) continue;
    first ??= node;
    if (block[index + 1]?.kind.startsWith("Import")) continue;
    folds.push({ start: first.start, end: node.end, kind: "imports" });
    first = undefined;
  }
  return folds;
}

function bracketFolds(text: string, tokens: readonly Token[]): FoldingRange[] {
  const folds: FoldingRange[] = [];
  const open: number[] = [];
  for (const [index, { kind, start, end }] of tokens.entries()) {
    if (kind === "string") folds.push({ start, end });
    if (kind !== "operator") continue;
    if ("([{".includes(text.charAt(start))) open.push(start);
    const opening = ")]}".includes(text.charAt(start)) ? open.pop() : undefined;
    // A closing bracket that starts its line stays visible, since more may follow it.
    if (opening !== undefined) folds.push({ start: opening, end: tokens[index - 1]?.end ?? end });
  }
  return folds;
}

function commentFolds(text: string, tokens: readonly Token[]): FoldingRange[] {
  const folds: FoldingRange[] = [];
  const regions: number[] = [];
  let run: { start: number; end: number; kind: "comment" } | undefined;
  for (const { kind, start, end } of tokens) {
    if (kind !== "comment" || text.slice(lineStart(text, start), start).trim() !== "") continue;
    const mark = /^#\s*(region|endregion)\b/.exec(text.slice(start, end))?.[1];
    if (mark === "region") regions.push(start);
    const region = mark === "endregion" ? regions.pop() : undefined;
    if (region !== undefined) folds.push({ start: region, end, kind: "region" });
    if (mark) continue;
    if (run && nextLineStart(text, run.end) === lineStart(text, start)) {
      run.end = end;
    } else {
      run = { start, end, kind: "comment" };
      folds.push(run);
    }
  }
  return folds;
}
