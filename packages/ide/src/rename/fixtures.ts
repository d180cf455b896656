import { basename, dirname, sep } from "node:path";
import { hasDecorator, isNamed } from "@pylair/inference";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { filterSites, type PlaceInFile } from "../references/sites.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { refuse, whereAll } from "./refusal.ts";

/** Whether it is the name or a parameter of a fixture. */
function isInFixtureHeader({ nodes, place }: PlaceInFile<Occurrence>): boolean {
  const definition = nodes.find((node) => node.kind === "FunctionDef");
  return (
    definition !== undefined && place.start < definition.bodyStart && hasDecorator(definition, "fixture")
  );
}

const mayOverride = (inner: Occurrence, outer: Occurrence): boolean =>
  inner.path === outer.path ||
  (basename(outer.path) === "conftest.py" && inner.path.startsWith(dirname(outer.path) + sep));

/** The strings that ask for a fixture of the family by name, as in `usefixtures("db")`. */
export function* settleFixtureRequests(
  sweep: Sweep,
  { name, occurrences, family }: Search,
): Work<Occurrence[]> {
  if (family.all("global").length + family.all("member").length === 0) return [];
  const headers = yield* filterSites(
    sweep,
    occurrences.filter(({ isDefinition }) => isDefinition),
    isInFixtureHeader,
  );
  const fixtures = headers.filter(({ entities }) => entities[0]?.kind !== "parameter");
  const ours = fixtures.filter((occurrence) => family.includes(occurrence));
  if (ours.length === 0) return [];
  const others = fixtures.filter((occurrence) => !ours.includes(occurrence));
  const texts = occurrences.filter(({ form }) => form === "text");
  const requests = yield* filterSites(sweep, texts, ({ nodes }) =>
    isNamed(nodes[1], /^(usefixtures|getfixturevalue)$/),
  );
  // A fixture that asks for another gets whichever is nearest to the test that is running.
  const isOverridden = others.some((other) =>
    ours.some((own) => mayOverride(own, other) || mayOverride(other, own)),
  );
  const unsure = [
    ...requests,
    ...(isOverridden ? headers.filter((occurrence) => !fixtures.includes(occurrence)) : []),
  ];
  if (others.length > 0 && unsure.length > 0)
    refuse(
      `Several fixtures are named \`${name}\`, and ${whereAll(sweep.analysis, unsure)} may ask for any of them.`,
    );
  return requests;
}
