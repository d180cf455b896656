import type { Analysis, Definition, SourceFile, Type } from "@pylair/inference";
import type { Node } from "@pylair/parser";
import type { Range, SymbolKind, TextEdit } from "../data.ts";
import type { SymbolIndex } from "../symbols/symbol-index.ts";

export type CompletionKind = SymbolKind | "keyword" | "argument" | "key" | "value" | "file" | "folder";

export interface CompletionItem {
  readonly label: string;
  readonly kind: CompletionKind;
  /** What to insert, where that is not the label. */
  readonly insertText?: string;
  /** What to insert instead where snippets are supported, in LSP's syntax. */
  readonly snippet?: string;
  /** A word or two to show beside the label: `guess`, or where an import is from. */
  readonly note?: string;
  /** For a name that is not imported yet, its module. Empty for a module itself. */
  readonly importFrom?: string;
  /** Further edits: that import, or the decorator of an override. */
  readonly edits?: readonly TextEdit[];
}

/** The range is what each item replaces. It ends at the cursor. */
export interface CompletionList extends Range {
  /** The likeliest first. */
  readonly items: readonly CompletionItem[];
  /** Whether typing on can bring up items that are not in this list. */
  readonly isIncomplete: boolean;
}

export interface CompletionOptions {
  /** Offer guesses where the receiver's type is unknown. On by default. */
  readonly guesses?: boolean;
  /** Give functions and overrides a snippet. Off by default. */
  readonly snippets?: boolean;
  readonly caseSensitive?: boolean;
  /** Leaves out the names that one of these matches. */
  readonly ignore?: readonly RegExp[];
  /** Turns auto-import on. */
  readonly imports?: SymbolIndex | undefined;
}

/** The place at which a completion is asked for. */
export interface Cursor {
  readonly analysis: Analysis;
  readonly file: SourceFile;
  readonly offset: number;
  /** The start of the word that is being typed. */
  readonly start: number;
  /** The nodes that hold the cursor, outermost first. */
  readonly path: readonly Node[];
  /** The line up to `start`. */
  readonly lead: string;
  readonly options: CompletionOptions;
}

export type Insertion = Pick<CompletionItem, "insertText" | "snippet" | "edits">;

/** Something that could be written at the cursor, before it is filtered and ranked. */
export interface Candidate {
  readonly label: string;
  /** Taken from the first definition if absent. */
  readonly kind?: CompletionKind;
  /** Among candidates that fit the typed text equally well, lower comes first. */
  readonly rank: number;
  readonly definitions?: readonly Definition[];
  /** Gives the definitions, where only the item that is resolved is worth the search. */
  readonly find?: () => readonly Definition[];
  readonly isGuess?: boolean;
  /** Worked out only for the candidates that are offered. */
  readonly insertion?: () => Insertion;
}

/** What suits one place in the code. */
export interface Offer {
  readonly candidates: readonly Candidate[];
  /** Where the text that is replaced begins, if that is not the start of the word. */
  readonly start?: number;
  /** The type before the dot. */
  readonly receiver?: Type;
  /** Whether a function that is written here is likely to be called. */
  readonly isCallPlace?: boolean;
  /** Whether a name that is not imported yet could stand here. */
  readonly takesImports?: boolean;
  /** Whether typing on can bring up other candidates. */
  readonly isIncomplete?: boolean | undefined;
}

export const NOTHING: Offer = { candidates: [] };
