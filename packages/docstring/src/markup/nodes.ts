/** The tree of a description's markup. reST, Markdown and Epytext all give these nodes. */

/** A role such as ``:class:`~a.B` ``, a name in single backticks, or Epytext's `L{a.B}`. */
export interface CrossReference {
  kind: "reference";
  /** As written, such as `py:class`. It is `autoref` for mkdocstrings' `[text][target]`, and else empty. */
  role: string;
  /** Without `~` and a final `()`. */
  target: string;
  /** What to show. */
  text: string;
  /** Whether `text` is code and not a title in words. */
  isCode: boolean;
}

export type Inline =
  | { kind: "text" | "code" | "math"; text: string }
  | { kind: "emphasis" | "strong"; children: Inline[] }
  /** The address is as written, so a writer must check its scheme. An image is a link to its file. */
  | { kind: "link"; url: string; children: Inline[]; isImage?: true }
  | { kind: "break" }
  | CrossReference;

export interface Definition {
  term: Inline[];
  body: Block[];
}

export type Block =
  | { kind: "paragraph" | "heading"; content: Inline[] }
  /** `language` is `pycon` for a doctest, `math` for a formula, and empty where it is unknown. */
  | { kind: "code"; language: string; text: string }
  /** A numbered list has a `start`. */
  | { kind: "list"; start?: number; items: Block[][] }
  | { kind: "definitions"; items: Definition[] }
  | { kind: "quote"; body: Block[] }
  /** An admonition, a version note, a field or an unknown directive. */
  | { kind: "labelled"; label: string; body: Block[] }
  | { kind: "table"; header?: Inline[][]; rows: Inline[][][] };

/** The link targets and substitutions that a docstring defines, by normalised name. */
export interface Definitions {
  readonly links: ReadonlyMap<string, string>;
  readonly substitutions: ReadonlyMap<string, string>;
  /** The defining lines whose content shows where it is used, so that they need not show themselves. */
  readonly usedLines: ReadonlySet<string>;
}
