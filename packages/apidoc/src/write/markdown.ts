import { descriptionToMarkdown, type MarkdownOptions, toMarkdown } from "@pylair/converters";
import {
  type ApiObject,
  type Code,
  type Docs,
  lastName,
  localName,
  type Page,
  type Part,
  textOf,
} from "../model.ts";
import { summaryOf } from "../sections.ts";
import { Addresses, type Book, pageFile, type Writer } from "./book.ts";
import { declarationsOf, summarySignature } from "./signature.ts";

const SUFFIX = ".md";

const ticksFor = (text: string, least: number): string =>
  "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));

function codeSpan(text: string): string {
  const ticks = ticksFor(text, 1);
  return text.includes("`") ? `${ticks} ${text} ${ticks}` : ticks + text + ticks;
}

const escaped = (text: string): string =>
  text.replace(/\s+/g, " ").replace(/[\\`*[\]<>&#|~]|(?<![^\W_])_|_(?![^\W_])/g, "\\$&");

const link = (label: string, address: string | undefined): string =>
  address ? `[${label}](${address})` : label;

const heading = (level: number, text: string): string => `${"#".repeat(Math.min(level, 6))} ${text}`;

class MarkdownPage {
  readonly #book: Book;
  readonly #addresses: Addresses;
  /** Of the last heading, which objects go below. */
  #level = 1;

  constructor(book: Book, page: Page) {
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
        return [`**${escaped(part.title)}**`];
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
          return `| ${[name, this.#summary(object)].map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
        });
        return rows.length > 0 ? [["| Name | Summary |", "| --- | --- |", ...rows].join("\n")] : [];
      }
      case "contents": {
        const pages = part.isHidden
          ? []
          : part.pages.flatMap((path) => this.#book.edition.pages.filter((each) => each.path === path));
        return [
          pages
            .map(({ path, title }) => `- ${link(escaped(title), this.#addresses.ofPage(path))}`)
            .join("\n"),
        ];
      }
    }
  }

  #linking({ links }: Docs): MarkdownOptions {
    return { resolveLink: ({ target }) => this.#addresses.ofTarget(links.get(target)) };
  }

  #docs(docs: Docs, headingLevel: number): string {
    return toMarkdown(docs.model, { ...this.#linking(docs), headingLevel });
  }

  #summary(object: ApiObject): string {
    const summary = summaryOf(object);
    const text = summary
      ? descriptionToMarkdown(summary.text, summary.docs.model, this.#linking(summary.docs))
      : "";
    return text.replace(/\s*\n\s*/g, " ");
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
      anchor ? `<a id="${anchor.replace(/[^\p{L}\p{N}\p{M}_.-]/gu, encodeURIComponent)}"></a>` : "",
      ...(isModule ? [] : [heading(level, codeSpan(localName(object))), ...this.#declaration(object)]),
      ...object.docs.map((docs) => this.#docs(docs, level + 1)),
      ...this.parts(content, inner),
      ...(showsMembers ? object.members.flatMap((member) => this.#object(member, inner, [], true)) : []),
    ];
  }

  #declaration(object: ApiObject): string[] {
    const declarations = declarationsOf(object, lastName(object.name));
    const text = declarations.map(textOf).join("\n");
    const fence = ticksFor(text, 3);
    // A fence cannot hold links, so the types that this reference describes are listed below it.
    const spans = declarations.flat().filter(({ target }) => target && this.#book.inventory.find(target));
    const types = [...new Set(spans.map((span) => this.#linkedCode([span])))];
    const { bases = [], inheritedFrom } = object;
    const from =
      inheritedFrom && this.#linkedCode([{ text: lastName(inheritedFrom.name), target: inheritedFrom }]);
    return [
      `${fence}python\n${text}\n${fence}`,
      bases.length > 0 ? `Bases: ${bases.map((base) => this.#linkedCode(base)).join(", ")}` : "",
      from ? `Inherited from ${from}` : "",
      types.length > 0 ? `Types: ${types.join(", ")}` : "",
    ];
  }
}

export const writeMarkdown: Writer = function* (book) {
  for (const page of book.edition.pages)
    yield pageFile(book, page, SUFFIX, `${new MarkdownPage(book, page).parts(page.parts).join("\n\n")}\n`);
};
