import type { TextEdit, TextRange } from "@pylair/parser";

export type { TextEdit, TextRange };

export type LinterName = "flake8" | "pylint" | "ruff" | "mypy" | "pyright" | "ty";
export type Severity = "error" | "warning" | "information" | "hint";
export type FindingTag = "unnecessary" | "deprecated";

export interface Fix {
  readonly title: string;
  readonly edits: readonly TextEdit[];
  /** Whether it keeps what the code does, and its comments. Absent if the tool does not say. */
  readonly isSafe?: boolean;
}

export interface Finding {
  readonly path: string;
  readonly source: LinterName;
  readonly code: string;
  /** The rule's name, such as `unused-import`, where the tool gives one. */
  readonly symbol?: string;
  readonly severity: Severity;
  readonly message: string;
  readonly range: TextRange;
  /** The line that the tool named, from 0. For a name deep in a long import it is above the range. */
  readonly reportedLine: number;
  /** The rule's documentation. */
  readonly url?: string;
  readonly tags?: readonly FindingTag[];
  /** For the text that was linted, and no later one. */
  readonly fix?: Fix;
  /** In a notebook, the index of the cell that the range counts in. */
  readonly cell?: number;
}

/** The text that was linted, or a way to get each file's. Without it a range is what the tool gave. */
export type SourceText = string | ((path: string) => string | undefined);

export function byPosition(a: { range: TextRange }, b: { range: TextRange }): number {
  return a.range.start.line - b.range.start.line || a.range.start.character - b.range.start.character;
}
