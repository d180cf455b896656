/** The objects that a page describes by hand, with `.. module::`, `.. function::` and their like. */
import type { Reader } from "../collect/reader.ts";
import { statedSignature } from "../collect/signatures.ts";
import type { ApiObject, Modifier, ObjectKind } from "../model.ts";
import type { Options } from "../options.ts";
import type { Place } from "../warnings.ts";
import type { Directive } from "./scan.ts";

/** What the directives so far have made current. */
export interface Current {
  readonly module: string | undefined;
  readonly cls: string | undefined;
}

const KINDS: readonly ObjectKind[] = [
  "class",
  "exception",
  "function",
  "decorator",
  "property",
  "attribute",
  "data",
  "type",
];
const MODIFIERS: readonly Modifier[] = ["final", "abstract", "async", "classmethod", "staticmethod"];

function bareObject(
  name: string,
  module: string,
  kind: ObjectKind,
  { options }: Directive,
  place: Place,
): ApiObject {
  return {
    name,
    module,
    kind,
    definition: { name, isModule: kind === "module" },
    file: place.file,
    line: place.line,
    modifiers: [],
    signatures: [],
    docs: [],
    members: [],
    isUnindexed: options.has("no-index") || options.has("noindex"),
  };
}

/** It is where links to the module lead, and shows nothing of it. */
export const declaredModule = (directive: Directive, place: Place): ApiObject =>
  bareObject(directive.argument, directive.argument, "module", directive, place);

/** One for each name in the directive's head. Several lines with one name are its overloads. */
export function declaredObjects(
  reader: Reader,
  directive: Directive,
  current: Current,
  place: Place,
  settings: Options,
): ApiObject[] {
  const { name: word, argument, options } = directive;
  const module = options.get("module") ?? current.module ?? "";
  const kind = KINDS.find((known) => known === word) ?? "method";
  const modifiers = MODIFIERS.filter(
    (known) => known === word || options.has(known) || options.has(`${known}method`),
  );
  const found = reader.workspace.module(module) ?? reader.workspace.module("builtins");
  const scope = found && reader.workspace.fileOf(found)?.scope;
  const objects = new Map<string, ApiObject>();
  for (const line of argument.replace(/\\\n/g, "").split("\n")) {
    const [, written, signature] = /^([\p{L}\p{N}_.]+)\s*(?:\[.*?\])?\s*(\(.*)?$/u.exec(line) ?? [];
    if (!written) continue;
    const inModule = module ? `${module}.${written}` : written;
    // Inside a class, a member may repeat the class's name.
    const name =
      current.cls && !inModule.startsWith(`${current.cls}.`) ? `${current.cls}.${written}` : inModule;
    const object = objects.get(name) ?? { ...bareObject(name, module, kind, directive, place), modifiers };
    objects.set(name, object);
    if (!scope) continue;
    if (signature)
      object.signatures = [...object.signatures, statedSignature(reader, signature, scope, settings)];
    const [type, value] = [options.get("type"), options.get(kind === "type" ? "canonical" : "value")];
    if (type) object.type = reader.code.typeFromText(type, scope, settings);
    if (value) object.value = [{ text: value }];
  }
  return [...objects.values()];
}
