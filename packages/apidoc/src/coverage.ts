/** What a package offers that its reference does not explain. */
import type { Inventory } from "./links/inventory.ts";
import { type ApiObject, compareText, isCallable, isClass, type ObjectKind } from "./model.ts";
import type { Place } from "./warnings.ts";

export interface Undocumented extends Place {
  readonly name: string;
  readonly kind: ObjectKind;
  /** `page` is for an object with a docstring that no page of a Sphinx project shows. */
  readonly lacks: "docstring" | "page";
}

export interface Coverage {
  /** The modules, classes, functions, methods and properties that the options choose, less inherited ones. */
  readonly total: number;
  readonly missing: readonly Undocumented[];
}

/** `shown` is what the pages hold, where those are written by hand. */
export function coverageOf(offered: Inventory, shown: Inventory | undefined): Coverage {
  const counts = (object: ApiObject): boolean =>
    !object.inheritedFrom &&
    (isCallable(object) || isClass(object) || object.kind === "property" || object.kind === "module");
  const missing: Undocumented[] = [];
  let total = 0;
  for (const { object } of offered.locations) {
    const { name, kind, file, line = 1, docs } = object;
    if (file === undefined || !counts(object)) continue;
    total++;
    const location = shown?.locate(object);
    // What a page describes by hand needs no docstring.
    const isDescribed = location !== undefined && location.object.file !== file;
    if (!isDescribed && !docs.some(({ model }) => model.source.trim()))
      missing.push({ name, kind, file, line, lacks: "docstring" });
    else if (shown && !location) missing.push({ name, kind, file, line, lacks: "page" });
  }
  return { total, missing: missing.sort((a, b) => compareText(a.file, b.file) || a.line - b.line) };
}
