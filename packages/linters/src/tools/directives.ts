/** A comment that lists what a linter should keep quiet about on its line. */
export interface Directive {
  /** Matches one up to its last name. */
  readonly existing: RegExp;
  readonly write: (name: string) => string;
  /** Whether it counts only at the start of the line's comment. */
  readonly mustLead?: boolean;
  /** Whether a rule goes by its name in it, and not by its code. */
  readonly takesSymbol?: boolean;
  /** For a linter that looks only at the very line of a finding: the comment that covers the line below. */
  readonly writeAbove?: (name: string) => string;
}

export const NOQA: Directive = {
  existing: /#\s*noqa:\s?[A-Z]+\d+(?:[,\s]+[A-Z]+\d+)*/i,
  write: (name) => `# noqa: ${name}`,
};

/** As in `# type: ignore[name]`. */
export const ignoreComment = (prefix: string): Directive => ({
  existing: new RegExp(String.raw`#\s*${prefix}:\s*ignore\[[^\]]+`),
  write: (name) => `# ${prefix}: ignore[${name}]`,
});
