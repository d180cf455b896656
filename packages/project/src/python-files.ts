import { type Dirent, existsSync, readdirSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import { readOptionalText } from "./config-text.ts";
import { isInside, realPath, statOf, upwardFrom } from "./paths.ts";
import { findRepository } from "./roots.ts";

export interface PythonFilesOptions {
  /** More to skip, as `.gitignore` patterns relative to the listed folder. */
  readonly ignore?: readonly string[];
}

/** The patterns of one ignore file, and the folder they start from, with its closing slash. */
interface Rules {
  readonly base: string;
  readonly patterns: Ignore;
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
  const realTop = realPath(top);
  const excluded = options.ignore?.length ? [rulesOf(top, options.ignore.join("\n"))] : [];
  const followed: string[] = [realTop];
  const pending = [{ path: top, inherited: rulesAbove(top) }];

  for (let next = pending.pop(); next; next = pending.pop()) {
    const entries = entriesOf(next.path);
    if (next.path !== top && entries.some(({ name }) => ENVIRONMENT_MARKERS.has(name))) continue;
    const own = entries.some(({ name }) => name === ".gitignore") ? rulesIn(next.path, ".gitignore") : [];
    const inherited = [...own, ...next.inherited];
    const rules = [...excluded, ...inherited];
    const files: string[] = [];
    const folders: string[] = [];

    for (const entry of entries) {
      const isPython = entry.name.endsWith(".py") || entry.name.endsWith(".pyi");
      if (entry.isFile() && !isPython) continue;
      const path = withSlash(next.path) + entry.name;
      const target = entry.isSymbolicLink() ? statOf(path) : entry;
      const isWanted = target?.isDirectory()
        ? !NEVER_SOURCE.has(entry.name) && !isIgnored(withSlash(path), rules)
        : isPython && target?.isFile() && !isIgnored(path, rules);
      if (!isWanted || (entry.isSymbolicLink() && !claim(realPath(path), followed))) continue;
      (target?.isDirectory() ? folders : files).push(path);
    }
    for (const path of folders.reverse()) pending.push({ path, inherited: inside(path, inherited) });
    yield files;
  }
}

/** A link is followed only to a place that is new, which also rules out loops. */
function claim(real: string, followed: string[]): boolean {
  if (followed.some((other) => isInside(other, real) || isInside(real, other))) return false;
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

const withSlash = (folder: string): string => (folder.endsWith(sep) ? folder : folder + sep);

const newPatterns = (): Ignore => ignore({ ignorecase: false, allowRelativePaths: true });

function rulesOf(folder: string, text: string): Rules {
  const patterns = newPatterns();
  for (const line of text.split("\n")) {
    try {
      // The library compiles a pattern at its first use, and throws on one that git merely never matches.
      ignore().add(line).ignores("a");
      patterns.add(line);
    } catch {}
  }
  return { base: withSlash(folder), patterns };
}

function rulesIn(folder: string, file: string): Rules[] {
  const path = join(folder, file);
  return existsSync(path) ? [rulesOf(folder, readOptionalText(path) ?? "")] : [];
}

/** The checkout's rules from above `folder`, nearest first, unless they ignore the very folder asked for. */
function rulesAbove(folder: string): Rules[] {
  const repository = findRepository(folder);
  if (repository === undefined) return [];
  const above = [...upwardFrom(folder)].slice(1).filter((parent) => isInside(repository, parent));
  const rules = [
    ...above.flatMap((parent) => rulesIn(parent, ".gitignore")),
    ...rulesIn(repository, ".git/info/exclude"),
  ];
  return folder !== repository && isIgnored(withSlash(folder), rules) ? [] : rules;
}

/** Where a nearer file lets a folder back in, an outer file's pattern for that folder no longer hides its files. */
function inside(folder: string, nearestFirst: readonly Rules[]): Rules[] {
  return nearestFirst.map((rules, index) => {
    const name = withSlash(folder).slice(rules.base.length);
    if (index === 0 || !rules.patterns.ignores(name)) return rules;
    const exception = `!/${name.replace(/[\\*?[]/g, "\\$&")}`;
    return { ...rules, patterns: newPatterns().add(rules.patterns).add(exception) };
  });
}

function isIgnored(path: string, nearestFirst: readonly Rules[]): boolean {
  for (const { base, patterns } of nearestFirst) {
    const { ignored, unignored } = patterns.test(path.slice(base.length));
    if (ignored || unignored) return ignored;
  }
  return false;
}
