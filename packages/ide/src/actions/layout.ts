import { lineEnd, offsetsOfWord, type SourceFile } from "@pylair/inference";
import { isIdentifier, type Node, type Range, type Statement, tokenize, walk } from "@pylair/parser";
import type { TextEdit } from "../data.ts";
import { startOf } from "../syntax/nodes.ts";
import { firstColumn } from "../syntax/text.ts";

/** Writing code that looks like the file around it. */

/** What precedes a statement on its line. Undefined if that is more than white space. */
export function indentationOf(text: string, node: Node): string | undefined {
  const start = startOf(text, node);
  const line = firstColumn(text, start);
  const before = text.slice(line, start);
  const isContinued = /\\(\r\n?|\n)$/.test(text.slice(Math.max(0, line - 3), line));
  return /^[ \t]*$/.test(before) && !isContinued ? before : undefined;
}

/** Whether at most a comment follows a statement on its line. */
export function endsItsLine(text: string, { end }: Range): boolean {
  return /^\s*(#.*)?$/.test(text.slice(end, lineEnd(text, end)));
}

/** One level of indentation, as the file's first block has it. */
export function indentUnit(text: string): string {
  return (
    /^(?:async def|def|class|if|for|while|with|try)\b.*:[ \t]*[\r\n]+([ \t]+)\S/m.exec(text)?.[1] ?? "    "
  );
}

/** Whole lines with `from` at their start changed to `to`. Lines inside a string are left alone. */
export function reindented(lines: string, from: string, to: string): string {
  const strings = tokenize(lines).filter(({ kind }) => kind === "string");
  return lines.replace(/(?<=^|\n|\r(?!\n))[ \t]*(?=\S)/g, (indentation, offset: number) => {
    const isInString = strings.some(({ start, end }) => start < offset && offset < end);
    return isInString || !indentation.startsWith(from) ? indentation : to + indentation.slice(from.length);
  });
}

/** `wanted`, with a number if the file already spells it or it is otherwise taken. */
export function freshName(
  { text }: SourceFile,
  wanted: string | undefined,
  fallback: string,
  isTaken: (name: string) => boolean,
): string {
  const base = wanted !== undefined && isIdentifier(wanted) && !wanted.startsWith("__") ? wanted : fallback;
  let name = base;
  for (let number = 2; offsetsOfWord(text, name).length > 0 || isTaken(name); number++)
    name = `${base}_${number}`;
  return name;
}

/** Puts `code` in place of a range, with spaces where it would run into a neighbouring word. */
export function replacement(text: string, { start, end }: Range, code: string): TextEdit {
  const gap = (a: string, b: string): string =>
    /^\p{ID_Continue}[\p{ID_Continue}"']$/u.test(a + b) ? " " : "";
  const padded = gap(text.charAt(start - 1), code.charAt(0)) + code + gap(code.slice(-1), text.charAt(end));
  return { start, end, text: padded };
}

/** Whether an expression breaks a line outside all of its own brackets. */
export function needsBrackets(code: string): boolean {
  return /[\r\n]/.test(code) && tokenize(code).some(({ kind }) => kind === "newline");
}

export function contains(root: Node, test: (node: Node) => boolean): boolean {
  let isFound = false;
  walk(root, (node) => {
    isFound ||= test(node);
    return !isFound;
  });
  return isFound;
}

/** The list of statements in `parent` that holds `child`. */
export function blockHolding(parent: Node | undefined, child: Node): readonly Statement[] | undefined {
  if (!parent || parent.kind === "Lambda" || parent.kind === "IfExp" || !("body" in parent)) return undefined;
  const blocks = [
    parent.body,
    "orelse" in parent ? parent.orelse : [],
    "finalbody" in parent ? parent.finalbody : [],
  ];
  return blocks.find((block) => block.some((statement) => statement === child));
}
