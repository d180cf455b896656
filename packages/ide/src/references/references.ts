import { type Analysis, nodesAt, type Program, referenceIn, type SourceFile } from "@pylair/inference";
import type { Location, Range } from "../data.ts";
import { impliedUses } from "./implied.ts";
import type { Occurrence } from "./occurrence.ts";
import { knownRivals, onlyDefinition, unclaimed } from "./rivals.ts";
import { Search } from "./search.ts";
import { Sweep, type Work } from "./sweep.ts";

export interface Highlight extends Range {
  readonly access: "read" | "write";
}

export const byPlace = (a: Location, b: Location): number =>
  a.path === b.path ? a.start - b.start : a.path < b.path ? -1 : 1;

/**
 * The places in code that mean what the name at `offset` means. An attribute of a value of unknown type counts
 * where nothing else is known to have that name.
 */
export function* searchReferences(sweep: Sweep, path: string, offset: number): Work<Occurrence[]> {
  const file = sweep.analysis.file(path);
  const search = file && Search.at(sweep.analysis, file, offset, "references");
  return search ? yield* namedUses(sweep, search) : [];
}

function* namedUses(sweep: Sweep, search: Search): Work<Occurrence[]> {
  yield* search.readProject(sweep);
  const { family, entities, origin } = search;
  if (origin.entities.length === 0 && origin.form === "attribute") {
    const only = onlyDefinition(search);
    return only ? yield* searchReferences(sweep, only.path, only.start) : unclaimed(search);
  }
  const isAlone =
    family.all("member").length > 0 &&
    family.all("member").every(({ isInstalled }) => !isInstalled) &&
    knownRivals(search).every(({ kind }) => kind === "global") &&
    !sweep.analysis.isCommonMember(entities.name);
  const found = isAlone ? new Set([...search.matches, ...unclaimed(search)]) : search.matches;
  return [...found].sort(byPlace);
}

export function* findReferences(
  program: Program,
  path: string,
  offset: number,
  { includeDeclaration = true }: { readonly includeDeclaration?: boolean } = {},
): Work<Location[]> {
  const sweep = new Sweep(program);
  const search = searchFrom(sweep.analysis, path, offset);
  if (!search) return [];
  const named = yield* namedUses(sweep, search);
  // Of a variable's assignments, only the first declares it.
  const declared = new Set<string>();
  const declares = ({ isDefinition, entities: [entity] }: Occurrence): boolean =>
    isDefinition === true && entity !== undefined && declared.size < declared.add(entity.key).size;
  const wanted = named.filter((occurrence) => includeDeclaration || !declares(occurrence));
  return [...wanted, ...(yield* impliedUses(sweep, search))]
    .map(({ path, start, end }) => ({ path, start, end }))
    .sort(byPlace);
}

/** A search for the name at `offset`, or for the method that the operator there runs. */
function searchFrom(analysis: Analysis, path: string, offset: number): Search | undefined {
  const file = analysis.file(path);
  const search = file && Search.at(analysis, file, offset, "references");
  const [method] = (file && !search && analysis.impliedReferenceAt(file, offset)?.definitions) || [];
  return method?.kind === "function"
    ? Search.at(analysis, method.scope.file, method.node.start, "references")
    : search;
}

/** The places in `file` that mean what the name at `offset` means. */
export function highlights(analysis: Analysis, file: SourceFile, offset: number): Highlight[] {
  const search = Search.at(analysis, file, offset, "references");
  if (!search) return [];
  search.readFile(analysis, file);
  const { origin } = search;
  // Where the type is unknown, an attribute is the same if its receiver is spelled the same.
  const spelling = ({ start }: Occurrence): string => {
    const { node } = referenceIn(nodesAt(file, start));
    return node ? file.textOf(node) : "";
  };
  const found =
    origin.entities.length > 0
      ? search.matches
      : search.occurrences.filter(
          (occurrence) =>
            occurrence.form === origin.form &&
            occurrence.entities.length === 0 &&
            spelling(occurrence) === spelling(origin),
        );
  return found.map(({ start, end, isWrite }) => ({ start, end, access: isWrite ? "write" : "read" }));
}
