/** One file for each edition, with a flat list of objects. The package's README describes it. */
import type { Docstring } from "@pylair/docstring";
import { type ApiObject, type Code, type Docs, type Target, textOf } from "../model.ts";
import { plainText, summaryInlines } from "../sections.ts";
import type { Book, Writer } from "./book.ts";
import { shownFile } from "./source-links.ts";

const FORMAT_VERSION = 1;

/** Offsets into a docstring, and empty sections, would only add bulk. */
function tidy(key: string, value: unknown): unknown {
  const isEmpty = value === "" || (Array.isArray(value) && value.length === 0);
  return isEmpty || /(?:^r|R)anges?$|^warnings$/.test(key) ? undefined : value;
}

const sectionsAsData = (model: Docstring): unknown => JSON.parse(JSON.stringify(model, tidy));

function describe(object: ApiObject, { inventory, root }: Book): object {
  const links = new Map<string, string>();
  const note = (written: string, target: Target | undefined): void => {
    if (target && !target.place && !written.includes(":"))
      links.set(written, inventory.find(target)?.object.name ?? target.name);
  };
  const code = (spans: Code | undefined): string | undefined => {
    for (const { text, target } of spans ?? []) note(text, target);
    return spans && textOf(spans);
  };
  const docs = ({ model, links: own }: Docs): unknown => {
    for (const [written, target] of own) note(written, target);
    return sectionsAsData(model);
  };
  return {
    name: object.name,
    kind: object.kind,
    module: object.module,
    definedAs: object.definition.name,
    aliases: object.aliases ?? [],
    file: shownFile(object, root),
    line: object.line,
    modifiers: object.modifiers,
    inheritedFrom: object.inheritedFrom?.name,
    bases: object.bases?.map(code),
    signatures: object.signatures.map(({ typeParameters, parameters, returns }) => ({
      typeParameters,
      parameters: parameters.map((parameter) => ({ ...parameter, type: code(parameter.type) })),
      returns: code(returns),
    })),
    type: code(object.type),
    value: code(object.value),
    summary: plainText(summaryInlines(object)),
    docs: object.docs.map(docs),
    members: object.members.map(({ name }) => name),
    links: Object.fromEntries(links),
  };
}

export const writeJson: Writer = (book) => {
  const { title, folder } = book.edition;
  const objects = book.inventory.locations.map(({ object }) => describe(object, book));
  return [
    {
      path: `${folder}api.json`,
      text: `${JSON.stringify({ version: FORMAT_VERSION, title, objects }, null, 2)}\n`,
    },
  ];
};
