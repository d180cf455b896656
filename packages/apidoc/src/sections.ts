/** A docstring as a page shows it: its markup parsed, and its entries kept apart as rows. */
import {
  type Block,
  collectDefinitions,
  type Definitions,
  type Docstring,
  type Entry,
  type EntryListName,
  firstSentence,
  type Inline,
  parseInline,
  parseMarkup,
  typeSpecOf,
} from "@pylair/docstring";
import type { ApiObject, Docs } from "./model.ts";

export interface Row {
  readonly name: Inline[];
  readonly type: Inline[];
  readonly body: Block[];
}

export interface Section {
  readonly title?: string;
  readonly blocks: Block[];
  readonly rows: Row[];
}

/** The role of a name inside a type, as the converters give it too. */
export const TYPE_ROLE = "type";

const LIST_TITLES: Readonly<Record<EntryListName, string>> = {
  parameters: "Parameters",
  keywordParameters: "Keyword arguments",
  otherParameters: "Other parameters",
  attributes: "Attributes",
  methods: "Methods",
  returns: "Returns",
  yields: "Yields",
  receives: "Receives",
  raises: "Raises",
  warns: "Warns",
  seeAlso: "See also",
};

const NAME_OR_STRING = /('[^']*'|"[^"]*"|[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}_][\p{L}\p{N}_]*)*)/u;

const reference = (role: string, text: string): Inline => ({
  kind: "reference",
  role,
  target: text.replace(/^~|\(\)$/g, ""),
  text,
  isCode: true,
});

function typeInlines(spec: string, definitions: Definitions): Inline[] {
  const split = (node: Inline): Inline[] => {
    if ("children" in node && node.kind !== "link") return node.children.flatMap(split);
    if (node.kind !== "text" && node.kind !== "code") return [node];
    const isName = (piece: string, index: number): boolean => index % 2 === 1 && !/^['"]/.test(piece);
    const pieces = node.text.split(NAME_OR_STRING);
    return pieces.map((text, index) =>
      isName(text, index) ? reference(TYPE_ROLE, text) : { kind: "text", text },
    );
  };
  return /[`{]/.test(spec)
    ? parseInline(spec, definitions).flatMap(split)
    : split({ kind: "text", text: spec });
}

function rowsOf(entries: readonly Entry[], isSeeAlso: boolean, definitions: Definitions): Row[] {
  const rows: Row[] = [];
  for (const [index, entry] of entries.entries()) {
    const { name = "", description, range } = entry;
    const written: Inline = isSeeAlso ? reference("", name) : { kind: "code", text: name };
    const names = name.includes("`") ? parseInline(name, definitions) : name ? [written] : [];
    const before = entries[index - 1];
    // `x, y : float` is one row.
    if (range && before?.range?.start === range.start && before.type === entry.type) {
      rows.at(-1)?.name.push({ kind: "text", text: ", " }, ...names);
    } else {
      const type = typeInlines(typeSpecOf(entry), definitions).filter(
        (each) => !("text" in each) || each.text,
      );
      rows.push({ name: names, type, body: description ? parseMarkup(description, definitions) : [] });
    }
  }
  return rows;
}

function build(model: Docstring): Section[] {
  const definitions = collectDefinitions(model.source);
  const placed: (Section & { readonly at: number | undefined })[] = [];
  const addText = (text: string, at: number | undefined, title?: string): void => {
    if (text || title) placed.push({ at, title, blocks: parseMarkup(text, definitions), rows: [] });
  };
  const addLabelled = (label: string, text: string, at: number | undefined): void => {
    placed.push({
      at,
      blocks: [{ kind: "labelled", label, body: parseMarkup(text, definitions) }],
      rows: [],
    });
  };
  const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

  addText([model.summary, model.description].filter(Boolean).join("\n\n"), -1);
  if (model.deprecation) {
    const { version, text, range } = model.deprecation;
    addLabelled(version ? `Deprecated since version ${version}` : "Deprecated", text, range?.start);
  }
  for (const [list, title] of Object.entries(LIST_TITLES) as [EntryListName, string][]) {
    if (model[list].length === 0) continue;
    const at = model[list].find(({ range }) => range)?.range?.start;
    placed.push({ at, title, blocks: [], rows: rowsOf(model[list], list === "seeAlso", definitions) });
  }
  for (const { kind, text, range } of model.admonitions) addLabelled(capitalised(kind), text, range?.start);
  for (const name of ["notes", "references", "examples"] as const)
    for (const { title, text, range } of model[name]) addText(text, range?.start, capitalised(title ?? name));
  for (const { title, text, entries, range, within } of model.otherSections) {
    if (entries)
      placed.push({ at: range?.start, title, blocks: [], rows: rowsOf(entries, false, definitions) });
    else addText(text, range?.start, within ? undefined : title);
  }

  // A list that was not written, but made from hints, goes before the section that usually follows it.
  const positions = placed.map((_, index) => placed.slice(index).find(({ at }) => at !== undefined)?.at);
  const order = placed.map((section, index) => ({
    section,
    at: positions[index] ?? Number.MAX_SAFE_INTEGER,
  }));
  return order.sort((a, b) => a.at - b.at).map(({ section }) => section);
}

const built = new WeakMap<Docstring, Section[]>();

export function sectionsOf(model: Docstring): Section[] {
  const sections = built.get(model) ?? build(model);
  built.set(model, sections);
  return sections;
}

/** An object's first sentence as markup, and the docs that it is from. */
export function summaryOf({
  docs: all,
}: ApiObject): { readonly text: string; readonly docs: Docs } | undefined {
  for (const docs of all) {
    const text = firstSentence(docs.model);
    if (text) return { text, docs };
  }
  return undefined;
}

export function summaryInlines(object: ApiObject): Inline[] {
  const summary = summaryOf(object);
  return summary ? parseInline(summary.text, collectDefinitions(summary.docs.model.source)) : [];
}

export function plainText(nodes: readonly Inline[]): string {
  return nodes
    .map((node) => ("children" in node ? plainText(node.children) : "text" in node ? node.text : " "))
    .join("");
}
