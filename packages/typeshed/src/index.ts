import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const assets = join(import.meta.dirname, "../assets/typeshed");

/** The stubs of the standard library, laid out as a search path. */
export const stdlibStubs: string = join(assets, "stdlib");

/** The stubs of packages that ship no types, laid out as one search path. */
export const thirdPartyStubs: string = join(assets, "third-party");

let versions: ReadonlyMap<string, readonly [first: number, last?: number]> | undefined;

/** False for a standard module that Python 3.`minor` does not have yet, or no longer has. */
export function existsInVersion(moduleName: string, minor: number): boolean {
  versions ??= new Map(Object.entries(JSON.parse(readFileSync(join(assets, "versions.json"), "utf8"))));
  const [first, last = Number.POSITIVE_INFINITY] = versions.get(moduleName) ?? [0];
  return first <= minor && minor <= last;
}

let standardModules: ReadonlySet<string> | undefined;

/** Whether a dotted name lies in the standard library of any Python. */
export function isStandardModule(dotted: string): boolean {
  standardModules ??= new Set(readdirSync(stdlibStubs).map((entry) => entry.replace(/\.pyi$/, "")));
  return standardModules.has(dotted.replace(/\..*/s, ""));
}
