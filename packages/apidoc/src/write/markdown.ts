import { unescape as unescapeUrl } from "node:querystring";
import { inlineToMarkdown, type MarkdownOptions, toMarkdown } from "@pylair/converters";
import type { Inline } from "@pylair/docstring";
import { labelAnchor } from "../links/page-links.ts";
import {
  type ApiObject,
  type Code,
  type Docs,
  linkKey,
  localName,
  type Page,
  type Part,
  shortName,
  textOf,
} from "../model.ts";
import { summaryInlines, summaryOf } from "../sections.ts";
import { Addresses, type Book, pageFile, pagesByPath, type Writer } from "./book.ts";
import { declarationsOf, summarySignature } from "./signature.ts";
import { sourceUrlOf } from "./source-links.ts";

const SUFFIX = ".md";

/** MkDocs reads the pages with Python-Markdown, and most else with CommonMark. */
const PORTABLE: MarkdownOptions = { portable: true };

const inline = (...nodes: Inline[]): string => inlineToMarkdown(nodes, PORTABLE);

const escaped = (text: string): string => inline({ kind: "text", text: text.replace(/\s+/g, " ") });

const codeSpan = (text: string): string => inline({ kind: "code", text });

const bold = (text: string): string => inline({ kind: "strong", children: [{ kind: "text", text }] });

function link(label: string, address: string | undefined): string {
  const encode = (character: string): string => `%${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  // MkDocs compares a link with an anchor as they are written.
  const readable = address?.replace(/(?<=#.*)(?:%[89A-F][\dA-F])+/g, (bytes) => unescapeUrl(bytes));
  return readable ? `[${label}](${readable.replace(/[\0- "'()<>[\\\]`|]/g, encode)})` : label;
}

const anchorTag = (anchor: string): string =>
  `<a id="${anchor.replace(/[^\p{L}\p{N}\p{M}_.-]/gu, encodeURIComponent)}"></a>`;

const heading = (level: number, text: string): string =>
  `${"#".repeat(Math.min(level, 6))} ${text.replace(/#$/, "\\#")}`;

class MarkdownPage {
  readonly #book: Book;
  readonly #addresses: Addresses;
  readonly #pages: ReadonlyMap<string, Page>;
  /** Of the last heading, which objects go below. */
  #level = 1;

  constructor(book: Book, page: Page, pages: ReadonlyMap<string, Page>) {
    this.#pages = pages;
    this.#book = book;
    this.#addresses = new Addresses(book, page, SUFFIX);
  }

  parts(parts: readonly Part[], depth = 0): string[] {
    return parts.flatMap((part) => this.#part(part, depth)).filter(Boolean);
  }

  #part(part: Part, depth: number): string[] {
    switch (part.kind) {
      case "prose":
        return [this.#docs(part.docs, this.#level + depth + 1)];
      case "heading":
        this.#level = part.level;
        return [heading(part.level, escaped(part.title))];
      case "rubric":
        return [bold(part.title)];
      case "label":
        return [anchorTag(labelAnchor(part.name))];
      case "directive":
        return [];
      case "object":
        return this.#object(part.object, depth, part.content, part.showsMembers);
      case "summary": {
        const rows = part.rows.map(({ label, object }) => {
          const name = link(
            codeSpan(label + summarySignature(object, part.signatures)),
            this.#addresses.ofObject(object),
          );
          return `| ${name} | ${this.#summary(object)} |`;
        });
        return rows.length > 0 ? [["| Name | Summary |", "| --- | --- |", ...rows].join("\n")] : [];
      }
      case "contents": {
        const entries = part.isHidden ? [] : this.#addresses.ofContents(part.entries, this.#pages);
        const items = entries.map(({ title, address }) => `- ${link(escaped(title), address)}`);
        return [part.caption && items.length > 0 ? bold(part.caption) : "", items.join("\n")];
      }
    }
  }

  #linking({ links }: Docs): MarkdownOptions {
    return {
      ...PORTABLE,
      resolveLink: (reference) => this.#addresses.ofTarget(links.get(linkKey(reference))),
      resolveTitle: (reference) => links.get(linkKey(reference))?.title,
      resolveFile: (address) => this.#addresses.ofImage(address)?.source,
    };
  }

  #docs(docs: Docs, headingLevel: number): string {
    return toMarkdown(docs.model, { ...this.#linking(docs), headingLevel });
  }

  #summary(object: ApiObject): string {
    const summary = summaryOf(object);
    return summary ? inlineToMarkdown(summaryInlines(object), this.#linking(summary.docs)) : "";
  }

  /** Code with its names linked. Neighbouring text is one span, as two would read as one longer delimiter. */
  #linkedCode(code: Code): string {
    let out = "";
    let plain = "";
    for (const { text, target } of code) {
      const address = this.#addresses.ofTarget(target);
      if (address) out += (plain && codeSpan(plain)) + link(codeSpan(text), address);
      plain = address ? "" : plain + text;
    }
    return out + (plain && codeSpan(plain));
  }

  #object(object: ApiObject, depth: number, content: readonly Part[], showsMembers: boolean): string[] {
    const isModule = object.kind === "module";
    const anchor = this.#book.inventory.anchorOf(object);
    const level = this.#level + depth + (isModule ? 0 : 1);
    const inner = isModule ? depth : depth + 1;
    return [
      anchor ? anchorTag(anchor) : "",
      ...(isModule ? [] : [heading(level, codeSpan(localName(object))), ...this.#declaration(object)]),
      ...object.docs.map((docs) => this.#docs(docs, level + 1)),
      ...this.parts(content, inner),
      ...(showsMembers ? object.members.flatMap((member) => this.#object(member, inner, [], true)) : []),
    ];
  }

  #declaration(object: ApiObject): string[] {
    const declarations = declarationsOf(object, shortName(object.name));
    const text = declarations.map(textOf).join("\n");
    const fence = "`".repeat(
      (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), 3),
    );
    // A fence cannot hold links, so the types that this reference or another project describes are listed below it.
    const spans = declarations
      .flat()
      .filter(
        ({ target }) =>
          target &&
          (this.#book.inventory.find(target) ?? (!target.url && this.#book.others.find("py", target.name))),
      );
    const types = [...new Set(spans.map((span) => this.#linkedCode([span])))];
    const source = sourceUrlOf(object, this.#book);
    const { bases = [], inheritedFrom } = object;
    const from =
      inheritedFrom && this.#linkedCode([{ text: shortName(inheritedFrom.name), target: inheritedFrom }]);
    return [
      `${fence}python\n${text}\n${fence}`,
      bases.length > 0 ? `Bases: ${bases.map((base) => this.#linkedCode(base)).join(", ")}` : "",
      from ? `Inherited from ${from}` : "",
      types.length > 0 ? `Types: ${types.join(", ")}` : "",
      source ? link("Source", source) : "",
    ];
  }
}

export const writeMarkdown: Writer = function* (book) {
  const pages = pagesByPath(book);
  for (const page of book.edition.pages)
    yield pageFile(
      book,
      page,
      SUFFIX,
      `${new MarkdownPage(book, page, pages).parts(page.parts).join("\n\n")}\n`,
    );
};
