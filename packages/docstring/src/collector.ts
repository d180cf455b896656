import { type Line, rangeOf, textOf } from "./lines.ts";
import type { Docstring, DocstringStyle, Entry, EntryListName, Range } from "./model.ts";
import { isAdmonition, listsEntries, type SectionKind } from "./section-names.ts";

/** What a list section holds: entries, and runs of lines that are none. */
export interface SectionContent {
  entries: Entry[];
  strays: Line[][];
}

export interface Section {
  kind: SectionKind;
  title: string;
  style: DocstringStyle;
  range: Range;
}

export function emptyDocstring(source: string): Docstring {
  return {
    style: "plain",
    summary: "",
    description: "",
    parameters: [],
    keywordParameters: [],
    otherParameters: [],
    attributes: [],
    receives: [],
    methods: [],
    returns: [],
    yields: [],
    raises: [],
    warns: [],
    seeAlso: [],
    examples: [],
    notes: [],
    references: [],
    admonitions: [],
    otherSections: [],
    meta: [],
    warnings: [],
    source,
  };
}

function isEntryList(kind: SectionKind): kind is EntryListName {
  return !kind.startsWith("custom") && listsEntries(kind);
}

export function addEntries(docstring: Docstring, section: Section, content: SectionContent): void {
  const { kind, title, style, range } = section;
  const within = isEntryList(kind) ? kind : undefined;
  if (within) {
    const list: Entry[] = docstring[within];
    for (const entry of content.entries) list.push(entry);
  } else {
    docstring.otherSections.push({ title, text: "", entries: content.entries, range, style });
  }
  for (const lines of content.strays) {
    const text = textOf(lines);
    docstring.otherSections.push({ text, ...(within && { within }), range: rangeOf(lines), style });
    if (text.startsWith(".. ") || text === "None") continue;
    docstring.warnings.push({ message: `This text in "${title}" is not an entry`, range: rangeOf(lines) });
  }
  if (content.entries.length + content.strays.length === 0) {
    if (within) docstring.otherSections.push({ text: "", within, range, style });
    docstring.warnings.push({ message: `The section "${title}" is empty`, range });
  }
}

export function addText(docstring: Docstring, { kind, title, range, style }: Section, text: string): void {
  if (kind === "examples" || kind === "notes" || kind === "references") {
    docstring[kind].push({ title, text, range, style });
  } else if (isAdmonition(kind)) {
    docstring.admonitions.push({ kind, title, text, range, style });
  } else if (kind === "deprecation" && !docstring.deprecation) {
    docstring.deprecation = { title, text, range, style };
  } else {
    docstring.otherSections.push({ title, text, range, style });
  }
}

/** Adds lines that are no entry, to the run before them if no entry lies between. */
export function addStray(content: SectionContent, lines: readonly Line[]): void {
  let run = content.strays.at(-1);
  if (!run || (content.entries.at(-1)?.range?.start ?? -1) > (run[0]?.start ?? 0)) {
    run = [];
    content.strays.push(run);
  }
  for (const line of lines) run.push(line);
}
