import type { Analysis, SourceFile } from "@pylair/inference";
import type { Range } from "../data.ts";
import { refusalOf } from "../refusal.ts";
import type { CodeAction, CodeActionKind, CodeActionOptions, Request } from "./action.ts";
import { addMissingImports } from "./add-missing-import.ts";
import { convertDocstring } from "./convert-docstring.ts";
import { docstringSkeleton } from "./docstring-skeleton.ts";
import { extractFunction } from "./extract-function.ts";
import { extractVariable } from "./extract-variable.ts";
import { inlineVariable } from "./inline-variable.ts";
import { organizeImports } from "./organize-imports.ts";

type Provider = (request: Request) => Omit<CodeAction, "kind">[];

/** A provider gives nothing where it does not apply, and calls `refuse` where it would be unsafe. */
const PROVIDERS: readonly (readonly [CodeActionKind, title: string, Provider])[] = [
  ["quickfix", "Add import", addMissingImports],
  ["refactor.extract", "Extract variable", extractVariable],
  ["refactor.extract", "Extract function", extractFunction],
  ["refactor.inline", "Inline variable", inlineVariable],
  ["refactor.rewrite", "Add a docstring", docstringSkeleton],
  ["refactor.rewrite", "Convert the docstring", convertDocstring],
  ["source.organizeImports", "Organize imports", organizeImports],
];

/** What can be done at a cursor or a selection. An action that might change what the program does is withheld. */
export function codeActions(
  analysis: Analysis,
  file: SourceFile,
  { start, end }: Range,
  options: CodeActionOptions = {},
): CodeAction[] {
  if (file.isLibrary) return [];
  const clamp = (offset: number): number => Math.max(0, Math.min(offset, file.text.length));
  const range = { start: clamp(Math.min(start, end)), end: clamp(Math.max(start, end)) };
  const { only } = options;
  const isWanted = (kind: string): boolean =>
    !only?.length || only.some((wanted) => wanted === "" || `${kind}.`.startsWith(`${wanted}.`));
  return PROVIDERS.filter(([kind]) => isWanted(kind)).flatMap(([kind, title, provide]): CodeAction[] => {
    try {
      return provide({ analysis, file, range, options }).map((action) => ({ ...action, kind }));
    } catch (error) {
      const { refused } = refusalOf(error);
      // At a bare cursor, most expressions are not ones that the user thinks of extracting.
      const isMeant = kind !== "refactor.extract" || start !== end || Boolean(only?.length);
      return options.withDisabled && isMeant ? [{ title, kind, edits: [], disabled: refused }] : [];
    }
  });
}
