/** Paragraphs, and what their indentation makes of the lines after them. */
import { endOfIndented, type Line, marginOf, skipBlank, textOf } from "../lines.ts";
import type { Context, Read } from "./context.ts";
import { startsCommand } from "./doxygen.ts";
import { isClearlyCode, isColumns, isProse, isSynopsis, looksLikeCode } from "./guess-code.ts";
import { endOfLayout } from "./layouts.ts";
import { joinLines, TERM } from "./line-breaks.ts";
import { startsFieldList, startsList } from "./lists.ts";
import type { Block, Inline } from "./nodes.ts";
import { startsPipeTable, startsTable } from "./tables.ts";

const ADORNMENT = /^([-=~^"'#*+_`:.<>])\1+$/;
/** A line this long that is followed by an indented one is a sentence with a hanging indent. */
const LONG_LINE = 50;
/** Looking no further for the end of unmarked code keeps the time linear. */
const LONGEST_EXAMPLE = 40;

export function isAdornment(text: string): boolean {
  return ADORNMENT.test(text) && !/^(?:>>>|```|\.\.\.?|::)$/.test(text);
}

export function isTitle(lines: readonly Line[], at: number): boolean {
  const underline = lines[at + 1]?.text ?? "";
  return underline.length >= Math.min(3, lines[at]?.text.length ?? 0) && isAdornment(underline);
}

/** Whether several lines of code end the paragraph, straight after a line such as `Usage:`. */
function followsLeadIn(lines: readonly Line[], at: number): boolean {
  if (!lines[at - 1]?.text.endsWith(":") || !lines[at + 1]?.text) return false;
  const rest = lines.slice(at, at + LONGEST_EXAMPLE);
  const blank = rest.findIndex(({ text }) => !text);
  return isClearlyCode(blank < 0 ? rest : rest.slice(0, blank));
}

/** Whether a line begins a new block even with no blank line before it. */
function interrupts(lines: readonly Line[], at: number, { text }: Line, context: Context): boolean {
  if (/^(?:>>>|\.\. |```[^`]*$)/.test(text) || startsTable(text) || startsFieldList(text)) return true;
  if (followsLeadIn(lines, at)) return true;
  if (startsCommand(text) || endOfLayout(lines, at) !== undefined) return true;
  if (isTitle(lines, at) || startsPipeTable(lines, at) || context.isUsedDefinition(text)) return true;
  return (
    startsList(text) && (/[:.]$/.test(lines[at - 1]?.text ?? "") || startsList(lines[at + 1]?.text ?? ""))
  );
}

export function joinWithBreaks(runs: readonly string[], context: Context): Inline[] {
  if (runs.length === 1) return context.inline(runs[0] ?? "");
  return runs.flatMap((run, index) => [
    ...(index > 0 ? [{ kind: "break" } as const] : []),
    ...context.inline(run),
  ]);
}

function paragraphOf(lines: readonly Line[], context: Context): Block[] {
  if (lines.length === 0) return [];
  return [{ kind: "paragraph", content: joinWithBreaks(joinLines(lines.map(({ text }) => text)), context) }];
}

export function literal(lines: readonly Line[]): Block {
  const text = textOf(lines);
  return { kind: "code", language: text.startsWith(">>>") ? "pycon" : "", text };
}

function readLiteralBlock(
  own: Line[],
  last: Line,
  lines: readonly Line[],
  at: number,
  context: Context,
): Read {
  const lead = last.text.slice(0, /(?:^|\s)::$/.test(last.text) ? -2 : -1).trimEnd();
  const blocks = paragraphOf([...own.slice(0, -1), ...(lead ? [{ ...last, text: lead }] : [])], context);
  const end = endOfIndented(lines, at, last.indent);
  if (end > at) blocks.push(literal(lines.slice(at, end)));
  return { blocks, end };
}

/** The blocks of indented lines that no marker explains. */
export function indentedBlocks(lines: readonly Line[], context: Context): Block[] {
  const first = lines[skipBlank(lines, 0)]?.text ?? "";
  return !startsList(first) && looksLikeCode(lines) ? [literal(lines)] : context.blocks(lines);
}

/** The end of the run of lines from `at` that stay at one indentation and begin nothing new. */
function endOfRun(lines: readonly Line[], at: number, context: Context): number {
  const indent = lines[at]?.indent;
  let end = at + 1;
  for (let line = lines[end]; line?.text && line.indent === indent; line = lines[++end]) {
    if (lines[end - 1]?.text.endsWith("::") || interrupts(lines, end, line, context)) break;
  }
  return end;
}

function goesOnWithSentence(last: Line, next: Line, isFirstLine: boolean): boolean {
  if (last.text.endsWith(":") || last.text.includes(" : ") || startsList(next.text)) return false;
  if (/^(?:>>>|\.\. |```)/.test(next.text) || startsTable(next.text) || startsFieldList(next.text))
    return false;
  if (TERM.test(last.text) || last.text.endsWith(",")) return true;
  return last.text.length >= LONG_LINE
    ? !isFirstLine || !/^[A-Z]/.test(next.text) || last.text.endsWith(".")
    : false;
}

export function readParagraph(head: Line, lines: readonly Line[], at: number, context: Context): Read {
  let end = endOfRun(lines, at, context);
  const own = lines.slice(at, end);
  const hangingEnd = lines[end]?.text ? endOfIndented(lines, end, head.indent) : end;
  const isWholeText = at === 0 && lines.length === 1;
  if (!isWholeText && (isColumns(own) || isClearlyCode(lines.slice(at, hangingEnd)))) {
    return { blocks: [literal(lines.slice(at, hangingEnd))], end: hangingEnd };
  }
  for (let next = lines[end], last = own.at(-1); last; next = lines[end], last = own.at(-1)) {
    if (last.text.endsWith("::")) return readLiteralBlock(own, last, lines, end, context);
    if (!next?.text) break;
    const hangs = next.indent > head.indent;
    const goesOn = hangs
      ? goesOnWithSentence(last, next, own.length === 1) && !isClearlyCode([next])
      : last.indent > head.indent && !interrupts(lines, end, next, context);
    if (!goesOn)
      return hangs ? readTerm(own, lines, end, context) : { blocks: paragraphOf(own, context), end };
    const runEnd = endOfRun(lines, end, context);
    for (const line of lines.slice(end, runEnd)) own.push(line);
    end = runEnd;
  }
  return { blocks: paragraphOf(own, context), end };
}

/** Lines directly followed by indented ones: a term and its definition, or a lead-in and its block. */
function readTerm(own: Line[], lines: readonly Line[], at: number, context: Context): Read {
  const end = endOfIndented(lines, at, marginOf(own));
  const term = own.at(-1)?.text ?? "";
  const below = lines.slice(at, end);
  const isCommand = ({ text }: Line): boolean =>
    isSynopsis(text) || !(isProse(text) || /^>>>|^\.\. |^```|^[-*] |[.:]$/.test(text));
  const body =
    /^(?:usage|synopsis):$/i.test(term) && below.every(isCommand)
      ? [literal(below)]
      : indentedBlocks(below, context);
  const leadsIn = own.length > 1 ? !TERM.test(term) && term.includes(" ") : body[0]?.kind === "code";
  if (leadsIn || (term.endsWith(":") && (body[0]?.kind !== "paragraph" || term.split(" ").length > 3))) {
    return { blocks: [...paragraphOf(own, context), ...body], end };
  }
  const definition: Block = /^[A-Za-z ]+:$/.test(term)
    ? { kind: "labelled", label: term.slice(0, -1), body }
    : { kind: "definitions", items: [{ term: context.inline(term), body }] };
  return { blocks: [...paragraphOf(own.slice(0, -1), context), definition], end };
}
