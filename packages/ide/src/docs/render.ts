import { descriptionToMarkdown, descriptionToPlainText, toMarkdown, toPlainText } from "@pylair/converters";
import { type Docstring, parseDocstring } from "@pylair/docstring";
import type { Markup } from "../data.ts";
import type { Docs } from "./find-docs.ts";

export interface RenderOptions {
  readonly markup?: Markup;
  /** The column at which plain text wraps. */
  readonly width?: number;
}

export function renderCode(code: string, { markup = "markdown" }: RenderOptions): string {
  if (markup === "plaintext" || code === "") return code;
  // A default value may hold backticks, and must not close the fence.
  const longest = (code.match(/`{3,}/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}python\n${code}\n${fence}`;
}

export const paragraphs = (parts: readonly string[]): string =>
  parts.filter((part) => part !== "").join("\n\n");

/** `name` is what the docs describe. Compiled code opens its docstrings with a line on how to call that. */
export function renderDocs(docs: readonly Docs[], options: RenderOptions, name = ""): string {
  const isPlain = options.markup === "plaintext";
  const plain = { width: options.width };
  return paragraphs(
    docs.flatMap(({ docstring, entry }) => {
      if (entry) {
        const { description } = entry;
        return isPlain
          ? descriptionToPlainText(description, docstring, plain)
          : descriptionToMarkdown(description, docstring);
      }
      const { usage, rest } = splitUsage(docstring, name);
      return [renderCode(usage, options), isPlain ? toPlainText(rest, plain) : toMarkdown(rest)];
    }),
  ).trimEnd();
}

function splitUsage(docstring: Docstring, name: string): { usage: string; rest: Docstring } {
  const { summary, summaryRange, source } = docstring;
  const called = /^(?:\w+\.)*(\w+)\(/.exec(summary)?.[1];
  const isUsage = called === name && /\)(?: *-+> *\S.*)?$/.test(summary) && !/^[A-Z]\w* \w+ /m.test(summary);
  if (!isUsage || !summaryRange) return { usage: "", rest: docstring };
  return { usage: summary, rest: parseDocstring(source.slice(summaryRange.end)) };
}
