import { type Docstring, type Entry, type ParseOptions, typeSpecOf } from "@pylair/docstring";
import { hang, indent } from "./layout.ts";
import { type Dialect, firstThatReadsBack, writeSections } from "./sections.ts";

const STEP = 4;

function item(head: string, description: string): string {
  return description ? `${head}\n${indent(description, STEP)}` : head;
}

const numpy: Dialect = {
  sectionEnd: "\n\n\n",
  holdsText: () => true,
  section: (title, body) => `${title}\n${"-".repeat(Math.max(3, title.length))}\n${body}`.trimEnd(),
  titleOf: (part) => part.title,
  entry(entry: Entry, names, { list, title, rows }) {
    const type = typeSpecOf(entry);
    const { description } = entry;
    const name = names.join(", ");
    if (list === "seeAlso") {
      if (!name || !description) return name || description;
      return hang(
        `${name} : `,
        /^ |\n /.test(description) ? `\n${description}` : description,
        " ".repeat(STEP),
      );
    }
    if (name && type) return item(`${name} : ${type}`, description);
    if (list === "methods") return item(name, description);
    const head = name || type;
    const forms = head
      ? [item(head, description), item(name ? `${name} :` : `: ${type}`, description)]
      : [item(":", description)];
    if (!head && rows.length === 1) forms.unshift(description);
    return firstThatReadsBack(forms, entry, list, (form) => numpy.section(title, form));
  },
};

/** NumPy style, with `\n` line ends and no margin. Descriptions keep their markup. */
export function toNumpy(docstring: Docstring | string, options: ParseOptions = {}): string {
  return writeSections(docstring, options, numpy);
}
