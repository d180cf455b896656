/** Docstrings and types in reST, with their references rewritten so that Sphinx finds them from any page. */
import { toRst } from "@pylair/converters";
import type { Docstring, Entry, EntryListName } from "@pylair/docstring";
import {
  type ApiObject,
  type Code,
  type Docs,
  isClass,
  type Span,
  shortName,
  type Target,
} from "../model.ts";
import { plainText, summaryInlines, summaryOf } from "../sections.ts";
import type { Book } from "./book.ts";
import { escapeRst } from "./rst-text.ts";

const ROLE =
  /(?<![`\w])(:(?:py:)?(?:class|func|meth|attr|mod|exc|obj|data|const|type|deco):)`(?:([^`<]*?)\s*<)?(~?)(\.?[\w.]+)(\(\))?>?`/g;
const BARE_REFERENCE = /(?<![`:\w])`([\w.]+)`(?![`_:\w])/g;
const NAME_IN_TYPE = /('[^']*'|"[^"]*"|(?<![\w.~])[A-Za-z_][\w.]*)/;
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

/** napoleon takes each line of prose under Returns for a type, and so never meets `*args` there as markup. */
function withLoneStarEscaped(entry: Entry): Entry {
  const isProse = entry.style === "numpy" && !entry.type && /^[^*`]*\*{1,2}\w[^*`]*$/.test(entry.description);
  return isProse ? { ...entry, description: entry.description.replace(/(?<=^|\s)\*/, "\\*") } : entry;
}

export class RstDocs {
  readonly #book: Book;

  constructor(book: Book) {
    this.#book = book;
  }

  #nameOf(target: Target | undefined): string | undefined {
    return target && !target.place
      ? (this.#book.inventory.find(target)?.object.name ??
          target.name.replace(/^typing_extensions\./, "typing."))
      : undefined;
  }

  reference(label: string, object: ApiObject): string {
    const name = this.#book.inventory.locate(object)?.object.name ?? object.name;
    return `:py:${object.kind === "module" ? "mod" : "obj"}:\`${label} <${name}>\``;
  }

  /** Whether it exists, but no page and no other project's inventory can hold it. */
  #leadsNowhere(target: Target | undefined): boolean {
    if (!target || target.place || this.#book.inventory.find(target)) return false;
    return this.#book.owns(target.name) || target.name.startsWith("_");
  }

  #isIgnored(written: string, target: Target | undefined): boolean {
    return [written, target?.name ?? ""].some((name) => this.#book.options.nitpickIgnore.has(name));
  }

  /** Whether a nitpicky Sphinx would warn of a name in it. */
  wouldWarn(code: Code): boolean {
    const warns = ({ text, target }: Span): boolean =>
      this.#leadsNowhere(target) && !this.#isIgnored(text, target);
    return this.#book.options.nitpicky && code.some(warns);
  }

  /** A name in a form that Sphinx shows as it was written, where there is one that links. */
  #shortForm(written: string, target: Target | undefined, module?: string): string {
    const name = this.#nameOf(target);
    if (!name || name === written) return written;
    const isShown = target !== undefined && this.#book.inventory.find(target) !== undefined;
    if (isShown ? name === `${module}.${written}` : this.#book.options.nitpickIgnore.has(written))
      return written;
    return shortName(name) === shortName(written) ? `~${name}` : written;
  }

  /** `module` is the one that Sphinx looks bare names up in at that place. */
  annotation(code: Code, module: string | undefined): string {
    return code.map(({ text, target }) => this.#shortForm(text, target, module)).join("");
  }

  /** With the roles that autodoc uses, which are those that `nitpick_ignore` lists. */
  linkedCode(code: Code): string {
    const pieces = code.map(({ text, target }) => {
      if (
        !target ||
        (this.#book.options.nitpicky && (this.#leadsNowhere(target) || this.#isIgnored(text, target)))
      )
        return escapeRst(text);
      // The `t` of `t.Generic` means something only in the source file.
      const label = text.includes(".") && !target.name.endsWith(text) ? shortName(text) : text;
      return `:py:${target.name.startsWith("typing.") ? "obj" : "class"}:\`${label} <${this.#nameOf(target)}>\``;
    });
    return pieces.filter(Boolean).join("\\ ");
  }

  #withFullNames(text: string, { links }: Docs): string {
    // The role `any` warns whether or not Sphinx is nitpicky.
    const safe = this.#book.options.defaultRoleIsAny
      ? text.replace(BARE_REFERENCE, (whole, name: string) =>
          this.#leadsNowhere(links.get(name)) ? `\`${whole}\`` : whole,
        )
      : text;
    return safe.replace(
      ROLE,
      (whole, role: string, title: string | undefined, tilde: string, written: string, call = "") => {
        const name = this.#nameOf(links.get(written));
        if (!name || name === written || this.#leadsNowhere(links.get(written))) return whole;
        if (title === undefined && shortName(name) === shortName(written) && (tilde || !/\w\./.test(written)))
          return `${role}\`~${name}${call}\``;
        // Sphinx adds the parentheses only where a reference has no title.
        const parentheses = /:(?:func|meth):$/.test(role) ? "()" : call;
        return `${role}\`${title ?? (tilde ? shortName(written) : written.replace(/^\./, "")) + parentheses} <${name}>\``;
      },
    );
  }

  /** Sphinx looks a bare name in a field up by its ending: it warns if two objects have it, and finds none elsewhere. */
  #withFullTypes({ model, links }: Docs): Docstring {
    if (links.size === 0 || this.#book.options.napoleon.preprocessTypes) return model;
    const inFull = (entry: Entry): Entry => {
      if (!entry.type || entry.type.includes("`")) return entry;
      const pieces = entry.type.split(NAME_IN_TYPE).map((text) => ({ text, target: links.get(text) }));
      if (!this.wouldWarn(pieces)) return { ...entry, type: this.annotation(pieces, undefined) };
      // Sphinx looks up each name of a plain type, but leaves one with markup alone.
      const marked = this.linkedCode(pieces);
      return { ...entry, type: marked.includes("`") ? marked : `\`\`${entry.type}\`\`` };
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
    const typed = this.#withFullTypes(docs);
    const model = { ...typed, returns: typed.returns.map(withLoneStarEscaped), meta: [] };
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
