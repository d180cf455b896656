import { type Dirent, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { isIgnored, isPythonFile, rulesAbove, rulesIn, rulesInside, rulesOf } from "./ignore-rules.ts";
import { isInside, realPath, statOf, withSlash } from "./paths.ts";

export interface PythonFilesOptions {
  /** More to skip, as `.gitignore` patterns relative to the listed folder. */
  readonly ignore?: readonly string[];
  /** List files of every kind, for a caller that chooses among them itself. */
  readonly withOtherFiles?: boolean;
}

const NEVER_SOURCE = new Set(
  `.git .hg .svn .tox .nox .eggs .direnv .pixi .venv .mypy_cache .pytest_cache .ruff_cache .ipynb_checkpoints
  __pycache__ __pypackages__ node_modules site-packages dist-packages`.split(/\s+/),
);
const ENVIRONMENT_MARKERS = new Set(["pyvenv.cfg", "conda-meta"]);

/** The `.py` and `.pyi` files below `folder`, in a fixed order, less what is ignored and environments. */
export function* pythonFiles(folder: string, options?: PythonFilesOptions): Generator<string, void> {
  for (const files of pythonFilesByFolder(folder, options)) yield* files;
}

/**
 * As `pythonFiles`, but each step reads just one folder and gives its files, perhaps none. A server can
 * so pause between steps even inside a large tree that holds no Python.
 */
export function* pythonFilesByFolder(
  folder: string,
  options: PythonFilesOptions = {},
): Generator<string[], void> {
  const top = resolve(folder);
  const excluded = options.ignore?.length ? [rulesOf(top, options.ignore)] : [];
  const followed = [realPath(top)];
  const pending = [{ path: top, inherited: rulesAbove(top) }];

  for (let next = pending.pop(); next; next = pending.pop()) {
    const entries = entriesOf(next.path);
    if (next.path !== top && entries.some(({ name }) => ENVIRONMENT_MARKERS.has(name))) continue;
    const own = entries.some(({ name }) => name === ".gitignore") ? rulesIn(next.path) : [];
    const inherited = [...own, ...next.inherited];
    const rules = [...excluded, ...inherited];
    const files: string[] = [];
    const folders: string[] = [];

    for (const entry of entries) {
      const isListed = options.withOtherFiles || isPythonFile(entry.name);
      if (entry.isFile() && !isListed) continue;
      const path = withSlash(next.path) + entry.name;
      const target = entry.isSymbolicLink() ? statOf(path) : entry;
      const isWanted = target?.isDirectory()
        ? !NEVER_SOURCE.has(entry.name) && !isIgnored(withSlash(path), rules)
        : isListed && target?.isFile() && !isIgnored(path, rules);
      if (!isWanted || (entry.isSymbolicLink() && !claim(realPath(path), followed))) continue;
      (target?.isDirectory() ? folders : files).push(path);
    }
    for (const path of folders.reverse()) pending.push({ path, inherited: rulesInside(path, inherited) });
    yield files;
  }
}

/** A link is followed only to a place that is new, which also rules out loops. */
function claim(real: string, followed: string[]): boolean {
  if (followed.some((other) => isInside(real, other) || isInside(other, real))) return false;
  followed.push(real);
  return true;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    // Closed to us, or deleted since its parent was read.
    return [];
  }
}
