import { parseDocstring } from "@pylair/docstring";
import { insideQuotes } from "@pylair/inference";
import { docstringOf, parseExpression, pathAt } from "@pylair/parser";
import { newlineOf } from "../syntax/text.ts";
import type { CodeAction, Request } from "./action.ts";
import { laidOut, STYLE_NAMES, STYLES, writtenIn } from "./docstring-style.ts";
import { indentationOf } from "./layout.ts";

/** Longer docstrings are not converted, as editors ask at every move of the cursor. */
const LONGEST_DOCSTRING = 50_000;

export function convertDocstring({ file, range }: Request): Omit<CodeAction, "kind">[] {
  const { text } = file;
  const owner = pathAt(file.tree, range.start).findLast(
    (node) => node.kind === "FunctionDef" || node.kind === "ClassDef" || node.kind === "Module",
  );
  const literal = owner && docstringOf(owner);
  if (!literal || range.start > literal.end || literal.end - literal.start > LONGEST_DOCSTRING) return [];
  const content = insideQuotes(text, literal);
  const quotes = text.slice(content.end, literal.end);
  const indentation = indentationOf(text, literal);
  // The text is converted as it is written, so that its escapes stay. One that joins lines would not survive.
  const source = text.slice(content.start, content.end);
  if (quotes.length < 3 || indentation === undefined || source.includes(quotes) || /\\[\r\n]/.test(source))
    return [];
  const docs = parseDocstring(source);
  if (docs.style === "plain" || docs.style === "markdown" || docs.warnings.length > 0) return [];
  const newline = newlineOf(text);
  const lead = /^[ \t]*[\r\n]/.test(source) ? "\n" : "";
  return STYLES.filter((style) => style !== docs.style).flatMap((style) => {
    const converted = writtenIn(style, docs);
    const isRaw = /r/i.test(text.slice(literal.start, content.start));
    // Outside a raw string, the backslashes that reST adds before stars must be doubled.
    const escaped = isRaw || source.includes("\\*") ? converted : converted.replaceAll("\\*", "\\\\*");
    const code = laidOut(lead + escaped, indentation, newline);
    const isWhole = parseExpression(quotes + code + quotes).errors.length === 0;
    return isWhole
      ? { title: `Convert the docstring to ${STYLE_NAMES[style]} style`, edits: [{ ...content, text: code }] }
      : [];
  });
}
