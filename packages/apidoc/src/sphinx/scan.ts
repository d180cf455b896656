/** Cuts a reST document at its headings and at the directives that a build acts on. */

export interface Directive {
  readonly kind: "directive";
  readonly name: string;
  readonly argument: string;
  readonly options: ReadonlyMap<string, string>;
  /** Without its indentation. */
  readonly content: readonly string[];
  readonly contentLine: number;
  readonly source: string;
  readonly indent: number;
  /** From 1. */
  readonly line: number;
}

export type Piece =
  | Directive
  | { readonly kind: "prose"; readonly text: string; readonly line: number }
  | { readonly kind: "verbatim"; readonly text: string }
  /** `style` is the same for all headings of one level. */
  | { readonly kind: "heading"; readonly title: string; readonly style: string; readonly source: string };

/** The directive that stands for `.. _name:` on a page that we render. */
export const LABEL = "pylair-label";

const DIRECTIVE = /^( *)\.\. +(?:py:)?([\w-]+(?::[\w-]+)*) ?:: *(.*)$/;
/** Those for accessors come from sphinx-autosummary-accessors, and from pandas' own `conf.py`. */
const AUTOMATIC =
  /^auto(?:module|class|exception|function|decorator|method|property|attribute|data|type|accessor(?:attribute|method|callable)?)$/;
/** The Python domain's own directives, which describe an object by hand. */
const DECLARING =
  /^(?:class|exception|function|decorator(?:method)?|(?:class|static)?method|property|attribute|data|type)$/;
const STRUCTURAL = /^(?:autosummary|currentmodule|module|toctree|rubric)$/;
const HOLDS_LITERAL_TEXT =
  /^(?:code(?:-block)?|sourcecode|parsed-literal|raw|math|test\w+|doctest|ipython|plot|jupyter-execute|mermaid|graphviz|digraph|csv-table)$/;
const ADORNMENT = /^([!-/:-@[-`{-~])\1*$/;
const OPTION = /^:([\w-]+):(?: +(.*))?$/;

export const isDeclaring = (name: string): boolean => DECLARING.test(name);

export const isActedOn = (name: string): boolean =>
  name === LABEL || AUTOMATIC.test(name) || DECLARING.test(name) || STRUCTURAL.test(name);

export const holdsLiteralText = (name: string): boolean => HOLDS_LITERAL_TEXT.test(name);

const indentOf = (line: string): number => line.length - line.trimStart().length;

export const linesOf = (text: string): string[] =>
  text.split(/\r\n?|\n/).map((line) => line.replace(/^[ \t]+/, expandTabs).trimEnd());

const expandTabs = (space: string): string =>
  space.split("\t").reduce((done, next) => done + " ".repeat(8 - (done.length % 8)) + next);

/** Just past the last line after `lines[at]` that is indented deeper than `indent`. */
export function endOfBlock(lines: readonly string[], at: number, indent = indentOf(lines[at] ?? "")): number {
  let end = at + 1;
  for (let next = end; next < lines.length; next++) {
    const line = lines[next] ?? "";
    if (line !== "" && indentOf(line) <= indent) break;
    if (line !== "") end = next + 1;
  }
  return end;
}

function readDirective(block: readonly string[], match: RegExpExecArray, line: number): Directive {
  const [, space = "", name = "", first = ""] = match;
  const body = block.slice(1);
  const margin = body.reduce(
    (least, text) => (text ? Math.min(least, indentOf(text)) : least),
    Number.MAX_SAFE_INTEGER,
  );
  const options = new Map<string, string>();
  let argument = first;
  let option: string | undefined;
  let at = 0;
  for (; body[at]; at++) {
    const written = body[at] ?? "";
    const found = OPTION.exec(written.trim());
    if (found) option = found[1];
    if (option && (found || indentOf(written) > margin))
      options.set(option, found ? (found[2] ?? "") : `${options.get(option)} ${written.trim()}`);
    else if (!option && AUTOMATIC.test(name)) argument += ` ${written.trim()}`;
    else if (!option && DECLARING.test(name)) argument += `\n${written.trim()}`;
    else break;
  }
  const content = body.slice(at).map((text) => text.slice(margin));
  const source = block.join("\n");
  return {
    kind: "directive",
    name,
    argument: argument.trim(),
    options,
    content,
    contentLine: line + 1 + at,
    source,
    indent: space.length,
    line,
  };
}

/** The directive that a block is, if it is one. Its `contentLine` is an index into the block. */
export function directiveIn(block: readonly string[]): Directive | undefined {
  const match = DIRECTIVE.exec(block[0] ?? "");
  return match ? readDirective(block, match, 0) : undefined;
}

/** The number of lines in the heading that starts at `at`, or 0. */
function headingLength(lines: readonly string[], at: number): number {
  const [first = "", second = "", third] = lines.slice(at, at + 3);
  if (first === "" || (at > 0 && lines[at - 1] !== "")) return 0;
  if (ADORNMENT.test(first)) return second !== "" && third === first ? 3 : 0;
  return indentOf(first) === 0 && ADORNMENT.test(second) && second.length >= Math.min(first.length, 4)
    ? 2
    : 0;
}

export function scan(lines: readonly string[], firstLine = 1): Piece[] {
  const pieces: Piece[] = [];
  let from = 0;
  const add = (at: number, end: number, piece?: Piece): void => {
    while (from < at && lines[from] === "") from++;
    const text = lines.slice(from, at).join("\n").trimEnd();
    if (text) pieces.push({ kind: "prose", text, line: firstLine + from });
    if (piece) pieces.push(piece);
    from = end;
  };
  for (let at = 0; at < lines.length; ) {
    const line = lines[at] ?? "";
    const match = DIRECTIVE.exec(line);
    const heading = headingLength(lines, at);
    let end = at + 1;
    if (match && isActedOn(match[2] ?? "")) {
      end = endOfBlock(lines, at);
      add(at, end, readDirective(lines.slice(at, end), match, firstLine + at));
    } else if (heading > 0) {
      end = at + heading;
      const title = (lines[end - 2] ?? "").trim();
      add(at, end, {
        kind: "heading",
        title,
        style: `${heading}${lines[end - 1]?.[0]}`,
        source: lines.slice(at, end).join("\n"),
      });
    } else if (match ? HOLDS_LITERAL_TEXT.test(match[2] ?? "") : /::$|^ *\.\.(?: |$)/.test(line)) {
      // A directive in an example or in a comment is only text.
      end = endOfBlock(lines, at);
    }
    at = end;
  }
  add(lines.length, lines.length);
  return pieces;
}

/** The entries of a `toctree` or an `autosummary`, each with its line. */
export function entriesOf({ content, contentLine }: Directive): { text: string; line: number }[] {
  const entries = content.map((text, index) => ({ text: text.trim(), line: contentLine + index }));
  return entries.filter(({ text }) => /^[~\p{L}\p{N}_/]|^\.+\//u.test(text));
}

/** The first part of each name that directives mention: the packages that a document may need. */
export function topNamesIn(pieces: readonly Piece[]): string[] {
  return pieces.flatMap((piece) => {
    if (piece.kind !== "directive" || piece.name === LABEL || /^(?:toctree|rubric)$/.test(piece.name))
      return [];
    const topOf = (name: string): string => /^~?([\p{L}\p{N}_]*)/u.exec(name)?.[1] ?? "";
    if (piece.name === "autosummary") return entriesOf(piece).map(({ text }) => topOf(text));
    return [...(isDeclaring(piece.name) ? [] : [topOf(piece.argument)]), ...topNamesIn(scan(piece.content))];
  });
}
