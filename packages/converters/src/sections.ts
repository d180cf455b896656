/** What writing Google style and NumPy style have in common. */
import type { Docstring, Entry, ParseOptions } from "@pylair/docstring";
import { type ListPart, modelOf, type Part, parseFragment, partsOf } from "./parts.ts";
import { deprecatedDirective, metaField } from "./rst.ts";

export interface Dialect {
  section(title: string, body: string): string;
  titleOf(part: ListPart): string;
  entry(entry: Entry, names: readonly string[], part: ListPart): string;
}

/**
 * Neither style can tell every description from a type. This picks the first way to write an entry that
 * the parser reads back as that entry; the last is the most explicit.
 */
export function firstThatReadsBack(
  forms: readonly string[],
  entry: Entry,
  list: ListPart["list"],
  asSection: (form: string) => string,
): string {
  const readsBack = (form: string) => {
    if (list === "custom") return true;
    const [read] = parseFragment(asSection(form))[list];
    const hasName = (read?.name === undefined) === (entry.name === undefined);
    return hasName && read?.type === entry.type && read?.description === entry.description;
  };
  return forms.find((form, index) => index === forms.length - 1 || readsBack(form)) ?? "";
}

function listBody(part: ListPart, dialect: Dialect): string {
  let body = "";
  let wasText = false;
  for (const row of part.rows) {
    const isText = "text" in row || (part.list === "seeAlso" && row.names.length === 0);
    if (body) body += isText || wasText ? "\n\n" : "\n";
    body += "text" in row ? row.text : dialect.entry(row.entry, row.names, part);
    wasText = isText;
  }
  return body;
}

function writePart(part: Part, dialect: Dialect): string {
  switch (part.kind) {
    case "text":
      return part.text;
    case "list":
      return dialect.section(dialect.titleOf(part), listBody(part, dialect));
    case "meta":
      return metaField(part.field.name, part.field.value);
    case "deprecation":
      return deprecatedDirective(part.version, part.text);
    case "section":
      return dialect.section(part.title, part.text);
  }
}

export function writeSections(input: Docstring | string, options: ParseOptions, dialect: Dialect): string {
  const docstring = modelOf(input, options);
  const blocks = partsOf(docstring).map((part) => writePart(part, dialect));
  if (docstring.type) blocks.push(`:type: ${docstring.type}`);
  return blocks.join("\n\n");
}
