import type { Analysis, SourceFile } from "@pylair/inference";
import type { Range, TextEdit } from "../data.ts";
import type { SymbolIndex } from "../symbols/symbol-index.ts";

export const CODE_ACTION_KINDS = [
  "quickfix",
  "refactor.extract",
  "refactor.inline",
  "refactor.rewrite",
  "source.organizeImports",
] as const;

export type CodeActionKind = (typeof CODE_ACTION_KINDS)[number];

export type DocstringStyle = "google" | "numpy" | "sphinx";

export interface CodeAction {
  readonly title: string;
  readonly kind: CodeActionKind;
  /** In order, and all in the one file. */
  readonly edits: readonly TextEdit[];
  readonly isPreferred?: boolean;
  /** Why it cannot be done here, as a sentence for the user. It then has no edits. */
  readonly disabled?: string;
}

export interface CodeActionOptions {
  /** Kinds, or their beginnings such as `refactor`. By default all are offered. */
  readonly only?: readonly string[] | undefined;
  /** Whether to also give the actions that suit the place and are withheld, each with its reason. */
  readonly withDisabled?: boolean | undefined;
  /** Where missing imports are looked for. Without it none is offered. */
  readonly imports?: SymbolIndex | undefined;
  readonly variableName?: string | undefined;
  readonly functionName?: string | undefined;
  /** By default, the one that the nearest docstrings use. */
  readonly docstringStyle?: DocstringStyle | undefined;
  /** Where a rewritten import is wrapped. The default is 88. */
  readonly lineLength?: number | undefined;
}

/** What each action is worked out from. */
export interface Request {
  readonly analysis: Analysis;
  readonly file: SourceFile;
  readonly range: Range;
  readonly options: CodeActionOptions;
}
