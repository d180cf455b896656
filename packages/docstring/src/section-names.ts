import type { AdmonitionKind, CustomSection, EntryListName } from "./model.ts";

export type SectionKind =
  | EntryListName
  | AdmonitionKind
  | "examples"
  | "notes"
  | "references"
  | "deprecation"
  | "custom"
  | "customParameters"
  | "customReturns";

export type SectionNames = ReadonlyMap<string, SectionKind>;

const ADMONITIONS: readonly string[] = [
  "attention",
  "caution",
  "danger",
  "error",
  "hint",
  "important",
  "note",
  "tip",
  "todo",
  "warning",
] satisfies AdmonitionKind[];

export function isAdmonition(name: string): name is AdmonitionKind {
  return ADMONITIONS.includes(name);
}

const ALIASES: readonly [SectionKind, ...string[]][] = [
  ["parameters", "parameters", "args", "arguments", "params", "parameter"],
  ["keywordParameters", "keyword args", "keyword arguments", "keyword parameters", "kwargs"],
  ["otherParameters", "other parameters", "other params", "other args", "other arguments"],
  ["attributes", "attributes"],
  ["receives", "receives", "receive"],
  ["methods", "methods"],
  ["returns", "returns", "return"],
  ["yields", "yields", "yield"],
  ["raises", "raises", "raise", "throws"],
  ["warns", "warns", "warn"],
  ["seeAlso", "see also"],
  ["examples", "examples", "example"],
  ["notes", "notes"],
  ["references", "references"],
  ["deprecation", "deprecated"],
  ["warning", "warnings"],
];

export const STANDARD_SECTIONS: SectionNames = new Map([
  ...ALIASES.flatMap(([kind, ...titles]) => titles.map((title) => [title, kind] as const)),
  ...ADMONITIONS.filter(isAdmonition).map((kind) => [kind, kind] as const),
]);

/** Section kinds by lower-case title. */
export function sectionNames(custom: readonly CustomSection[] = []): SectionNames {
  if (custom.length === 0) return STANDARD_SECTIONS;
  const names = new Map(STANDARD_SECTIONS);
  for (const section of custom) {
    const [title, meaning] = typeof section === "string" ? [section, ""] : section;
    let kind = names.get(meaning.toLowerCase()) ?? "custom";
    if (meaning === "params_style") kind = "customParameters";
    if (meaning === "returns_style") kind = "customReturns";
    names.set(title.toLowerCase(), kind);
  }
  return names;
}

/** Whether the section lists names, each with a type. */
export function listsNames(kind: SectionKind): boolean {
  return kind.endsWith("arameters") || kind === "attributes" || kind === "receives";
}

/** Whether the section is a list of entries and not free text. */
export function listsEntries(kind: SectionKind): boolean {
  return listsNames(kind) || /^(?:methods|returns|yields|raises|warns|seeAlso|customReturns)$/.test(kind);
}
