import { basename, dirname, join } from "node:path";
import { type Analysis, nodesAt, offsetsOfWord } from "@pylair/inference";
import { withoutExtension } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { groupByPath } from "../references/sites.ts";
import { refuse } from "../refusal.ts";
import type { Move } from "./rename.ts";
import type { Inquiry } from "./verdicts.ts";

/** The files and folders that must move with the family's modules. A stub goes with its source. */
export function movesFor(analysis: Analysis, { family, occurrences, name }: Search, newName: string): Move[] {
  return family.all("module").flatMap(({ path }) => {
    const base = withoutExtension(path);
    const own = analysis.file(join(path, "__init__.py"))?.path;
    if (basename(base) !== name || (own !== undefined && dirname(own) !== path))
      refuse(`The module \`${name}\` gets its name from the way it is installed.`);
    const target = join(dirname(path), newName);
    const beside = analysis.file(path) ?? analysis.file(join(path, "__init__.py"));
    const level = path === base ? ".." : ".";
    const parent = beside && analysis.module(level, beside);
    const isTopLevel = !parent?.path;
    const importer = beside ?? analysis.file(occurrences[0]?.path ?? path);
    if (parent && analysis.moduleNames(parent).includes(newName))
      refuse(`There is already a module named \`${newName}\` beside this one.`);
    if (parent && analysis.attributeDefinitions(parent, newName).length > 0)
      refuse(`The package \`${parent.name}\` already has a \`${newName}\`.`);
    if (isTopLevel && analysis.module(newName, importer))
      refuse(`It would hide the module \`${newName}\` from the project's imports.`);
    if (path === base) return [{ from: path, to: target }];
    const extensions = [".py", ".pyi"].filter((extension) => analysis.file(base + extension));
    return extensions.map((extension) => ({ from: base + extension, to: target + extension }));
  });
}

/**
 * Where a file that imports the module already uses the new name, the import keeps the old one as an alias.
 * Gives the places that this settles.
 */
export function keepOldNameWhereTaken({
  sweep: { analysis },
  search,
  newName,
  verdicts,
}: Inquiry): Set<Occurrence> {
  const settled = new Set<Occurrence>();
  for (const [path, places] of groupByPath(search.family.all("module").length > 0 ? search.matches : [])) {
    const file = analysis.file(path);
    if (
      !file ||
      !offsetsOfWord(file.text, newName).some((start) => analysis.referenceAt(file, start)?.role === "name")
    )
      continue;
    const imports = places.filter(
      ({ form, isWrite }) => isWrite && (form === "imported" || form === "module"),
    );
    // `import a.b` binds `a`, and has no form that binds it under another name.
    const canAlias = imports.every(
      ({ start }) => nodesAt(file, start)[1]?.end === start + search.name.length,
    );
    if (imports.length === 0 || !canAlias) continue;
    for (const place of places.filter(({ form }) => form === "name")) verdicts.leave(place);
    for (const place of imports) verdicts.edit(place, `${newName} as ${search.name}`);
    for (const place of imports) settled.add(place);
  }
  return settled;
}
