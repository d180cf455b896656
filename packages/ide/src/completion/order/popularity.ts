import { ATTRIBUTE_COUNTS, MODULE_COUNTS } from "./counts.ts";

const tables = new Map<string, ReadonlyMap<string, number>>();

/** Reads `name:count` pairs, on a scale from 0 for a name that is not listed to 1 for the first. */
function tableOf(pairs: string): ReadonlyMap<string, number> {
  let table = tables.get(pairs);
  if (!table) {
    const counts = [...pairs.matchAll(/(\w+):(\d+)/g)].map(
      ([, name = "", count]) => [name, Math.log1p(Number(count))] as const,
    );
    const most = counts[0]?.[1] ?? 1;
    table = new Map(counts.map(([name, count]) => [name, count / most]));
    tables.set(pairs, table);
  }
  return table;
}

/** How much real code has this name after a dot, from 0 to 1. */
export const popularity = (name: string): number => tableOf(ATTRIBUTE_COUNTS).get(name) ?? 0;

/** The same among the names of a standard module. */
export const popularityIn = (module: string, name: string): number =>
  tableOf(MODULE_COUNTS.get(module) ?? "").get(name) ?? 0;
