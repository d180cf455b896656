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
export const TYPE_ROLE = "type";

/** An entry of a list section, with its markup parsed. */
export interface EntryRow {
  readonly name: Inline[];
  /** Code, and a reference with the role `type` for each name in it. */
  readonly type: Inline[];
  readonly body: Block[];
}

/** Text, or entries, and the title above them if they have one. */
export interface Section {
  readonly title?: string;
  readonly blocks: Block[];
  readonly rows: EntryRow[];
}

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

  #entry(row: Extract<Row, { entry: unknown }>, list: ListPart["list"]): EntryRow {
    const name: Inline[] = [];
    for (const written of row.names) {
      if (name.length > 0) name.push(text(", "));
      for (const node of this.#name(written, list)) name.push(node);
    }
    return { name, type: this.type(typeSpecOf(row.entry)), body: this.#markup(row.entry.description) };
  }

  #row(row: Row, list: ListPart["list"]): Block[] {
    if ("text" in row) return this.#markup(row.text);
    const { name, type, body } = this.#entry(row, list);
    const label =
      name.length > 0 && type.length > 0 ? [...name, text(" ("), ...type, text(")")] : [...name, ...type];
    return label.length > 0 ? lead(label, text(": "), body) : body;
  }

  /** Text among the entries of a list begins a section without a title. */
  sections(part: Part): Section[] {
    if (part.kind === "section" && isTitled(part.section))
      return [{ title: part.title, blocks: this.#markup(part.text), rows: [] }];
    if (part.kind === "section")
      return [{ blocks: [{ kind: "labelled", label: part.title, body: this.#markup(part.text) }], rows: [] }];
    if (part.kind !== "list") return part.kind === "meta" ? [] : [{ blocks: this.part(part), rows: [] }];
    const sections: Section[] = [{ title: part.title, blocks: [], rows: [] }];
    for (const row of part.rows) {
      if ("text" in row) sections.push({ blocks: this.#markup(row.text), rows: [] });
      else sections.at(-1)?.rows.push(this.#entry(row, part.list));
    }
    return sections;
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

/** A docstring for a writer with a layout of its own: parsed, in the order of its source, less its `:meta` fields. */
export function toSections(docstring: Docstring): Section[] {
  const builder = new DocumentBuilder(docstring, true);
  return partsOf(docstring).flatMap((part) => builder.sections(part));
}

/** The blocks of one description, whose links may be defined elsewhere in `docstring`. */
export function fragmentOf(description: string, docstring: Docstring | undefined): Block[] {
  return parseMarkup(description, collectDefinitions(docstring?.source ?? description));
}
