import { type Docstring, type Entry, type ParseOptions, typeSpecOf } from "@pylair/docstring";
import { indent } from "./layout.ts";
import { modelOf } from "./parts.ts";
import { type Dialect, firstThatReadsBack, type Layout, UNLIMITED, writeSections } from "./sections.ts";
import { hanging, listed, wrapped } from "./wrap.ts";

const section = (title: string, body: string): string =>
  `${title}\n${"-".repeat(Math.max(3, title.length))}\n${body}`.trimEnd();

/** Sphinx and numpydoc take each line of bare text under Returns for a type, so `allowsProse` is for other readers. */
export function numpyDialect({ step, width }: Layout, allowsProse = true): Dialect {
  const item = (head: string, description: string): string =>
    description ? `${head}\n${indent(wrapped(description, width - step), step)}` : head;

  return {
    sectionEnd: "\n\n\n",
    holdsText: () => true,
    section,
    text: (text) => wrapped(text, width),
    titleOf: (part) => part.title,
    entry(entry: Entry, names, { list, title, rows }) {
      const type = typeSpecOf(entry);
      const { description } = entry;
      const name = names.join(", ");
      if (list === "seeAlso")
        return name && description
          ? hanging(`${name} :`, description, step, width)
          : listed(names, width) || wrapped(description, width);
      if (name && type) return item(`${name} : ${type}`, description);
      if (list === "methods") return item(name, description);
      const head = name || type;
      const forms = head
        ? [item(head, description), item(name ? `${name} :` : `: ${type}`, description)]
        : [item(":", description)];
      if (allowsProse && !head && rows.length === 1) forms.unshift(wrapped(description, width));
      return firstThatReadsBack(forms, entry, list, (form) => section(title, form));
    },
  };
}

/** NumPy style, with `\n` line ends and no margin. Descriptions keep their markup. */
export function toNumpy(docstring: Docstring | string, options: ParseOptions = {}): string {
  return writeSections(modelOf(docstring, options), numpyDialect(UNLIMITED));
}
