/** Docstrings and types in reST, with their references rewritten so that Sphinx finds them from any page. */
import { toRst } from "@pylair/converters";
import type { Docstring, Entry, EntryListName } from "@pylair/docstring";
import { type ApiObject, type Code, type Docs, isClass, lastName, type Target } from "../model.ts";
import { plainText, summaryInlines, summaryOf } from "../sections.ts";
import type { Book } from "./book.ts";
import { escapeRst } from "./rst-text.ts";

const ROLE =
  /(?<![`\w])(:(?:py:)?(?:class|func|meth|attr|mod|exc|obj|data|const|type|deco):)`(?:([^`<]*?)\s*<)?(~?)(\.?[\w.]+)(\(\))?>?`/g;
const NAME_IN_TYPE = /'[^']*'|"[^"]*"|(?<![\w.~])[A-Za-z_][\w.]*/g;
const TYPED_LISTS = [
  "parameters",
  "keywordParameters",
  "otherParameters",
  "attributes",
  "returns",
  "raises",
] as const;
/** References that only their own docstring can satisfy: footnotes, link targets and substitutions. */
const LOCAL_REFERENCE = /[\w`\]]__?(?!\w)|\|\S[^|]*\|/;

export class RstDocs {
  readonly #book: Book;

  constructor(book: Book) {
    this.#book = book;
  }

  #nameOf(target: Target | undefined): string | undefined {
    return target && !target.place
      ? (this.#book.inventory.find(target)?.object.name ?? target.name)
      : undefined;
  }

  reference(label: string, object: ApiObject): string {
    const name = this.#book.inventory.locate(object)?.object.name ?? object.name;
    return `:py:${object.kind === "module" ? "mod" : "obj"}:\`${label} <${name}>\``;
  }

  /** A name in a form that Sphinx shows as it was written, where there is one that links. */
  #shortForm(written: string, target: Target | undefined, module?: string): string {
    const name = this.#nameOf(target);
    if (!name || name === written || name === `${module}.${written}`) return written;
    return lastName(name) === lastName(written) ? `~${name}` : written;
  }

  /** `module` is the one that Sphinx looks bare names up in at that place. */
  annotation(code: Code, module: string | undefined): string {
    return code.map(({ text, target }) => this.#shortForm(text, target, module)).join("");
  }

  linkedCode(code: Code): string {
    const pieces = code.map(({ text, target }) =>
      target ? `:py:obj:\`${text} <${this.#nameOf(target)}>\`` : escapeRst(text),
    );
    return pieces.join("\\ ");
  }

  #withFullNames(text: string, { links }: Docs): string {
    return text.replace(
      ROLE,
      (whole, role: string, title: string | undefined, tilde: string, written: string, call = "") => {
        const name = this.#nameOf(links.get(written));
        if (!name || name === written) return whole;
        if (title === undefined && lastName(name) === lastName(written) && (tilde || !/\w\./.test(written)))
          return `${role}\`~${name}${call}\``;
        return `${role}\`${title ?? (tilde ? lastName(written) : written.replace(/^\./, "")) + call} <${name}>\``;
      },
    );
  }

  /** Sphinx looks a bare name in a field up by its ending, and warns if two objects have it. */
  #withFullTypes({ model, links }: Docs): Docstring {
    if (links.size === 0 || this.#book.options.napoleon.preprocessTypes) return model;
    const inFull = (entry: Entry): Entry => {
      if (!entry.type || entry.type.includes("`")) return entry;
      const inReference = (name: string): Target | undefined => {
        const target = links.get(name);
        return target && this.#book.inventory.find(target) && target;
      };
      return {
        ...entry,
        type: entry.type.replace(NAME_IN_TYPE, (name) => this.#shortForm(name, inReference(name))),
      };
    };
    const { useParam, useRtype } = this.#book.options.napoleon;
    // Where napoleon writes a type as emphasis and not as a field, nothing looks it up.
    const isField = (list: EntryListName): boolean =>
      list === "returns"
        ? useRtype !== false && model.returns.length === 1
        : list === "raises" || useParam !== false;
    return {
      ...model,
      ...Object.fromEntries(TYPED_LISTS.filter(isField).map((list) => [list, model[list].map(inFull)])),
    };
  }

  docstring(docs: Docs, object: ApiObject, isIndexed: boolean): string {
    const model = { ...this.#withFullTypes(docs), meta: [] };
    const text = this.#withFullNames(toRst(model, { ...this.#book.options.napoleon, strict: false }), docs);
    // What is left of `Attributes` and `Methods` sections must not claim names that members have.
    const mayIndex = isIndexed && isClass(object) && object.members.length === 0;
    const hasEntries = model.attributes.length + model.methods.length > 0;
    return mayIndex || !hasEntries
      ? text
      : text.replace(/^\.\. (?:attribute|method):: .*$(?!\n +:no-?index:)/gm, "$&\n   :no-index:");
  }

  summary(object: ApiObject): string {
    const summary = summaryOf(object);
    if (!summary) return "";
    const isSelfContained =
      !LOCAL_REFERENCE.test(summary.text.replace(/``.*?``|:`.*?`/g, "")) && /^[\p{L}:`*]/u.test(summary.text);
    const isRst = summary.docs.model.style !== "markdown" && summary.docs.model.style !== "epytext";
    return isSelfContained && isRst
      ? this.#withFullNames(summary.text, summary.docs)
      : escapeRst(plainText(summaryInlines(object)));
  }
}
