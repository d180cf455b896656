import { type Analysis, isDunder } from "@pylair/inference";
import { classOf, type Entity } from "../references/entities.ts";
import type { Search } from "../references/search.ts";
import { refuse } from "../refusal.ts";

/** Refuses unless the project owns all of the family as it is known so far. */
export function checkOwnership(analysis: Analysis, { name, family, origin, entities }: Search): void {
  if (analysis.file(origin.path)?.isLibrary) refuse("This file belongs to an installed package.");
  for (const entity of family.members.values()) {
    const { kind, holder, isInstalled } = entity;
    if (kind === "unresolved")
      refuse(
        holder ? `\`${name}\` comes from an import that cannot be resolved.` : `\`${name}\` is not defined.`,
      );
    if (isInstalled && (origin.entities.includes(entity) || kind === "global" || kind === "module"))
      refuse(
        `\`${name}\` is defined in ${kind === "module" ? "an installed package" : `the installed \`${holder}\``}.`,
      );
    if (isInstalled) refuse(`\`${name}\` must keep the name that it has in the installed \`${holder}\`.`);
    if (kind === "member" && !entities.declared.has(entity.key) && isMadeFromData(analysis, entity, name))
      refuse(`\`${holder}\` takes \`${name}\` from a variable, which other code may read too.`);
    if (isDunder(name) && kind !== "module") refuse(`Python gives \`${name}\` its meaning by that name.`);
  }
}

/** Whether it is a field of a class such as `Enum("Wind", NAMES)`. */
function isMadeFromData(analysis: Analysis, entity: Entity, name: string): boolean {
  return classOf(analysis, entity)?.synthetic?.fields.some((field) => field.name === name) ?? false;
}
