import {
  type Analysis,
  hasDecorator,
  insideQuotes,
  lineStart,
  type SourceFile,
  scopeAt,
  wordAt,
} from "@pylair/inference";
import { type FunctionDef, type Node, pathAt } from "@pylair/parser";
import { isInComment, skipSpaceBack } from "../syntax/text.ts";
import { filePathOffer } from "./file-paths.ts";
import { importOffer } from "./import-paths.ts";
import { type CompletionOptions, type Cursor, NOTHING, type Offer } from "./item.ts";
import { memberOffer } from "./members.ts";
import { nameOffer } from "./names.ts";
import { overrideOffer } from "./overrides.ts";
import { quotedNameOffer } from "./quoted-names.ts";
import { isInHeader, isMidStatement } from "./surroundings.ts";
import { stringOffer } from "./values.ts";

/** Patterns look at no more of a line than this, since generated files have very long ones. */
const MAX_LEAD_LENGTH = 200;

export function cursorAt(
  analysis: Analysis,
  file: SourceFile,
  at: number,
  options: CompletionOptions,
): Cursor {
  const offset = Math.max(0, Math.min(at, file.text.length));
  const { start } = wordAt(file.text, offset);
  const lead = file.text.slice(Math.max(lineStart(file.text, start), start - MAX_LEAD_LENGTH), start);
  return { analysis, file, offset, start, lead, options, path: pathAt(file.tree, offset) };
}

/** Tells what kind of place the cursor is in, and gives what suits that. */
export function offerAt(cursor: Cursor): Offer {
  const { file, offset, start, path, lead } = cursor;
  const leaf = path.at(-1);
  if (isInComment(file, offset)) return NOTHING;
  if (leaf?.kind === "String" && leaf.start < offset) {
    if (isPast(cursor, leaf)) return NOTHING;
    const offer = quotedNameOffer(cursor, leaf) ?? stringOffer(cursor, leaf);
    return offer.candidates.length > 0 ? offer : filePathOffer(cursor, leaf);
  }
  if (leaf?.kind === "JoinedStr" && insideQuotes(file.text, leaf).start <= offset && !isPast(cursor, leaf))
    return filePathOffer(cursor, leaf);
  if (isInTextOfFString(cursor) || /\d/.test(file.text.slice(start, offset).charAt(0))) return NOTHING;

  const anchor = skipSpaceBack(file.text, start);
  const isFirstInStatement = lead.trim() === "" && !isMidStatement(cursor);
  const before = isFirstInStatement || anchor === offset ? path : pathAt(file.tree, anchor);
  const statement = [...path, ...before].find((node) => node.kind === "Import" || node.kind === "ImportFrom");
  if (statement && statement.start < start && !/;\s*$/.test(lead)) return importOffer(cursor, statement);
  if (file.text[anchor - 1] === "." && !isFirstInStatement && !isInComment(file, anchor)) {
    const attribute = [...before, ...path].findLast(
      (node) => node.kind === "Attribute" && node.value.end < anchor && anchor <= node.attr.start,
    );
    return attribute?.kind === "Attribute" ? memberOffer(cursor, attribute.value) : NOTHING;
  }
  return newNameOffer(cursor) ?? nameOffer(cursor);
}

/** Whether the cursor is just behind a string's closing quote. */
function isPast({ file, offset }: Cursor, literal: Node): boolean {
  return offset === literal.end && /^\w*(["']).*\1$/s.test(file.textOf(literal));
}

function isInTextOfFString({ file, path, offset }: Cursor): boolean {
  const inner = path.findLast(
    ({ kind }) => kind === "FormattedValue" || kind === "JoinedStr" || kind === "TemplateStr",
  );
  if (inner?.kind !== "FormattedValue") return inner !== undefined && inner.start < offset;
  // Before the brace, or after the expression: in a conversion or a format.
  return offset === inner.start || file.text.slice(inner.value.end, offset).trim() !== "";
}

/** Where a function, class or parameter is being named, other names are no help. */
function newNameOffer(cursor: Cursor): Offer | undefined {
  const { path, offset, file, start } = cursor;
  const [leaf, parent] = [path.at(-1), path.at(-2)];
  // The word is `def` or `class` itself, which may yet become `default` or `classmethod`.
  if (leaf?.kind === "Identifier" && leaf.start > start) return undefined;
  if (leaf?.kind === "Identifier" && parent?.kind === "FunctionDef") return overrideOffer(cursor, parent);
  if (leaf?.kind === "Identifier" && (parent?.kind === "ClassDef" || parent?.kind === "TypeParam"))
    return NOTHING;
  const isParameter = leaf?.kind === "Identifier" && parent?.kind === "Parameter";
  const owner = isParameter ? path.at(-3) : leaf;
  if (owner?.kind !== "FunctionDef") return isParameter ? NOTHING : undefined;
  if (!isInHeader(file.text, owner, offset)) return undefined;
  const isFirst = file.text.slice(owner.name.end, start).trim() === "(";
  const around = path
    .slice(0, path.indexOf(owner))
    .findLast(({ kind }) => kind === "ClassDef" || kind === "FunctionDef");
  if (!isFirst || around?.kind !== "ClassDef" || hasDecorator(owner, "staticmethod"))
    return providedNameOffer(cursor, owner);
  const label = hasDecorator(owner, "classmethod") || owner.name.id === "__new__" ? "cls" : "self";
  return { candidates: [{ label, kind: "variable", rank: 0 }] };
}

/** The names by which a parameter asks a framework for a value, as a test asks for a fixture. */
function providedNameOffer({ analysis, file, start }: Cursor, owner: FunctionDef): Offer {
  const asker = scopeAt(file, owner.start).child(owner).declaration;
  const taken = owner.parameters.flatMap(({ name }) => (name.start === start ? [] : name.id));
  const isParameter = /[(,]\s*$/.test(file.text.slice(owner.name.end, start));
  const candidates = (asker?.kind === "function" && isParameter ? analysis.providersFor(asker) : [])
    .filter(({ name }) => !taken.includes(name))
    .map(({ name, definition }, rank) => ({
      label: name,
      definitions: definition ? [definition] : [],
      rank,
    }));
  return { candidates };
}
