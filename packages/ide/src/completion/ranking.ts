import { isDunder, type Member } from "@pylair/inference";
import { isConstantName } from "../declarations.ts";
import type { Cursor } from "./item.ts";

/** The bands of a list. Evidence moves a name by less than the gap between two of them. */
export const Rank = {
  expected: -300,
  argument: -200,
  possibleArgument: -15,
  name: 0,
  private: 200,
  mangled: 400,
  dunder: 600,
} as const;

/**
 * What moves a name within its band where there is no dot. These are set by hand, as an order of precedence. The
 * names after a dot have fitted weights, in `order/`.
 */
export const Weight = {
  /** After `raise` only an exception will do, so this outweighs nearness and use. */
  suitsPlace: 80,
  /** A variable that the lines around use beats one of a nearer scope. */
  usedNearby: 50,
  /** For each scope or class further out. */
  scope: 10,
  /** A builtin starts behind the names of the module, and draws level if it is a common one. */
  builtin: 40,
  common: 30,
  /** Builtins are used everywhere, so a use nearby says less. */
  builtinUsedNearby: 20,
  /** Keywords stand among the builtins: first one that begins a statement, last a constant that would. */
  keyword: { fitting: 20, inExpression: 35, unlikely: 45 },
  /** What a module only imports for itself comes after all that it offers, and before what is private. */
  incidental: 100,
  /** In an import, a name that the file already uses beats the classes and constants that it does not. */
  usedBeforeImport: 10,
} as const;

/** So many characters before the cursor, and a third as many after it, are searched for the names that they use. */
const REACH = 8000;

/** At this distance, in characters, a use counts half. One after the cursor counts as twice as far. */
export const HALF_DISTANCE = 200;
/** What any use within reach is worth, however far. */
const LEAST_USE = 0.2;
const MAX_DISTANCE = 5;

export const BARE_NAME = /(?<![\w.])([A-Za-z_]\w*)/g;

/** The modules that `import` names far more than their neighbours, commonest first. */
const COMMON_IMPORTS = byPlace(`os sys re json logging typing time datetime collections pathlib functools math
  itertools dataclasses subprocess argparse asyncio unittest pytest numpy pandas random shutil enum abc contextlib`);

/** The same for builtins and keywords. */
const COMMON_NAMES =
  byPlace(`if return None def for import from True False not len print isinstance str raise else
  int class list range try except dict set super with elif lambda assert ValueError TypeError tuple float bool open
  enumerate zip sorted getattr max min sum any all type Exception while yield await pass continue break __name__ __file__`);

function byPlace(words: string): ReadonlyMap<string, number> {
  const list = words.split(/\s+/);
  return new Map(list.map((word, index) => [word, 1 - index / (2 * list.length)]));
}

export const commonImport = (name: string): number => COMMON_IMPORTS.get(name) ?? 0;
export const commonName = (name: string): number => COMMON_NAMES.get(name) ?? 0;

export function privacyRank(name: string): number {
  if (!name.startsWith("_")) return Rank.name;
  return isDunder(name) ? Rank.dunder : name.startsWith("__") ? Rank.mangled : Rank.private;
}

/** A module has many constants, and each is seldom wanted. */
export const spellingRank = (name: string): number =>
  isConstantName(name) ? 2 : /^[A-Z]/.test(name) ? 1 : 0;

/** Classes and scopes that are further away count against a name, up to a point. */
export const distanceRank = ({ distance }: Member): number => Math.min(distance, MAX_DISTANCE);

/**
 * How much the code around the cursor speaks for each name, from 0 to 1. Near and frequent uses count most.
 * `pattern` is global, and its first group is the name.
 */
export function nearbyUse(
  { file: { text }, start, offset }: Cursor,
  pattern: RegExp,
  reach = REACH,
): (name: string) => number {
  const from = Math.max(0, start - reach);
  const weights = new Map<string, number>();
  for (const match of text.slice(from, offset + reach / 3).matchAll(pattern)) {
    const name = match[1] ?? "";
    const at = from + match.index + match[0].length - name.length;
    if (at === start) continue;
    const distance = at < start ? start - at : 2 * (at - start);
    weights.set(name, (weights.get(name) ?? 0) + HALF_DISTANCE / (HALF_DISTANCE + distance));
  }
  return (name) => {
    const weight = weights.get(name);
    return weight === undefined ? 0 : LEAST_USE + ((1 - LEAST_USE) * weight) / (weight + 0.5);
  };
}
