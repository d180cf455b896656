/**
 * Lines whose layout is their meaning, though no markup says so: data in brackets, drawings and usage lines.
 * Joined into a paragraph they would be unreadable, and prose that is taken for one only loses its wrapping.
 */
import { type Line, marginOf } from "../lines.ts";
import { openBrackets } from "../scan.ts";
import { isProse, isSynopsis } from "./guess-code.ts";
import { startsPipeTable, startsTable } from "./tables.ts";

/** Each paragraph looks this far ahead at most, which keeps the time linear. */
const MAX_LINES = 200;

const OPENS_DATA = /^(?:[[{]|\((?:[[{('"\d]|$))/;
/** In the middle of a paragraph, a bracket may as well open a remark. */
const OPENS_CLEARLY = /^[[{] ?(?:$|[[{("']|\w+:)/;
/** Every drawing and usage line has one of these, and most prose has none. */
const MARKS = /[|\\<[\u2190-\u25ff]|--| -\w|^[/v^](?: |$)/;
/** A footnote, a Markdown link and a MyST role open with a bracket too. */
const OPENS_MARKUP = /^\[[^\]]*\][_([:]|^\{[\w:]+\}`/;
const ONLY_STROKES =
  /^(?=.*[|/\\^v<>\u2190-\u21ff\u2500-\u25ff])[-=_+*.:'|/\\^v<> \u2190-\u21ff\u2500-\u25ff]+$/;
/** A corner or a branch, which no list of terms has. */
const JOINT = /[\u2500-\u257f]|[+|`\\]--|\+-\+|(?:^| )[|`]- /;
const CONNECTOR = new RegExp(`${JOINT.source}|--[+|]|<?--+>|<--+`);
const OPENS_BLOCK = /^(?:>>>|\.\. |```|[-*+] |\d+[.)] |\| )/;

export const opensData = (text: string): boolean => OPENS_DATA.test(text) && !OPENS_MARKUP.test(text);

/** The end of one or more values in brackets that take several lines and have them to themselves. */
function endOfData(lines: readonly Line[], at: number): number | undefined {
  let open = 0;
  let end: number | undefined;
  for (let next = at, line = lines[next]; line && next < at + MAX_LINES; line = lines[++next]) {
    if ((open === 0 && !opensData(line.text)) || isProse(line.text)) break;
    open += openBrackets(line.text);
    if (open < 0 || (open === 0 && !/[)\]}][,;.]?(?: +#.*)?$/.test(line.text))) break;
    if (open === 0) end = next + 1;
  }
  return end !== undefined && end > at + 1 ? end : undefined;
}

function isDrawing(paragraph: readonly Line[]): boolean {
  const isStrokes = ({ text }: Line): boolean => ONLY_STROKES.test(text) && !/^([\^/<>])\1\1+$/.test(text);
  const drawn = paragraph.filter((line) => isStrokes(line) || CONNECTOR.test(line.text));
  // Arrows alone also join the terms of a list, and the signatures of a compiled function.
  const hasShape = drawn.some((line) => isStrokes(line) || JOINT.test(line.text));
  if (!hasShape || paragraph.some(({ text }, at) => startsPipeTable(paragraph, at) || text.endsWith("::")))
    return false;
  // One line of prose may lead into a drawing of several.
  return paragraph
    .slice(Number(drawn.length > 1))
    .every((line) => drawn.includes(line) || !isProse(line.text));
}

function isUsage(paragraph: readonly Line[]): boolean {
  const [first] = paragraph;
  if (/^usage: +\S/i.test(first?.text ?? ""))
    return (
      paragraph.some(({ text }) => isSynopsis(text)) &&
      paragraph.every(({ text }) => isSynopsis(text) || !isProse(text))
    );
  const margin = marginOf(paragraph);
  const starts = paragraph.filter(({ indent }) => indent === margin);
  const program = `${first?.text.split(" ", 1)[0]} `;
  const synopses = starts.filter(({ text }) => isSynopsis(text)).length;
  const agree = starts.every(({ text }) => text.startsWith(program))
    ? synopses > 0
    : synopses === starts.length;
  return starts.length > 1 && agree && starts.every(({ text }) => /^[\w.$%/]/.test(text) && !isProse(text));
}

/** The end of the lines from `at` that must keep their layout, if any do. */
export function endOfLayout(lines: readonly Line[], at: number): number | undefined {
  const first = lines[at]?.text ?? "";
  const before = lines[at - 1]?.text;
  if (!lines[at + 1]) return undefined;
  const opensParagraph = !before || before.endsWith(":");
  const data =
    opensData(first) && (opensParagraph || OPENS_CLEARLY.test(first)) ? endOfData(lines, at) : undefined;
  if (data !== undefined || !opensParagraph || !lines[at + 1]?.text) return data;
  let end = at;
  let hasMarks = false;
  for (let line = lines[end]; line?.text && end < at + MAX_LINES; line = lines[++end])
    hasMarks ||= MARKS.test(line.text);
  if (!hasMarks || first.endsWith(":") || OPENS_BLOCK.test(first) || startsTable(first)) return undefined;
  const paragraph = lines.slice(at, end);
  return isDrawing(paragraph) || isUsage(paragraph) ? end : undefined;
}
