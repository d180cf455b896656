/** reST in Sphinx's Python domain. It needs no extension, and no package to be importable. */
import { displayWidth } from "@pylair/docstring";
import {
  type ApiObject,
  type Code,
  isCallable,
  isClass,
  localName,
  type Page,
  type Part,
  parentName,
  shortName,
  textOf,
} from "../model.ts";
import { type Book, pageFile, relativePath, type Writer } from "./book.ts";
import { RstDocs } from "./rst-docs.ts";
import { escapeRst, indented } from "./rst-text.ts";
import { parameterTokens, summarySignature } from "./signature.ts";

const INDENT = 3;
const UNDERLINES = "=-~^";

const MODIFIER_OPTIONS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  class: { final: "final", abstract: "abstract" },
  exception: { final: "final" },
  function: { async: "async" },
  method: {
    final: "final",
    abstract: "abstractmethod",
    async: "async",
    classmethod: "classmethod",
    staticmethod: "staticmethod",
  },
  property: { abstract: "abstractmethod", classmethod: "classmethod" },
};

const paragraphs = (blocks: readonly string[]): string => blocks.filter(Boolean).join("\n\n");

function directive(head: string, options: readonly string[], body = ""): string {
  return paragraphs([
    [`.. ${head}`, ...options.map((line) => indented(line, INDENT))].join("\n"),
    indented(body, INDENT),
  ]);
}

class RstPage {
  readonly #book: Book;
  readonly #page: Page;
  readonly #docs: RstDocs;
  /** Sphinx's current module, where it is certain. */
  #module: string | undefined;

  constructor(book: Book, page: Page) {
    this.#book = book;
    this.#page = page;
    this.#docs = new RstDocs(book);
  }

  /** `within` is the class whose directive these parts stand in. */
  parts(parts: readonly Part[], within?: ApiObject): string {
    const written = (part: Part): string =>
      part.kind === "object" && part.source !== undefined
        ? this.#declared(part.source, part, within)
        : indented(this.#part(part, within), part.indent ?? 0);
    return paragraphs(parts.map(written));
  }

  /** What a page describes by hand keeps its own words, and its content stays below its options. */
  #declared(
    head: string,
    { object, content, indent = 0 }: Extract<Part, { kind: "object" }>,
    within?: ApiObject,
  ): string {
    if (object.kind === "module") this.#module = object.name;
    if (!head) return "";
    const option = /\n( *):/.exec(head)?.[1];
    // The public edition has indexed it.
    const isSecond = this.#book.earlier !== undefined && !object.isUnindexed;
    const margin = option?.length ?? indent + INDENT;
    const body = this.parts(content, isClass(object) ? object : within);
    return paragraphs([
      isSecond ? `${head}\n${indented(":no-index:", margin)}` : head,
      indented(body, margin),
    ]);
  }

  #part(part: Part, within: ApiObject | undefined): string {
    switch (part.kind) {
      case "prose":
        return part.docs.model.description;
      case "heading": {
        const title = escapeRst(part.title.replace(/\s+/g, " "));
        return (
          part.source ??
          `${title}\n${UNDERLINES.charAt(part.level - 1).repeat(Math.max(4, displayWidth(title)))}`
        );
      }
      case "rubric":
        return `.. rubric:: ${escapeRst(part.title)}`;
      case "directive":
        this.#module = undefined;
        return part.source;
      case "label":
        return `.. _${part.name}:`;
      case "object":
        return this.#object(part.object, within, part);
      case "summary": {
        const rows = part.rows.map(({ label, object }) => {
          const signature = summarySignature(object, part.signatures);
          const name = this.#docs.reference(label, object) + (signature && `\\ ${escapeRst(signature)}`);
          return `* - ${name}\n  - ${this.#docs.summary(object)}`.trimEnd();
        });
        return rows.length > 0
          ? directive(
              "list-table::",
              [":widths: auto", ...(part.classes ? [`:class: ${part.classes}`] : [])],
              rows.join("\n"),
            )
          : "";
      }
      case "contents": {
        const options = [
          part.isHidden ? ":hidden:" : ":maxdepth: 1",
          ...(part.caption ? [`:caption: ${part.caption}`] : []),
        ];
        const entries = (): string[] => part.entries.map(({ path }) => relativePath(this.#page, path));
        return part.source ?? directive("toctree::", options, entries().join("\n"));
      }
    }
  }

  /** Sphinx has one index for both editions, and one entry for a module and a function of the same name. */
  #isIndexed(object: ApiObject): boolean {
    const { inventory, earlier } = this.#book;
    const { name, kind } = object;
    const isTaken = (isModule: boolean): boolean => earlier?.find({ name, isModule })?.object.name === name;
    if (object.isUnindexed || isTaken(true) || isTaken(false)) return false;
    return kind !== "module" || inventory.find({ name })?.object.name !== name;
  }

  #object(
    object: ApiObject,
    within: ApiObject | undefined,
    part?: Extract<Part, { kind: "object" }>,
  ): string {
    const isIndexed = this.#isIndexed(object);
    if (object.kind === "module") this.#module = object.name;
    else if (object.module !== this.#module) this.#module = undefined;
    const options = [...(isIndexed ? [] : [":no-index:"]), ...(part?.rstOptions ?? [])];
    const inside = isClass(object) ? object : undefined;
    const members = (part?.showsMembers ?? true) ? object.members : [];
    const body = paragraphs([
      object.bases?.length
        ? `Bases: ${object.bases.map((base) => this.#docs.linkedCode(base)).join(", ")}`
        : "",
      ...object.docs.map((docs) => this.#docs.docstring(docs, object, isIndexed)),
      this.parts(part?.content ?? [], inside),
      ...members.map((member) => this.#object(member, inside)),
    ]);
    if (object.kind === "module") return paragraphs([directive(`py:module:: ${object.name}`, options), body]);

    const isNested = within !== undefined && parentName(object.name) === within.name;
    const name = isNested ? shortName(object.name) : localName(object);
    const kind = object.kind === "enum-member" ? "attribute" : object.kind;
    const opening = `py:${kind}:: `;
    const signatures = this.#signatures(object).map((text) => name + text);
    const all = [
      ...options,
      ...(isNested ? [] : [`:module: ${object.module}`]),
      ...this.#optionsOf(object, isIndexed),
    ];
    return directive(opening + signatures.join(`\n${" ".repeat(INDENT + opening.length)}`), all, body);
  }

  /** What follows the name, for each overload. */
  #signatures(object: ApiObject): string[] {
    if (!isCallable(object) && !isClass(object)) return [object.signatures[0]?.typeParameters ?? ""];
    const text = (code: Code): string => this.#docs.annotation(code, this.#module);
    const signatures = object.signatures.map((signature) => {
      const returns = signature.returns ? ` -> ${text(signature.returns)}` : "";
      const parameters = parameterTokens(signature).map((tokens) =>
        text(tokens.map((token) => (token.role === "type" ? token : { text: token.text }))),
      );
      return `${signature.typeParameters ?? ""}(${parameters.join(", ")})${returns}`;
    });
    return signatures.length > 0 ? signatures : [""];
  }

  #optionsOf(object: ApiObject, isIndexed: boolean): string[] {
    const { kind, type, value, definition } = object;
    const options = object.modifiers
      .flatMap((modifier) => MODIFIER_OPTIONS[kind]?.[modifier] ?? [])
      .map((option) => `:${option}:`);
    if (kind === "type") return value ? [`:canonical: ${this.#docs.annotation(value, this.#module)}`] : [];
    if (isIndexed && this.#book.inventory.standsFor(object) && !this.#book.earlier)
      options.push(`:canonical: ${definition.name}`);
    if (type && this.#docs.wouldWarn(type)) options.push(`:annotation: : ${textOf(type)}`);
    else if (type) options.push(`:type: ${this.#docs.annotation(type, this.#module)}`);
    if (value) options.push(`:value: ${textOf(value)}`);
    return options;
  }
}

export const writeRst: Writer = function* (book) {
  for (const page of book.edition.pages) {
    // Nothing links to the developers' front page, and Sphinx must be told that this is meant.
    const isOrphan = book.earlier !== undefined && page.parent === undefined;
    const text = new RstPage(book, page).parts(page.parts);
    yield pageFile(
      book,
      page,
      page.isMyst ? ".md" : ".rst",
      `${isOrphan && !page.isMyst ? ":orphan:\n\n" : ""}${text}\n`,
    );
  }
};
