/** The list sections in reST, laid out as napoleon lays them out. */
import { type Docstring, type DocstringStyle, typeSpecOf } from "@pylair/docstring";
import { hang, indent } from "./layout.ts";
import { blankLinesAfter, type ListPart, type Row } from "./parts.ts";
import { lookUp, type RstOptions } from "./rst-options.ts";
import { preprocessType } from "./rst-types.ts";

interface Field {
  names: string[];
  type: string;
  description: string;
  style: DocstringStyle | undefined;
  /** The blank line after the entry in the source, which napoleon keeps for methods and `:ivar:`. */
  trailing: "" | "\n";
}

export interface ListContext {
  options: RstOptions;
  docstring: Docstring;
  /** Converts the sections and the Epytext markup within a description or a type. */
  convert(text: string, style: DocstringStyle | undefined): string;
}

const LIST_ITEM =
  /^(?:[-*+]|(?:\d+|#|[ivxlcdm]+|[IVXLCDM]+|[a-zA-Z])\.|\((?:\d+|#|[ivxlcdm]+|[IVXLCDM]+|[a-zA-Z])\))(?:\s|$)/;

const ONE_REFERENCE = /^(?::\S+:)?`([^`]+)`$/;

export function directive(name: string, text: string): string {
  if (!text.includes("\n")) return `.. ${name}:: ${text}`.trimEnd();
  return `.. ${name}::\n\n${indent(text, 3)}`;
}

export function escapeStars(name: string): string {
  return name.replace(/^\*{1,2}/, (stars) => "\\*".repeat(stars.length));
}

function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}

/** A description that begins with a block starts on a line of its own, or reST would misread it. */
function asFieldBody(description: string): string {
  const [first = "", ...rest] = description.split("\n");
  const next = rest.find(Boolean);
  const isDeeper = next !== undefined && indentOf(next) > indentOf(first);
  if (LIST_ITEM.test(first) || isDeeper) return `\n${description}`;
  return first.endsWith("::") ? `\n${hang("", description, "    ")}` : description;
}

/** `**name** (*type*) -- description` */
function formatted({ names, type, description }: Pick<Field, "names" | "type" | "description">): string {
  const shownType = type && !type.includes("`") ? `*${type}*` : type;
  const name = names.length > 0 ? `**${names.map(escapeStars).join(", ")}**` : "";
  const head = name && shownType ? `${name} (${shownType})` : name + shownType;
  if (!description) return head;
  const body = asFieldBody(description);
  return hang(head && `${head} -- `, body[0] === "\n" ? `\n${body}` : body, "");
}

/** One field that holds all the entries, as a bullet list if there are several. */
function oneField(title: string, fields: readonly Field[]): string {
  const marker = `:${title}: `;
  const items = fields.map((field) => (fields.length > 1 ? hang("* ", formatted(field)) : formatted(field)));
  return hang(marker, items.join("\n"));
}

function fieldPerName(fields: readonly Field[], tag: string, typeTag: string): string {
  const lines = fields.flatMap(({ names, type, description, style, trailing }) =>
    names.map(escapeStars).flatMap((name) => {
      const body = tag === "ivar" && style === "numpy" ? description : asFieldBody(description);
      return [
        hang(`:${tag} ${name}: `, body && tag === "ivar" ? body + trailing : body),
        ...(type ? [`:${typeTag} ${name}: ${type}`] : []),
      ];
    }),
  );
  return lines.join("\n");
}

function attributeDirectives(fields: readonly Field[]): string {
  const directives = fields.flatMap(({ names, type, description }) => {
    const body = description ? indent(formatted({ names: [], type: "", description }), 3) : "";
    return names.map(
      (name) => `.. attribute:: ${escapeStars(name)}\n\n${body}${type ? `\n\n   :type: ${type}` : ""}`,
    );
  });
  return directives.join("\n\n");
}

function methodDirective({ names, description, style, trailing }: Field): string {
  const body = description || (trailing && style === "google") ? `\n\n${indent(description, 3)}` : trailing;
  return `.. method:: ${escapeStars(names.join(", "))}${body}${trailing}`;
}

function returnsFields(fields: readonly Field[], options: RstOptions): string {
  const [only] = fields;
  if (!only || fields.length > 1 || options.useRtype === false) return oneField("returns", fields);
  const returns =
    only.names.length > 0 || only.description ? [oneField("returns", [{ ...only, type: "" }])] : [];
  return [...returns, ...(only.type ? [`:rtype: ${only.type}`] : [])].join("\n");
}

function raisesField({ type, description }: Field): string {
  // The field makes its own cross-reference, so a role around the name goes.
  const name = ONE_REFERENCE.exec(type)?.[1] ?? type;
  return hang(`:raises${name ? ` ${name}` : ""}: `, description, "    ");
}

function seeAlsoTarget(name: string, { typeAliases }: RstOptions): string {
  const target = lookUp(typeAliases, name) ?? name;
  return /^:\S+:`|`_$/.test(target) ? target : `:py:obj:\`${target.replaceAll("`", "")}\``;
}

/** A NumPy list becomes a definition list of cross-references. Any other See Also stays as it was. */
function seeAlso(fields: readonly Field[], options: RstOptions): string {
  let text = "";
  let joinsNext = false;
  let followsName = false;
  for (const { names, description, style } of fields) {
    const isNumpy = style === "numpy" && names.length > 0;
    if (isNumpy) {
      const targets = names.map((name) => seeAlsoTarget(name, options)).join(", ");
      const joined = description
        .split("\n")
        .map((line) => line.trim())
        .filter(Boolean)
        .join(" ");
      text += (joinsNext && !description ? ", " : "\n\n") + targets + (description ? `\n    ${joined}` : "");
    } else if (names.length > 0) {
      text += `${followsName ? "\n" : "\n\n"}${hang(names.join(", ") + (description ? ": " : ""), description, "    ")}`;
    } else {
      text += `\n\n${description}`;
    }
    joinsNext = isNumpy && !description;
    followsName = names.length > 0;
  }
  return directive("seealso", text.slice(2));
}

function writeFields({ list, title }: ListPart, fields: readonly Field[], options: RstOptions): string {
  switch (list) {
    case "parameters":
    case "otherParameters":
    case "receives":
      return options.useParam === false ? oneField(title, fields) : fieldPerName(fields, "param", "type");
    case "keywordParameters":
      return options.useKeyword === false
        ? oneField(title, fields)
        : fieldPerName(fields, "keyword", "kwtype");
    case "attributes":
      return options.useIvar ? fieldPerName(fields, "ivar", "vartype") : attributeDirectives(fields);
    case "methods":
      return fields.map(methodDirective).join("\n\n");
    case "returns":
      return returnsFields(fields, options);
    case "raises":
      return fields.map(raisesField).join("\n");
    case "warns":
      return oneField(
        title,
        fields.map((field) =>
          field.type && field.names.length === 0 ? { ...field, names: [field.type], type: "" } : field,
        ),
      );
    case "seeAlso":
      return seeAlso(fields, options);
    default:
      return oneField(title, fields);
  }
}

/** Sphinx ends every docstring with one. */
function endsWithBlankLine(docstring: Docstring, end: number): boolean {
  return blankLinesAfter(docstring, end) === 1 || docstring.source.slice(end).search(/\S/) < 0;
}

function fieldOf(
  row: Extract<Row, { entry: unknown }>,
  { list }: ListPart,
  { options, docstring, convert }: ListContext,
): Field {
  const { entry } = row;
  const { style } = entry;
  const mayBeAnnotated = options.attrAnnotations !== false && (list === "attributes" || style === "numpy");
  const annotation =
    mayBeAnnotated && list !== "seeAlso" ? lookUp(options.annotations, row.names.join(", ")) : undefined;
  const written = convert(typeSpecOf(entry), style === "epytext" ? style : undefined);
  // As in napoleon, these types are never turned into cross-references.
  const staysPlain =
    (list === "warns" && row.names.length === 0) || (style !== "numpy" && (list === "returns" || !written));
  const type = written || (annotation ?? "");
  const linked = staysPlain ? type : preprocessType(type, options);
  return {
    names: list === "seeAlso" ? row.names.map((name) => convert(name, style)) : row.names,
    // A `:raises:` field can link one exception, and any more is text.
    type: list === "raises" && linked[0] === ":" && !ONE_REFERENCE.test(linked) ? type : linked,
    description: convert(entry.description, style),
    style,
    trailing: options.strict && endsWithBlankLine(docstring, entry.range?.end ?? 0) ? "\n" : "",
  };
}

/** Text among the entries ends the field list, and the entries after it begin a new one. */
export function listToRst(part: ListPart, context: ListContext): string {
  const hasOnlyText = part.rows.length > 0 && part.rows.every((row) => "text" in row);
  const blocks = hasOnlyText ? [`.. rubric:: ${part.title}`] : [];
  let fields: Field[] = [];
  const flush = () => {
    if (fields.length > 0) blocks.push(writeFields(part, fields, context.options));
    fields = [];
  };
  for (const row of part.rows) {
    if ("entry" in row) {
      fields.push(fieldOf(row, part, context));
    } else {
      flush();
      blocks.push(row.text);
    }
  }
  flush();
  return blocks.join("\n\n");
}
