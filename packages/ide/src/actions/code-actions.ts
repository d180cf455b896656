import type { Analysis, SourceFile } from "@pylair/inference";
import type { Range } from "../data.ts";
import type { CodeAction, CodeActionKind, CodeActionOptions, Request } from "./action.ts";
import { addMissingImports } from "./add-missing-import.ts";
import { convertDocstring } from "./convert-docstring.ts";
import { docstringSkeleton } from "./docstring-skeleton.ts";
import { extractFunction } from "./extract-function.ts";
import { extractVariable } from "./extract-variable.ts";
import { inlineVariable } from "./inline-variable.ts";
import { organizeImports } from "./organize-imports.ts";

type Provider = (request: Request) => Omit<CodeAction, "kind">[];

const PROVIDERS: readonly (readonly [CodeActionKind, Provider])[] = [
  ["quickfix", addMissingImports],
  ["refactor.extract", extractVariable],
  ["refactor.extract", extractFunction],
  ["refactor.inline", inlineVariable],
  ["refactor.rewrite", docstringSkeleton],
  ["refactor.rewrite", convertDocstring],
  ["source.organizeImports", organizeImports],
];

/** What can be done at a cursor or a selection. An action that might change what the program does is left out. */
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
    !only?.length || only.some((each) => each === "" || `${kind}.`.startsWith(`${each}.`));
  return PROVIDERS.filter(([kind]) => isWanted(kind)).flatMap(([kind, provide]) =>
    provide({ analysis, file, range, options }).map((action) => ({ ...action, kind })),
  );
}
