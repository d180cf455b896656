/**
 * Rewrites a page into the reST that the docstring parser can show, for the formats that Sphinx does not build.
 * Files are included, images become inline markup, and what speaks only to Sphinx goes.
 */
import { dirname, extname, join } from "node:path";
import { isKnownDirective } from "@pylair/docstring";
import { readConfigText, readOptionalText } from "@pylair/project";
import { holdsDirectives } from "../sphinx/docstring-directives.ts";
import {
  type Directive,
  directiveIn,
  endOfBlock,
  holdsLiteralText,
  isActedOn,
  LABEL,
} from "../sphinx/scan.ts";
import { type Place, reasonOf, type Warnings } from "../warnings.ts";
import { excerptOf } from "./excerpt.ts";
import { linesAt, type PlacedLine, placedLines, shifted, textsOf, unshifted } from "./lines.ts";
import { mystToRst } from "./myst.ts";
import type { ProjectFiles } from "./project-files.ts";

/** What the pages of one build share. */
export interface Surroundings {
  /** The folder that a path with a leading `/` starts from. */
  readonly top: string;
  readonly files: ProjectFiles;
  readonly warnings: Warnings;
  /** Whether to say what a page leaves out. JSON has no pages. */
  readonly reportsLosses: boolean;
}

/** It may stand right after the marker of a list's item. */
const EXPLICIT = /^ *(?:[-*+] +)*(?=\.\.(?: |$)|__ )/;
const SUBSTITUTION = /^\.\. +(\|[^|]+\|) +/;
const UNSEEN = /^(?:meta|title|contents|testsetup|testcleanup|role|default-domain|sectnum|\w+author)$/;
const SHOWN_OPTION = /^(?:caption|header|header-rows)$/;
const WEB = /^(?:https?:)?\/\//i;
/** Of directives and included files within one another. */
const MAX_DEPTH = 24;
/** Files that each include the next one twice would have no practical end. */
const MAX_INCLUDED_MIB = 8;

const isLiteral = ({ name, options }: Directive): boolean =>
  name === "literalinclude" || options.has("literal") || options.has("code");

/** Whether `only` chooses HTML. Tags that a build may set with `-t` are off. */
const isForHtml = (tags: string): boolean =>
  tags
    .split(/\bor\b/)
    .some((choice) =>
      choice
        .split(/\band\b/)
        .every((tag) => /\bnot\b/.test(tag) !== /\b(?:format_|builder_)?html\b/.test(tag)),
    );

export class Display {
  /** The lines that define links and substitutions, which show where they are used. */
  readonly definitions: string[] = [];
  readonly #around: Surroundings;
  /** The page, and then the files that are being included. */
  readonly #open: string[];
  #included = 0;
  #depth = 0;

  constructor(file: string, around: Surroundings) {
    this.#around = around;
    this.#open = [file];
  }

  read(text: string, place: Place): PlacedLine[] {
    const lines = placedLines(text, place);
    if (extname(place.file) !== ".md") return this.#blocks(lines);
    return this.#blocks(
      mystToRst(lines, {
        image: (address, alt, at, width) => this.#image(address, alt, at, width),
        leftOut: (what, at) => this.#leftOut(what, at),
      }),
    );
  }

  /** For Sphinx, which can include any other file itself, but has no autodoc for what such a file holds. */
  withDirectivesIncluded(lines: readonly PlacedLine[]): PlacedLine[] {
    const texts = textsOf(lines);
    const parts: PlacedLine[][] = [];
    for (let at = 0, line = lines[at]; line; line = lines[at]) {
      const end = line.text.startsWith(".. include::") ? endOfBlock(texts, at) : at + 1;
      const directive = line.text.startsWith(".. include::") ? directiveIn(texts.slice(at, end)) : undefined;
      const path = directive && !isLiteral(directive) && this.#pathOf(directive.argument);
      const isNeeded = path && !path.endsWith(".md") && holdsDirectives(readOptionalText(path) ?? "");
      parts.push(
        directive && isNeeded
          ? this.#include(directive, line, (text, place) =>
              this.withDirectivesIncluded(placedLines(text, place)),
            )
          : lines.slice(at, end),
      );
      at = end;
    }
    return parts.flat();
  }

  #blocks(lines: readonly PlacedLine[]): PlacedLine[] {
    if (this.#depth >= MAX_DEPTH) return [...lines];
    this.#depth++;
    const texts = textsOf(lines);
    const parts: PlacedLine[][] = [];
    for (let at = 0, line = lines[at]; line; line = lines[at]) {
      const lead = EXPLICIT.exec(line.text)?.[0];
      const isOneLine = lead === undefined && !line.text.endsWith("::");
      const end = isOneLine ? at + 1 : endOfBlock(texts, at, lead?.length);
      if (lead === undefined) {
        parts.push(lines.slice(at, end));
      } else {
        const head = { ...line, text: line.text.slice(lead.length) };
        const isAtMargin = lead === "" && this.#depth === this.#open.length;
        const [first, ...rest] = this.#explicit(
          head,
          unshifted(lines.slice(at + 1, end), lead.length),
          isAtMargin,
        );
        parts.push(
          linesAt(first ?? line, (lead + (first?.text ?? "")).trimEnd()),
          shifted(rest, lead.length),
        );
      }
      at = end;
    }
    this.#depth--;
    return parts.flat();
  }

  #explicit(head: PlacedLine, body: PlacedLine[], isAtMargin: boolean): PlacedLine[] {
    const block = [head, ...body];
    const [opening, name] = SUBSTITUTION.exec(head.text) ?? [];
    const directive = directiveIn([
      opening ? `.. ${head.text.slice(opening.length)}` : head.text,
      ...textsOf(body),
    ]);
    if (directive && name) {
      this.definitions.push(`.. ${name} ${this.#substitution(directive, name, head)}`);
      return [];
    }
    if (directive) return this.#directive(directive, block);
    if (head.text.startsWith(".. [")) return block;
    const label = body.length === 0 ? /^\.\. +_`?([^`]+)`?:$/.exec(head.text)?.[1] : undefined;
    if (label !== undefined) return isAtMargin ? linesAt(head, `.. ${LABEL}:: ${label}`, "") : [];
    // What is no link's target is a comment.
    if (/^(?:\.\. +_|__ )/.test(head.text)) this.definitions.push(textsOf(block).join("\n"));
    return [];
  }

  #substitution(directive: Directive, name: string, place: Place): string {
    const value = [directive.argument, ...directive.content].join(" ").trim();
    if (directive.name === "replace" || directive.name === "unicode") return `${directive.name}:: ${value}`;
    if (directive.name === "image") return `replace:: ${this.#picture(directive, place, name)}`;
    this.#leftOut(`the directive ${directive.name}`, place);
    return "unicode:: U+20";
  }

  #directive(directive: Directive, block: PlacedLine[]): PlacedLine[] {
    const { argument, options, content, contentLine } = directive;
    const name = directive.name.toLowerCase();
    const [head] = block;
    if (!head || UNSEEN.test(name) || options.has("hide")) return [];
    const written = content.map((text, index) => ({ ...(block[contentLine + index] ?? head), text }));
    const inside = (): PlacedLine[] =>
      holdsLiteralText(name) || /^(?:toctree|autosummary)$/.test(name) ? written : this.#blocks(written);

    if (isActedOn(name)) {
      const margin =
        block
          .slice(1)
          .find(({ text }) => text)
          ?.text.search(/\S/) ?? 0;
      return [...block.slice(0, contentLine), ...shifted(inside(), margin)];
    }
    if (name === "include" || name === "literalinclude")
      return this.#include(directive, head, (text, start) => this.read(text, start));
    if (name === "image" || name === "figure")
      return [...linesAt(head, this.#picture(directive, head), ""), ...inside()];
    if (name === "container" || name === "only")
      return name === "container" || isForHtml(argument) ? inside() : [];
    if (name !== "raw" && isKnownDirective(name)) {
      const shown = [...options]
        .filter(([key]) => SHOWN_OPTION.test(key))
        .map(([key, value]) => `:${key}: ${value}`);
      return [head, ...shifted([...linesAt(head, ...shown), ...inside()], 3)];
    }
    const keepsText = name !== "raw" && content.some(Boolean);
    this.#leftOut(`the ${keepsText ? "layout of the " : ""}directive ${name}`, head);
    if (!keepsText) return [];
    return /\p{L}/u.test(argument)
      ? [...linesAt(head, `.. admonition:: ${argument}`, ""), ...shifted(inside(), 3)]
      : inside();
  }

  /** As in Sphinx, a path starts from the page, even in a file that the page includes. */
  #pathOf(written: string): string {
    return join(written.startsWith("/") ? this.#around.top : dirname(this.#open[0] ?? ""), written);
  }

  #include(
    directive: Directive,
    place: Place,
    read: (text: string, start: Place) => PlacedLine[],
  ): PlacedLine[] {
    const { name, argument, options } = directive;
    try {
      const file = this.#around.files.find(this.#pathOf(argument));
      if (!isLiteral(directive) && this.#open.includes(file)) throw new Error("it includes itself");
      if (this.#included > MAX_INCLUDED_MIB * 2 ** 20)
        throw new Error(`one page may include ${MAX_INCLUDED_MIB} MiB in all`);
      const whole = readConfigText(file);
      // Opening a file costs about as much as reading a kilobyte of it.
      this.#included += whole.length + 1024;
      const { text, line } = excerptOf(whole, options, name === "literalinclude");
      if (isLiteral(directive)) {
        const language = options.get("language") ?? options.get("code") ?? extname(file).slice(1);
        const head = `.. code-block:: ${/^(?:pyi?|)$/.test(language) ? "python" : language}`;
        return [...linesAt(place, head, ""), ...shifted(placedLines(text, { file, line }), 3)];
      }
      this.#open.push(file);
      const lines = read(text, { file, line });
      this.#open.pop();
      return [...lines, ...linesAt(place, "")];
    } catch (error) {
      this.#around.warnings.add(place, `cannot include ${argument}: ${reasonOf(error)}`);
      return [];
    }
  }

  #picture({ argument, options }: Directive, place: Place, name = ""): string {
    const image = this.#image(argument, options.get("alt") ?? name, place, options.get("width"));
    const target = options.get("target") ?? "";
    return WEB.test(target) ? `[${image}](${inMarkup(target)})` : image;
  }

  /** Markdown has no place for a width, so it follows the address, where `Addresses.ofImage` looks for it. */
  #image(address: string, alt: string, place: Place, width = ""): string {
    const size = /^\d+(?:%|(?=(?:px)?$))/.exec(width)?.[0];
    const text = (alt || address.replace(/.*\/|\.\w+$/g, "")).replace(/[[\]`|]/g, "");
    if (WEB.test(address)) {
      const message = "images on the web are shown as links, since pages load nothing from the network";
      if (this.#around.reportsLosses)
        this.#around.warnings.addOnce(place, `${message}: keep a copy beside the page`);
      return `![${text}](${inMarkup(address.replace(/^\/\//, "https://"))})`;
    }
    try {
      return `![${text}](/${this.#around.files.addImage(this.#pathOf(address))}${size ? `#${size}` : ""})`;
    } catch (error) {
      if (this.#around.reportsLosses)
        this.#around.warnings.add(place, `cannot show ${address}: ${reasonOf(error)}`);
      return text;
    }
  }

  #leftOut(what: string, place: Place): void {
    if (this.#around.reportsLosses)
      this.#around.warnings.addOnce(
        place,
        `${what} is left out: to keep it, write --format rst and build that with Sphinx`,
      );
  }
}

const inMarkup = (url: string): string =>
  url.replace(/\s/g, "").replaceAll("(", "%28").replaceAll(")", "%29");
