/** Breaks the lines of a description that are too long, and no others, without changing what it says. */
import { displayWidth, parseMarkup } from "@pylair/docstring";
import { hang } from "./layout.ts";

const MARKER = /^ *(?:(?:[-*+]|\(?(?:\d{1,3}|#)[.)]) +|\.\. \[[^\]]+\] +)?/;
/** A line that began so would open a list, a field, a directive, a doctest or a table. */
const OPENS_BLOCK = /^(?:[-*+|>=#]+(?: |$)|\(?\w{1,3}[.)](?: |$)|\.\.|:\w[^`]*:(?: |$)|```|@)/;
/** A line that says `name: …` or `name -- …` is an item of an informal list. */
const STARTS_ITEM = /^\S+(?: \([^()]*\))?(?::| --?| =| :) /;
/** Each change is checked by parsing the whole text, so a longer one would take quadratic time. */
const MAX_LENGTH = 20_000;

/** What some markup shows, whichever way its paragraphs are cut into lines. */
export function meaningOf(markup: string): string {
  const flattened = (_: string, value: unknown): unknown => {
    if (!Array.isArray(value) || !value.some((node) => node?.kind === "text" || node?.kind === "break"))
      return value;
    const pieces = value.map((node) =>
      node.kind === "text" ? node.text : node.kind === "break" ? " " : JSON.stringify(node, flattened),
    );
    return pieces.join("").replace(/ +/g, " ");
  };
  return JSON.stringify(parseMarkup(markup), flattened);
}

/** The last space that leaves a line short enough, outside backticks if there is one. Failing that, the first. */
function placeToBreak(line: string, from: number, room: number): number | undefined {
  const places = [...line.matchAll(/(?<=[^ \\]) +(?=\S)/g)]
    .filter(({ index, 0: spaces }) => index > from && !OPENS_BLOCK.test(line.slice(index + spaces.length)))
    .map(({ index }) => index)
    .filter((index) => !line.endsWith("::", index));
  const fitting = places.filter((index) => displayWidth(line.slice(0, index)) <= room);
  const isOutside = (index: number): boolean => (line.slice(0, index).match(/`+/g)?.length ?? 0) % 2 === 0;
  return fitting.findLast(isOutside) ?? fitting.at(-1) ?? places[0];
}

/** What does not fit moves to the start of the next line of its sentence, or else to a new one. */
function pushedDown(
  paragraph: readonly string[],
  roomAt: (index: number) => number,
  joins: boolean,
): string[] {
  const lines = [...paragraph];
  for (let at = 0, line = lines[at]; line !== undefined; line = lines[++at]) {
    if (displayWidth(line) <= roomAt(at)) continue;
    const marker = MARKER.exec(line)?.[0] ?? "";
    const place = placeToBreak(line, marker.length, roomAt(at));
    if (place === undefined) continue;
    const isDirective = /^ *\.\. /.test(line);
    const margin = " ".repeat(isDirective ? line.indexOf(".") + 3 : marker.length);
    const next = lines[at + 1] ?? "";
    const words = next.slice(margin.length);
    const goesOn =
      joins &&
      next.startsWith(margin) &&
      /^\S/.test(words) &&
      !OPENS_BLOCK.test(words) &&
      !STARTS_ITEM.test(words);
    const rest = margin + line.slice(place).trimStart();
    lines.splice(at, goesOn ? 2 : 1, line.slice(0, place), goesOn ? `${rest} ${words}` : rest);
  }
  return lines;
}

/** Code, tables and whatever else would read differently stay as they are, however long. */
export function wrapped(text: string, width: number, firstWidth = width): string {
  if (!Number.isFinite(width) || text.length > MAX_LENGTH) return text;
  const paragraphs = text.split("\n\n");
  let meaning: string | undefined;
  for (const [number, paragraph] of paragraphs.entries()) {
    const lines = paragraph.split("\n");
    const roomAt = (index: number): number => (number === 0 && index === 0 ? firstWidth : width);
    if (lines.every((line, index) => displayWidth(line) <= roomAt(index))) continue;
    meaning ??= meaningOf(text);
    const attempts = [true, false].map((joins) => pushedDown(lines, roomAt, joins).join("\n"));
    paragraphs[number] =
      attempts.find((attempt) => meaningOf(paragraphs.with(number, attempt).join("\n\n")) === meaning) ??
      paragraph;
  }
  return paragraphs.join("\n\n");
}

/** A list of names, on as many lines as it needs. */
export const listed = (names: readonly string[], width: number): string =>
  pushedDown([names.join(", ")], () => width, false).join("\n");

/** As for linters, a line with a single word, such as an address, is as short as it can be. */
export const longLines = (text: string, width: number): string[] =>
  text.split("\n").filter((line) => displayWidth(line) > width && /\S\s+\S/.test(line));

/** Text that begins with a block, or whose second line is indented, would be misread after a head. */
const NEEDS_OWN_LINE = /^(?:[-*+] |\d+[.)] |\.\. |>>>|```| )|^.*\n+ /;

/**
 * `head` and its description, which hangs below it by `step` columns. Where the two do not fit on a line, a
 * description that fits below as it is goes there, and so keeps its writer's line breaks.
 */
export function hanging(head: string, description: string, step: number, width: number): string {
  const indentation = " ".repeat(step);
  const below = (): string => hang(`${head} `, `\n${wrapped(description, width - step)}`, indentation);
  if (NEEDS_OWN_LINE.test(description)) return below();
  const room = width - displayWidth(head) - 1;
  const fits = (text: string, columns: number): boolean =>
    text.split("\n").every((line) => displayWidth(line) <= columns);
  const firstLine = (text: string): string => text.split("\n", 1)[0] ?? "";
  if (description && !fits(firstLine(description), room) && fits(description, width - step)) return below();
  const beside = wrapped(description, width - step, room);
  const isReadable = !description || (fits(firstLine(beside), room) && !NEEDS_OWN_LINE.test(beside));
  return isReadable ? hang(`${head} `, beside, indentation) : below();
}
