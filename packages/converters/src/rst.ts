import { type Docstring, type DocstringStyle, parseDocstring } from "@pylair/docstring";
import { epytextToRst } from "./epytext-to-rst.ts";
import { hang, indent, unindentStart } from "./layout.ts";
import { blankLinesAfter, isTitled, modelOf, type Part, parseFragment, partsOf } from "./parts.ts";
import { directive, listToRst } from "./rst-lists.ts";
import type { RstOptions } from "./rst-options.ts";

/** Sections within a description are converted too, down to this depth. */
const MAX_DEPTH = 4;
const MAY_HOLD_SECTION = /^\w[\w ]*(?::\n|\n[-=~^]{2})/m;
const TAB_WIDTH = 8;

class RstWriter {
  readonly #docstring: Docstring;
  readonly #options: RstOptions;
  readonly #depth: number;

  constructor(docstring: Docstring, options: RstOptions, depth = 0) {
    this.#docstring = docstring;
    this.#options = options;
    this.#depth = depth;
  }

  write(): string {
    const docstring = this.#docstring;
    let out = "";
    let blankLines = 1;
    for (const part of partsOf(docstring)) {
      const text = this.#part(part);
      if (!text) continue;
      out += out ? "\n".repeat(blankLines + 1) + text : text;
      blankLines = part.kind === "text" ? Math.max(1, blankLinesAfter(docstring, part.range?.end)) : 1;
    }
    return docstring.type ? `${out}${out && "\n\n"}:type: ${this.#inline(docstring.type)}` : out;
  }

  #inline(text: string): string {
    return this.#docstring.style === "epytext" ? epytextToRst(text) : text;
  }

  #description(text: string, style: DocstringStyle | undefined): string {
    const mayNest =
      this.#options.strict && this.#depth < MAX_DEPTH && (style === "google" || style === "numpy");
    if (!mayNest || !MAY_HOLD_SECTION.test(text)) return this.#inline(text);
    const options = { ...this.#options, attribute: false };
    return new RstWriter(parseFragment(text, options), options, this.#depth + 1).write();
  }

  #part(part: Part): string {
    switch (part.kind) {
      case "text":
        return this.#options.strict ? part.text : this.#inline(unindentStart(part.text));
      case "list":
        return listToRst(part, {
          options: this.#options,
          docstring: this.#docstring,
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
    if (!isTitled(section)) return directive(section, text);
    const options = this.#options;
    const isBoxed = {
      examples: options.useAdmonitionForExamples,
      notes: options.useAdmonitionForNotes,
      references: options.useAdmonitionForReferences,
      custom: false,
    }[section];
    const heading = isBoxed ? `.. admonition:: ${title}` : `.. rubric:: ${title}`;
    return `${heading}\n\n${indent(text, isBoxed ? 3 : 0)}`.trimEnd();
  }
}

export function metaField(name: string, value: string): string {
  return hang(`:meta ${name}: `, value, "    ");
}

export function deprecatedDirective(version: string | undefined, text: string): string {
  return `.. deprecated::${version ? ` ${version}` : ""}${text && `\n${indent(text, 3)}`}`;
}

function expandTabs(text: string): string {
  return text.replace(/^.*\t.*$/gm, (line) =>
    line.split("\t").reduce((done, next) => done + " ".repeat(TAB_WIDTH - (done.length % TAB_WIDTH)) + next),
  );
}

/** napoleon converts the NumPy sections first, and then the Google sections of the result. */
function asNapoleon(source: string, options: RstOptions): string {
  const numpyPass = { ...options, strict: true, google: false };
  const googlePass = { ...options, strict: true, numpy: false, attribute: false };
  const text = new RstWriter(parseDocstring(expandTabs(source), numpyPass), numpyPass).write();
  return new RstWriter(parseFragment(text, googlePass), googlePass).write().trimEnd();
}

function isAsParsed(docstring: Docstring, options: RstOptions): boolean {
  const given = JSON.stringify(docstring);
  return [options, {}].some((choice) => JSON.stringify(parseDocstring(docstring.source, choice)) === given);
}

/**
 * reST as Sphinx's napoleon writes it. With `strict: false`, and for a model that has been changed since
 * it was parsed, the same layout is filled from the model, so malformed entries come out mended.
 */
export function toRst(docstring: Docstring | string, options: RstOptions = {}): string {
  const lenient = { ...options, strict: false };
  const model = modelOf(docstring, lenient);
  // napoleon does not know Epytext, and Sphinx could not read what it would leave.
  const isStrict = options.strict !== false && model.style !== "epytext";
  if (isStrict && (typeof docstring === "string" || isAsParsed(model, lenient)))
    return asNapoleon(model.source, options);
  return new RstWriter(model, lenient).write();
}
