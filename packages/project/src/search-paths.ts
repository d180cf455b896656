import { delimiter, join, resolve } from "node:path";
import type { Disk } from "./disk.ts";
import type { Environment } from "./environment/environment.ts";
import { expandPath, isInside, realPath } from "./paths.ts";
import { declaredSourceFolders } from "./source-folders.ts";
import type { Variables } from "./xdg.ts";

/** The project's own code, source kept elsewhere (an editable install), or an installed library. */
export type SearchPathKind = "project" | "editable" | "library";

export interface SearchPath {
  readonly path: string;
  readonly kind: SearchPathKind;
}

export interface ImportPlaces {
  readonly searchPaths: readonly SearchPath[];
  readonly editablePackages: ReadonlyMap<string, string>;
}

/** Folders that only an installer fills, whichever environment they belong to. */
export const INSTALLED = /\/(?:site|dist)-packages(?:\/|$)/;

export function findImportPlaces(
  root: string,
  extraPaths: readonly string[],
  environment: Environment,
  disk: Disk,
  env: Variables,
): ImportPlaces {
  const found = new Map<string, SearchPath>();
  const editablePackages = new Map<string, string>();
  const realRoot = realPath(root);
  // Installers record real paths, and the editor may have reached the project through a link.
  const underRoot = (path: string): string =>
    isInside(path, realRoot) ? join(root, path.slice(realRoot.length)) : path;

  const add = (given: string): void => {
    const path = underRoot(given);
    if (!disk.isFolder(path) || found.has(realPath(path)) || path === environment.stdlib) return;
    const kind = INSTALLED.test(path) ? "library" : isInside(path, root) ? "project" : "editable";
    found.set(realPath(path), { path, kind });
  };

  if (!environment.sitePackages.includes(root)) add(root);
  if (!disk.isFile(join(root, "src/__init__.py"))) add(join(root, "src"));
  for (const folder of declaredSourceFolders(root, disk)) add(resolve(root, folder));
  for (const folder of extraPaths) add(expandPath(folder, root, env));
  for (const folder of (env.PYTHONPATH ?? "").split(delimiter)) if (folder) add(resolve(root, folder));

  for (const site of environment.sitePackages) {
    add(site);
    for (const line of pathLines(site, disk)) {
      if (/^import[ \t]/.test(line)) {
        for (const [module, path] of hookedPackages(line, site, disk)) {
          editablePackages.set(module, underRoot(path));
        }
        for (const folder of addedSites(line, site)) if (!INSTALLED.test(folder)) add(folder);
      } else if (line.trim() !== "" && !line.startsWith("#")) {
        add(resolve(site, line.trimEnd()));
      }
    }
  }
  return { searchPaths: [...found.values()], editablePackages };
}

const STRING = String.raw`'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"`;

/**
 * The packages of an editable install that works through an import hook. The hook's module is generated,
 * with the places as literals, so it can be read without being run.
 */
function hookedPackages(importLine: string, site: string, disk: Disk): [string, string][] {
  const module = /^import[ \t]+(_\w+)/.exec(importLine)?.[1];
  if (module === undefined) return [];
  const source = disk.text(join(site, `${module}.py`)) ?? "";
  const pairs = [
    // setuptools.
    ...(/^MAPPING\b.*$/m.exec(source)?.[0] ?? "").matchAll(new RegExp(`(${STRING}): (${STRING})`, "g")),
    // The `editables` library, behind hatch and pdm.
    ...source.matchAll(new RegExp(String.raw`\.map_module\((${STRING}), (${STRING})\)`, "g")),
  ];
  return pairs.map(([, name = "", literal = ""]) => {
    const path = resolve(site, stringValue(literal)).replace(/\/__init__\.py$/, "");
    // setuptools leaves the suffix off a single module.
    return [stringValue(name), !disk.isFolder(path) && disk.isFile(`${path}.py`) ? `${path}.py` : path];
  });
}

const ADDED_SITE = new RegExp(String.raw`\baddsitedir\((?:[^;]*?fsdecode\()?([br]?)(${STRING})`, "g");

/** The folders that a line of a `.pth` file hands to `site.addsitedir`. */
function addedSites(line: string, site: string): string[] {
  return [...line.matchAll(ADDED_SITE)].map(([, prefix, literal = ""]) => {
    const text = prefix === "r" ? literal.slice(1, -1) : stringValue(literal);
    return resolve(site, prefix === "b" ? Buffer.from(text, "latin1").toString() : text);
  });
}

/** Each site folder, followed by those that it lays under itself, as the environment of `uv run --with` does. */
export function withOverlays(sites: readonly string[], disk: Disk): string[] {
  const all = new Set<string>();
  const add = (site: string): void => {
    if (all.has(site)) return;
    all.add(site);
    for (const line of pathLines(site, disk)) {
      for (const folder of addedSites(line, site))
        if (INSTALLED.test(folder) && disk.isFolder(folder)) add(folder);
    }
  };
  for (const site of sites) add(site);
  return [...all];
}

function pathLines(site: string, disk: Disk): string[] {
  return disk
    .list(site)
    .filter((name) => name.endsWith(".pth") && !name.startsWith("."))
    .flatMap((name) => (disk.text(join(site, name)) ?? "").split("\n"));
}

/** The text of a literal that Python's `repr` wrote. */
function stringValue(literal: string): string {
  return literal.slice(1, -1).replace(/\\(x\w{2}|u\w{4}|.)/g, (_, code: string) => {
    if (code.length > 1) return String.fromCharCode(Number.parseInt(code.slice(1), 16));
    return code === "t" ? "\t" : code;
  });
}
