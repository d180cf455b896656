import {
  type DictKey,
  displayLiteral,
  type InstanceType,
  membersOf,
  ownMember,
  ownMemberNames,
  scopeAt,
  type Type,
} from "@pylair/inference";
import type { Expression, Node, StringLiteral } from "@pylair/parser";
import { activeParameter } from "../syntax/call-site.ts";
import { escapeRegExp } from "../syntax/text.ts";
import { directCall } from "./arguments.ts";
import { type Candidate, type Cursor, NOTHING, type Offer } from "./item.ts";
import { privacyRank, Rank } from "./ranking.ts";

const TAKES_KEY = new Set(["get", "pop", "setdefault"]);
const MAX_RECEIVER_LENGTH = 80;
const MANY_VALUES = 30;

type Key = Pick<DictKey, "name"> & Partial<DictKey>;

/** Inside a string: the names, keys and literal values that suit it, and otherwise nothing. */
export function stringOffer(cursor: Cursor, literal: StringLiteral): Offer {
  const { file, offset } = cursor;
  const quote = file.text.charAt(literal.start);
  const start = literal.start + 1;
  const isSimple = /["']/.test(quote) && !/["'\r\n]/.test(file.text.slice(start, offset));
  if (!isSimple || file.text.startsWith(quote.repeat(3), literal.start)) return NOTHING;
  const isClosed = file.text.slice(offset, literal.end).includes(quote);
  const { analysis } = cursor;
  const choices = analysis.choicesInString(file, literal, offset);
  const named = (choices?.members ?? []).map(
    ({ name, definitions, distance }, index): Candidate => ({
      label: name,
      definitions,
      kind: definitions.length > 0 ? undefined : "key",
      rank: Rank.expected + privacyRank(name) + distance + index / 1000,
    }),
  );
  const isWhole = (choices?.start ?? start) === start;
  const others = isWhole ? stringsFor(cursor, literal, literalsOf(analysis.expectedType(file, literal))) : [];
  const closing = isClosed || choices?.isPath ? "" : quote;
  return {
    start: choices?.start ?? start,
    isIncomplete: choices?.isPath,
    candidates: [...named, ...others].map((candidate) => {
      const insertText = escaped(candidate.label, quote) + closing;
      return insertText === candidate.label ? candidate : { ...candidate, insertion: () => ({ insertText }) };
    }),
  };
}

/** Outside a string: the same in quotes, and the other values that the expected type lists. */
export function valueCandidates(cursor: Cursor): Candidate[] {
  const leaf = cursor.path.at(-1);
  const node = leaf?.kind === "Name" || leaf?.kind === "Error" ? leaf : undefined;
  const expected = node ? cursor.analysis.expectedType(cursor.file, node) : expectedArgument(cursor);
  const literals = literalsOf(expected);
  const strings = stringsFor(cursor, node, literals);
  const others = [
    ...literals.filter(({ cls }) => cls.name !== "str").map(displayLiteral),
    ...membersOf(expected).flatMap((member) =>
      member.kind === "instance" ? namedValues(cursor, member) : [],
    ),
  ];
  const quote = strings.length > 0 ? usualQuote(cursor) : "";
  return [
    ...strings.map((candidate) => ({ ...candidate, label: quote + escaped(candidate.label, quote) + quote })),
    ...others.map(
      (label, index): Candidate => ({ label, kind: "value", rank: Rank.expected + 1 + index / 1000 }),
    ),
  ];
}

/** For an argument that is still empty, and so has no node. */
function expectedArgument(cursor: Cursor): Type {
  const found = directCall(cursor);
  const site = found?.site.before.some(({ kind }) => kind === "Keyword") ? undefined : found?.site;
  const members = (found?.signatures ?? []).flatMap(({ parameters }) => {
    const parameter = site && activeParameter(parameters, site);
    const isPositional =
      parameter && parameter.category !== "keyword-only" && parameter.category !== "var-keyword";
    return isPositional ? membersOf(cursor.analysis.force(parameter.type)) : [];
  });
  return { kind: "union", members };
}

function literalsOf(type: Type): InstanceType[] {
  return membersOf(type).filter(
    (member): member is InstanceType =>
      member.kind === "instance" && member.literal !== undefined && member.isDeclared === true,
  );
}

/** `True` and `False`, or the members of an enum whose class is in scope. */
function namedValues({ analysis, file, start }: Cursor, { cls, isDeclared }: InstanceType): string[] {
  if (isDeclared) return [];
  if (cls.name === "bool") return ["True", "False"];
  if (!analysis.isEnum(cls) || analysis.lookUp(cls.name, scopeAt(file, start)).length === 0) return [];
  const isMember = (name: string): boolean => {
    const [first] = ownMember(cls, name)?.declarations ?? [];
    return !name.startsWith("_") && first?.kind === "variable" && !first.receiver;
  };
  return ownMemberNames(cls)
    .filter(isMember)
    .map((name) => `${cls.name}.${name}`);
}

function stringsFor(cursor: Cursor, node: Node | undefined, literals: readonly InstanceType[]): Candidate[] {
  const keys = keysFor(cursor, node).map(({ name, declaration }): Omit<Candidate, "rank"> => {
    return { label: name, kind: "key", definitions: declaration ? [declaration] : [] };
  });
  const values = literals
    .filter(({ cls }) => cls.name === "str")
    .map(({ literal }): Omit<Candidate, "rank"> => ({ label: String(literal), kind: "value" }));
  // Of the many spellings of a mode such as that of `open`, the short ones are the usual ones.
  if (values.length > MANY_VALUES) values.sort((a, b) => a.label.length - b.label.length);
  return [...keys, ...values].map((omit, index) => ({ ...omit, rank: Rank.expected + index / 1000 }));
}

/** `node` is what is being written, if it has begun. */
function keysFor(cursor: Cursor, node: Node | undefined): Key[] {
  const { analysis, file, path, start } = cursor;
  const around = node ? path.slice(0, -1) : path;
  const parent = around.at(-1);
  if (parent?.kind === "Subscript" && node === parent.slice) return keysOf(cursor, parent.value);
  if (parent?.kind === "Call" && parent.func.kind === "Attribute" && TAKES_KEY.has(parent.func.attr.id))
    return start > parent.open && parent.arguments[0] === node ? keysOf(cursor, parent.func.value) : [];
  if (parent?.kind === "MatchMapping") return analysis.dictKeys(analysis.expectedType(file, parent));
  // A display that has only its first key so far reads as a set.
  const display = parent?.kind === "DictItem" && node === parent.key ? around.at(-2) : parent;
  if ((display?.kind !== "Dict" && display?.kind !== "Set") || start <= display.start) return [];
  const written = display.kind === "Dict" ? display.items.map(({ key }) => key) : [];
  const isGiven = (name: string): boolean =>
    written.some((key) => key !== node && key?.kind === "String" && key.value === name);
  return analysis.dictKeys(analysis.expectedType(file, display)).filter(({ name }) => !isGiven(name));
}

/** The keys that the type declares, and then those that the file uses on the same expression. */
function keysOf({ analysis, file, start }: Cursor, container: Expression): Key[] {
  const type = analysis.typeOf(file, container);
  const declared = analysis.dictKeys(type);
  const written = file.textOf(container);
  const isGeneric = type.kind === "class" || type.kind === "special-form" || type.kind === "alias";
  if (isGeneric || written.length > MAX_RECEIVER_LENGTH) return declared;
  const use = new RegExp(
    `(?<![\\w.])${escapeRegExp(written)}(?:\\[|\\.get\\()(["'])([^"'\\\\\\r\\n]+)\\1`,
    "g",
  );
  const elsewhere = [...file.text.matchAll(use)].filter(
    (match) => start < match.index || start > match.index + match[0].length,
  );
  return [...declared, ...elsewhere.map(([, , name = ""]) => ({ name }))];
}

function escaped(value: string, quote: string): string {
  const inDoubleQuotes = JSON.stringify(value).slice(1, -1);
  return quote === '"' ? inDoubleQuotes : inDoubleQuotes.replaceAll('\\"', '"').replaceAll("'", "\\'");
}

/** The quote of the nearest string before the cursor. Inside an f-string it has to be the other one. */
function usualQuote({ file, start, path }: Cursor): string {
  const outer = path.find(({ kind }) => kind === "JoinedStr" || kind === "TemplateStr");
  if (outer) return /["']/.exec(file.textOf(outer))?.[0] === '"' ? "'" : '"';
  const strings = [...file.text.slice(Math.max(0, start - 2000), start).matchAll(/[=([,:] ?(["'])(?!\1\1)/g)];
  return strings.at(-1)?.[1] ?? '"';
}
