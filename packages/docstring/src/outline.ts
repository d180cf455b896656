/** Cuts a docstring's lines into sections, fields and the text between them. */
import { DIRECTIVE, directiveSection } from "./directives.ts";
import { startsField } from "./fields.ts";
import { endOfIndented, type Line, partOf, skipBlank } from "./lines.ts";
import { startsCommand } from "./markup/doxygen.ts";
import { endOfFence } from "./markup/fences.ts";
import type { ParseOptions } from "./model.ts";
import {
  endsInColon,
  isAdmonition,
  isGoogleHeading,
  listsEntries,
  listsNames,
  type SectionKind,
  type SectionNames,
  UNDERLINE,
} from "./section-names.ts";

export type Section = { form: "google" | "numpy" | "directive" | "rubric"; kind: SectionKind; title: string };
type Opening = Section | { form: "field" };

/** The lines from `from` up to `to`. `body` is what follows the heading or the field's first line. */
export interface Piece {
  opening: Opening;
  from: number;
  to: number;
  head: Line;
  body: Line[];
}

const GOOGLE_ENTRY = /^(?:[-*] )?[*\\]*\w+(?: ?(?:\(.*\))? ?:(?: |$)| +-- )/;
const NUMPY_ENTRY = /^[*\\]*(?:\w+(?:, \w+)* :|[a-z_]\w*:) /;
const ONE_LINE_RESULT = /^(Returns?|Yields?): +\S/;
const LONGEST_TITLE = 80;

export class Outliner {
  readonly #lines: readonly Line[];
  readonly #names: SectionNames;
  readonly #options: ParseOptions;
  #sawGoogle = false;
  #sawDeprecation = false;

  constructor(lines: readonly Line[], names: SectionNames, options: ParseOptions) {
    this.#lines = lines;
    this.#names = names;
    this.#options = options;
  }

  pieces(): Piece[] {
    const pieces: Piece[] = [];
    for (let at = 0, head = this.#lines[at]; head; head = this.#lines[at]) {
      const opening = this.#openingAt(at);
      const piece = opening && this.#read(opening, at, head);
      if (piece) pieces.push(piece);
      at = piece ? piece.to : this.#skipText(at, head);
    }
    return pieces;
  }

  /** Passes over one line of text, with the code or directive content that it opens. */
  #skipText(at: number, { text, indent }: Line): number {
    if (text.endsWith("::") || text.startsWith(".. ")) return endOfIndented(this.#lines, at + 1, indent);
    return endOfFence(this.#lines, at) ?? at + 1;
  }

  #openingAt(at: number): Opening | undefined {
    const line = this.#lines[at];
    if (!line?.text) return undefined;
    const { text, indent } = line;
    if (text[0] === ":" || text[0] === "@" || text[0] === "\\")
      return startsField(text) ? { form: "field" } : undefined;
    if (text[0] === ".") {
      const section = indent === 0 ? directiveSection(text, this.#names) : undefined;
      if (!section || (section.kind === "deprecation" && this.#sawDeprecation)) return undefined;
      return { form: section.isRubric ? "rubric" : "directive", kind: section.kind, title: section.title };
    }
    const title = this.#titleOf(text, at);
    const kind = title === undefined ? undefined : this.#names.get(title.toLowerCase());
    // An indented "Note:" belongs to whatever it is indented under.
    if (title === undefined || !kind || (indent > 0 && !listsEntries(kind))) return undefined;
    if (this.#isUnderlined(at))
      return this.#options.numpy === false ? undefined : { form: "numpy", kind, title };
    return this.#options.google !== false && this.#hasGoogleBody(at, line, kind)
      ? { form: "google", kind, title }
      : undefined;
  }

  #titleOf(text: string, at: number): string | undefined {
    if (text.length <= LONGEST_TITLE && endsInColon(text)) return text.slice(0, -1).trimEnd();
    if (text.length <= LONGEST_TITLE && this.#isUnderlined(at)) return text;
    return this.#sawGoogle ? ONE_LINE_RESULT.exec(text)?.[1] : undefined;
  }

  #isUnderlined(at: number): boolean {
    const next = this.#lines[at + 1]?.text ?? "";
    return UNDERLINE.test(next) && next !== "```" && next !== ">>>" && next !== "::";
  }

  #hasGoogleBody(at: number, head: Line, kind: SectionKind): boolean {
    if (!endsInColon(head.text)) return head.indent === 0;
    // A sentence that was wrapped may end in a line that says "arguments:".
    if (/^[a-z]/.test(head.text) && /\w$/.test(this.#lines[at - 1]?.text ?? "")) return false;
    const first = this.#lines[skipBlank(this.#lines, at + 1)];
    if (!first || first.indent < head.indent) return false;
    if (first.indent > head.indent) return true;
    // A body that is not indented counts only where it clearly is one.
    if (first !== this.#lines[at + 1] || isGoogleHeading(first.text, this.#names) || startsField(first.text))
      return false;
    if (kind === "returns" || kind === "yields") return /^[A-Z]/.test(head.text);
    return (listsNames(kind) || kind === "raises") && GOOGLE_ENTRY.test(first.text);
  }

  #read(opening: Opening, from: number, head: Line): Piece {
    const lines = this.#lines;
    let to: number;
    if (opening.form === "field") to = this.#endOfField(from, head);
    else if (opening.form === "directive") to = endOfIndented(lines, from + 1, head.indent);
    else if (opening.form === "google") to = this.#endOfGoogle(from, head);
    else to = this.#endOfFlush(from + (opening.form === "numpy" ? 2 : 1), head, opening);
    const body = lines.slice(from + (opening.form === "numpy" ? 2 : 1), to);
    if (opening.form === "google" && !endsInColon(head.text)) {
      body.unshift({ ...partOf(head, opening.title.length + 1), indent: 0 });
    }
    this.#sawGoogle ||= opening.form === "google";
    this.#sawDeprecation ||= opening.form !== "field" && opening.kind === "deprecation";
    return { opening, from, to, head, body };
  }

  /** Writers often leave a field's further lines unindented, so the rest of its paragraph counts too. */
  #endOfField(from: number, head: Line): number {
    const lines = this.#lines;
    let at = from + 1;
    for (let line = lines[at]; line?.text && line.indent >= head.indent; line = lines[++at]) {
      if (startsField(line.text)) return at;
      if (line.indent > head.indent) continue;
      if (
        /^(?:[:@][\w -]+:(?!`)|>>>|\.\. |```)/.test(line.text) ||
        startsCommand(line.text) ||
        this.#openingAt(at)
      )
        return at;
    }
    return endOfIndented(lines, at, head.indent);
  }

  #endOfGoogle(from: number, head: Line): number {
    const lines = this.#lines;
    const end = endOfIndented(lines, from + 1, head.indent);
    if (end > from + 1 || !endsInColon(head.text)) return end;
    let at = from + 2;
    for (let line = lines[at]; line?.text && line.indent >= head.indent; line = lines[++at]) {
      if (line.indent === head.indent && this.#openingAt(at)) break;
    }
    return at;
  }

  /** The end of a section whose content stands at the indentation of its heading. */
  #endOfFlush(from: number, head: Line, section: Section): number {
    const lines = this.#lines;
    const isIndentedList =
      listsEntries(section.kind) && (lines[skipBlank(lines, from)]?.indent ?? 0) > head.indent;
    let at = from;
    for (let line = lines[at]; line; line = lines[at]) {
      if (line.text && line.indent < head.indent) break;
      if (
        line.text &&
        line.indent === head.indent &&
        (isIndentedList || this.#endsFlush(section, from, at, line))
      )
        break;
      at = line.text.startsWith(">>>") ? this.#endOfDoctest(at) : this.#skipText(at, line);
    }
    return at;
  }

  /** Whether a line at the margin of a section that began at `from` is no longer part of it. */
  #endsFlush({ form, kind }: Section, from: number, at: number, { text }: Line): boolean {
    const lines = this.#lines;
    const next = this.#openingAt(at);
    // Two blank lines are the only way to end a NumPy section without beginning another.
    const followsGap = at >= from + 2 && !lines[at - 1]?.text && !lines[at - 2]?.text;
    if (next?.form === "directive") return form !== "numpy" || followsGap;
    if (!listsEntries(kind)) return next !== undefined || (followsGap && isAdmonition(kind));
    // "warning :" and "args:" are entries here.
    if (next) return next.form !== "google" || !/^[a-z]| :$/.test(text);
    if (/^[-=~^]{3,}$/.test(lines[at + 1]?.text ?? "") || DIRECTIVE.exec(text)?.[1] === "index") return true;
    return followsGap && !NUMPY_ENTRY.test(text);
  }

  /** Output such as "Returns:" in a doctest opens no section, but an underlined heading does. */
  #endOfDoctest(from: number): number {
    let at = from + 1;
    while (this.#lines[at]?.text && this.#openingAt(at)?.form !== "numpy") at++;
    return at;
  }
}
