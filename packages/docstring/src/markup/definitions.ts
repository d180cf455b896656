import { type Line, splitLines } from "../lines.ts";
import type { Definitions } from "./nodes.ts";

/** Each use copies a definition, so a longer one stays text and the output stays linear in the input. */
const MAX_LENGTH = 500;

const TARGET = /^\.\. _(`[^`]+`|[^:`]+):(?: +|$)/;
const ANONYMOUS_TARGET = /^(?:\.\. __:|__)(?: +|$)/;
const MARKDOWN_TARGET = /^\[([^\]]+)\]: +(?=https?:)/;
const SUBSTITUTION = /^\.\. \|([^|]+)\| +(replace|unicode):: */;
const USE =
  /`([^`]{1,200})`(__?)|(?<![\w.-])([\w.-]{1,80}?)(__?)(?!\w)|\[([^[\]]{1,80})\](?:(?=\[\])|(?<=\]\[[^[\]]+\]))|(?<!\.\. )\|(\w[^|\n]{0,80})\|/g;

export const NO_DEFINITIONS: Definitions = {
  links: new Map(),
  substitutions: new Map(),
  usedLines: new Set(),
};

export function normalName(name: string): string {
  return name.replaceAll("`", "").toLowerCase().split(/\s+/).join(" ");
}

function valueAt(lines: readonly Line[], at: number, from: number, separator: string): string {
  const head = lines[at];
  let value = head?.text.slice(from) ?? "";
  for (
    let next = at + 1, line = lines[next];
    head && line?.text && line.indent > head.indent;
    line = lines[++next]
  ) {
    value += separator + line.text;
    if (value.length > MAX_LENGTH) break;
  }
  return value.length > MAX_LENGTH ? "" : value.trim();
}

function unicodeText(codes: string): string {
  return (codes.split(" .. ")[0] ?? "").replace(/(?:U\+|0x|\\u|&#x)([\da-f]{2,5});? ?/gi, (_, hex: string) =>
    String.fromCodePoint(Number.parseInt(hex, 16)),
  );
}

/**
 * Each part of a page asks for the definitions of the whole, with docstrings in between. So the last few long
 * texts are remembered, and short ones never push them out.
 */
const remembered = new Map<string, Definitions>();
const MAX_REMEMBERED = 8;
const LONG_TEXT = 4096;

/** Finds the link targets and substitutions of a whole docstring, for `parseMarkup` to use in its parts. */
export function collectDefinitions(source: string): Definitions {
  if (source.length < LONG_TEXT) return findDefinitions(source);
  const definitions = remembered.get(source) ?? findDefinitions(source);
  remembered.delete(source);
  remembered.set(source, definitions);
  const [oldest = ""] = remembered.keys();
  if (remembered.size > MAX_REMEMBERED) remembered.delete(oldest);
  return definitions;
}

function findDefinitions(source: string): Definitions {
  if (!/\.\. [_|]|__ http|\]: +http/.test(source)) return NO_DEFINITIONS;
  const used = new Set<string>();
  const anonymous: string[] = [];
  for (const [, phrase, phraseMark, word, wordMark, label, substitution] of source.matchAll(USE)) {
    const name = normalName(phrase ?? word ?? label ?? substitution ?? "");
    used.add(name.replace(/^.*<(.*)_>$/, "$1"));
    if ((phraseMark ?? wordMark) === "__" && !name.endsWith(">") && name[0] !== "_") anonymous.push(name);
  }
  anonymous.reverse();

  const links = new Map<string, string>();
  const substitutions = new Map<string, string>();
  const usedLines = new Set<string>();
  const lines = splitLines(source);
  lines.forEach(({ text }, at) => {
    const unnamed = ANONYMOUS_TARGET.exec(text);
    const substitution = SUBSTITUTION.exec(text);
    const match = unnamed ?? substitution ?? TARGET.exec(text) ?? MARKDOWN_TARGET.exec(text);
    if (!match) return;
    const name = unnamed ? anonymous.pop() : normalName(match[1] ?? "");
    const value = valueAt(lines, at, match[0].length, substitution ? " " : "");
    if (name === undefined || !value) return;
    if (substitution) substitutions.set(name, substitution[2] === "unicode" ? unicodeText(value) : value);
    else links.set(name, value);
    if (used.has(name)) usedLines.add(text);
  });
  return { links, substitutions, usedLines };
}

/** The address that a name stands for, through one alias such as `.. _docs: manual_`. */
export function linkOf({ links }: Definitions, name: string): string | undefined {
  const url = links.get(normalName(name));
  return url?.endsWith("_") ? (links.get(normalName(url.slice(0, -1))) ?? url) : url;
}
