import type { Entry } from "./model.ts";
import { findOutside } from "./scan.ts";

type TypeFields = Pick<Entry, "type" | "optional" | "default">;

const DEFAULT = /^defaults?(?: values?)?(?: ?[:=] ?| (?:is |to )?)(?=\S)/i;
const STATED_DEFAULT =
  /\b(?:Defaults\sto|(?:The\sd|D)efault(?:\svalue)?(?:\sis|:))\s(``[^`\n]+``|`[^`\n]+`|"[^"\n]{0,200}"|'[^'\n]{0,200}'|[^\s`]{1,80}?)(?:\.(?:\s|$)|$)/;

/** Records `optional` or `default 3` in `fields`. False when the text is neither. */
function readQualifier(text: string, fields: TypeFields): boolean {
  if (/^optional\.?$/i.test(text)) {
    fields.optional = true;
    return true;
  }
  const prefix = DEFAULT.exec(text);
  if (prefix) fields.default = text.slice(prefix[0].length);
  return prefix !== null;
}

/** Takes the qualifiers out of one comma-separated piece, as in `int (default 3)`, and returns the rest. */
function readPiece(piece: string, fields: TypeFields): string {
  const open = piece.endsWith(")") ? (findOutside(piece, "(").at(-1) ?? -1) : -1;
  const hasRemark = open === 0 || (open > 0 && piece[open - 1] === " ");
  const rest = hasRemark && readQualifier(piece.slice(open + 1, -1), fields) ? piece.slice(0, open) : piece;
  return readQualifier(rest.trim(), fields) ? "" : rest;
}

/** Splits `int, optional` or `str, default 'a'` into the type and what is said about it. */
export function readTypeSpec(spec: string, description: string): TypeFields {
  const fields: TypeFields = {};
  let type = spec;
  if (/optional|default/i.test(spec)) {
    const commas = findOutside(spec, ",");
    const pieces = [-1, ...commas].map((comma, index) => spec.slice(comma + 1, commas[index]));
    type = pieces
      .map((piece) => readPiece(piece, fields))
      .filter((piece) => piece.trim())
      .join(",")
      .trim();
  }
  if (type) fields.type = type;
  if (fields.default === undefined && description.includes("efault")) {
    const stated = STATED_DEFAULT.exec(description)?.[1];
    if (stated) fields.default = stated.replace(/^``?|``?$/g, "");
  }
  return fields;
}

/** An entry's type with `optional` and its default: as it was written, unless the entry has changed since. */
export function typeSpecOf(entry: Entry): string {
  if (entry.typeSpec === entry.type && !entry.optional && entry.default === undefined)
    return entry.type ?? "";
  const written = readTypeSpec(entry.typeSpec ?? "", entry.description);
  const same =
    written.type === entry.type && !written.optional === !entry.optional && written.default === entry.default;
  if (same) return entry.typeSpec ?? "";
  const statesDefault =
    entry.default !== undefined && entry.default !== readTypeSpec("", entry.description).default;
  return [entry.type, entry.optional && "optional", statesDefault && `default ${entry.default}`]
    .filter(Boolean)
    .join(", ");
}
