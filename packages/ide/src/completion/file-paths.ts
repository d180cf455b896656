import { insideQuotes } from "@pylair/inference";
import type { InterpolatedString, StringLiteral } from "@pylair/parser";
import type { Candidate, Cursor, Offer } from "./item.ts";

/** In a string that is a path, the entries of the folder that it names so far. */
export function filePathOffer(
  { analysis, file, offset }: Cursor,
  literal: StringLiteral | InterpolatedString,
): Offer {
  const inside = insideQuotes(file.text, literal);
  const written = file.text.slice(inside.start, offset);
  const folder = written.slice(0, written.lastIndexOf("/") + 1);
  const start = inside.start + folder.length;
  const wantsHidden = written.startsWith(".", folder.length);
  // A name that would need an escape is left out, since the string may be a raw one.
  const isOffered = (name: string): boolean =>
    !/["'\\\r\n]|^__pycache__$/.test(name) &&
    (literal.kind === "String" || !/[{}]/.test(name)) &&
    (wantsHidden || !name.startsWith("."));
  const candidates = [...(/[\r\n]/.test(written) ? [] : analysis.entriesInString(file, literal, start))]
    .filter(([name]) => isOffered(name))
    .map(([name, kind]): Candidate => ({ label: kind === "folder" ? `${name}/` : name, kind, rank: 0 }));
  return { start, candidates, isIncomplete: candidates.length > 0 };
}
