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

/** So many characters before the cursor, and a third as many after it, are searched for the names that they use. */
const REACH = 8000;

export const BARE_NAME = /(?<![\w.])([A-Za-z_]\w*)/g;

/** Attributes of the standard types that code uses far more than their neighbours, commonest first. */
const COMMON_ATTRIBUTES =
  byPlace(`append get items join format split startswith strip keys values add update name replace pop
  write read extend lower endswith encode decode close copy group match search sub exists debug info warning error
  now value setdefault remove insert sort shape assertEqual assertTrue assertRaises assertIn assertFalse objects filter`);

/** The same for modules. */
const COMMON_IN_MODULES =
  byPlace(`path join environ compile search match sub getLogger array zeros loads dumps
  exit argv exists dirname basename abspath getenv time sleep datetime partial wraps warn run stderr stdout`);

/** The same for the modules that `import` names. */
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

export const commonAttribute = (name: string): number => COMMON_ATTRIBUTES.get(name) ?? 0;
export const commonInModules = (name: string): number => COMMON_IN_MODULES.get(name) ?? 0;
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
export const distanceRank = ({ distance }: Member): number => Math.min(distance, 5) * 2;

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
    weights.set(name, (weights.get(name) ?? 0) + 200 / (200 + distance));
  }
  return (name) => {
    const weight = weights.get(name);
    return weight === undefined ? 0 : 0.2 + (0.8 * weight) / (weight + 0.5);
  };
}
