import { basename, dirname } from "node:path";
import { isDunder, ownerClass } from "@pylair/inference";
import type { Location } from "../data.ts";
import { CONSTRUCTORS, classKey, withoutExtension } from "./entities.ts";
import type { Search } from "./search.ts";
import { walkSubclasses } from "./subclasses.ts";
import type { Sweep, Work } from "./sweep.ts";

/**
 * The calls, operators and statements that run a special method without naming it.
 *
 * There is no word to search for, and inferring every operand of the project would take minutes. So only those
 * files are read that spell one of the method's classes, or the name of a module that does.
 */
export function* impliedUses(sweep: Sweep, { name, family, origin }: Search): Work<Location[]> {
  const members = family.all("member").filter((entity) => family.includes({ entities: [entity] }));
  if (!isDunder(name) || members.length === 0) return [];
  const paths = new Set([origin.path]);
  const addMentions = (word: string): void => {
    for (const path of sweep.analysis.pathsMentioning(word)) paths.add(path);
  };
  yield* walkSubclasses(sweep, members, (cls) => addMentions(cls.name));
  // A constructor is reached through its class, but an instance can come from any module.
  for (const path of CONSTRUCTORS.has(name) ? [] : [...paths])
    addMentions(
      withoutExtension(basename(path)) === "__init__"
        ? basename(dirname(path))
        : withoutExtension(basename(path)),
    );
  const keys = new Set(members.map(({ key }) => key));
  const found: Location[] = [];
  yield* sweep.files(paths, (file) => {
    for (const { start, end, methods } of sweep.analysis.impliedUses(file, name)) {
      const owners = methods.flatMap((method) => ownerClass(method) ?? []);
      if (owners.some((cls) => keys.has(classKey(sweep.analysis, cls))))
        found.push({ path: file.path, start, end });
    }
  });
  return found;
}
