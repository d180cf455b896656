import { insideQuotes, lineEnd, lineStart, type SourceFile } from "@pylair/inference";
import type { Range } from "@pylair/parser";
import { pathAt } from "@pylair/parser";

const PROMPT = /^[ \t]*(?:>>>|\.\.\.)(?: |$)/;

/** A module with one docstring's examples after it, as `doctest` runs them. */
export interface Doctest {
  readonly file: SourceFile;
  /** What to add to an offset on the cursor's line to get the same place in `file`. */
  readonly shift: number;
}

/** The examples up to the cursor's line, if that is one of a docstring's. */
export function doctestAt(file: SourceFile, offset: number): Doctest | undefined {
  const { text } = file;
  const line = lineStart(text, offset);
  if (!/>>> |\.\.\. /.test(text.slice(line, offset))) return undefined;
  const [literal, statement] = pathAt(file.tree, offset).reverse();
  if (literal?.kind !== "String" || statement?.kind !== "Expr") return undefined;
  const inside = insideQuotes(text, literal);
  const start = Math.max(line, inside.start);
  const prompt = PROMPT.exec(text.slice(start, offset))?.[0];
  const earlier = text.slice(inside.start, start).split(/\r\n?|\n/);
  // `...` alone may be prose, or an example's output.
  if (prompt === undefined || offset > inside.end || !text.slice(inside.start, offset).includes(">>>"))
    return undefined;
  const before = [
    text,
    ...earlier.flatMap((code) => (PROMPT.test(code) ? code.replace(PROMPT, "") : [])),
    "",
  ].join("\n");
  const code = text.slice(start + prompt.length, Math.min(lineEnd(text, offset), inside.end));
  return { file: file.withText(before + code), shift: before.length - start - prompt.length };
}

/** Where a range on the cursor's line is in the real text. */
export function inDocstring({ start, end }: Range, { shift }: Doctest): Range {
  return { start: start - shift, end: end - shift };
}
