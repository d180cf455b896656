import { type Docstring, type Entry, type ParseOptions, typeSpecOf } from "@pylair/docstring";
import { indent } from "./layout.ts";
import { type ListPart, modelOf } from "./parts.ts";
import { type Dialect, firstThatReadsBack, type Layout, UNLIMITED, writeSections } from "./sections.ts";
import { hanging, listed, wrapped } from "./wrap.ts";

/** Google's own words for the two lists that it does not call as others do. */
const TITLES: Partial<Record<ListPart["list"], string>> = {
  parameters: "Args",
  keywordParameters: "Keyword Args",
};

export function googleDialect({ step, width }: Layout): Dialect {
  const room = width - step;
  const field = (head: string, description: string): string => hanging(`${head}:`, description, step, room);
  const section = (title: string, body: string): string => `${title}:\n${indent(body, step)}`.trimEnd();

  /** The ways to write a return value or an exception, the most usual first. */
  const resultForms = (names: readonly string[], type: string, description: string): string[] => {
    if (names.length > 0) return [field(`${names.join(", ")} (${type})`, description)];
    if (!type) return [wrapped(description, room), field("", description)];
    return [field(type, description), field(`(${type})`, description)];
  };

  return {
    sectionEnd: "\n\n",
    holdsText: (list) => list !== "returns" && list !== "yields",
    section,
    text: (text) => wrapped(text, room),
    titleOf: (part) => TITLES[part.list] ?? part.title,
    entry(entry: Entry, names, { list, title, rows }) {
      const type = typeSpecOf(entry);
      const { description } = entry;
      if (list === "seeAlso" && (names.length === 0 || !description))
        return listed(names, room) || wrapped(description, room);
      const isResult = /^(?:returns|yields|raises|warns)$/.test(list);
      if (names.length > 0 && !isResult) return field(names.join(", ") + (type && ` (${type})`), description);
      const forms = resultForms(names, type, description);
      // Bare text would run into the entries around it.
      if (rows.length > 1 && !type && names.length === 0) forms.shift();
      return firstThatReadsBack(forms, entry, list, (form) => section(title, form));
    },
  };
}

/** Google style, with `\n` line ends and no margin. Descriptions keep their markup. */
export function toGoogle(docstring: Docstring | string, options: ParseOptions = {}): string {
  return writeSections(modelOf(docstring, options), googleDialect(UNLIMITED));
}
