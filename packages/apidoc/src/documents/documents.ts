/**
 * The pages of a Sphinx project, from files to the pieces that `sphinx/expander.ts` acts on.
 *
 * For `--format rst` Sphinx will build the result, so all but the `auto*` directives must stay as written. For
 * the other formats a page is first rewritten, line by line, into plain reST: `myst.ts` does that for Markdown,
 * and `display.ts` for includes, images, substitutions and all that only Sphinx can act on. Each line keeps its
 * place, for warnings. The hard cases are directives inside examples, which are only text, and files that a
 * clone names outside itself, which `project-files.ts` refuses.
 */
import { extname } from "node:path";
import { readConfigText } from "@pylair/project";
import type { Conf, PageSettings } from "../sphinx/conf.ts";
import { type Piece, scan } from "../sphinx/scan.ts";
import { type Place, reasonOf } from "../warnings.ts";
import { Display, type Surroundings } from "./display.ts";
import { type PlacedLine, placedLines, textsOf } from "./lines.ts";
import { directiveOf, fenceAt } from "./myst.ts";

/** A file, what a template gave, or a docstring that holds directives. */
export interface Document {
  readonly pieces: readonly Piece[];
  /** All that defines its links and substitutions, and all that uses them. */
  readonly text: string;
  /** Whether it is Markdown that stays Markdown. */
  readonly isMyst: boolean;
  /** Where the line that a piece names is written. */
  placeOf(line: number): Place;
}

/** Longer than any fence in a docstring that comes to stand inside it. */
const LONG_FENCE = "`".repeat(7);
/** `:orphan:` and its like, above the title. */
const PAGE_FIELDS = /^(?:\s*:[\w.-]+:(?: .*)?\n)+/;

/** The fences that need expanding become `eval-rst`, and the rest of the page is passed on. */
function mystPieces(lines: readonly PlacedLine[], placed: PlacedLine[]): Piece[] {
  const pieces: Piece[] = [];
  let from = 0;
  const passOn = (...texts: string[]): void => {
    for (const text of texts) pieces.push({ kind: "verbatim", text: text.replace(/^\n+/, "").trimEnd() });
  };
  for (let at = 0, line = lines[at]; line; line = lines[at]) {
    const fence = fenceAt(lines, at);
    const rst =
      fence?.indent === 0 && /^(?:eval-rst|auto\w+|(?:py:)?(?:current)?module)$/.test(fence.name ?? "");
    if (fence && rst) {
      const directive = directiveOf(fence, line);
      passOn(textsOf(lines.slice(from, at)).join("\n"), `${LONG_FENCE}{eval-rst}`);
      for (const piece of scan(textsOf(directive), placed.length + 1)) pieces.push(piece);
      for (const inside of directive) placed.push(inside);
      passOn(LONG_FENCE);
      from = fence.end;
    }
    at = fence?.end ?? at + 1;
  }
  passOn(textsOf(lines.slice(from)).join("\n"));
  return pieces;
}

const VERSION = /\|(?:version|release)\|/;

export class Documents {
  /** It is looked for in the packages that the pages name, so it is known only after they are read. */
  version = "";
  readonly #settings: PageSettings;
  readonly #around: Surroundings;
  readonly #isForSphinx: boolean;
  readonly #prolog: readonly string[];

  constructor({ pages }: Conf, around: Surroundings, isForSphinx: boolean) {
    this.#settings = pages;
    this.#around = around;
    this.#isForSphinx = isForSphinx;
    const display = new Display(pages.file, around);
    if (!isForSphinx) display.read(pages.prolog.text, { file: pages.file, line: pages.prolog.line });
    this.#prolog = display.definitions;
  }

  /** `text`, and the links and substitutions that hold on every page and in every docstring. */
  withDefinitions(text: string): string {
    const { version } = this;
    const today = text.includes("|today|")
      ? (this.#settings.today ?? new Date().toISOString().slice(0, 10))
      : "";
    const values = Object.entries({ version, release: this.#settings.release ?? version, today });
    const used = values.filter(([name]) => text.includes(`|${name}|`) || this.#prolog.length > 0);
    const defined = used.map(
      ([name, value]) => `.. |${name}| ${value ? `replace:: ${value}` : "unicode:: U+20"}`,
    );
    return [...defined, ...this.#prolog, text].join("\n\n");
  }

  readFile(file: string): Document {
    try {
      return this.read(readConfigText(file), { file, line: 1 });
    } catch (error) {
      throw new Error(`${file}: ${reasonOf(error)}`);
    }
  }

  read(written: string, start: Place): Document {
    const isMyst = this.#isForSphinx && extname(start.file) === ".md";
    const display = new Display(start.file, this.#around);
    let lines: PlacedLine[] = [];
    if (!this.#isForSphinx)
      lines = display.read(
        written.replace(PAGE_FIELDS, (fields) => fields.replace(/.+/g, "")),
        start,
      );
    else if (!isMyst) lines = display.withDirectivesIncluded(placedLines(written, start));
    const pieces = isMyst ? mystPieces(placedLines(written, start), lines) : scan(textsOf(lines));

    let text: string | undefined;
    const wholeText = (): string => {
      const isKnown =
        this.version !== "" || [...this.#prolog, ...display.definitions].some((line) => VERSION.test(line));
      const use =
        isKnown || !this.#around.reportsLosses ? undefined : lines.find((line) => VERSION.test(line.text));
      if (use)
        this.#around.warnings.addOnce(
          use,
          "the version is not written out in any file: give --project-version",
        );
      return this.withDefinitions([textsOf(lines).join("\n"), ...display.definitions].join("\n\n"));
    };
    return {
      pieces,
      get text() {
        text ??= wholeText();
        return text;
      },
      isMyst,
      placeOf: (line) => lines[line - 1] ?? start,
    };
  }
}
