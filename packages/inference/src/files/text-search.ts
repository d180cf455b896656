import { type Call, type Node, pathAt, type Range } from "@pylair/parser";
import type { SourceFile } from "./source-file.ts";
import { isNameCharacter } from "./text.ts";

const OPENS_CALL = /\(/y;

/** For `offsetsOfWord`: the word may be the whole of an argument, or of a list's element. */
export const ENDS_ARGUMENT = /\s*[,)\]]/y;

/**
 * The offsets in `range` at which `word` stands whole, and the sticky pattern `following` matches after it.
 * Searching the text first means that only the function bodies with a hit are ever parsed.
 */
export function offsetsOfWord(whole: string, word: string, range?: Range, following?: RegExp): number[] {
  const text = range ? whole.slice(range.start, range.end) : whole;
  const offsets: number[] = [];
  for (let at = word === "" ? -1 : text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
    const end = at + word.length;
    if (isNameCharacter(text.charAt(at - 1)) || isNameCharacter(text.charAt(end))) continue;
    if (following) following.lastIndex = end;
    if (following?.test(text) ?? true) offsets.push((range?.start ?? 0) + at);
  }
  return offsets;
}

/** The nodes around the word that starts at `start`, innermost first. */
export function nodesAt(file: SourceFile, start: number): Node[] {
  const nodes = pathAt(file.tree, start + 1);
  // After a one-letter word, the next token touches that offset too.
  return ((nodes.at(-1)?.start ?? 0) > start ? pathAt(file.tree, start) : nodes).reverse();
}

/** The same for a name in code. Empty in a comment or a string. */
export function nodesAtName(file: SourceFile, start: number): Node[] {
  const nodes = nodesAt(file, start);
  const [leaf] = nodes;
  return (leaf?.kind === "Name" || leaf?.kind === "Identifier") && leaf.start === start ? nodes : [];
}

/** The calls written `….name(` in `range`. */
export function* findMethodCalls(file: SourceFile, name: string, range?: Range): Generator<Call> {
  for (const offset of offsetsOfWord(file.text, name, range, OPENS_CALL)) {
    const [, , site] = nodesAtName(file, offset);
    if (site?.kind === "Call") yield site;
  }
}
