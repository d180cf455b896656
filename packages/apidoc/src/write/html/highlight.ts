/** Colours Python with the parser's own tokens. Other languages stay plain. */
import { tokenize } from "@pylair/parser";
import { escapeHtml } from "./escape.ts";

const PYTHON = /^(?:|i?py(?:thon3?|con|3)?|default)$/i;
const PROMPT = /^(\s*(?:>>>|\.\.\.)(?: |$))(.*)$/;
const CLASSES: Readonly<Record<string, string>> = { keyword: "k", string: "s", number: "m", comment: "c" };

/** A token that spans lines gets an element on each, so that the result can be cut at line ends. */
const dressed = (text: string, name: string | undefined): string =>
  name ? escapeHtml(text).replace(/[^\n]+/g, `<span class="${name}">$&</span>`) : escapeHtml(text);

export function highlightPython(code: string): string {
  let html = "";
  let from = 0;
  let previous = "";
  for (const { kind, start, end } of tokenize(code)) {
    const word = code.slice(start, end);
    const isDefined = kind === "name" && (previous === "def" || previous === "class" || previous === "@");
    html += escapeHtml(code.slice(from, start)) + dressed(word, isDefined ? "n" : CLASSES[kind]);
    from = end;
    previous = word;
  }
  return html + escapeHtml(code.slice(from));
}

function highlightSession(text: string): string {
  const lines = text.split("\n").map((line) => ({ line, typed: PROMPT.exec(line) }));
  const code = highlightPython(lines.map(({ typed }) => typed?.[2] ?? "").join("\n")).split("\n");
  return lines
    .map(({ line, typed }, index) =>
      typed ? dressed(typed[1] ?? "", "p") + code[index] : dressed(line, "o"),
    )
    .join("\n");
}

export function highlight(text: string, language: string): string {
  if (!PYTHON.test(language)) return escapeHtml(text);
  return /^\s*>>> /m.test(text) ? highlightSession(text) : highlightPython(text);
}
