/** What writing Google style and NumPy style have in common. */
import type { Docstring, Entry } from "@pylair/docstring";
import { unindentStart } from "./layout.ts";
import { type ListPart, type Part, parseFragment, partsOf } from "./parts.ts";
import { deprecatedDirective, metaField } from "./rst.ts";
import { meaningOf } from "./wrap.ts";

export interface Dialect {
  /** What stands between a section and text that is not part of it. */
  sectionEnd: string;
  /** Whether a list can hold text among its entries. */
  holdsText(list: ListPart["list"]): boolean;
  section(title: string, body: string): string;
  /** The text of a section, made to fit. */
  text(text: string): string;
  titleOf(part: ListPart): string;
  entry(entry: Entry, names: readonly string[], part: ListPart): string;
  /** The whole of a part that this dialect writes in a way of its own, such as fields or a directive. */
  wholePart?(part: Part): string | undefined;
}

/** The room that a writer has. */
export interface Layout {
  /** The columns of one level of indentation. */
  readonly step: number;
  /** The length of a line, from the docstring's margin. */
  readonly width: number;
}

export const UNLIMITED: Layout = { step: 4, width: Number.POSITIVE_INFINITY };

/** A description may have been wrapped anew. */
const isSameText = (read: string | undefined, written: string): boolean =>
  read === written || (read !== undefined && meaningOf(read) === meaningOf(written));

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
    return hasName && read?.type === entry.type && isSameText(read?.description, entry.description);
  };
  return forms.find((form, index) => index === forms.length - 1 || readsBack(form)) ?? "";
}

export function listBody(part: ListPart, dialect: Dialect): string {
  let body = "";
  let wasText = false;
  for (const row of part.rows) {
    const isText = "text" in row || (part.list === "seeAlso" && row.names.length === 0);
    if (body) body += isText || wasText ? "\n\n" : "\n";
    body += "text" in row ? dialect.text(row.text) : dialect.entry(row.entry, row.names, part);
    wasText = isText;
  }
  return body;
}

/** Cuts a list at each run of text, which then stands between two lists. */
function apart(part: ListPart): Part[] {
  const parts: Part[] = [];
  for (const row of part.rows) {
    const last = parts.at(-1);
    if ("text" in row) parts.push({ kind: "text", text: row.text });
    else if (last?.kind === "list") last.rows.push(row);
    else parts.push({ ...part, rows: [row] });
  }
  return parts.some(({ kind }) => kind === "list") ? parts : [part];
}

export function writePart(part: Part, dialect: Dialect): string {
  switch (part.kind) {
    case "text":
      return unindentStart(part.text);
    case "list":
      return dialect.section(dialect.titleOf(part), listBody(part, dialect));
    case "meta":
      return metaField(part.field.name, part.field.value);
    case "deprecation":
      return deprecatedDirective(part.version, part.text);
    case "section":
      return dialect.section(part.title, dialect.text(part.text));
  }
}

export function writeSections(docstring: Docstring, dialect: Dialect): string {
  const parts = partsOf(docstring).flatMap((part) =>
    part.kind === "list" && !dialect.holdsText(part.list) ? apart(part) : part,
  );
  let out = "";
  let isInSection = false;
  for (const part of parts) {
    const outside = dialect.wholePart?.(part);
    const endsSection =
      isInSection && (part.kind === "text" || part.kind === "deprecation" || outside !== undefined);
    if (out) out += endsSection ? dialect.sectionEnd : "\n\n";
    out += outside ?? writePart(part, dialect);
    isInSection = outside === undefined && (part.kind === "list" || part.kind === "section");
  }
  return docstring.type ? `${out}${out && "\n\n"}:type: ${docstring.type}` : out;
}
