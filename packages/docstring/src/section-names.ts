import type { AdmonitionKind, EntryListName, ParseOptions } from "./model.ts";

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

/** The usual title of each list, in the conventional order of the lists. */
export const LIST_TITLES: Readonly<Record<EntryListName, string>> = {
  parameters: "Parameters",
  keywordParameters: "Keyword Arguments",
  otherParameters: "Other Parameters",
  attributes: "Attributes",
  methods: "Methods",
  returns: "Returns",
  yields: "Yields",
  receives: "Receives",
  raises: "Raises",
  warns: "Warns",
  seeAlso: "See Also",
};

type Titles = readonly (readonly [SectionKind, ...string[]])[];

const NAPOLEON_TITLES: Titles = [
  ...(Object.keys(LIST_TITLES) as EntryListName[]).map(
    (list) => [list, LIST_TITLES[list].toLowerCase()] as const,
  ),
  ["parameters", "args", "arguments"],
  ["keywordParameters", "keyword args"],
  ["receives", "receive"],
  ["returns", "return"],
  ["yields", "yield"],
  ["raises", "raise"],
  ["warns", "warn"],
  ["examples", "examples", "example"],
  ["notes", "notes"],
  ["references", "references"],
  ["warning", "warnings"],
  ...ADMONITIONS.filter(isAdmonition).map((kind) => [kind, kind] as const),
];

const FURTHER_TITLES: Titles = [
  ["parameters", "params", "parameter"],
  ["keywordParameters", "keyword parameters", "kwargs"],
  ["otherParameters", "other params", "other args", "other arguments"],
  ["raises", "throws"],
  ["deprecation", "deprecated"],
];

function byTitle(titles: Titles): SectionNames {
  return new Map(titles.flatMap(([kind, ...names]) => names.map((name) => [name, kind] as const)));
}

const NAPOLEON_SECTIONS = byTitle(NAPOLEON_TITLES);
const ALL_SECTIONS = byTitle([...NAPOLEON_TITLES, ...FURTHER_TITLES]);

/** The line under a NumPy heading. */
export const UNDERLINE = /^[-=`:'"~^_*+#<>]{2,}$/;

/** Section kinds by lower-case title. */
export function sectionNames({ customSections: custom = [], strict }: ParseOptions): SectionNames {
  const standard = strict ? NAPOLEON_SECTIONS : ALL_SECTIONS;
  if (custom.length === 0) return standard;
  const names = new Map(standard);
  for (const section of custom) {
    const [title, meaning] = typeof section === "string" ? [section, ""] : section;
    let kind = names.get(meaning.toLowerCase()) ?? "custom";
    if (meaning === "params_style") kind = "customParameters";
    if (meaning === "returns_style") kind = "customReturns";
    names.set(title.toLowerCase(), kind);
  }
  return names;
}

export const endsInColon = (text: string): boolean => text.endsWith(":") || text.endsWith("\uff1a");

export function isGoogleHeading(text: string, names: SectionNames): boolean {
  return endsInColon(text) && names.has(text.slice(0, -1).toLowerCase());
}

/** Whether the section lists names, each with a type. */
export function listsNames(kind: SectionKind): boolean {
  return kind.endsWith("arameters") || kind === "attributes" || kind === "receives";
}

/** Whether the section is a list of entries and not free text. */
export function listsEntries(kind: SectionKind): boolean {
  return Object.hasOwn(LIST_TITLES, kind) || kind === "customParameters" || kind === "customReturns";
}
