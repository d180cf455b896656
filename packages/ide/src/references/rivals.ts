import type { Entity } from "./entities.ts";
import type { Occurrence } from "./occurrence.ts";
import type { Search } from "./search.ts";

/** The members and module-level names, outside the family, that the project declares or uses under the name. */
export function knownRivals({ entities, family }: Search): Entity[] {
  return [...entities.byKey.values()].filter(
    ({ key, kind, isInstalled }) =>
      (kind === "member" || (kind === "global" && !isInstalled)) &&
      entities.declared.has(key) &&
      !family.members.has(key),
  );
}

/** The attributes outside the family whose receiver is unknown, or has nothing of that name. */
export function unclaimed({ occurrences, entities, family }: Search): Occurrence[] {
  const isClaim = ({ key, kind, isInstalled }: Entity): boolean =>
    isInstalled || kind === "module" || kind === "unresolved" || entities.declared.has(key);
  return occurrences.filter(
    (occurrence) =>
      occurrence.form === "attribute" &&
      !occurrence.isForeign &&
      !family.includes(occurrence) &&
      !occurrence.entities.some(isClaim),
  );
}

/** For a search from an attribute of an unknown value: where the name is defined, if only one class has it. */
export function onlyDefinition(search: Search): Occurrence | undefined {
  const members = knownRivals(search).filter(({ kind }) => kind === "member");
  const keys = members.map(({ key }) => key);
  const base = members.find((member) =>
    keys.every((key) => search.entities.lineages.get(key)?.includes(member.key)),
  );
  return (
    base &&
    search.occurrences.find((occurrence) => occurrence.isDefinition && occurrence.entities.includes(base))
  );
}
