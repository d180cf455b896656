import type { Diagnostic } from "@pylair/ide";
import { wordAt } from "@pylair/inference";

/** Texts are compared a block at a time, which is far quicker than by characters. */
const BLOCK = 1024;
const WITHIN_WORD = /^[\p{XID_Continue}.]*$/u;

/** Where the last edit left off. The protocol does not say where the cursor is, and this is the next best thing. */
export interface Caret {
  readonly offset: number;
  /** Whether the edit only added text. */
  readonly isInsertion: boolean;
  /** Whether it was a key or two, or stayed within one word. */
  readonly isSmall: boolean;
  /** Whether it is small, and went on where the edit before it left off. */
  readonly isContinued: boolean;
}

export function caretAfter(before: string, after: string, previous: Caret | undefined): Caret | undefined {
  if (before === after) return previous;
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  for (const size of [BLOCK, 1]) {
    while (head + size <= shorter && before.slice(head, head + size) === after.slice(head, head + size))
      head += size;
  }
  const lastOf = (text: string, size: number): string =>
    text.slice(text.length - tail - size, text.length - tail);
  for (const size of [BLOCK, 1]) {
    while (head + tail + size <= shorter && lastOf(before, size) === lastOf(after, size)) tail += size;
  }
  const [removed, added] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
  const isSmall = removed.length + added.length <= 2 || WITHIN_WORD.test(removed + added);
  return {
    offset: after.length - tail,
    isInsertion: removed === "",
    isSmall,
    isContinued: isSmall && previous?.offset === before.length - tail,
  };
}

/** Whether a finding is about the word that is being typed, or the call that is being filled in. */
export function isBeingTyped(finding: Diagnostic, text: string, caret: Caret | undefined): boolean {
  const { code, start, end, mayBeUnfinished } = finding;
  if (!caret || code === "syntax-error" || code === "docstring-parameter") return false;
  const { offset, isInsertion, isSmall, isContinued } = caret;
  const word = wordAt(text, offset);
  // One change in the middle of a word is complete as it is, and so is pasted text that no name begins with.
  const isAtWord = isContinued || (offset === word.end && (isSmall || mayBeUnfinished));
  if (isAtWord && word.start < word.end && start < word.end && word.start < end) return true;
  if (code !== "wrong-arguments" || text[end - 1] !== ")") return false;
  // An editor that closes brackets itself adds both at once, and leaves the cursor between them.
  if (offset === end) return isInsertion && isSmall && text.startsWith("()", end - 2);
  return start < offset && offset < end && (isInsertion || isContinued);
}
