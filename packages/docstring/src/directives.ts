/** The top-level directives that stand for a section, such as `.. note::` and `.. attribute::`. */
import { addEntries, addText } from "./collector.ts";
import { named, newEntry, rangeOfItem, readName, spanOf, splitAtCommas } from "./entries.ts";
import { type Item, type Line, marginOf, partOf, textOf } from "./lines.ts";
import type { Docstring } from "./model.ts";
import { isAdmonition, type SectionKind, type SectionNames } from "./section-names.ts";
import { readSeeAlso } from "./see-also.ts";

export const DIRECTIVE = /^\.\. +([\w:.+-]+?) ?::(?: +|$)/;

/** The section that a directive line opens, if any. A rubric's content follows it without indentation. */
export function directiveSection(
  text: string,
  names: SectionNames,
): { kind: SectionKind; title: string; isRubric: boolean } | undefined {
  const [marker, name = ""] = DIRECTIVE.exec(text) ?? [];
  if (marker === undefined) return undefined;
  if (name === "rubric" || name === "admonition") {
    const title = text.slice(marker.length);
    const kind = names.get(title.toLowerCase());
    const isText = kind === "examples" || kind === "notes" || kind === "references" || kind === "custom";
    return isText ? { kind, title, isRubric: name === "rubric" } : undefined;
  }
  const kind = isAdmonition(name) ? name : KINDS.get(name);
  const lacksName = (kind === "attributes" || kind === "methods") && marker.length === text.length;
  return kind && !lacksName ? { kind, title: name, isRubric: false } : undefined;
}

const KINDS: ReadonlyMap<string, SectionKind> = new Map([
  ["deprecated", "deprecation"],
  ["seealso", "seeAlso"],
  ["attribute", "attributes"],
  ["method", "methods"],
]);

function addMember(docstring: Docstring, item: Item, from: number, list: "attributes" | "methods"): void {
  const margin = marginOf(item.body);
  const typeLine = item.body.find((line) => line.indent === margin && line.text.startsWith(":type: "));
  const description = textOf(
    item.body.filter((line) => line !== typeLine && !/^:no-?index:$/.test(line.text)),
  );
  const entry = newEntry("sphinx", rangeOfItem(item), description, typeLine && spanOf(typeLine, 7));
  const written = partOf(item.head, from);
  const names =
    list === "methods" ? [spanOf(written, 0)] : splitAtCommas(written, written.text.length).map(readName);
  for (const name of names) docstring[list].push(named(entry, name));
}

/** The content of a directive that may begin on the directive's own line. */
function contentOf({ head, body }: Item, from: number): Line[] {
  return [{ ...partOf(head, from), indent: marginOf(body) }, ...body];
}

export function addDirective(docstring: Docstring, item: Item, kind: SectionKind, title: string): void {
  const { head, body } = item;
  const from = DIRECTIVE.exec(head.text)?.[0].length ?? 0;
  const section = { kind, title, style: "sphinx", range: rangeOfItem(item) } as const;
  if (kind === "attributes" || kind === "methods") {
    addMember(docstring, item, from, kind);
  } else if (kind === "seeAlso") {
    addEntries(docstring, section, readSeeAlso(contentOf(item, from), "sphinx"));
  } else if (kind === "deprecation") {
    const version = /^(?:v?\d|[{%])\S*/.exec(head.text.slice(from))?.[0] ?? "";
    addText(docstring, section, textOf(contentOf(item, from + version.length)));
    if (version && docstring.deprecation) docstring.deprecation.version = version;
  } else {
    addText(docstring, section, textOf(isAdmonition(kind) ? contentOf(item, from) : body));
  }
}
