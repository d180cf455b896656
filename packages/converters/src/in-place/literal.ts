/**
 * A docstring as it is spelled in a file: its prefix, quotes, escapes, margin and line ends. It gives the
 * text to convert, and spells the result in the same way.
 *
 * Escapes are not resolved and written again, which would change their spelling. Each travels through the
 * conversion as one character from a private range, as does the space at the end of a doctest's output.
 */

const OPENING = /^([a-zA-Z]*)("""|'''|"|')/;
const ESCAPE = /\\(?:N\{[^}\n]*\}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[0-7]{1,3}|[\s\S])/g;
const VALID_ESCAPE = /^\\[\n'"abfnrtv0-7xNuU]/;
const FIRST_STAND_IN = 0xf0000;
const STAND_IN = /[\u{f0000}-\u{ffffd}]/gu;
/** From a prompt to the end of its paragraph. */
const DOCTEST = /^[ \t]*>>>.*(?:\n[ \t]*\S.*)*/gm;

export class DocstringLiteral {
  /** With `\n` line ends, and otherwise as Python would give it but for the stand-ins. */
  readonly text: string;
  /** The white space before each line but the first. */
  readonly margin: string;
  readonly isTripleQuoted: boolean;
  readonly indentsWithTabs: boolean;
  readonly #opening: string;
  readonly #quotes: string;
  readonly #lineEnd: string;
  /** How this docstring writes a backslash. */
  readonly #backslash: string;
  readonly #standIns: string[] = [];
  /** What stands before the first word and after the last. */
  readonly #lead: string;
  readonly #trail: string;

  /** `written` is one string token, in a statement that is indented by `indentation`. */
  constructor(written: string, indentation: string, fileLineEnd: string) {
    const [opening = "", prefix = "", quotes = ""] = OPENING.exec(written) ?? [];
    this.#opening = opening;
    this.#quotes = quotes;
    this.isTripleQuoted = quotes.length === 3;
    this.#lineEnd = /\r\n?|\n/.exec(written)?.[0] ?? fileLineEnd;
    const isRaw = /r/i.test(prefix);
    const body = written.slice(opening.length, -quotes.length).replace(/\r\n?/g, "\n");
    // Python keeps a backslash that begins no escape, and some files rely on that.
    const escapes: readonly string[] = isRaw ? [] : (body.match(ESCAPE) ?? []);
    const hasBare = !escapes.includes("\\\\") && escapes.some((found) => !VALID_ESCAPE.test(found));
    this.#backslash = isRaw || hasBare ? "\\" : "\\\\";

    this.#lead = (isRaw ? /^\s*/ : /^(?:\\\n)?\s*/).exec(body)?.[0] ?? "";
    // The spaces that end the last line of text belong to it, since it may be a doctest's.
    const rest = body.slice(this.#lead.length);
    const words = rest.trimEnd();
    const inner = words + (/^[ \t]+(?=\n)/.exec(rest.slice(words.length))?.[0] ?? "");
    this.#trail = body.slice(this.#lead.length + inner.length);
    const read = (found: string): string => {
      if (found === this.#backslash) return "\\";
      return hasBare && !VALID_ESCAPE.test(found) ? found : this.#standIn(found);
    };
    const guarded = inner.replace(STAND_IN, (found) => this.#standIn(found));
    const text = (isRaw ? guarded : guarded.replace(ESCAPE, read)).replace(DOCTEST, (doctest) =>
      doctest.replace(/(?<=\S)[ \t]+$/gm, (spaces) => this.#standIn(spaces)),
    );
    const lead = this.#lead.replace("\\", "");
    this.text = lead + text + this.#trail;

    const margins = [...(lead + text).matchAll(/\n([ \t]*)(?=\S)/g)].map(([, spaces = ""]) => spaces);
    const least = margins.reduce(
      (shortest, spaces) => (spaces.length < shortest.length ? spaces : shortest),
      margins[0] ?? indentation,
    );
    // Below `"""Args:` every line may be indented.
    const opensBlock = !lead.includes("\n") && /^.*:\n|^[:@]/.test(text) && least.startsWith(indentation);
    this.margin = opensBlock ? indentation : least;
    this.indentsWithTabs = this.margin.includes("\t") || margins.some((spaces) => spaces.includes("\t"));
  }

  #standIn(written: string): string {
    if (!this.#standIns.includes(written)) this.#standIns.push(written);
    return String.fromCodePoint(FIRST_STAND_IN + this.#standIns.indexOf(written));
  }

  /** Ways to spell `text`, which has no margin: with the quotes where they were, and then on lines of their own. */
  spellings(text: string, opensWithSection: boolean): string[] {
    const tabbed = this.indentsWithTabs
      ? text.replace(/^(?: {8})+/gm, (spaces) => "\t".repeat(spaces.length / 8))
      : text;
    const body = tabbed
      .replace(/\n(?=[^\n])/g, `\n${this.margin}`)
      .replaceAll("\\", this.#backslash)
      .replace(STAND_IN, (found) => this.#standIns[(found.codePointAt(0) ?? 0) - FIRST_STAND_IN] ?? found);
    const ownLine = `\n${this.margin}`;
    const lead = opensWithSection && !this.#lead.includes("\n") ? ownLine : this.#lead;
    const trails = this.#trail.includes("\n")
      ? [this.#trail]
      : this.text.includes("\n")
        ? [this.#trail, ownLine]
        : [ownLine];
    return trails.map((trail) =>
      (this.#opening + lead + body + trail + this.#quotes).replaceAll("\n", this.#lineEnd),
    );
  }
}
