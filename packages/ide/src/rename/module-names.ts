import { basename, dirname, join } from "node:path";
import type { Analysis } from "@pylair/inference";
import { withoutExtension } from "../references/entities.ts";
import type { Search } from "../references/search.ts";
import { refuse } from "./refusal.ts";
import type { Move } from "./rename.ts";

/** The files and folders that must move with the family's modules. A stub goes with its source. */
export function movesFor(analysis: Analysis, { family, occurrences, name }: Search, newName: string): Move[] {
  return family.all("module").flatMap(({ path }) => {
    const base = withoutExtension(path);
    if (basename(base) !== name) refuse(`The module \`${name}\` gets its name from the way it is installed.`);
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
