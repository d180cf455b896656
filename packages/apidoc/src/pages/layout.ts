/** The standard pages of a module and of an object. */
import {
  type ApiObject,
  isClass,
  type ObjectKind,
  type Page,
  type Part,
  type SummaryRow,
  shortName,
} from "../model.ts";
import type { Options } from "../options.ts";

type Table = readonly [title: string, ...kinds: ObjectKind[]];

const METHODS: Table = ["Methods", "method"];

const TABLES: readonly Table[] = [
  ["Modules", "module"],
  ["Classes", "class"],
  ["Exceptions", "exception"],
  ["Functions", "function", "decorator"],
  METHODS,
  ["Members", "enum-member"],
  ["Attributes", "property", "attribute"],
  ["Type aliases", "type"],
  ["Data", "data"],
];

export const rowOf = (object: ApiObject): SummaryRow => ({ label: shortName(object.name), object });

export function summaryTables(rows: readonly SummaryRow[], options: Options, tables = TABLES): Part[] {
  return tables.flatMap(([title, ...kinds]): Part[] => {
    const own = rows.filter(({ object }) => kinds.includes(object.kind));
    if (own.length === 0) return [];
    return [
      { kind: "rubric", title },
      { kind: "summary", rows: own, signatures: options.summarySignatures },
    ];
  });
}

export const hiddenContents = (paths: readonly string[], caption?: string): Part => ({
  kind: "contents",
  entries: paths.map((path) => ({ path })),
  isHidden: true,
  caption,
});

/** An object with all its members, as one of many on a page. */
export function objectPart(object: ApiObject, options: Options): Part {
  const content = isClass(object) ? summaryTables(object.members.map(rowOf), options, [METHODS]) : [];
  return { kind: "object", object, content, showsMembers: true };
}

/** Fills the page of one object. Its members follow on the page unless they have `memberPages`. */
export function layOut(
  page: Page,
  object: ApiObject,
  rows: readonly SummaryRow[],
  memberPages: readonly string[] | undefined,
  options: Options,
): void {
  const isModule = object.kind === "module";
  page.parts.push(
    { kind: "heading", level: 1, title: object.name },
    {
      kind: "object",
      object,
      content: summaryTables(rows, options),
      showsMembers: !isModule && !memberPages,
    },
  );
  if (memberPages?.length) page.parts.push(hiddenContents(memberPages));
  if (isModule && !memberPages)
    for (const member of object.members) page.parts.push(objectPart(member, options));
}
