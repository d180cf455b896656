import { type Call, type Node, pathAt, type Range } from "@pylair/parser";
import type { SourceFile } from "./source-file.ts";

const WORD_CHARACTER = /[\w\u0080-\uffff]/;

const OPENS_CALL = /\(/y;

/** For `findWord`: the word may be the whole of an argument. */
export const ENDS_ARGUMENT = /\s*[,)]/y;

/**
 * The offsets in `range` at which `word` stands whole and the sticky pattern `following` matches after it.
 * Searching the text first means that only the function bodies with a hit are ever parsed.
 */
export function* findWord(
  file: SourceFile,
  word: string,
  following: RegExp,
  range?: Range,
): Generator<number> {
  const start = range?.start ?? 0;
  const text = range ? file.textOf(range) : file.text;
  if (word === "") return;
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
    const end = at + word.length;
    if (WORD_CHARACTER.test(text.charAt(at - 1)) || WORD_CHARACTER.test(text.charAt(end))) continue;
    following.lastIndex = end;
    if (following.test(text)) yield start + at;
  }
}

/** The nodes around the word that ends at `end`, innermost first. Empty in a comment or a string. */
export function nodesAtWord(file: SourceFile, end: number): Node[] {
  const nodes = pathAt(file.tree, end - 1).toReversed();
  const [leaf] = nodes;
  return (leaf?.kind === "Name" || leaf?.kind === "Identifier") && leaf.end === end ? nodes : [];
}

/** The calls written `….name(` in `range`. */
export function* findMethodCalls(file: SourceFile, name: string, range?: Range): Generator<Call> {
  for (const offset of findWord(file, name, OPENS_CALL, range)) {
    const [, , site] = nodesAtWord(file, offset + name.length);
    if (site?.kind === "Call") yield site;
  }
}

export function startOfLine(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && text[start - 1] !== "\n" && text[start - 1] !== "\r") start--;
  return start;
}
