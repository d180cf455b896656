/** Inline Markdown. Everything that came from the docstring is escaped, in a code span, or a checked address. */
import type { CrossReference, Inline } from "@pylair/docstring";

export type LinkResolver = (reference: Pick<CrossReference, "role" | "target">) => string | undefined;

export interface InlineOptions {
  /**
   * Gives the address of a cross-reference, or undefined to leave it unlinked. Each name in a type
   * comes with the role `type`; a name in single backticks or in See Also comes with an empty role.
   */
  resolveLink?: LinkResolver;
  /** Gives what to show for a cross-reference that has no title of its own, such as the title of a page. */
  resolveTitle?: LinkResolver;
  /** Gives the address of an image, or of a link that is not to the web. Without one, neither is drawn. */
  resolveFile?: (address: string) => string | undefined;
  /**
   * Writes what Python-Markdown, which MkDocs uses, reads as CommonMark does: entities in place of the
   * escapes that it lacks, four columns for each level of a list, and no fence inside a list or a quotation.
   */
  portable?: boolean;
}

const SAFE_URL = /^(?:https?:\/\/|ftp:\/\/|mailto:)\S/i;
/** Only what could act as markup is escaped, since current Neovim shows every backslash. */
const ESCAPED = /[`[]|\\(?![\p{L}\p{N}])|(?<! )\*|\*(?! )|(?<![\p{L}\p{N}_])_+|<(?!=? )|&(?=#?\w{1,40};)/gu;
/** Names that would need escapes, such as `__init__`, `*args` and `rows[0]`, read better as code. */
const CODE_WORD =
  /(?<=^|[ (])((?:\*{1,2}[a-z]\w{0,40}|_{1,2}[a-zA-Z][\w.]{0,60}(?<!\.)|[a-zA-Z][\w.]{0,60}(?:\[(?:[\w.,:'" -]{0,40}|[\w., ]{0,40}\[[\w., ]{0,40}\])\]){1,3}))(?=$|[ ),.:;])/;
const LINE_START = /^(?:[#>+=|-]|\*(?= )|\d{1,9}(?=[.)](?: |$)))/;

/** Python-Markdown takes no backslash before these. */
const NEEDS_ENTITY = /[<&~|=:]/;
/** `{` would open a list of attributes, such as `onclick`, with the common extension `attr_list`. */
const ESCAPED_PORTABLY = /[`[\]\\*{<~]|&(?! )|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
const NAMED_ENTITIES: Readonly<Record<string, string>> = { "<": "&lt;", "&": "&amp;" };

const portableEscape = (character: string): string =>
  NEEDS_ENTITY.test(character)
    ? (NAMED_ENTITIES[character] ?? `&#${character.charCodeAt(0)};`)
    : `\\${character}`;

export function escapeText(text: string): string {
  if (!/[`[\\*_<&~]/.test(text)) return text;
  const escaped = text.replace(ESCAPED, (found) =>
    found[0] === "_" ? "\\_".repeat(found.length) : `\\${found}`,
  );
  return text.indexOf("~") === text.lastIndexOf("~") ? escaped : escaped.replaceAll("~", "\\~");
}

/** Keeps a line from reading as a heading, a list, a quotation or a rule. */
export function escapeLineStart(line: string, isPortable = false): string {
  // To Python-Markdown's extensions, these begin a definition, a table and an admonition.
  if (isPortable && /^(?:[=:|]|!!!)/.test(line)) return portableEscape(line.charAt(0)) + line.slice(1);
  if (!LINE_START.test(line)) return line;
  return line.replace(LINE_START, (start) => (/\d/.test(start) ? `${start}\\` : `\\${start}`));
}

/** A run of backticks that is longer than any in `text`. */
export function backticksFor(text: string, least: number): string {
  let longest = least - 1;
  if (text.includes("`")) for (const [run] of text.matchAll(/`+/g)) longest = Math.max(longest, run.length);
  return "`".repeat(longest + 1);
}

/** Parsed text has no line ends, but a name or a type that a caller has set may. */
function onOneLine(text: string): string {
  return text.includes("\n") || text.includes("\r") ? text.replace(/[\r\n]/g, " ") : text;
}

function codeSpan(text: string): string {
  const code = onOneLine(text);
  if (!code.trim()) return code;
  const ticks = backticksFor(code, 1);
  const needsRoom = code[0] === "`" || code.endsWith("`") || (code[0] === " " && code.endsWith(" "));
  return needsRoom ? `${ticks} ${code} ${ticks}` : ticks + code + ticks;
}

function destination(url: string): string {
  return url.replace(
    /[\0- <>()\\`"|[\]]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

/** The text of nodes without any markup. */
function textOnly(nodes: readonly Inline[]): string {
  return nodes
    .map((node) => ("children" in node ? textOnly(node.children) : "text" in node ? node.text : " "))
    .join("");
}

class InlineWriter {
  readonly #options: InlineOptions;
  /** `[` inside a link and `*` inside emphasis, which must not nest, and `|` in a table's cell. */
  readonly #within: string;
  #out = "";
  /** Neighbouring code is one span: two spans side by side would read as a longer delimiter. */
  #code = "";
  #text = "";

  constructor(options: InlineOptions, within: string) {
    this.#options = options;
    this.#within = within;
  }

  write(nodes: readonly Inline[]): string {
    this.#addAll(nodes);
    this.#flush();
    return this.#out;
  }

  #addAll(nodes: readonly Inline[]): void {
    nodes.forEach((node, index) => {
      this.#add(node, nodes[index - 1], nodes[index + 1]);
    });
  }

  #flush(): void {
    if (this.#options.portable) {
      const text = onOneLine(this.#text).replace(ESCAPED_PORTABLY, portableEscape);
      this.#out +=
        this.#portableCode(onOneLine(this.#code)) +
        (this.#within.includes("|") ? text.replaceAll("|", "\\|") : text);
    } else if (this.#code) {
      this.#out += codeSpan(this.#code);
    } else if (this.#text) {
      const escaped = escapeText(onOneLine(this.#text));
      this.#out += this.#within.includes("[")
        ? escaped.replace(/\\.|\]/g, (found) => (found === "]" ? "\\]" : found))
        : escaped;
    }
    this.#code = "";
    this.#text = "";
  }

  /** Python-Markdown trims a code span, and in a table shows the backslash that a bar needs elsewhere. */
  #portableCode(code: string): string {
    const span = (piece: string): string => piece.replace(piece.trim(), (trimmed) => codeSpan(trimmed));
    return this.#within.includes("|") ? code.split("|").map(span).join(portableEscape("|")) : span(code);
  }

  #addPlain(text: string, isCode: boolean): void {
    if (!text) return;
    if (isCode ? this.#text : this.#code) this.#flush();
    if (isCode) this.#code += text;
    else this.#text += text;
  }

  #addMarkup(markup: string): void {
    // A `!` before a link would make it an image, which a client would fetch.
    const isBang = markup[0] === "[" && this.#text.endsWith("!");
    if (isBang) this.#text = this.#text.slice(0, -1);
    this.#flush();
    this.#out += isBang ? `\\!${markup}` : markup;
  }

  #addLink(url: string, children: readonly Inline[], isImage = false): void {
    const options = { ...this.#options, resolveLink: undefined };
    const label = new InlineWriter(options, `${this.#within}[`).write(children);
    // To Python-Markdown, a quote in an address begins a title, and a brace a list of attributes.
    const address = options.portable
      ? destination(url).replaceAll("'", "%27").replace(/[{}^]/g, encodeURI)
      : destination(url);
    this.#addMarkup(`${isImage ? "!" : ""}[${label}](${address})`);
  }

  #add(node: Inline, before: Inline | undefined, after: Inline | undefined): void {
    if (node.kind === "break") {
      this.#addMarkup("  \n");
    } else if (node.kind === "reference") {
      const { resolveLink, resolveTitle } = this.#options;
      const reference = { role: node.role, target: node.target };
      const url = resolveLink?.(reference);
      const title = node.text === node.target ? resolveTitle?.(reference) : undefined;
      if (!resolveLink && node.role === "autoref") this.#addWithTarget(node);
      else if (url === undefined) this.#addPlain(node.text, node.isCode);
      else this.#addLink(url, [{ kind: node.isCode ? "code" : "text", text: title ?? node.text }]);
    } else if (node.kind === "link") {
      const file = this.#options.resolveFile?.(node.url);
      if (file !== undefined && (node.isImage || !this.#within.includes("[")))
        this.#addLink(file, node.children, node.isImage);
      else if (node.isImage && this.#within.includes("[")) this.#addAll(node.children);
      else this.#addWrittenLink(node.url, node.children);
    } else if ("children" in node) {
      this.#addEmphasis(node.kind === "strong" ? "**" : "*", node.children, standsApart(before, after));
    } else {
      this.#addText(node.text, node.kind !== "text");
    }
  }

  #addText(text: string, isCode: boolean): void {
    if (isCode || !/[*_[]/.test(text)) this.#addPlain(text, isCode);
    else for (const [index, piece] of text.split(CODE_WORD).entries()) this.#addPlain(piece, index % 2 === 1);
  }

  /** With no link to follow, the reader needs the whole name. */
  #addWithTarget({ text, target, isCode }: CrossReference): void {
    const isPartOfTarget = `.${target}`.endsWith(`.${text.replace(/\(\)$/, "")}`);
    if (isPartOfTarget) this.#addPlain(target, true);
    else
      this.#addAll([
        { kind: isCode ? "code" : "text", text },
        { kind: "text", text: " (" },
        { kind: "code", text: target },
        { kind: "text", text: ")" },
      ]);
  }

  #addWrittenLink(url: string, children: readonly Inline[]): void {
    const isBare = textOnly(children) === url;
    if (!SAFE_URL.test(url) || this.#within.includes("[")) {
      this.#addAll(children);
      if (!isBare) this.#addPlain(` (${url})`, false);
    } else if (isBare && destination(url) === url && !this.#options.portable) {
      this.#addMarkup(`<${url}>`);
    } else {
      this.#addLink(url, children);
    }
  }

  #addEmphasis(stars: string, children: readonly Inline[], isApart: boolean): void {
    const text = textOnly(children);
    if (!isApart || this.#within.includes("*") || !text || text !== text.trim()) this.#addAll(children);
    else this.#addMarkup(stars + new InlineWriter(this.#options, `${this.#within}*`).write(children) + stars);
  }
}

/** CommonMark takes stars for emphasis for certain only between spaces and punctuation. */
function standsApart(before: Inline | undefined, after: Inline | undefined): boolean {
  return isEdge(before, -1) && isEdge(after, 0);
}

function isEdge(node: Inline | undefined, at: number): boolean {
  return (
    !node || node.kind === "break" || (node.kind === "text" && /[\s\p{P}]/u.test(node.text.at(at) ?? ""))
  );
}

export function inlineMarkdown(nodes: readonly Inline[], options: InlineOptions, isCell = false): string {
  const text = new InlineWriter(options, isCell ? "|" : "").write(nodes);
  return isCell && !options.portable ? text.replaceAll("|", "\\|") : text;
}
