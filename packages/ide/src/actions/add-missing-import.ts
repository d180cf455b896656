import { wordAt } from "@pylair/inference";
import { addImportEdit } from "../imports/add-import.ts";
import { fittingUse } from "../imports/fit.ts";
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
    const reference = missing.has(name) ? undefined : analysis.referenceAt(file, start + index);
    if (reference?.role === "name" && reference.definitions.length === 0 && !name.startsWith("__"))
      missing.set(name, start + index);
  }
  return [...missing].flatMap(([name, offset]) =>
    fittingUse(analysis, file, offset, imports.importCandidates(analysis, file, name))
      .slice(0, CANDIDATES_PER_NAME)
      .map((candidate, index) => ({
        title: `Add \`${candidate.statement}\``,
        edits: [addImportEdit(file, candidate, offset)],
        isPreferred: index === 0,
      })),
  );
}
