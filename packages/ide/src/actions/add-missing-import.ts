import { type SourceFile, wordAt } from "@pylair/inference";
import type { TextEdit } from "../data.ts";
import { addImportEdit } from "../imports/add-import.ts";
import type { ImportCandidate } from "../imports/candidates.ts";
import { fittingImports, isMissingAt } from "../imports/fit.ts";
import { newlineOf } from "../syntax/text.ts";
import type { CodeAction, Request } from "./action.ts";

const CANDIDATES_PER_NAME = 5;
/** Some editors ask about the whole line. Of a longer selection only the start is looked at. */
const LONGEST_RANGE = 200;

export function addMissingImports({ analysis, file, range, options }: Request): Omit<CodeAction, "kind">[] {
  const { imports } = options;
  if (!imports) return [];
  const start = wordAt(file.text, range.start).start;
  const end = wordAt(file.text, Math.min(range.end, range.start + LONGEST_RANGE)).end;
  const missing = new Map<string, number>();
  for (const { 0: name, index } of file.text
    .slice(start, end)
    .matchAll(/(?<![.\p{ID_Continue}])\p{ID_Continue}+/gu)) {
    if (!missing.has(name) && !name.startsWith("__") && isMissingAt(analysis, file, start + index))
      missing.set(name, start + index);
  }
  return [...missing].flatMap(([name, offset]) =>
    fittingImports(analysis, file, { name, offset }, imports.importCandidates(analysis, file, name))
      .slice(0, CANDIDATES_PER_NAME)
      .map((together, index) => ({
        title: `Add ${together.map(({ statement }) => `\`${statement}\``).join(" and ")}`,
        edits: editsFor(file, together, offset),
        isPreferred: index === 0,
      })),
  );
}

/** The imports are of one package, so they stand together. */
function editsFor(file: SourceFile, together: readonly ImportCandidate[], offset: number): TextEdit[] {
  const statement = together.map((candidate) => candidate.statement).join(newlineOf(file.text));
  return together.slice(0, 1).map((first) => addImportEdit(file, { ...first, statement }, offset));
}
