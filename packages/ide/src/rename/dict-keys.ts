import { type Analysis, isNamed } from "@pylair/inference";
import { classOf, type Entity } from "../references/entities.ts";
import type { Search } from "../references/search.ts";
import { filterSites } from "../references/sites.ts";
import { mappingAsked } from "../references/strings.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { refuse, whereAll } from "./refusal.ts";

/** Whether it is a key of a typed dict, which is declared like an attribute but never read as one. */
export function isDictKey(analysis: Analysis, entity: Entity): boolean {
  const cls = entity.kind === "member" ? classOf(analysis, entity) : undefined;
  return cls !== undefined && analysis.dictKeys({ kind: "instance", cls, args: [] }).length > 0;
}

/** A typed dict is a plain dict at run time, so any other dict with the key may be one. */
export function* checkDictKeys(sweep: Sweep, { name, occurrences }: Search): Work<void> {
  const candidates = occurrences.filter(
    ({ form, isOpen }) => form === "text" || (form === "keyword" && isOpen),
  );
  const keys = yield* filterSites(sweep, candidates, ({ nodes: [leaf, parent, call] }) => {
    if (parent?.kind === "Keyword") return parent.name === leaf && isNamed(call, /^(dict|update)$/);
    return parent?.kind === "DictItem"
      ? parent.key === leaf
      : leaf !== undefined && mappingAsked(leaf, parent) !== undefined;
  });
  if (keys.length > 0)
    refuse(
      `Cannot tell whether the key "${name}" at ${whereAll(sweep.analysis, keys)} is this one. Annotate that dict and try again.`,
    );
}
