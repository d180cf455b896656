/**
 * Markdown pages, in MyST's dialect. The docstring parser reads Markdown's inline markup, lists and tables as it
 * does reST's. So only what gives a page its structure is rewritten as reST: headings, fences and labels.
 */
import type { Place } from "../warnings.ts";
import { linesAt, type PlacedLine, shifted, unshifted } from "./lines.ts";

const FENCE = /^( *)(`{3,}(?=[^`]*$)|~{3,}|:{3,}) *(?:\{([\w:-]+)\})? *(.*)$/;
const HEADING = /^(#{1,6}) +(.*[^# ])[ #]*$/;
const UNDERLINES = "=-~^\"'";
const HTML_START = /^ *<\/?[a-z][a-z\d]*(?:\s|\/?>|$)/i;
const CODE_OR_LINK = /(`+)[^`]*\1|(!?)\[([^[\]]{0,400})\]\(<?([^\s()<>]{1,600})>?(?: "[^"]{0,200}")?\)/g;
const SUBSTITUTION = /\{sub-ref\}`([^`]+)`/g;
/** Of fences within fences. */
const MAX_DEPTH = 12;

export interface Fence {
  readonly indent: number;
  /** The directive, unless it is a fence of code. */
  readonly name: string | undefined;
  readonly argument: string;
  readonly content: PlacedLine[];
  /** Just past its closing line. */
  readonly end: number;
}

export function fenceAt(lines: readonly PlacedLine[], at: number): Fence | undefined {
  const [, space = "", marker, name, argument = ""] = FENCE.exec(lines[at]?.text ?? "") ?? [];
  if (!marker || (marker[0] === ":" && !name)) return undefined;
  const closing = new RegExp(`^ {0,${space.length + 3}}${marker}+$`);
  let end = at + 1;
  while (end < lines.length && !closing.test(lines[end]?.text ?? "")) end++;
  const content = unshifted(lines.slice(at + 1, end), space.length);
  return { indent: space.length, name, argument, content, end: end + 1 };
}

/** A block of YAML opens with `---`. Gives the index past it, or 0. */
function endOfYaml(lines: readonly PlacedLine[]): number {
  return lines[0]?.text === "---" ? lines.findIndex(({ text }, index) => index > 0 && text === "---") + 1 : 0;
}

/** The options, as reST writes them, and the rest. */
function splitOptions(content: readonly PlacedLine[]): [PlacedLine[], PlacedLine[]] {
  const yaml = endOfYaml(content);
  const firstOther = content.findIndex(({ text }) => !/^:[\w-]+:(?: |$)/.test(text));
  const end = yaml || (firstOther < 0 ? content.length : firstOther);
  const options = content.slice(0, end).flatMap((line) => {
    const [, name, value = ""] = /^:?(\w[\w-]*): *(.*)$/.exec(line.text) ?? [];
    return name ? linesAt(line, `:${name}: ${value.replace(/^(["'])(.*)\1$/, "$2")}`.trimEnd()) : [];
  });
  return [options, content.slice(end)];
}

/** A fence as a reST directive at the margin. `convert` is for content that is Markdown itself. */
export function directiveOf(
  { name, argument, content }: Fence,
  place: Place,
  convert: (lines: PlacedLine[]) => PlacedLine[] = (lines) => lines,
): PlacedLine[] {
  if (name === "eval-rst") return content;
  const [options, body] = name ? splitOptions(content) : [[], content];
  const isCode = name === undefined || name === "code-cell";
  if (options.some(({ text }) => /^:tags:.*remove-(?:cell|input)/.test(text))) return [];
  const language = /[\w+#.-]+/.exec(argument)?.[0] ?? (name ? "python" : "text");
  const head = isCode ? `.. code-block:: ${language}` : `.. ${name}:: ${argument}`.trimEnd();
  const isText =
    isCode || /^(?:code|source|doctest|test|math|raw|mermaid|toctree|auto|csv|parsed)/.test(name);
  return [
    ...linesAt(place, head),
    ...shifted([...options, ...linesAt(place, ""), ...(isText ? body : convert(body))], 3),
  ];
}

export interface MystHooks {
  /** Gives the markup that shows an image. */
  image(address: string, text: string, place: Place, width?: string): string;
  leftOut(what: string, place: Place): void;
}

/** A link with no scheme names a page, a label or an object, as the role `any` does. */
function inlineOf(line: PlacedLine, hooks: MystHooks): string {
  return line.text
    .replace(SUBSTITUTION, "|$1|")
    .replace(CODE_OR_LINK, (whole, ticks?: string, bang?: string, title = "", address = "") => {
      if (bang) return hooks.image(address, title, line);
      if (ticks || /^[a-z+]+:/i.test(address)) return whole;
      const target = address.replace(/^#|(?:\.md|\.rst)(?:#.*)?$/g, "");
      return title ? `{any}\`${title.replace(/[`*<>]/g, "")} <${target}>\`` : `{any}\`${target}\``;
    });
}

/** Of a block of HTML, the words and the images stay. */
function withoutTags(html: string, place: Place, hooks: MystHooks): string {
  hooks.leftOut("HTML in Markdown", place);
  return html
    .replace(/<(script|style)\b[\s\S]*?(?:<\/\1>|$)/gi, "")
    .replace(/<[^<>]*>/g, (tag) => {
      const attribute = (name: string): string => new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1] ?? "";
      return /^<img\s/i.test(tag)
        ? ` ${hooks.image(attribute("src"), attribute("alt"), place, attribute("width"))} `
        : "";
    })
    .replace(/\s+/g, " ")
    .trim();
}

export function mystToRst(lines: readonly PlacedLine[], hooks: MystHooks, depth = 0): PlacedLine[] {
  const parts: PlacedLine[][] = [];
  const endOf = (at: number, isLast: (text: string) => boolean): number => {
    let last = at;
    while (last < lines.length && !isLast(lines[last]?.text ?? "")) last++;
    return last + 1;
  };
  for (let at = depth === 0 ? endOfYaml(lines) : 0, line = lines[at]; line; line = lines[at]) {
    const { text } = line;
    const fence = depth < MAX_DEPTH ? fenceAt(lines, at) : undefined;
    const [, hashes, title] = HEADING.exec(text) ?? [];
    const label = /^\(([^()\s]+)\)=$/.exec(text)?.[1];
    const opensBlock = !lines[at - 1]?.text || parts.at(-1)?.at(-1)?.text === "";
    let end = at + 1;
    if (fence) {
      const directive = directiveOf(fence, line, (body) => mystToRst(body, hooks, depth + 1));
      parts.push(linesAt(line, ""), shifted(directive, fence.indent), linesAt(line, ""));
      end = fence.end;
    } else if (hashes && title) {
      const shown = inlineOf({ ...line, text: title }, hooks);
      parts.push(linesAt(line, "", shown, UNDERLINES.charAt(hashes.length - 1).repeat(4), ""));
    } else if (label) {
      parts.push(linesAt(line, "", `.. _${label}:`, ""));
    } else if (/^ *<!--/.test(text)) {
      end = endOf(at, (last) => last.includes("-->"));
      parts.push(linesAt(line, ""));
    } else if (opensBlock && /^ {0,3}</.test(text) && HTML_START.test(text)) {
      end = endOf(at, (last) => last === "");
      const html = lines.slice(at, end).map((inside) => inside.text);
      parts.push(linesAt(line, withoutTags(html.join("\n"), line, hooks), ""));
    } else if (!text.startsWith("%")) {
      // In a list of definitions, `: ` stands where reST has an indentation.
      parts.push(linesAt(line, inlineOf(line, hooks).replace(/^: /, "  ")));
    }
    at = end;
  }
  return parts.flat();
}
