/**
 * The ways in which a point that a tool names grows into the range that its message is about.
 *
 * flake8 gives one column, and pylint often a whole block. Each tool's `range.ts` picks a shape by the rule's
 * code, and any other rule gets the token or expression at that point. Tools count columns in bytes or in
 * characters, so every column first becomes an offset in `source.ts`.
 */
import { type Alias, type Node, type Range, type Token, walk } from "@pylair/parser";
import type { Source } from "./source.ts";

export interface Point {
  readonly source: Source;
  /** From 0. */
  readonly line: number;
  readonly offset: number;
  readonly message: string;
}

/** Undefined when the text at the point does not have this shape. */
export type Shape = (point: Point) => Range | undefined;

const OPENER = /^[([{]$/;
const CLOSER = /^[)\]}]$/;

const filled = (range: Range): Range | undefined => (range.end > range.start ? range : undefined);
const isBlank = (character: string | undefined): boolean => character === " " || character === "\t";
const hasBlock = (node: Node): boolean => "cases" in node || ("body" in node && Array.isArray(node.body));

/** The line without the blanks around it. */
export const lineContent: Shape = ({ source, line }) => filled(source.trim(source.line(line)));

/** For `(93 > 79 characters)` and `(113/100)`. */
export const overflow: Shape = ({ source, line, message }) => {
  const limit = /\(\d+(?: > |\/)(\d+)/.exec(message)?.[1];
  const start = source.offsetAt(line, Number(limit), "utf-32");
  return limit === undefined ? undefined : filled({ start, end: source.trim(source.line(line)).end });
};

export const trailingBlanks: Shape = ({ source, line }) => {
  const whole = source.line(line);
  return filled({ start: source.trim(whole).end, end: whole.end });
};

export const indentation: Shape = ({ source, line }) => {
  const whole = source.line(line);
  return filled({ start: whole.start, end: whole.end - source.slice(whole).trimStart().length });
};

export const blanks: Shape = ({ source: { text }, offset }) => {
  let [start, end] = [offset, offset];
  while (isBlank(text[start - 1])) start--;
  while (isBlank(text[end])) end++;
  return filled({ start, end });
};

export const character: Shape = ({ source, line, offset }) => {
  const whole = source.line(line);
  const start =
    offset < whole.end ? offset : whole.end - ([...source.slice(whole).slice(-2)].at(-1)?.length ?? 0);
  const size = (source.text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1;
  // An empty line has only its break to mark.
  return filled(whole) ? { start, end: start + size } : { start, end: source.lines.lineStart(line + 1) };
};

export const lastCharacter: Shape = (point) => character({ ...point, offset: Infinity });

/** Within a comment it is the rest of it, and within a string one word. */
export const token: Shape = ({ source, line, offset }) => {
  const { start } = source.trim({ start: offset, end: source.line(line).end });
  const found = source.tokenAt(start);
  if (found === undefined || start < offset) return undefined;
  if (found.kind === "comment") return source.trim({ start, end: found.end });
  if (found.kind !== "string" || found.start === start) return found;
  const word = /^[\p{XID_Continue}]+/u.exec(source.slice({ start, end: source.line(line).end }))?.[0];
  return word === undefined ? undefined : { start, end: start + word.length };
};

export const comment: Shape = ({ source, offset }) => {
  const found = source.tokenAt(offset);
  return found?.kind === "comment" ? source.trim(found) : undefined;
};

export const tokenBefore: Shape = ({ source, offset }) => source.tokenAt(offset - 1);

/** Where a blank is missing, pycodestyle points at the gap, which may be on either side of the operator. */
export const operator: Shape = ({ source, offset }) =>
  [source.tokenAt(offset), source.tokenAt(offset - 1)].find(
    (found) => found?.kind === "operator" && !/^[()[\]{}]$/.test(source.slice(found)),
  );

function tokensOnLine({ source, line }: Point): Token[] {
  const { start, end } = source.line(line);
  return source.tokens.slice(source.tokenIndex(start), source.tokenIndex(end));
}

export const lastSemicolon: Shape = (point) =>
  tokensOnLine(point).findLast((found) => point.source.slice(found) === ";");

/** The first bracket that the line opens and does not close. */
export const unclosedBracket: Shape = (point) => {
  const open: Token[] = [];
  for (const found of tokensOnLine(point)) {
    if (OPENER.test(point.source.slice(found))) open.push(found);
    else if (CLOSER.test(point.source.slice(found))) open.pop();
  }
  return open[0];
};

/** The escape that the message quotes, nearest to the point: tools miscount inside long strings. */
export const badEscape: Shape = ({ source, line, offset, message }) => {
  const sequence = /'(\\.)/u.exec(message)?.[1];
  if (sequence === undefined) return undefined;
  const { start, end } = source.line(line);
  const nearby = [source.text.indexOf(sequence, offset), source.text.lastIndexOf(sequence, offset)];
  const [at] = nearby
    .filter((index) => index >= start && index < end)
    .sort((a, b) => Math.abs(a - offset) - Math.abs(b - offset));
  return at === undefined ? undefined : { start: at, end: at + sequence.length };
};

/** Of a statement with a block, the part before its colon. Other nodes stay whole. */
export function headOf(source: Source, node: Node): Range {
  if (!hasBlock(node)) return node;
  let depth = 0;
  for (let index = source.tokenIndex(node.start); index < source.tokens.length; index++) {
    const found = source.tokens[index];
    if (found === undefined || found.kind === "newline") break;
    const text = found.kind === "operator" ? source.slice(found) : "";
    if (text === ":" && depth === 0) return source.trim({ start: node.start, end: found.start });
    if (OPENER.test(text)) depth++;
    else if (CLOSER.test(text)) depth--;
  }
  return node;
}

/** The nodes that begin at the point, or at the first character after it, outermost first. */
export function nodesStartingAt({ source, line, offset }: Point): Node[] {
  const { start } = source.trim({ start: offset, end: source.line(line).end });
  return source.nodesAt(start).filter((found) => found.start === start && found.end > start);
}

/** The expression that begins at the point, else the statement. Of a definition, only the name. */
export const node: Shape = (point) => {
  const [outer, inner] = nodesStartingAt(point);
  if (outer === undefined) return undefined;
  if (outer.kind === "FunctionDef" || outer.kind === "ClassDef" || outer.kind === "Parameter")
    return outer.name;
  return inner && /Assign$|Item$/.test(outer.kind) ? inner : headOf(point.source, outer);
};

/** The innermost node of one of these kinds around the point. */
export const enclosing =
  (...kinds: Node["kind"][]): Shape =>
  ({ source, offset }) =>
    source.nodesAt(offset).findLast((found) => kinds.includes(found.kind));

/** The innermost node of this kind that begins at the point. */
export const starting =
  (kind: Node["kind"]): Shape =>
  (point) =>
    nodesStartingAt(point).findLast((found) => found.kind === kind);

/** The first name that the message quotes, wherever it stands in the node at the point. */
export const quotedName: Shape = (point) => {
  const { source, message } = point;
  const name = /['"`](?:nonlocal |global )?([\p{XID_Continue}.]+)['"`]/u
    .exec(message)?.[1]
    ?.split(".")
    .at(-1);
  const outer = nodesStartingAt(point)[0] ?? source.nodesAt(point.offset).at(-1);
  if (!name || outer === undefined) return undefined;
  const head = headOf(source, outer);
  let asName: Range | undefined;
  let inString: Range | undefined;
  walk(outer, (found) => {
    if (found.start > head.end || asName) return false;
    if ("id" in found && found.id === name && found.start >= head.start) asName = found;
    if (found.kind !== "String" || inString) return true;
    const word = [...source.slice(found).matchAll(/\p{XID_Continue}+/gu)].find(([text]) => text === name);
    if (word) inString = { start: found.start + word.index, end: found.start + word.index + name.length };
    return true;
  });
  return asName ?? inString;
};

const dotted = (parts: readonly { id: string }[]): string => parts.map(({ id }) => id).join(".");

function importAt({ source, offset }: Point): Extract<Node, { kind: "Import" | "ImportFrom" }> | undefined {
  return source.nodesAt(offset).findLast((found) => found.kind === "Import" || found.kind === "ImportFrom");
}

/** The one name of an import statement that the message is about. */
export const importedName =
  (read: (message: string) => { name?: string; asname?: string }): Shape =>
  (point) => {
    const statement = importAt(point);
    const { name = "", asname } = read(point.message);
    const isNamed = ({ path }: Alias): boolean =>
      name === dotted(path) || (statement?.kind === "ImportFrom" && name.endsWith(`.${dotted(path)}`));
    const named = statement?.names.filter(isNamed) ?? [];
    // pyflakes writes `import a as a` without its second half.
    return named.find((alias) => alias.asname?.id === asname) ?? named[0];
  };

/** The module that the message quotes, in the import statement at the point. */
export const importedModule: Shape = (point) => {
  const statement = importAt(point);
  const name = /'([^']+)'/.exec(point.message)?.[1];
  const parts =
    statement?.kind === "ImportFrom"
      ? statement.module
      : statement?.names.find(({ path }) => dotted(path) === name)?.path;
  const [first, last] = [parts?.[0], parts?.at(-1)];
  return first && last && { start: first.start, end: last.end };
};

/** The point in the preferred shape, else as a token, else as one character. */
export function grow(point: Point, preferred: Shape | undefined): Range {
  const { start, end } =
    preferred?.(point) ?? token(point) ?? character(point) ?? point.source.line(point.line);
  return { start, end };
}
