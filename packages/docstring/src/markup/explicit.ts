/** Blocks that begin with two dots: directives, footnotes, link targets and comments. */
import { DIRECTIVE } from "../directives.ts";
import { endOfIndented, endOfParagraph, type Line, marginOf, partOf, splitItems, textOf } from "../lines.ts";
import { isAdmonition } from "../section-names.ts";
import { afterMarker, type BlockReader, type Context } from "./context.ts";
import type { Block } from "./nodes.ts";
import { text } from "./roles.ts";
import { tableOf } from "./tables.ts";

const FOOTNOTE = /^\.\. +(\[[^\]]{1,80}\])(?: +|$)/;
const OPTION = /^:([\w-]+):(?: +|$)/;
const CODE = /^(?:code|code-block|sourcecode)$/;
const PYTHON = /^(?:ipython|plot|doctest|test(?:code|setup|cleanup)|jupyter-execute)$/;
const VERBATIM = /^(?:testoutput|parsed-literal|raw|graphviz|digraph|productionlist|mermaid)$/;
/** Directives that speak to Sphinx and not to the reader. */
const SILENT = /^(?:index|(?:py:)?(?:currentmodule|module)|highlight|default-role|tabularcolumns|rst-class)$/;
const WRAPPER = /^(?:container|only|compound|epigraph|highlights|pull-quote|hlist|glossary|table|centered)$/;
/** Options that only steer the layout of a page. */
const LAYOUT_OPTION =
  /^(?:widths?|height|scale|align|header-rows|stub-columns|class|(?:emphasize-)?lines|linenos)$/;

const VERSION_LABELS: ReadonlyMap<string, string> = new Map([
  ["versionadded", "Added in version"],
  ["versionchanged", "Changed in version"],
  ["versionremoved", "Removed in version"],
  ["deprecated", "Deprecated since version"],
]);

const OTHERS = /^(?:math|list-table|csv-table|rubric|admonition|topic|sidebar|autosummary|toctree|seealso)$/;

/** Whether a directive has a meaning here. Any other shows as its name, its argument and its content. */
export function isKnownDirective(name: string): boolean {
  const isListed = [CODE, PYTHON, VERBATIM, SILENT, WRAPPER, OTHERS].some((names) => names.test(name));
  return isListed || isAdmonition(name) || VERSION_LABELS.has(name.replace(/^version-/, "version"));
}

interface Directive {
  name: string;
  argument: Line;
  options: Map<string, string>;
  content: Line[];
}

function readDirective(name: string, argument: Line, body: Line[]): Directive {
  const options = new Map<string, string>();
  let from = 0;
  for (let line = body[0]; line; line = body[++from]) {
    const option = OPTION.exec(line.text);
    if (!option) break;
    options.set(option[1] ?? "", line.text.slice(option[0].length));
  }
  return { name, argument, options, content: body.slice(from) };
}

/** The argument from `from` on and the content, for directives whose text may begin on their own line. */
function allText({ argument, content }: Directive, from = 0): Line[] {
  const first = partOf(argument, from);
  return first.text ? [{ ...first, indent: marginOf(content) }, ...content] : content;
}

function code(language: string, lines: readonly Line[]): Block[] {
  const content = textOf(lines);
  return content ? [{ kind: "code", language, text: content }] : [];
}

function paragraph(content: string, context: Context): Block[] {
  return content ? [{ kind: "paragraph", content: context.inline(content) }] : [];
}

function csvCells(line: string): string[] {
  const cells = line.matchAll(/(?:^|,) *(?:"((?:[^"]|"")*)" *(?=,|$)|([^,]*))/g);
  return [...cells].map(([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare?.trim() ?? "");
}

function readTable({ name, options, content }: Directive, context: Context): Block[] {
  const itemLines = (lines: readonly Line[]) =>
    splitItems(lines).map(({ head, body }) => {
      const first = partOf(head, /^[-*+](?: |$)/.test(head.text) ? 1 : 0);
      return [{ ...first, indent: body.length > 0 ? Math.min(first.indent, marginOf(body)) : 0 }, ...body];
    });
  const rows =
    name === "csv-table"
      ? content.filter((line) => line.text).map((line) => csvCells(line.text))
      : itemLines(content).map((row) => itemLines(row).map((cell) => textOf(cell)));
  const header = rows.splice(0, Number(options.get("header-rows")) || 0);
  if (options.has("header")) header.unshift(csvCells(options.get("header") ?? ""));
  options.delete("header");
  return header.length + rows.length > 0 ? [tableOf(header, rows, context)] : [];
}

function directiveBlocks(directive: Directive, context: Context): Block[] {
  const { name, content } = directive;
  const argument = directive.argument.text;
  const labelled = (label: string, lines: Line[]): Block[] => [
    { kind: "labelled", label, body: context.blocks(lines) },
  ];
  const title = name.charAt(0).toUpperCase() + name.slice(1);
  const versionLabel = VERSION_LABELS.get(name.replace(/^version-/, "version"));
  if (versionLabel) {
    const version = /^(?:v?\d|[{%])\S*/.exec(argument)?.[0] ?? "";
    const label = version ? `${versionLabel} ${version}` : versionLabel.replace(/ .*/, "");
    return labelled(label, allText(directive, version.length));
  }
  if (name === "math") return code("math", allText(directive));
  if (CODE.test(name))
    return /^[\w+#.-]*$/.test(argument) ? code(argument, content) : code("", allText(directive));
  if (PYTHON.test(name) || VERBATIM.test(name)) {
    const hasPrompts = PYTHON.test(name) && content.some((line) => line.text.startsWith(">>>"));
    const blocks = hasPrompts ? context.blocks(content) : code(PYTHON.test(name) ? "python" : "", content);
    return [...paragraph(argument === "python" ? "" : argument, context), ...blocks];
  }
  if (name === "list-table" || name === "csv-table") {
    return [...paragraph(argument, context), ...readTable(directive, context)];
  }
  if (SILENT.test(name)) return context.blocks(content);
  if (WRAPPER.test(name)) return [...paragraph(argument, context), ...context.blocks(content)];
  if (name === "rubric")
    return [{ kind: "heading", content: context.inline(argument) }, ...context.blocks(content)];
  if (/^(?:admonition|topic|sidebar)$/.test(name) && argument)
    return labelled(argument.replaceAll("`", ""), content);
  if (name === "autosummary" || name === "toctree") {
    const items = content.filter((line) => line.text).map((line) => paragraph(line.text, context));
    return [...paragraph(argument, context), ...(items.length > 0 ? [{ kind: "list", items } as const] : [])];
  }
  if (name === "seealso") return labelled("See also", allText(directive));
  return labelled(title, allText(directive));
}

function optionBlocks({ options }: Directive, context: Context): Block[] {
  const shown = [...options].filter(([name, value]) => value && !LAYOUT_OPTION.test(name));
  return paragraph(shown.map(([name, value]) => `(${name}: ${value})`).join(" "), context);
}

function explicitBlocks(head: Line, body: Line[], context: Context): Block[] {
  if (context.isUsedDefinition(head.text)) return context.blocks(body.slice(endOfParagraph(body, 0)));
  const match = DIRECTIVE.exec(head.text);
  if (match) {
    const directive = readDirective(match[1]?.toLowerCase() ?? "", partOf(head, match[0].length), body);
    return [...directiveBlocks(directive, context), ...optionBlocks(directive, context)];
  }
  const footnote = FOOTNOTE.exec(head.text);
  if (footnote) {
    const [first, ...rest] = context.blocks(afterMarker(head, footnote[0].length, body));
    const label = text(`${footnote[1]} `);
    return first?.kind === "paragraph"
      ? [{ kind: "paragraph", content: [label, ...first.content] }, ...rest]
      : [{ kind: "paragraph", content: [label] }, ...(first ? [first] : []), ...rest];
  }
  // A label for `:ref:` has nothing to show. A comment may be a mistyped directive, so it shows as text.
  if (/^\.\. _[^:]*:$/.test(head.text) && !body[0]?.text) return context.blocks(body);
  return context.blocks(afterMarker(head, head.text.startsWith(".. _") ? 4 : 2, body));
}

export const readExplicit: BlockReader = (head, lines, at, context) => {
  const isExplicit = head.text.startsWith(".. ") || head.text === "..";
  if (!isExplicit && !context.isUsedDefinition(head.text)) return undefined;
  const end = endOfIndented(lines, at + 1, head.indent);
  return { blocks: explicitBlocks(head, lines.slice(at + 1, end), context), end };
};

/** In braces after backticks, any other name is a language. */
const MYST_NAME =
  /^(?:admonition|seealso|math|eval-rst|code(?:-block|-cell)?|doctest|version\w+|deprecated)$/;

/** MyST writes a directive as a fence: `:::{note}`, or the same with backticks. */
export const readMystDirective: BlockReader = (head, lines, at, context) => {
  const [opening, fence = "", name = ""] = /^(:{3,}|`{3,}) ?\{([\w:-]+)\} */.exec(head.text) ?? [];
  if (opening === undefined || !(fence[0] === ":" || isAdmonition(name) || MYST_NAME.test(name)))
    return undefined;
  let end = at + 1;
  while (end < lines.length && lines[end]?.text !== fence) end++;
  const body = lines.slice(at + 1, end);
  if (name === "eval-rst") return { blocks: context.blocks(body), end: end + 1 };
  const directive = readDirective(name === "code-cell" ? "code" : name, partOf(head, opening.length), body);
  return {
    blocks: [...directiveBlocks(directive, context), ...optionBlocks(directive, context)],
    end: end + 1,
  };
};
