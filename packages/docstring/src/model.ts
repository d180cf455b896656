/**
 * The style-neutral model. It is plain data: it survives JSON, and a caller may change it before
 * converting it. Each fact stands in one place, and ranges give the order of the parts.
 *
 * Descriptions keep their markup as written, less indentation; `parseMarkup` reads it.
 */

/** Offsets in UTF-16 code units into the text as it was passed in; `end` is exclusive. */
export interface Range {
  start: number;
  end: number;
}

export type DocstringStyle = "google" | "numpy" | "sphinx" | "epytext" | "markdown" | "plain";

/** Where a part stood and how it was written. Parts that a caller adds have neither. */
export interface Origin {
  range?: Range;
  style?: DocstringStyle;
}

/** One item of a list section, such as a return value or an exception. */
export interface Entry extends Origin {
  name?: string;
  /** As written, roles and `L{…}` included, less `optional` and the default. */
  type?: string;
  optional?: boolean;
  /** From the type (`int, default 3`) or from the description (`Defaults to 3.`). */
  default?: string;
  /** The whole of `int, optional` as written. Writers use it while it agrees with the three fields above. */
  typeSpec?: string;
  description: string;
  /** Each place that names the entry (`:param x:` and `:type x:`), without stars or quotes. */
  nameRanges?: Range[];
  typeRange?: Range;
}

/** `x, y : float` gives one entry for each name, and they share one `range`. */
export interface NamedEntry extends Entry {
  /** With its stars, as in `*args`. */
  name: string;
}

export interface TextSection extends Origin {
  /** As written. Text that follows a section without a heading of its own has none. */
  title?: string;
  text: string;
}

export type AdmonitionKind =
  "attention" | "caution" | "danger" | "error" | "hint" | "important" | "note" | "tip" | "todo" | "warning";

export interface Admonition extends TextSection {
  kind: AdmonitionKind;
}

export interface Deprecation extends TextSection {
  version?: string;
}

/** Text that belongs to no standard section. */
export interface OtherSection extends TextSection {
  /** Set for text that stands among the entries of a list but is no entry. */
  within?: EntryListName;
  /** The entries of a custom section in `params_style` or `returns_style`. */
  entries?: Entry[];
}

/** `:meta private:` has the name `private` and an empty value. */
export interface MetaField extends Origin {
  name: string;
  value: string;
}

export interface ParseWarning {
  message: string;
  range: Range;
}

export interface Docstring {
  /** The style of most of its sections and fields. */
  style: DocstringStyle;
  /** The first paragraph. */
  summary: string;
  summaryRange?: Range;
  /** The text between the summary and the first section. */
  description: string;
  descriptionRange?: Range;
  /** The type of the attribute or property that the docstring describes. */
  type?: string;

  parameters: NamedEntry[];
  keywordParameters: NamedEntry[];
  otherParameters: NamedEntry[];
  attributes: NamedEntry[];
  receives: NamedEntry[];
  /** The name is as written, so it may end in a parameter list. */
  methods: NamedEntry[];
  returns: Entry[];
  yields: Entry[];
  /** The exception is the entry's `type`. */
  raises: Entry[];
  warns: Entry[];
  /** Free text is an entry without a name. */
  seeAlso: Entry[];

  examples: TextSection[];
  notes: TextSection[];
  references: TextSection[];
  admonitions: Admonition[];
  deprecation?: Deprecation;
  otherSections: OtherSection[];
  meta: MetaField[];

  /** Malformed parts. Their text is kept in the model all the same. */
  warnings: ParseWarning[];
  /** The text that the ranges refer to. */
  source: string;
}

export type NamedListName =
  "parameters" | "keywordParameters" | "otherParameters" | "attributes" | "receives" | "methods";

export type EntryListName = NamedListName | "returns" | "yields" | "raises" | "warns" | "seeAlso";

/** A title, or a title and either `params_style`, `returns_style` or the section that it is an alias of. */
export type CustomSection = string | readonly [title: string, meaning: string];

export interface ParseOptions {
  /** Read Google sections. The default is true. */
  google?: boolean;
  /** Read NumPy sections. The default is true. */
  numpy?: boolean;
  customSections?: readonly CustomSection[];
  /** The docstring describes an attribute or property, so it may begin with `type: `. */
  attribute?: boolean;
  /**
   * Read as Sphinx's napoleon does: only its Google and NumPy sections, with no allowance for mistakes.
   * Fields and directives stay text.
   */
  strict?: boolean;
}
