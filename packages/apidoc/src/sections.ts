/** A docstring as a page shows it: its sections, and its first sentence. */
import { type Section, toSections } from "@pylair/converters";
import {
  collectDefinitions,
  type Docstring,
  firstSentence,
  type Inline,
  parseInline,
} from "@pylair/docstring";
import type { ApiObject, Docs } from "./model.ts";

const built = new WeakMap<Docstring, Section[]>();

export function sectionsOf(model: Docstring): Section[] {
  const sections = built.get(model) ?? toSections(model);
  built.set(model, sections);
  return sections;
}

/** An object's first sentence as markup, and the docs that it is from. */
export function summaryOf({
  docs: all,
}: ApiObject): { readonly text: string; readonly docs: Docs } | undefined {
  for (const docs of all) {
    const text = firstSentence(docs.model);
    if (text) return { text, docs };
  }
  return undefined;
}

export function summaryInlines(object: ApiObject): Inline[] {
  const summary = summaryOf(object);
  return summary ? parseInline(summary.text, collectDefinitions(summary.docs.model.source)) : [];
}

export function plainText(nodes: readonly Inline[]): string {
  return nodes
    .map((node) => ("children" in node ? plainText(node.children) : "text" in node ? node.text : " "))
    .join("");
}
