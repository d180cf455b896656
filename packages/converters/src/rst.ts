import { type Docstring, type DocstringStyle, excerptOf, parseDocstring } from "@pylair/docstring";
import { epytextToRst } from "./epytext-to-rst.ts";
import { hang, indent } from "./layout.ts";
import { blankLinesAfter, modelOf, type Part, partsOf } from "./parts.ts";
import { directive, listToRst } from "./rst-lists.ts";
import type { RstOptions } from "./rst-options.ts";

/** Sections within a description are converted too, down to this depth. */
const MAX_DEPTH = 4;
const MAY_HOLD_SECTION = /^\w[\w ]*(?::\n|\n[-=~^]{2})/m;

/** What a part says, without where and how it was written. */
function contentOf(parts: readonly Part[]): string {
  return JSON.stringify(parts, (key, value: unknown) => (/(?:^r|R)anges?$/.test(key) ? undefined : value));
}

class RstWriter {
  readonly #docstring: Docstring;
  readonly #options: RstOptions;
  readonly #depth: number;

  constructor(docstring: Docstring, options: RstOptions, depth: number) {
    this.#docstring = docstring;
    this.#options = options;
    this.#depth = depth;
  }

  write(): string {
    const docstring = this.#docstring;
    const parts = partsOf(docstring);
    let out = "";
    let gap = 1;
    const add = (text: string, blankLines = 1) => {
      if (!text) return;
      out += out ? "\n".repeat(gap + 1) + text : text;
      gap = blankLines;
    };
    for (let at = 0, part = parts[at]; part; part = parts[at]) {
      let end = at;
      while (parts[end]?.style === "sphinx") end++;
      const written = end > at ? this.#asWritten(parts, at, end) : undefined;
      end = Math.max(end, at + 1);
      if (written) add(written.text, written.gap);
      else for (const each of parts.slice(at, end)) add(this.#part(each), this.#gapAfter(each));
      at = end;
    }
    if (docstring.type && !/^ *:type:/m.test(out)) add(`:type: ${this.#inline(docstring.type)}`);
    return out;
  }

  /** Fields and directives are reST already, and stay as they were written unless the model has changed. */
  #asWritten(parts: readonly Part[], from: number, to: number): { text: string; gap: number } | undefined {
    const docstring = this.#docstring;
    const run = parts.slice(from, to);
    if (run.some((part) => !part.range)) return undefined;
    // A `:type:` field has no range of its own, so all the source up to the neighbouring parts counts.
    const before = parts[from - 1]?.range?.end ?? 0;
    const after = parts[to]?.range?.start ?? docstring.source.length;
    const start = before + Math.max(0, docstring.source.slice(before, after).search(/\S/));
    const source = docstring.source.slice(start, after).trimEnd();
    const text = excerptOf(docstring, { start, end: start + source.length });
    // The second line fixes the margin, which the parser would otherwise trim again.
    const reread = partsOf(parseDocstring(`\n${text}`, { customSections: this.#options.customSections }));
    if (contentOf(reread) !== contentOf(run)) return undefined;
    return { text, gap: blankLinesAfter(docstring, start + source.length) };
  }

  #gapAfter(part: Part): number {
    return part.kind === "text" ? blankLinesAfter(this.#docstring, part.range?.end) : 1;
  }

  #inline(text: string): string {
    return this.#docstring.style === "epytext" ? epytextToRst(text) : text;
  }

  #description(text: string, style: DocstringStyle | undefined): string {
    const isNested = (style === "google" || style === "numpy") && MAY_HOLD_SECTION.test(text);
    if (!isNested || this.#depth >= MAX_DEPTH) return this.#inline(text);
    const options = {
      ...this.#options,
      google: style === "google",
      numpy: style === "numpy",
      attribute: false,
    };
    return new RstWriter(parseDocstring(`\n${text}`, options), options, this.#depth + 1).write();
  }

  #part(part: Part): string {
    switch (part.kind) {
      case "text":
        return this.#inline(part.text);
      case "list":
        return listToRst(part, {
          options: this.#options,
          convert: (text, style) => this.#description(text, style),
        });
      case "meta":
        return metaField(part.field.name, part.field.value);
      case "deprecation":
        return deprecatedDirective(part.version, this.#inline(part.text));
      case "section":
        return this.#section(part);
    }
  }

  #section({ section, title, text: written }: Part & { kind: "section" }): string {
    const text = this.#inline(written);
    const options = this.#options;
    const boxed = {
      examples: options.useAdmonitionForExamples,
      notes: options.useAdmonitionForNotes,
      references: options.useAdmonitionForReferences,
      custom: false,
    };
    if (!(section in boxed)) return directive(section, text);
    const isBoxed = Object.entries(boxed).some(([name, isOn]) => name === section && isOn);
    return (
      isBoxed ? `.. admonition:: ${title}\n\n${indent(text, 3)}` : `.. rubric:: ${title}\n\n${text}`
    ).trimEnd();
  }
}

export function metaField(name: string, value: string): string {
  return hang(`:meta ${name}: `, value, "    ");
}

export function deprecatedDirective(version: string | undefined, text: string): string {
  return `.. deprecated::${version ? ` ${version}` : ""}${text && `\n${indent(text, 3)}`}`;
}

/** reST as Sphinx's napoleon writes it. */
export function toRst(docstring: Docstring | string, options: RstOptions = {}): string {
  return new RstWriter(modelOf(docstring, options), options, 0).write();
}
