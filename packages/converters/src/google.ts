import { type Docstring, type Entry, type ParseOptions, typeSpecOf } from "@pylair/docstring";
import { hang, indent } from "./layout.ts";
import type { ListPart } from "./parts.ts";
import { type Dialect, firstThatReadsBack, writeSections } from "./sections.ts";

const STEP = "    ";
const TITLES: Partial<Record<ListPart["list"], string>> = {
  parameters: "Args",
  keywordParameters: "Keyword Args",
};
const OPENS_BLOCK = /^(?:[-*+] |\d+[.)] |\.\. |>>>|```| )|^.*\n+ /;

function field(head: string, description: string): string {
  return hang(`${head}: `, OPENS_BLOCK.test(description) ? `\n${description}` : description, STEP);
}

/** The ways to write a return value or an exception, the most usual first. */
function resultForms(names: readonly string[], type: string, description: string): string[] {
  if (names.length > 0) return [field(`${names.join(", ")} (${type})`, description)];
  if (!type) return [description, field("", description)];
  return [field(type, description), field(`(${type})`, description)];
}

const google: Dialect = {
  sectionEnd: "\n\n",
  holdsText: (list) => list !== "returns" && list !== "yields",
  section: (title, body) => `${title}:\n${indent(body, STEP.length)}`.trimEnd(),
  titleOf: (part) => TITLES[part.list] ?? part.title,
  entry(entry: Entry, names, { list, title, rows }) {
    const type = typeSpecOf(entry);
    const { description } = entry;
    if (list === "seeAlso" && (names.length === 0 || !description)) return names.join(", ") || description;
    const isResult = /^(?:returns|yields|raises|warns)$/.test(list);
    if (names.length > 0 && !isResult) return field(names.join(", ") + (type && ` (${type})`), description);
    const forms = resultForms(names, type, description);
    // Bare text would run into the entries around it.
    if (rows.length > 1 && !type && names.length === 0) forms.shift();
    return firstThatReadsBack(forms, entry, list, (form) => google.section(title, form));
  },
};

/** Google style, with `\n` line ends and no margin. Descriptions keep their markup. */
export function toGoogle(docstring: Docstring | string, options: ParseOptions = {}): string {
  return writeSections(docstring, options, google);
}
