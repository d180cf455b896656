/**
 * Sphinx style as people write it in source files. `toRst` writes napoleon's layout, which hangs every
 * description below its first word and merges lists that a docstring should keep apart.
 */
import { type Docstring, displayWidth, type Entry, type EntryListName, typeSpecOf } from "@pylair/docstring";
import { hang, indent } from "../layout.ts";
import { isTitled, type ListPart, type Part } from "../parts.ts";
import { escapeStars } from "../rst-lists.ts";
import { type Dialect, type Layout, listBody } from "../sections.ts";
import { hanging, listed, wrapped } from "../wrap.ts";

type EntryRow = { entry: Entry; names: string[] };

/** The tags of a name and of its type. */
const TAGS: Partial<Record<EntryListName | "custom", readonly [string, string]>> = {
  parameters: ["param", "type"],
  keywordParameters: ["keyword", "kwtype"],
  attributes: ["ivar", "vartype"],
};

/** Sphinx links a name in See Also only if it has a role. The other styles need none. */
export const withoutObjectRole = (name: string): string => name.replace(/^:py:obj:`([\w.]+)`$/, "$1");

export function directive(name: string, text: string, { step, width }: Layout): string {
  const line = `.. ${name}:: ${text}`.trimEnd();
  if (!text.includes("\n") && displayWidth(line) <= width) return line;
  return `.. ${name}::\n\n${indent(wrapped(text, width - step), step)}`;
}

export const isDirective = ({ source }: Docstring, { range }: { range?: { start: number } }): boolean =>
  range !== undefined && source.startsWith("..", range.start);

class FieldWriter {
  readonly #docstring: Docstring;
  readonly #layout: Layout;

  constructor(docstring: Docstring, layout: Layout) {
    this.#docstring = docstring;
    this.#layout = layout;
  }

  field(head: string, text: string): string {
    return hanging(`:${head}:`, text, this.#layout.step, this.#layout.width);
  }

  /** A type that was too long for any style stays on one line, so that the docstring can be converted back. */
  #typeField(head: string, entry: Entry): string[] {
    const type = typeSpecOf(entry);
    const isTooLong = displayWidth(entry.name ? `${entry.name} : ${type}` : type) > this.#layout.width;
    return type ? [isTooLong ? `:${head}: ${type}` : this.field(head, type)] : [];
  }

  /** `**name** (*type*) -- description`, which is how napoleon writes what has no field of its own. */
  #formatted(
    lead: string,
    names: readonly string[],
    type: string,
    description: string,
    width: number,
  ): string {
    const shownType = type && !type.includes("`") ? `*${type}*` : type;
    const name = names.length > 0 ? `**${names.map(escapeStars).join(", ")}**` : "";
    const head = name && shownType ? `${name} (${shownType})` : name + shownType;
    if (!head) return hanging(lead, description, lead === "*" ? 2 : this.#layout.step, width);
    return description
      ? hanging(`${lead} ${head} --`, description, lead === "*" ? 2 : this.#layout.step, width)
      : `${lead} ${head}`;
  }

  #oneField(title: string, rows: readonly EntryRow[]): string {
    const { step, width } = this.#layout;
    const write = (lead: string, { entry, names }: EntryRow, room: number): string =>
      this.#formatted(lead, names, typeSpecOf(entry), entry.description, room);
    const [only] = rows;
    if (only && rows.length === 1) return write(`:${title}:`, only, width);
    return hang(
      `:${title}:`,
      `\n${rows.map((row) => write("*", row, width - step)).join("\n")}`,
      " ".repeat(step),
    );
  }

  #member(kind: string, { entry, names }: EntryRow): string {
    const { step, width } = this.#layout;
    const type = typeSpecOf(entry) && indent(`:type: ${typeSpecOf(entry)}`, step);
    const head = [`.. ${kind}:: ${names.join(", ")}`, type].filter(Boolean).join("\n");
    return entry.description ? `${head}\n\n${indent(wrapped(entry.description, width - step), step)}` : head;
  }

  #result(tag: string, typeTag: string, rows: readonly EntryRow[]): string {
    const [only] = rows;
    if (!only || rows.length > 1) return this.#oneField(tag, rows);
    const { entry, names } = only;
    const hasText = names.length > 0 || entry.description !== "" || !typeSpecOf(entry);
    const text = hasText
      ? [this.#formatted(`:${tag}:`, names, "", entry.description, this.#layout.width)]
      : [];
    return [...text, ...this.#typeField(typeTag, entry)].join("\n");
  }

  entries({ list, title }: ListPart, rows: readonly EntryRow[]): string {
    const [tag, typeTag] = TAGS[list] ?? [];
    if (
      list === "methods" ||
      (list === "attributes" && rows.some(({ entry }) => isDirective(this.#docstring, entry)))
    )
      return rows.map((row) => this.#member(list.slice(0, -1), row)).join("\n\n");
    if (list === "returns") return this.#result("returns", "rtype", rows);
    if (list === "yields") return this.#result("yields", "ytype", rows);
    const lines = rows.flatMap(({ entry, names }) => {
      if (tag)
        return names
          .map(escapeStars)
          .flatMap((name) => [
            this.field(`${tag} ${name}`, entry.description),
            ...this.#typeField(`${typeTag} ${name}`, entry),
          ]);
      return [this.field(`${list} ${typeSpecOf(entry)}`.trimEnd(), entry.description)];
    });
    return tag || list === "raises" || list === "warns" ? lines.join("\n") : this.#oneField(title, rows);
  }
}

/** With `boxes`, Notes and Examples are admonitions, which can hold the directives that would end a rubric. */
export function fieldsDialect(docstring: Docstring, layout: Layout, boxes: boolean): Dialect {
  const { step, width } = layout;
  const writer = new FieldWriter(docstring, layout);
  const inBox = (text: string): string => wrapped(text, width - step);
  const dialect: Dialect = {
    sectionEnd: "\n\n",
    holdsText: (list) => list === "seeAlso",
    text: boxes ? inBox : (text) => wrapped(text, width),
    section: (title, body) =>
      (boxes
        ? `.. admonition:: ${title}\n\n${indent(body, step)}`
        : `.. rubric:: ${title}\n\n${body}`
      ).trimEnd(),
    titleOf: (part) => part.title,
    entry({ description }, names) {
      const targets = names.map((name) => (/^[\w.]+$/.test(name) ? `:py:obj:\`${name}\`` : name));
      if (names.length === 0 || !description) return listed(targets, width - step) || inBox(description);
      return `${targets.join(", ")}\n${indent(wrapped(description, width - 2 * step), step)}`;
    },
    wholePart(part: Part) {
      if (part.kind === "section")
        return isTitled(part.section) ? undefined : directive(part.section, part.text, layout);
      if (part.kind !== "list") return undefined;
      if (part.list !== "seeAlso")
        return writer.entries(
          part,
          part.rows.filter((row) => "entry" in row),
        );
      const items = part.rows.map((row) => listBody({ ...part, rows: [row] }, dialect));
      return `.. seealso::\n\n${indent(items.join("\n\n"), step)}`;
    },
  };
  return dialect;
}
