/** Turns the model into one tree of blocks, which the Markdown and plain-text writers lay out. */
import {
  type Block,
  collectDefinitions,
  type Definitions,
  type Docstring,
  type Inline,
  parseInline,
  parseMarkup,
  typeSpecOf,
} from "@pylair/docstring";
import { isTitled, type ListPart, type Part, partsOf, type Row } from "./parts.ts";

/** The role that a link hook is given for a name inside a type. */
const TYPE_ROLE = "type";

const TYPE_TOKEN =
  /('[^']*'|"[^"]*")|(?<![\p{L}\p{N}_])[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}_][\p{L}\p{N}_]*)*/gu;

const text = (content: string): Inline => ({ kind: "text", text: content });

/** Code in which each name is a reference of its own. */
function namesIn(code: string): Inline[] {
  const nodes: Inline[] = [];
  let from = 0;
  for (const { 0: name, 1: quoted, index } of code.matchAll(TYPE_TOKEN)) {
    if (quoted) continue;
    if (index > from) nodes.push({ kind: "code", text: code.slice(from, index) });
    nodes.push({ kind: "reference", role: TYPE_ROLE, target: name, text: name, isCode: true });
    from = index + name.length;
  }
  if (from < code.length) nodes.push({ kind: "code", text: code.slice(from) });
  return nodes;
}

class DocumentBuilder {
  readonly #definitions: Definitions;
  readonly #linksTypes: boolean;

  constructor(docstring: Docstring, linksTypes: boolean) {
    this.#definitions = collectDefinitions(docstring.source);
    this.#linksTypes = linksTypes;
  }

  /** A type is all code, whatever markup it was written with. Writers join neighbouring code. */
  type(spec: string): Inline[] {
    if (!this.#linksTypes && !/[`{*\\|]/.test(spec)) return spec ? [{ kind: "code", text: spec }] : [];
    const asCode = (node: Inline): Inline[] => {
      if (node.kind === "reference") return [{ ...node, isCode: true }];
      if (node.kind === "link" || node.kind === "break") return [node];
      if ("children" in node) return node.children.flatMap(asCode);
      return this.#linksTypes ? namesIn(node.text) : [{ kind: "code", text: node.text }];
    };
    return parseInline(spec, this.#definitions).flatMap(asCode);
  }

  #name(name: string, list: ListPart["list"]): Inline[] {
    if (/[`{]/.test(name)) return list === "seeAlso" ? parseInline(name, this.#definitions) : this.type(name);
    if (list !== "seeAlso") return [{ kind: "code", text: name }];
    return [{ kind: "reference", role: "", target: name.replace(/^~|\(\)$/g, ""), text: name, isCode: true }];
  }

  #row(row: Row, list: ListPart["list"]): Block[] {
    if ("text" in row) return this.#markup(row.text);
    const label: Inline[] = [];
    for (const name of row.names) {
      if (label.length > 0) label.push(text(", "));
      for (const node of this.#name(name, list)) label.push(node);
    }
    const type = this.type(typeSpecOf(row.entry));
    for (const node of label.length > 0 && type.length > 0 ? [text(" ("), ...type, text(")")] : type)
      label.push(node);
    const body = this.#markup(row.entry.description);
    return label.length > 0 ? lead(label, text(": "), body) : body;
  }

  #list({ list, title, rows }: ListPart): Block[] {
    const blocks: Block[] = [heading(title)];
    for (const row of list === "seeAlso" ? withBareNamesJoined(rows) : rows) {
      const item = this.#row(row, list);
      const last = blocks.at(-1);
      const isProse = "text" in row || (row.names.length === 0 && !typeSpecOf(row.entry));
      if (isProse && (rows.length === 1 || "text" in row)) for (const block of item) blocks.push(block);
      else if (last?.kind === "list" && last.start === undefined) last.items.push(item);
      else blocks.push({ kind: "list", items: [item] });
    }
    return blocks;
  }

  #markup(description: string): Block[] {
    return description ? parseMarkup(description, this.#definitions) : [];
  }

  part(part: Part): Block[] {
    switch (part.kind) {
      case "text":
        return this.#markup(part.text);
      case "list":
        return this.#list(part);
      case "meta": {
        const { name, value } = part.field;
        return [{ kind: "labelled", label: "Meta", body: this.#markup(value ? `${name}: ${value}` : name) }];
      }
      case "deprecation": {
        const label = part.version ? `Deprecated since version ${part.version}` : "Deprecated";
        return [{ kind: "labelled", label, body: this.#markup(part.text) }];
      }
      case "section": {
        const body = this.#markup(part.text);
        const hasHeading = isTitled(part.section) || part.style === "numpy";
        return hasHeading ? [heading(part.title), ...body] : [{ kind: "labelled", label: part.title, body }];
      }
    }
  }
}

/** Names without a description share a line, which keeps a long See Also short. */
function withBareNamesJoined(rows: readonly Row[]): Row[] {
  const joined: Row[] = [];
  for (const row of rows) {
    const last = joined.at(-1);
    const isBare = "entry" in row && !row.entry.description;
    if (isBare && last && "entry" in last && !last.entry.description)
      for (const name of row.names) last.names.push(name);
    else joined.push(row);
  }
  return joined;
}

function heading(title: string): Block {
  return { kind: "heading", content: [text(title)] };
}

/** Puts a label in front of the first paragraph of `body`, or in a paragraph of its own. */
export function lead(label: Inline[], separator: Inline, body: readonly Block[]): Block[] {
  const [first, ...rest] = body;
  if (first?.kind !== "paragraph") return [{ kind: "paragraph", content: label }, ...body];
  return [{ kind: "paragraph", content: [...label, separator, ...first.content] }, ...rest];
}

export function documentOf(docstring: Docstring, linksTypes = false): Block[] {
  const builder = new DocumentBuilder(docstring, linksTypes);
  const blocks: Block[] = [];
  for (const part of partsOf(docstring)) for (const block of builder.part(part)) blocks.push(block);
  if (!docstring.type) return blocks;
  return [
    ...blocks,
    { kind: "labelled", label: "Type", body: [{ kind: "paragraph", content: builder.type(docstring.type) }] },
  ];
}

/** The blocks of one description, whose links may be defined elsewhere in `docstring`. */
export function fragmentOf(description: string, docstring: Docstring | undefined): Block[] {
  return parseMarkup(description, collectDefinitions(docstring?.source ?? description));
}
