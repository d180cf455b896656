import { basename, dirname } from "node:path";
import { type Analysis, CUSTOMARY_ALIASES, type SourceFile } from "@pylair/inference";
import { isIdentifier } from "@pylair/parser";
import { isStandardModule } from "@pylair/typeshed";
import type { SymbolKind } from "../data.ts";
import { kindByName, kindOf } from "../declarations.ts";
import { type Named, NameList } from "../symbols/name-list.ts";
import type { SummarizedFile } from "../symbols/search.ts";
import { escapeRegExp } from "../syntax/text.ts";
import { COMMON_MODULES } from "./conventions.ts";

/** One way to bring a name into a file. */
export interface ImportCandidate {
  readonly name: string;
  /** The module that it is imported from. Empty for `import name`. */
  readonly module: string;
  readonly kind: SymbolKind;
  /** The import on a line of its own. */
  readonly statement: string;
  readonly isLibrary: boolean;
}

export interface CandidateQuery {
  /** The whole name, or with `isPrefix` its start. */
  readonly name: string;
  readonly isPrefix?: boolean;
  readonly isCaseSensitive?: boolean;
  /** Leaves names out, such as those that are in scope. */
  readonly skip?: (name: string) => boolean;
  readonly limit: number;
}

export interface Sources {
  readonly project: readonly SummarizedFile[];
  readonly libraries: ReadonlyMap<string, NameList>;
}

/** A match whose module may still have to be named. Lower ranks are likelier. */
interface Offer extends Named {
  readonly rank: number;
  readonly candidate: () => ImportCandidate | undefined;
}

const TEST_FILE =
  /(^|[\\/])(tests?[\\/]|test_[^\\/]*$|[^\\/]*_test\.py$|conftest\.py$|setup\.py$|migrations[\\/])/;

/** Best first. */
export function findCandidates(
  analysis: Analysis,
  file: SourceFile,
  sources: Sources,
  query: CandidateQuery,
): ImportCandidate[] {
  const source = escapeRegExp(query.name) + (query.isPrefix ? "" : "(?=[\\n ])");
  const isCaseSensitive = !query.isPrefix || query.isCaseSensitive === true;
  const pattern = NameList.pattern(source, isCaseSensitive);
  const offers = [
    ...moduleOffers(analysis, file, new RegExp(`^${source}`, isCaseSensitive ? "" : "i")),
    ...habitOffers(analysis, file, sources, pattern),
    ...projectOffers(analysis, file, sources.project, pattern),
    ...libraryOffers(file, sources.libraries, pattern),
  ].filter(({ name }) => !query.skip?.(name));
  const score = ({ name, rank }: Offer): number =>
    (name === query.name ? 0 : name.startsWith(query.name) ? 100 : 200) + rank + name.length / 4;
  const found: ImportCandidate[] = [];
  for (const offer of offers.sort((a, b) => score(a) - score(b))) {
    const candidate = offer.candidate();
    if (candidate && !found.some((other) => covers(other, candidate))) found.push(candidate);
    if (found.length >= query.limit) break;
  }
  return found;
}

/** A package that passes a name on makes the module that defines it a detail. */
function covers(better: ImportCandidate, other: ImportCandidate): boolean {
  if (better.name !== other.name) return false;
  return (
    better.module === other.module || (better.module !== "" && other.module.startsWith(`${better.module}.`))
  );
}

function fromImport(module: string, { name, kind }: Named, isLibrary: boolean): ImportCandidate {
  return { name, module, kind, statement: `from ${module} import ${name}`, isLibrary };
}

function moduleOffers(analysis: Analysis, file: SourceFile, pattern: RegExp): Offer[] {
  const names = [...CUSTOMARY_ALIASES.keys(), ...analysis.moduleNames(undefined, file)];
  return names
    .filter((name) => !name.startsWith("_") && pattern.test(`${name}\n`))
    .map((name): Offer => {
      const target = CUSTOMARY_ALIASES.get(name) ?? name;
      const statement = target === name ? `import ${name}` : `import ${target} as ${name}`;
      const candidate = (): ImportCandidate | undefined => {
        const module = analysis.module(target, file);
        // A folder that merely could be a namespace package, such as `docs`, is seldom meant.
        const isBareFolder = module?.path === undefined && module?.folders.length !== 0 && !module?.isLibrary;
        if (!module?.isInstalled || isBareFolder || module.path === file.path) return undefined;
        return { name, module: "", kind: "module", statement, isLibrary: module.isLibrary };
      };
      return { name, kind: "module", rank: 9, candidate };
    });
}

/** What the project's other files import is the best sign of what is meant. */
function habitOffers(
  analysis: Analysis,
  file: SourceFile,
  { project: files, libraries }: Sources,
  pattern: RegExp,
): Offer[] {
  const counts = new Map<string, number>();
  for (const { path, summary } of files) {
    if (path !== file.path)
      summary.imports.forEachMatch(pattern, ({ name }) => counts.set(name, (counts.get(name) ?? 0) + 1));
  }
  return [...counts].map(([entry, count]): Offer => {
    const [name = "", from = ""] = entry.split(" ");
    const named = { name, kind: kindByName(name) };
    const candidate = (): ImportCandidate | undefined => {
      const module = analysis.module(from, file);
      // The other file may be out of date, so a module of the project has to have the name still.
      const [own] = module && !module.isLibrary ? analysis.attributeDefinitions(module, name) : [];
      if (!module || !(own || module.isLibrary) || module.path === file.path) return undefined;
      let kind = own ? kindOf(own) : named.kind;
      libraries.get(from)?.forEachMatch(NameList.pattern(`${name}(?=\\n)`, true), (listed) => {
        kind = listed.kind;
      });
      return fromImport(from, { name, kind }, module.isLibrary);
    };
    return { ...named, rank: 8 - Math.log2(count), candidate };
  });
}

function projectOffers(
  analysis: Analysis,
  file: SourceFile,
  files: readonly SummarizedFile[],
  pattern: RegExp,
): Offer[] {
  const offers: Offer[] = [];
  const isTest = (path: string): boolean => TEST_FILE.test(withoutSharedFolders(path, file.path));
  for (const { path, summary } of files) {
    if (path === file.path) continue;
    summary.offers.forEachMatch(pattern, (named) => {
      const isPackage = basename(path).startsWith("__init__.");
      // A module that imports from its own package's `__init__` makes a cycle.
      if (isPackage && file.path.startsWith(`${dirname(path)}/`) && !definesItself(summary.symbols, named))
        return;
      const depth = path.split("/").length - Number(isPackage);
      const candidate = (): ImportCandidate | undefined => {
        const module = importableName(analysis, file, path);
        return module === undefined ? undefined : fromImport(module, named, false);
      };
      offers.push({ ...named, rank: (isTest(path) ? 60 : 10) + depth / 10, candidate });
    });
  }
  return offers;
}

function withoutSharedFolders(path: string, other: string): string {
  let shared = 0;
  while (shared < path.length && path[shared] === other[shared]) shared++;
  return path.slice(path.lastIndexOf("/", shared - 1) + 1);
}

function definesItself(symbols: NameList, { name }: Named): boolean {
  let isFound = false;
  symbols.forEachMatch(NameList.pattern(`${name}(?=\\n)`, true), () => {
    isFound = true;
  });
  return isFound;
}

/** The name by which `importer` reaches a file of the project, if it can. */
function importableName(analysis: Analysis, importer: SourceFile, path: string): string | undefined {
  const parts = analysis.file(path)?.moduleName.split(".") ?? [];
  const names = parts.map((_, index) => parts.slice(index)).filter((other) => other.every(isIdentifier));
  return names
    .map((name) => name.join("."))
    .find((name) => {
      const module = analysis.module(name, importer);
      return module?.path === path || module?.sourcePath === path;
    });
}

function libraryOffers(file: SourceFile, libraries: ReadonlyMap<string, NameList>, pattern: RegExp): Offer[] {
  const imported = new Set([...file.text.matchAll(/^(?:from|import) +(\w+)/gm)].map(([, name]) => name));
  const offers: Offer[] = [];
  for (const [module, names] of libraries) {
    names.forEachMatch(pattern, (named) => {
      const parts = module.split(".");
      const common = COMMON_MODULES.indexOf(module);
      const base = imported.has(parts[0]) ? 30 : isStandardModule(module) ? 40 : 50;
      const rank = common >= 0 ? 20 + common / 10 : base + parts.length;
      offers.push({ ...named, rank, candidate: () => fromImport(module, named, true) });
    });
  }
  return offers;
}
