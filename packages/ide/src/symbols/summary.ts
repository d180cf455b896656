import { basename } from "node:path";
import { isIdentifier, type Module, parse } from "@pylair/parser";
import { kindByName } from "../declarations.ts";
import { type DocumentSymbol, symbolsIn } from "../document-symbols.ts";
import { dottedPath, forEachStatement } from "../syntax/nodes.ts";
import { type Named, NameList } from "./name-list.ts";

/** All that the index keeps of one file. */
export interface Summary {
  /** The classes, functions and variables outside functions, in source order. */
  readonly symbols: NameList;
  /** Three numbers for each symbol: the start and end of its name, and the place of its class or -1. */
  readonly places: readonly number[];
  /** What other modules may import from it. */
  readonly offers: NameList;
  /** What it imports by absolute `from` imports, each as the name, a space and the module. */
  readonly imports: NameList;
}

export function summarize(path: string, text: string): Summary {
  const { module } = parse(text, { skipBodies: true });
  const outline = symbolsIn(text, module.body, "module", false);
  const symbols: Named[] = [];
  const places: number[] = [];
  const add = (siblings: readonly DocumentSymbol[], parent: number): void => {
    // Overloads and a property's accessors count once.
    for (const symbol of onePerName(siblings)) {
      places.push(symbol.nameRange.start, symbol.nameRange.end, parent);
      add(symbol.children, symbols.push(symbol) - 1);
    }
  };
  add(outline, -1);
  const offers = [...outline, ...(basename(path).startsWith("__init__.") ? passedOn(path, module) : [])];
  return {
    symbols: new NameList(symbols),
    places: places.slice(),
    imports: new NameList(importsIn(module)),
    offers: new NameList(
      onePerName(offers).filter(({ name }) => !name.startsWith("_") && isIdentifier(name)),
    ),
  };
}

function onePerName<T extends Named>(all: readonly T[]): T[] {
  const seen = new Set<string>();
  return all.filter(({ name }) => !seen.has(name) && seen.add(name));
}

/** What a package's `__init__` imports from the package's own modules. */
function passedOn(path: string, module: Module): Named[] {
  const folders = path.split(/[\\/]/);
  const names: Named[] = [];
  forEachStatement(module.body, (statement) => {
    if (statement.kind !== "ImportFrom") return;
    if (statement.level === 0 && !folders.includes(statement.module[0]?.id ?? "")) return;
    for (const alias of statement.names) {
      const name = (alias.asname ?? alias.path[0])?.id ?? "";
      names.push({ name, kind: kindByName(name) });
    }
  });
  return names;
}

function importsIn({ body }: Module): Named[] {
  return body.flatMap((statement) => {
    if (statement.kind !== "ImportFrom" || statement.level > 0) return [];
    const from = dottedPath(statement.module);
    const names = statement.names.flatMap(({ path, asname }) => (asname ? [] : (path[0]?.id ?? [])));
    return from === "__future__"
      ? []
      : names.filter(isIdentifier).map((name) => ({ name: `${name} ${from}`, kind: kindByName(name) }));
  });
}
