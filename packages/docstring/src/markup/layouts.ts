/**
 * Lines whose layout is their meaning, though no markup says so: data, drawings and usage lines.
 * Joined into a paragraph they would be unreadable, and prose that is taken for one only loses its wrapping.
 */
import { type Line, marginOf } from "../lines.ts";
import { openBrackets } from "../scan.ts";
import { isProse, isSynopsis } from "./guess-code.ts";
import { startsPipeTable, startsTable } from "./tables.ts";

/** Each paragraph looks this far ahead at most, which keeps the time linear. */
const MAX_LINES = 200;

const OPENS_DATA = /^(?:[[{]|\((?:[[{('"\d]|$))/;
/** `LIMITS = {` or `Point(`, with the values on the lines below. */
const NAMES_DATA = /^(?:[\w.]+ = [\w.]*[[{(]|[\w.]+\()$/;
/** In the middle of a paragraph, a bracket may as well open a remark. */
const OPENS_CLEARLY = /^[[{] ?(?:$|[[{("']|\w+:)/;
/** Every drawing, tree and usage line has one of these, and most prose has none. */
const MARKS = /[|\\<[\u2190-\u25ff]|--| -\w|^[/v^](?: |$)|\/$|^(?:[Uu]sage|Synopsis): /;
/** A footnote, a Markdown link and a MyST role open with a bracket too. */
const OPENS_MARKUP = /^\[[^\]]*\][_([:]|^\{[\w:]+\}`/;
const ONLY_STROKES =
  /^(?=.*[|/\\^v<>\u2190-\u21ff\u2500-\u25ff])[-=_+*.:'|/\\^v<> \u2190-\u21ff\u2500-\u25ff]+$/;
/** A corner or a branch, which no list of terms has. */
const JOINT = /[\u2500-\u257f]|[+|`\\]--|\+-\+|(?:^| )[|`]- /;
const CONNECTOR = new RegExp(`${JOINT.source}|--[+|]|<?--+>|<--+`);
const SETTING = /^(?:(?:- )?[a-z_][\w.-]*:|-)(?: [^\s`]+| ["'[{].*["'\]}])?(?: +#.*)?$/;
const OPENS_BLOCK = /^(?:>>>|\.\. |```|[-*+] |\d+[.)] |\| )/;

export const opensData = (text: string): boolean => OPENS_DATA.test(text) && !OPENS_MARKUP.test(text);

/** The end of one or more values in brackets that take several lines and have them to themselves. */
function endOfData(lines: readonly Line[], at: number): number | undefined {
  let open = 0;
  let end: number | undefined;
  for (let next = at, line = lines[next]; line && next < at + MAX_LINES; line = lines[++next]) {
    if ((open === 0 && !opensData(line.text) && !NAMES_DATA.test(line.text)) || isProse(line.text)) break;
    open += openBrackets(line.text);
    if (open < 0 || (open === 0 && !/[)\]}][,;.]?(?: +#.*)?$/.test(line.text))) break;
    if (open === 0) end = next + 1;
  }
  return end !== undefined && end > at + 1 ? end : undefined;
}

/** An element of XML whose tags have their own lines. */
function endOfElement(lines: readonly Line[], at: number): number | undefined {
  const first = lines[at]?.text.startsWith("<?xml") ? at + 1 : at;
  const name = /^<([\w:-]+)(?: [^<>]*)?>$/.exec(lines[first]?.text ?? "")?.[1];
  const last = name
    ? lines
        .slice(first, at + MAX_LINES)
        .findIndex(({ text, indent }) => text === `</${name}>` && indent === lines[first]?.indent)
    : -1;
  return last < 0 ? undefined : first + last + 1;
}

/** Nested keys with short values, as YAML has them. A list of terms has descriptions. */
function isSettings(paragraph: readonly Line[]): boolean {
  const opensKey = ({ text, indent }: Line, at: number): boolean =>
    text.endsWith(":") && (paragraph[at + 1]?.indent ?? 0) > indent;
  return (
    paragraph.length > 2 && paragraph.every(({ text }) => SETTING.test(text)) && paragraph.some(opensKey)
  );
}

/** Folders and files, nested by indentation alone. */
function isFileTree(paragraph: readonly Line[]): boolean {
  return (
    paragraph.every(({ text }) => /^[\w.*<>/-]+(?: {2,}\S.*| +#.*)?$/.test(text)) &&
    paragraph.some(({ text, indent }, at) => text.endsWith("/") && (paragraph[at + 1]?.indent ?? 0) > indent)
  );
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
  const named = /^(?:usage|synopsis): +(\S+)/i.exec(first?.text ?? "")?.[1];
  if (named)
    return (
      paragraph.some(({ text }) => isSynopsis(text) || text.startsWith(`${named} `)) &&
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
  const isData = opensParagraph
    ? opensData(first) || NAMES_DATA.test(first)
    : opensData(first) && OPENS_CLEARLY.test(first);
  const data = isData ? endOfData(lines, at) : endOfElement(lines, at);
  if (data !== undefined || !opensParagraph || !lines[at + 1]?.text) return data;
  let end = at;
  let hasMarks = false;
  for (let line = lines[end]; line?.text && end < at + MAX_LINES; line = lines[++end])
    hasMarks ||= MARKS.test(line.text);
  if (SETTING.test(first) && !first.startsWith("-") && isSettings(lines.slice(at, end))) return end;
  if (!hasMarks || first.endsWith(":") || OPENS_BLOCK.test(first) || startsTable(first)) return undefined;
  const paragraph = lines.slice(at, end);
  return isDrawing(paragraph) || isFileTree(paragraph) || isUsage(paragraph) ? end : undefined;
}
