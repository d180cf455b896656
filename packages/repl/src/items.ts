/** The engine's findings as a prompt's items, and the joining of lists. */
import { complete } from "@pylair/ide";
import {
  type Analysis,
  type Definition,
  isProperty,
  type SignatureParameter,
  type Type,
} from "@pylair/inference";
import type { View } from "./cell.ts";
import { MADE_UP } from "./prelude.ts";
import type { Item } from "./protocol.ts";

const MAX_DEFAULT_LENGTH = 24;
/** In a longer list, the signatures that only stubs can give wait until it has been narrowed. */
const MAX_SIGNATURES = 100;

const KINDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    module: "module",
    class: "class",
    enum: "class",
    function: "function",
    method: "function",
    property: "property",
    keyword: "keyword",
    argument: "param",
    key: "dict key",
  }),
);

/** As in the live lists: private names wait for an underscore to be typed, and special ones for two. */
export function fits(name: string, typed: string): boolean {
  const isHidden = (typed === "" || typed === "_") && name.startsWith(`${typed}_`);
  return name.startsWith(typed) && !isHidden && !name.startsWith(MADE_UP);
}

/** Each text once, from the first list that has it, in alphabetical order with keyword arguments first. */
export function joined(...lists: (readonly Item[])[]): Item[] {
  const byText = new Map<string, Item>();
  for (const item of lists.flat()) if (!byText.has(item[0])) byText.set(item[0], item);
  const keyed = [...byText.values()].map((item) => ({
    item,
    key: item[1] === "param" ? "" : item[0].toLowerCase(),
  }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ item }) => item);
}

/** What an editor would offer. A prompt cannot mark a guess as one, nor take an item that does not start as typed. */
export function editorItems({ analysis, file, cursor }: View, typed: string): Item[] {
  const { start, items } = complete(analysis, file, cursor, { guesses: false, caseSensitive: true });
  if (start !== cursor - typed.length) return [];
  // A prompt lists paths by itself, from its own working folder.
  return items
    .filter(({ label, edits, kind }) => !edits && kind !== "file" && kind !== "folder" && fits(label, typed))
    .map(({ label, insertText, kind }) => [insertText ?? label, KINDS.get(kind) ?? "instance", ""]);
}

export function kindOf(analysis: Analysis, definitions: readonly Definition[]): string {
  const [first] = analysis.follow(definitions);
  if (first?.kind === "function") return isProperty(first) ? "property" : "function";
  return first?.kind === "module" || first?.kind === "class" ? first.kind : "instance";
}

const lacksSignature = ([, kind, signature]: Item): boolean =>
  (kind === "function" || kind === "class") && signature === "";

export function needsSignatures(items: readonly Item[]): boolean {
  const count = items.filter(lacksSignature).length;
  return count > 0 && count <= MAX_SIGNATURES;
}

/** Most compiled functions do not tell their parameters, and what is not loaded yet cannot. */
export function withSignatures(analysis: Analysis, items: Item[], typeOf: (name: string) => Type): Item[] {
  if (!needsSignatures(items)) return items;
  return items.map((item) =>
    lacksSignature(item) ? [item[0], item[1], signatureOf(analysis, typeOf(item[0]))] : item,
  );
}

/** That of the first overload, written as the live ones are. */
function signatureOf(analysis: Analysis, callable: Type): string {
  const [signature] = analysis.signatures(callable);
  return signature ? `(${signature.parameters.flatMap(withMarkers).join(", ")})` : "";
}

function withMarkers(
  parameter: SignatureParameter,
  index: number,
  all: readonly SignatureParameter[],
): string[] {
  const { name, category, defaultText } = parameter;
  if (category === "var-positional") return [`*${name}`];
  if (category === "var-keyword") return [`**${name}`];
  const value = defaultText && (defaultText.length > MAX_DEFAULT_LENGTH ? "..." : defaultText);
  const text = value ? `${name}=${value}` : name;
  const previous = all[index - 1]?.category;
  if (category === "keyword-only" && previous !== category && previous !== "var-positional")
    return ["*", text];
  return category === "positional-only" && all[index + 1]?.category !== category ? [text, "/"] : [text];
}
