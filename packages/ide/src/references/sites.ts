import { type Analysis, nodesAt, positionalArguments, type SourceFile } from "@pylair/inference";
import type { Expression, Node } from "@pylair/parser";
import type { Location } from "../data.ts";
import type { Sweep, Work } from "./sweep.ts";

/** An occurrence with its syntax, for as long as one file is in hand. */
export interface PlaceInFile<T extends Location> {
  readonly place: T;
  readonly analysis: Analysis;
  readonly file: SourceFile;
  /** Innermost first. */
  readonly nodes: readonly Node[];
}

export function groupByPath<T extends Location>(places: Iterable<T>): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const place of places) {
    const group = groups.get(place.path);
    if (group) group.push(place);
    else groups.set(place.path, [place]);
  }
  return groups;
}

export function* visitSites<T extends Location>(
  sweep: Sweep,
  places: Iterable<T>,
  visit: (site: PlaceInFile<T>) => void,
): Work<void> {
  const groups = groupByPath(places);
  yield* sweep.files(groups.keys(), (file) => {
    for (const place of groups.get(file.path) ?? [])
      visit({ place, analysis: sweep.analysis, file, nodes: nodesAt(file, place.start) });
  });
}

export function* filterSites<T extends Location>(
  sweep: Sweep,
  places: Iterable<T>,
  test: (site: PlaceInFile<T>) => boolean,
): Work<T[]> {
  const kept: T[] = [];
  yield* visitSites(sweep, places, (site) => test(site) && kept.push(site.place));
  return kept;
}

/** The `x` of `x.name` or of `getattr(x, "name")`. */
export function receiverAt([leaf, parent]: readonly Node[]): Expression | undefined {
  if (parent?.kind === "Attribute") return parent.value;
  const [first] = parent?.kind === "Call" ? positionalArguments(parent) : [];
  return first === leaf ? undefined : first;
}
