import { readFileSync } from "node:fs";
import { join } from "node:path";
import { docstringOf, parse, walk } from "@pylair/parser";
import MarkdownIt from "markdown-it";
import type { Figures } from "./report.ts";
import { newWorkspace, packageFolder, type Server, sample, start } from "./setup.ts";
import { sourcesIn } from "./sites.ts";

/**
 * A hover is faithful when it shows no raw markup, loses no word, keeps each doctest in a code block and starts
 * each parameter on a line of its own. The rules are heuristics: a few docstrings in a hundred cannot pass them.
 */

const MIN_LINES = 6;
const FIELD = String.raw`(?:param|type|rtype|returns?|raises?)\b[^:\n]*:`;
const RAW_BLOCK = new RegExp(
  String.raw`^\s*(?:[:@]${FIELD}|\.\. [\w:-]+::|(?:Parameters|Returns)\s+-{4,})`,
  "m",
);
const RAW_INLINE = new RegExp(
  String.raw`(?:^|[\s(]):[a-z:]+:[\x60␀]|:${FIELD}|\.\. [\w:-]+::|\x60\x60|\[\w+\]_|[>\x60␀]__?(?:\s|$)|\b[LCIBU]\{|\s-{5,}(?:\s|$)`,
);
/** Markup whose words a reader does not expect to see. */
const NOT_CONTENT = [
  /^\s*\.\. (_|(currentmodule|index|module|highlight)::).*/gm,
  /^\s*\.\. [\w:-]+::/gm,
  /^\s*\.\. \[\w+\]|\[\w+\]_/gm,
  /^\s*:[\w-]+:/gm,
  /:[a-z:]+:(?=`)/g,
  /^\s*[:@]\w+(?=[ :])/gm,
  /<[^<>]+>(?=[`}])/g,
  /`~[\w.]*\./g,
  /^.*\n\s*[-=]{3,}$/gm,
  /^\s*[A-Z][\w ]*:$/gm,
  /\\[a-zA-Z]+/g,
];
const markdown = new MarkdownIt({ html: true });

function docstringsOf(name: string): string[] {
  const found = new Set<string>();
  for (const path of sourcesIn(packageFolder(name))) {
    walk(parse(readFileSync(path, "utf8"), { skipBodies: true }).module, (node) => {
      if (node.kind !== "FunctionDef") return true;
      const [first = "", ...rest] = docstringOf(node)?.value.split("\n") ?? [];
      const margin = Math.min(...rest.filter((line) => line.trim()).map((line) => line.search(/\S/)));
      const text = [first, ...rest.map((line) => line.slice(margin))].join("\n").trim();
      if (text.split("\n").length >= MIN_LINES) found.add(text);
      return false;
    });
  }
  return [...found];
}

const textOf = (html: string): string =>
  markdown.utils
    .unescapeAll(
      html
        .replace(/<\/?(p|li|br|tr|h\d|pre|dt|dd)\b[^>]*>/g, "\n")
        .replace(/<[^>]*>/g, "")
        .replaceAll("\\", "\\\\"),
    )
    .replaceAll("\u00a0", " ");

function parametersOf(docstring: string): string[] {
  const numpy = /^Parameters\n-+\n(.*?)(?=^\S[^\n]*\n---|(?![\s\S]))/ms.exec(docstring)?.[1] ?? "";
  const google = /^Args:\n((?: +.*\n?)+)/m.exec(docstring)?.[1] ?? "";
  const matches = [
    numpy.matchAll(/^(\w+) : /gm),
    google.matchAll(/^ {2,4}(\w+)(?: \(.*\))?: /gm),
    docstring.matchAll(/^[:@]param (?:\S+ )?(\w+):/gm),
  ];
  return matches.flatMap((each) => [...each].map(([, name = ""]) => name));
}

function isFaithful(docstring: string, hover: string): boolean {
  const html = markdown
    .render(hover)
    .replace(/<pre\b.*?<\/pre>|\n/gs, (match) => (match === "\n" ? " " : match));
  const text = textOf(html);
  const code = textOf(html.match(/<pre\b.*?<\/pre>/gs)?.join("\n") ?? "");
  const shown = `${text} ${html}`.toLowerCase();
  const words =
    NOT_CONTENT.reduce((rest, pattern) => rest.replace(pattern, " "), docstring)
      .toLowerCase()
      .match(/[a-z]{4,}/g) ?? [];
  return (
    !RAW_BLOCK.test(text) &&
    !RAW_INLINE.test(textOf(html.replace(/<code\b.*?<\/code>/gs, "␀"))) &&
    words.every((word) => shown.includes(word)) &&
    [...docstring.matchAll(/^\s*>>> +(\S.*?)\s*(?:# *doctest.*)?$/gm)].every(([, line = ""]) =>
      code.includes(line),
    ) &&
    parametersOf(docstring).every((name) =>
      new RegExp(String.raw`^\s*(param(eter)? (\S+ )?)?${name}\b`, "im").test(text),
    )
  );
}

type Content = string | { value: string; kind?: string; language?: string };

function asMarkdown(part: Content): string {
  if (typeof part === "string") return part;
  return part.kind === "plaintext" || part.language ? `~~~~\n${part.value}\n~~~~` : part.value;
}

const samples = new Map<string, string[]>();

export async function measureHover(
  server: Server,
  packages: readonly string[],
  count: number,
  seed: number,
): Promise<Figures> {
  for (const name of packages)
    if (!samples.has(name)) samples.set(name, sample(docstringsOf(name), count, seed));
  const docstrings = packages.flatMap((name) => samples.get(name) ?? []);
  const workspace = newWorkspace(server.name, { "main.py": "" });
  const path = join(workspace.root, "main.py");
  const client = await start(server, workspace);
  let faithful = 0;
  for (const docstring of docstrings) {
    const body = docstring.replace(/^(?=.)/gm, "    ");
    const literal = body.includes('"""') ? `"""\n${body.replace(/[\\"]/g, "\\$&")}` : `r"""\n${body}`;
    const text = `def subject(*args, **kwargs):\n    ${literal}\n    """\n\nsubject\n`;
    client.show(path, text);
    const hover = await client
      .ask<{ contents: Content | Content[] } | null>("hover", path, text.length - 3)
      .catch(() => null);
    faithful += Number(isFaithful(docstring, [hover?.contents ?? []].flat().map(asMarkdown).join("\n\n")));
  }
  await client.kill();
  return { "Faithful hovers (%)": (100 * faithful) / docstrings.length };
}
