/** Inline markup of reST, Markdown and Epytext at once. What is not clearly markup stays text. */
import { isWordCharacter, roleLength } from "../scan.ts";
import { linkOf, NO_DEFINITIONS, normalName } from "./definitions.ts";
import type { Definitions, Inline } from "./nodes.ts";
import { crossReference, readRole, splitTitle, text as textNode } from "./roles.ts";

const MAX_DEPTH = 3;
/** How far a closing bracket is looked for, which keeps the time linear. */
const MAX_BRACKETED = 400;

const SPECIAL = /[`*\\:[|_{$@]/g;
const SUFFIX_ROLE = /:([a-z][\w:-]{0,40}):(?![\w`])/y;
const FOOTNOTE = /\[(#?[\w.+-]{0,60}|\*)\]_(?!\w)/y;
const MARKDOWN_URL =
  /\(((?:[a-z][a-z+]{1,12}:|[#/]|\.\.?\/)(?:[^\s()]|\([^\s()]{0,80}\)){0,600})(?: "[^"]{0,200}")?\)/iy;
const MARKDOWN_LABEL = /\[([\w .-]{0,120})\]/y;
/** Older code quotes a name as `name'. */
const OLD_QUOTES = /`([\w.()*-]{2,60})'(?=[ ,.;:)]|$)(?![^`]{0,12}`(?![\w`]))/y;
const URL_REST = /\/\/[^\s<>"`]+/y;
const SUBSTITUTION = /\|(\w[^|]{0,80})\|(_{0,2})/y;
const MYST_ROLE = /\{([a-z][\w:+-]{0,60})\}`([^`]{1,400})`/y;
/** Doxygen's `@c word`: as code, a parameter, a reference, bold or italic. */
const DOXYGEN_WORD = /[@\\](c|p|ref|b|a|e|em) ([\w.]*\w(?:\(\))?)/y;
const DOXYGEN_FORMULA = /[@\\]f\$([^$]{1,400})[@\\]f\$/y;
const DOXYGEN_LINK = /[@\\]link ([\w.:]+) ([^@\\]{0,200})[@\\]endlink/y;
const LINKED_IMAGE = /\[(!\[[^[\]]{0,400}\]\([^\s()]{1,600}\))\]/y;
const UNDERSCORED = /(__?)(?=\p{L})([^_`]{0,160}[\p{L}\p{N}.!?:])\1(?=$|[\s),;:!?]|\.(?!\w))/uy;
/** The names that `enum`, `ctypes` and COM write between single underscores. */
const SUNDER_NAME =
  /^(?:name|value|values|missing|ignore|order|boundary|sunder|fields|type|length|pack|align|layout|anonymous|flags|argtypes|restype|objects|handle|methods|iid|\p{L})$/u;
/** Two names, of which one begins with an underscore and one ends with it. */
const TWO_NAMES = /^\w+(?:,| and| or| to| into| from) \w+$/;
const OPENS_AFTER = /[\s([{<'"/:\u2013\u2014-]/;
const CLOSES_BEFORE = /[\s)\]}>'"/:.,;!?\\\u2013\u2014-]/;

/** Markup found between two offsets. */
interface Found {
  from: number;
  to: number;
  nodes: Inline[];
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function append(nodes: Inline[], node: Inline): void {
  const last = nodes.at(-1);
  if (node.kind === "text" && last?.kind === "text") last.text += node.text;
  else if (node.kind !== "text" || node.text) nodes.push(node);
}

class InlineReader {
  readonly #text: string;
  readonly #definitions: Definitions;
  readonly #depth: number;
  /** The last search for each delimiter, so that no stretch is searched twice. */
  readonly #searches = new Map<string, number>();
  /** Where the text that is not yet in a node begins. */
  #pending = 0;

  constructor(text: string, definitions: Definitions, depth: number) {
    this.#text = text;
    this.#definitions = definitions;
    this.#depth = depth;
  }

  read(): Inline[] {
    const nodes: Inline[] = [];
    const text = this.#text;
    for (let match = matchAt(SPECIAL, text, 0); match; ) {
      const found = this.#markupAt(match.index);
      if (found) {
        append(nodes, textNode(text.slice(this.#pending, found.from)));
        for (const node of found.nodes) append(nodes, node);
        this.#pending = found.to;
      }
      match = matchAt(SPECIAL, text, found ? found.to : match.index + 1);
    }
    append(nodes, textNode(text.slice(this.#pending)));
    return nodes;
  }

  #markupAt(at: number): Found | undefined {
    switch (this.#text[at]) {
      case "`":
        return this.#backticks(at);
      case "*":
        return this.#emphasis(at);
      case "\\":
        return this.#doxygen(at) ?? this.#escape(at);
      case "@":
        return this.#doxygen(at);
      case ":":
        return this.#role(at) ?? this.#url(at);
      case "[":
        return this.#footnote(at) ?? this.#linkedImage(at) ?? this.#markdownLink(at);
      case "|":
        return this.#substitution(at);
      case "$":
        return this.#dollarMath(at);
      case "_":
        return this.#namedLink(at) ?? this.#underscores(at);
      default:
        return this.#mystRole(at) ?? this.#epytext(at);
    }
  }

  #next(delimiter: string, from: number): number {
    const known = this.#searches.get(delimiter);
    if (known !== undefined && (known < 0 || known >= from)) return known;
    const found = this.#text.indexOf(delimiter, from);
    this.#searches.set(delimiter, found);
    return found;
  }

  #nested(text: string, definitions = this.#definitions): Inline[] {
    if (this.#depth >= MAX_DEPTH) return [textNode(text)];
    return new InlineReader(text, definitions, this.#depth + 1).read();
  }

  #runOf(at: number): number {
    let end = at;
    while (this.#text[end] === this.#text[at]) end++;
    return end - at;
  }

  #backticks(at: number): Found | undefined {
    const text = this.#text;
    const run = this.#runOf(at);
    if (run === 1) return this.#interpreted(at);
    const close = this.#next("``", at + run);
    const opensAnother =
      /\s/.test(text.charAt(close - 1)) && /\S/.test(text.charAt(close + 2)) && text[at + run] !== " ";
    if (close < 0 || opensAnother) return this.#unclosedLiteral(at, run, close < 0 ? text.length : close);
    const to = close + this.#runOf(close);
    const width = Math.min(run, to - close);
    const content = text.slice(at + width, to - width);
    return { from: at, to, nodes: [{ kind: "code", text: content.trim() || content }] };
  }

  /** A literal that is closed with one backtick by mistake, or a quotation as TeX writes it. */
  #unclosedLiteral(at: number, run: number, limit: number): Found {
    const text = this.#text;
    const tick = this.#next("`", at + run);
    if (tick >= 0 && tick < limit) {
      return { from: at, to: tick + 1, nodes: [{ kind: "code", text: text.slice(at + run, tick) }] };
    }
    const quote = this.#next("''", at + run);
    const isQuotation = quote >= 0 && quote < limit;
    const shown = isQuotation ? `"${text.slice(at + run, quote)}"` : text.slice(at, at + run);
    return { from: at, to: isQuotation ? quote + 2 : at + run, nodes: [textNode(shown)] };
  }

  /** Text in single backticks: a link if `_` follows, and otherwise a name or code. */
  #interpreted(at: number): Found | undefined {
    const text = this.#text;
    const quoted = matchAt(OLD_QUOTES, text, at);
    if (quoted)
      return { from: at, to: at + quoted[0].length, nodes: [{ kind: "code", text: quoted[1] ?? "" }] };
    const close = this.#next("`", at + 1);
    if (close < 0) return undefined;
    const content = text.slice(at + 1, close);
    const marks = text.startsWith("__", close + 1) ? 2 : Number(text[close + 1] === "_");
    if (marks > 0 && !isWordCharacter(text[close + 1 + marks])) {
      return { from: at, to: close + 1 + marks, nodes: this.#link(content) };
    }
    // A backtick that stands before a word opens the next span, so this one was never closed.
    if (/\s/.test(text.charAt(close - 1)) && isWordCharacter(text[close + 1])) return undefined;
    const suffix = matchAt(SUFFIX_ROLE, text, close + 1);
    if (suffix)
      return { from: at, to: close + 1 + suffix[0].length, nodes: [readRole(suffix[1] ?? "", content)] };
    let node: Inline = { kind: "code", text: content };
    if (/^(?:~\.?(?=\w+\.)|~\.|\.)?[\p{L}_][\p{L}\p{N}_.]*(?:\(\))?$| <[\w.~]+>$/u.test(content)) {
      node = crossReference("", content);
      // Without a role, `.csv` is more often a suffix than a relative name.
      if (node.kind === "reference" && content[0] === ".") node.text = content;
    }
    return {
      from: at,
      to: close + 1,
      nodes: /<https?:[^<>]+>$/.test(content) ? this.#link(content) : [node],
    };
  }

  #link(content: string): Inline[] {
    const { title, target } = splitTitle(content);
    const isEmbedded = target !== content;
    const alias =
      isEmbedded && target.endsWith("_") ? linkOf(this.#definitions, target.slice(0, -1)) : undefined;
    const url = isEmbedded ? (alias ?? target.replace(/\s/g, "")) : linkOf(this.#definitions, content);
    const children = [textNode(title ?? (isEmbedded ? (url ?? target) : content))];
    return url ? [{ kind: "link", url, children }] : children;
  }

  #role(at: number): Found | undefined {
    const text = this.#text;
    const length = roleLength(text, at);
    if (length === 0) return undefined;
    const run = this.#runOf(at + length);
    const close = this.#next("`", at + length + run);
    if (close < 0) return undefined;
    const node = readRole(text.slice(at + 1, at + length - 1), text.slice(at + length + run, close).trim());
    return { from: at, to: close + Math.min(run, this.#runOf(close)), nodes: [node] };
  }

  #mystRole(at: number): Found | undefined {
    const [whole, role = "", content = ""] = matchAt(MYST_ROLE, this.#text, at) ?? [];
    return whole ? { from: at, to: at + whole.length, nodes: [readRole(role, content.trim())] } : undefined;
  }

  #doxygen(at: number): Found | undefined {
    const [formula, source = ""] = matchAt(DOXYGEN_FORMULA, this.#text, at) ?? [];
    if (formula) return { from: at, to: at + formula.length, nodes: [{ kind: "math", text: source.trim() }] };
    const [link, target = "", title = ""] = matchAt(DOXYGEN_LINK, this.#text, at) ?? [];
    if (link)
      return {
        from: at,
        to: at + link.length,
        nodes: [crossReference("", `${title || target} <${target}>`)],
      };
    const opens = /[\s(]/.test(this.#text[at - 1] ?? " ");
    const [whole, command, word = ""] = (opens && matchAt(DOXYGEN_WORD, this.#text, at)) || [];
    // In prose about escapes, `\b matches` and `\a rings` are no commands, and `a @b c` is a product.
    if (!whole || (/^[abe]$/.test(command ?? "") && (this.#text[at] === "\\" || word.length < 2)))
      return undefined;
    const children = [textNode(word)];
    const styled: Inline = { kind: command === "b" ? "strong" : "emphasis", children };
    const code: Inline = command === "ref" ? crossReference("", word) : { kind: "code", text: word };
    return { from: at, to: at + whole.length, nodes: [/^(?:c|p|ref)$/.test(command ?? "") ? code : styled] };
  }

  /** Markdown's `_emphasis_`, unless it looks like code. `__word__` is always a name. */
  #underscores(at: number): Found | undefined {
    const text = this.#text;
    const [whole, marks, content = ""] =
      (/[\s(]/.test(text[at - 1] ?? " ") && matchAt(UNDERSCORED, text, at)) || [];
    if (!whole) return undefined;
    const isName = content.includes(" ")
      ? TWO_NAMES.test(content) || content.includes(". ")
      : marks === "__" ||
        SUNDER_NAME.test(content) ||
        !/^(?:\p{L}[\p{Ll}'-]*|\p{Lu}+)[.!?:]?$/u.test(content);
    if (isName) return undefined;
    const kind = marks === "__" ? "strong" : "emphasis";
    return { from: at, to: at + whole.length, nodes: [{ kind, children: this.#nested(content) }] };
  }

  #url(at: number): Found | undefined {
    const text = this.#text;
    if (text[at + 1] !== "/") return undefined;
    const scheme = /\b(?:https?|ftp)$/.exec(text.slice(Math.max(this.#pending, at - 6), at))?.[0];
    const rest = scheme && matchAt(URL_REST, text, at + 1)?.[0];
    if (!scheme || !rest) return undefined;
    // Punctuation at the end belongs to the sentence, and so does a bracket that the address did not open.
    const trailing = rest.includes("(") ? ".,;:!?'*]}" : ".,;:!?'*]})";
    let length = rest.length;
    while (trailing.includes(rest.charAt(length - 1))) length--;
    const url = `${scheme}:${rest.slice(0, length)}`;
    const from = at - scheme.length;
    const to = from + url.length;
    const brackets = Number(from > this.#pending && text[from - 1] === "<" && text[to] === ">");
    return {
      from: from - brackets,
      to: to + brackets,
      nodes: [{ kind: "link", url, children: [textNode(url)] }],
    };
  }

  #emphasis(at: number): Found | undefined {
    const text = this.#text;
    const run = this.#runOf(at);
    const literal = { from: at, to: at + run, nodes: [textNode(text.slice(at, at + run))] };
    if (run > 3 || !OPENS_AFTER.test(text[at - 1] ?? " ")) return literal;
    const opensWord = /[\p{L}\p{N}_`"'([:\\<]/u.test(text.charAt(at + run));
    if (!opensWord && ![SUBSTITUTION, MYST_ROLE].some((markup) => matchAt(markup, text, at + run)))
      return literal;
    const close = this.#next("*".repeat(run), at + run);
    if (close < 0 || /[\s\\(/]/.test(text.charAt(close - 1))) return literal;
    if (!CLOSES_BEFORE.test(text[close + run] ?? " ")) return literal;
    // In `'*' or '*'` the stars are quoted, and in "*x ``a*``" the second is in a literal.
    const tick = this.#next("`", at);
    const content = text.slice(at + run, close);
    const isQuoted = /["']/.test(text.charAt(at + run)) && text[at - 1] === text[at + run];
    if (isQuoted || (tick >= 0 && tick < close && content.split(/`+/).length % 2 === 0)) return literal;
    const kind = run === 1 ? "emphasis" : "strong";
    return { from: at, to: close + run, nodes: [{ kind, children: this.#nested(content) }] };
  }

  /** A backslash escapes only what could be markup, so patterns and Windows paths keep theirs. */
  #escape(at: number): Found | undefined {
    const text = this.#text;
    const next = text.charAt(at + 1);
    const joins = next === " " && (/[`*|]/.test(text.charAt(at - 1)) || /[`*|:]/.test(text.charAt(at + 2)));
    if (joins) return { from: at, to: at + 2, nodes: [] };
    if (next === "\\") return { from: at, to: at + 2, nodes: [textNode("\\\\")] };
    const inPath = /\\\w\S*$|^[A-Z]:$/.test(/\S*$/.exec(text.slice(Math.max(0, at - 30), at))?.[0] ?? "");
    return next && "*`_|".includes(next) && !inPath
      ? { from: at, to: at + 2, nodes: [textNode(next)] }
      : undefined;
  }

  /** `$x^2$` is a formula, but "$5 or $10" and "$HOME/$USER" are not. */
  #dollarMath(at: number): Found | undefined {
    const text = this.#text;
    const close = this.#next("$", at + 1);
    if (
      close < 0 ||
      close - at > MAX_BRACKETED ||
      isWordCharacter(text[at - 1]) ||
      isWordCharacter(text[close + 1])
    )
      return undefined;
    const content = text.slice(at + 1, close);
    const isFormula =
      content === content.trim() && !content.includes("`") && /^[a-zA-Z]$|[\\^=]|_[{\w]\b|\w\(/.test(content);
    return isFormula ? { from: at, to: close + 1, nodes: [{ kind: "math", text: content }] } : undefined;
  }

  #footnote(at: number): Found | undefined {
    const match = matchAt(FOOTNOTE, this.#text, at);
    return match ? { from: at, to: at + match[0].length, nodes: [textNode(`[${match[1]}]`)] } : undefined;
  }

  /** A badge: `[![text](image)](address)`. */
  #linkedImage(at: number): Found | undefined {
    const [label, image = ""] = matchAt(LINKED_IMAGE, this.#text, at) ?? [];
    const [address, url = ""] = (label && matchAt(MARKDOWN_URL, this.#text, at + label.length)) || [];
    if (!label || !address) return undefined;
    return {
      from: at,
      to: at + label.length + address.length,
      nodes: [{ kind: "link", url, children: this.#nested(image) }],
    };
  }

  #markdownLink(at: number): Found | undefined {
    const text = this.#text;
    const close = this.#next("]", at + 1);
    if (close < 0 || close - at > MAX_BRACKETED || isWordCharacter(text[at - 1])) return undefined;
    const title = text.slice(at + 1, close);
    if (title.includes("[")) return undefined;
    const inline = matchAt(MARKDOWN_URL, text, close + 1);
    const label = inline ? null : matchAt(MARKDOWN_LABEL, text, close + 1);
    const from = text[at - 1] === "!" && at > this.#pending ? at - 1 : at;
    const to = close + 1 + ((inline ?? label)?.[0].length ?? 0);
    const url = inline?.[1] ?? (label ? linkOf(this.#definitions, label[1] || title) : undefined);
    // MyST takes the text of `[](#name)` from its target.
    if (title === "" && url?.startsWith("#")) return { from, to, nodes: [crossReference("", url.slice(1))] };
    if (url) {
      const children = this.#nested(title || url);
      return { from, to, nodes: [{ kind: "link", url, children, ...(from < at && { isImage: true }) }] };
    }
    // mkdocstrings writes a cross-reference as [`Name`][package.Name].
    const name = title.replaceAll("`", "");
    const target = label && (label[1] || name);
    if (!target || !/^[\w.]+$/.test(target) || !(name !== title || /[a-z]\.[a-z_]/i.test(target)))
      return undefined;
    return {
      from: at,
      to,
      nodes: [{ kind: "reference", role: "autoref", target, text: name, isCode: !name.includes(" ") }],
    };
  }

  #substitution(at: number): Found | undefined {
    const match = matchAt(SUBSTITUTION, this.#text, at);
    const name = match?.[1] ?? "";
    const value = this.#definitions.substitutions.get(normalName(name));
    if (!match || value === undefined) return undefined;
    const children = this.#nested(value, NO_DEFINITIONS);
    const url = match[2] ? linkOf(this.#definitions, name) : undefined;
    return { from: at, to: at + match[0].length, nodes: url ? [{ kind: "link", url, children }] : children };
  }

  /** `name_` is a link only where the docstring defines it, since attributes end in `_` too. */
  #namedLink(at: number): Found | undefined {
    const text = this.#text;
    const to = at + (text[at + 1] === "_" ? 2 : 1);
    if (this.#definitions.links.size === 0 || isWordCharacter(text[to])) return undefined;
    const name = /\w[\w.-]*$/.exec(text.slice(Math.max(this.#pending, at - 80), at))?.[0];
    const url = name && linkOf(this.#definitions, name);
    return url
      ? { from: at - name.length, to, nodes: [{ kind: "link", url, children: [textNode(name)] }] }
      : undefined;
  }

  #epytext(at: number): Found | undefined {
    const text = this.#text;
    const tag = at > this.#pending ? text.charAt(at - 1) : "";
    if (!/[BCILMUX]/.test(tag) || isWordCharacter(text[at - 2]) || text[at - 2] === "\\") return undefined;
    let close = at + 1;
    for (let depth = 1; close < text.length && close - at < MAX_BRACKETED; close++) {
      if (text[close] === "{") depth++;
      if (text[close] === "}" && --depth === 0) {
        return { from: at - 1, to: close + 1, nodes: this.#epytextNodes(tag, text.slice(at + 1, close)) };
      }
    }
    return undefined;
  }

  #epytextNodes(tag: string, content: string): Inline[] {
    if (tag === "C" || tag === "M") {
      const plain = content.replace(/\b[BCIL]\{([^{}]*)\}/g, "$1");
      return [{ kind: tag === "C" ? "code" : "math", text: plain }];
    }
    if (tag === "L") return [crossReference("", content.replace(/\b[BCI]\{([^{}]*)\}/g, "$1").trim())];
    if (tag !== "U") return [{ kind: tag === "B" ? "strong" : "emphasis", children: this.#nested(content) }];
    const { title, target } = splitTitle(content.trim());
    const address = target.replace(/\s/g, "");
    const url = /^[a-z]+:/i.test(address) ? address : `http://${address}`;
    return [{ kind: "link", url, children: title ? this.#nested(title) : [textNode(address)] }];
  }
}

/** Parses the inline markup of one paragraph, a type or a name. */
export function parseInline(text: string, definitions: Definitions = NO_DEFINITIONS): Inline[] {
  const line = text.includes("\n") ? text.replace(/\n */g, " ") : text;
  if (!matchAt(SPECIAL, line, 0)) return line ? [textNode(line)] : [];
  return new InlineReader(line, definitions, 0).read();
}
