import type { Location, SymbolKind } from "../data.ts";
import { Fit, matcher } from "../fuzzy.ts";
import { escapeRegExp } from "../syntax/text.ts";
import { type Named, NameList } from "./name-list.ts";
import type { Summary } from "./summary.ts";

/** The location is that of the name. */
export interface WorkspaceSymbol extends Location {
  readonly name: string;
  readonly kind: SymbolKind;
  /** The dotted name of the class that holds it, or empty. */
  readonly container: string;
}

export interface SummarizedFile {
  readonly path: string;
  readonly summary: Summary;
}

interface Hit extends Named {
  readonly file: SummarizedFile;
  readonly index: number;
  readonly score: number;
}

const MAX_QUERY_LENGTH = 200;
/** One degree of fit outweighs a name's kind and length together. */
const STEP = 1000;
const IS_DATA = new Set<SymbolKind>(["variable", "field", "constant", "enum-member"]);

/** The best `limit` symbols for a query such as `getpath`, or `Path.read` for a member of a class. */
export function searchSymbols(
  files: readonly SummarizedFile[],
  query: string,
  limit: number,
): WorkspaceSymbol[] {
  if (query.length > MAX_QUERY_LENGTH) return [];
  const parts = query.replace(/\s+/g, "").split(".");
  const name = parts.pop() ?? "";
  const fitOf = matcher(name);
  const fitOfOwner = matcher(parts.join("."));
  const folded = name.toLowerCase();
  const collect = (pattern: RegExp): Hit[] => {
    let hits: Hit[] = [];
    let worstKept = Number.POSITIVE_INFINITY;
    for (const file of files) {
      file.summary.symbols.forEachMatch(pattern, (found, index) => {
        const tieBreak = (IS_DATA.has(found.kind) ? 500 : 0) + Math.min(found.name.length, 499);
        const isWhole = found.name.length === name.length && found.name.toLowerCase() === folded;
        const atBest = (isWhole ? 0 : 2 * STEP) + tieBreak;
        if (atBest >= worstKept) return;
        const ownerFit = parts.length > 0 ? fitOfOwner(ownerText(file, index)) : Fit.prefix;
        if (ownerFit === undefined) return;
        const score = atBest + STEP * ((fitOf(found.name) ?? Fit.scattered) + ownerFit);
        if (score < worstKept) hits.push({ ...found, file, index, score });
      });
      if (hits.length > 2 * limit) {
        hits = best(hits, limit);
        worstKept = hits.at(-1)?.score ?? worstKept;
      }
    }
    return best(hits, limit);
  };
  // Names that start with the query beat all others, and are far quicker to find.
  const starting = collect(NameList.pattern(escapeRegExp(name)));
  const inOrder = name.split("").map((letter) => `[^\\n${escapeRegExp(letter)}]*${escapeRegExp(letter)}`);
  const hits =
    (starting.length >= limit && parts.length === 0) || name === ""
      ? starting
      : collect(NameList.pattern(inOrder.join("")));
  return hits.map(({ name, kind, file: { path, summary }, index }) => {
    const [start = 0, end = 0] = summary.places.slice(3 * index, 3 * index + 2);
    return { name, kind, container: containerOf(summary, index), path, start, end };
  });
}

function best(hits: Hit[], limit: number): Hit[] {
  return hits.sort((a, b) => a.score - b.score).slice(0, limit);
}

/** What the part of a query before the dot is matched with: the file's name and the class's. */
function ownerText({ path, summary }: SummarizedFile, index: number): string {
  const module = path.replace(/([\\/]__init__)?\.pyi?$/, "").split(/[\\/]/);
  return containerOf(summary, index) || module.slice(-2).join(".");
}

function containerOf(summary: Summary, index: number): string {
  const parent = summary.places[3 * index + 2] ?? -1;
  if (parent < 0) return "";
  const outer = containerOf(summary, parent);
  return (outer && `${outer}.`) + summary.symbols.at(parent).name;
}
