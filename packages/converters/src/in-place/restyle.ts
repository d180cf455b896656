/** The text of one docstring in another style, and the proof that it still says the same. */
import {
  type Docstring,
  type EntryListName,
  LIST_TITLES,
  type ParseOptions,
  parseDocstring,
} from "@pylair/docstring";
import { googleDialect } from "../google.ts";
import { numpyDialect } from "../numpy.ts";
import { isTitled, type Part, partsOf } from "../parts.ts";
import { type Dialect, type Layout, writePart, writeSections } from "../sections.ts";
import { longLines, meaningOf } from "../wrap.ts";
import { directive, fieldsDialect, isDirective, withoutObjectRole } from "./fields.ts";

export type TargetStyle = "google" | "numpy" | "rst";

/** Google style indents a section's text, and these may leave just the room that a doctest or a long type needs. */
const NARROW_STEPS = [2, 1];

const LISTS = Object.keys(LIST_TITLES) as EntryListName[];

const TEXT_TITLES = {
  summary: "The summary",
  description: "The description",
  examples: "Examples",
  notes: "Notes",
  references: "References",
  admonitions: "A note or warning",
  deprecation: "The deprecation note",
  otherSections: "The text between its sections",
  meta: "A :meta: field",
  type: "The type",
} as const;

/** Whether any part is in another style. `.. note::` and its like are at home in all three. */
export function needsRestyling(docstring: Docstring, style: TargetStyle): boolean {
  const own = style === "rst" ? "sphinx" : style;
  const isForeign = (part: Part): boolean => {
    if (part.kind === "text" || part.kind === "meta") return false;
    if (part.kind === "list" && part.rows.some((row) => "entry" in row && row.entry.style !== own)) {
      const isProse =
        part.list === "seeAlso" && part.rows.some((row) => "names" in row && row.names.length === 0);
      return !(isProse && isDirective(docstring, part));
    }
    const isNeutral = isDirective(docstring, part) && !(part.kind === "section" && isTitled(part.section));
    return part.style !== own && !isNeutral;
  };
  return partsOf(docstring).some(isForeign);
}

/** numpydoc has a section for warnings, but none for a note or a tip. */
function numpydocDialect(layout: Layout): Dialect {
  return {
    ...numpyDialect(layout, false),
    wholePart(part) {
      const isAdmonition = part.kind === "section" && !isTitled(part.section) && part.title !== "Warnings";
      return isAdmonition ? directive(part.section, part.text, layout) : undefined;
    },
  };
}

/** Each section gets the widest indentation that makes no more of its lines too long than the narrowest. */
function fittingGoogleDialect(layout: Layout): Dialect {
  return {
    ...googleDialect(layout),
    wholePart(part) {
      const write = (step: number): string => writePart(part, googleDialect({ ...layout, step }));
      const excess = (text: string): number => longLines(text, layout.width).length;
      const usual = write(layout.step);
      if (excess(usual) === 0) return usual;
      return NARROW_STEPS.map(write).reduce(
        (best, text) => (excess(text) < excess(best) ? text : best),
        usual,
      );
    },
  };
}

/** Ways to write it, the most usual first. */
export function* draftsOf(docstring: Docstring, style: TargetStyle, layout: Layout): Generator<string> {
  const seeAlso = docstring.seeAlso.map((entry) => ({
    ...entry,
    name: entry.name && withoutObjectRole(entry.name),
  }));
  const model = { ...docstring, seeAlso };
  const dialects = {
    google: () => [fittingGoogleDialect(layout)],
    numpy: () => [numpydocDialect(layout), numpyDialect(layout, false), numpyDialect(layout)],
    rst: () => [fieldsDialect(model, layout, false), fieldsDialect(model, layout, true)],
  };
  for (const dialect of dialects[style]()) yield writeSections(model, dialect);
}

/** Whether two parts of models are the same, wherever, in whichever style and in however long lines they are written. */
function isSame(before: unknown, after: unknown, key: string): boolean {
  if (before === after || /^(?:style|typeSpec|ranges?)$|Ranges?$/.test(key)) return true;
  if (typeof before === "string" && typeof after === "string") {
    if (key === "name") return withoutObjectRole(before) === withoutObjectRole(after);
    return /^(?:description|text)$/.test(key) && meaningOf(before) === meaningOf(after);
  }
  if (typeof before !== "object" || typeof after !== "object" || !before || !after) return false;
  // The title of a known section only spells its kind.
  const keys = Object.keys({ ...before, ...after }).filter(
    (inner) => inner !== "title" || key === "otherSections",
  );
  return keys.every((inner) =>
    isSame(Reflect.get(before, inner), Reflect.get(after, inner), Array.isArray(before) ? key : inner),
  );
}

/** The title of the first part that would read differently, if one would. */
export function firstDifference(before: Docstring, text: string, options: ParseOptions): string | undefined {
  const after = parseDocstring(text, options);
  const list = LISTS.find((name) => !isSame(before[name], after[name], name));
  if (list) return LIST_TITLES[list];
  const names = Object.keys(TEXT_TITLES) as (keyof typeof TEXT_TITLES)[];
  const name = names.find((part) => !isSame(before[part], after[part], part));
  return name && TEXT_TITLES[name];
}
