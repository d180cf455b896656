import { existsSync } from "node:fs";
import { join } from "node:path";
import ignore, { type Ignore } from "ignore";
import { readOptionalText } from "./config-text.ts";
import { isInside, upwardFrom, withSlash } from "./paths.ts";
import { findRepository } from "./roots.ts";

/** The patterns of one ignore file. */
export interface Rules {
  /** The folder that they start from, with its closing slash. */
  readonly base: string;
  readonly forFolders: Ignore;
  /** Only those that could match a Python file. Few can, and trying the rest would be most of a walk's cost. */
  readonly forFiles: Ignore;
}

const newPatterns = (): Ignore => ignore({ ignorecase: false, allowRelativePaths: true });

export function rulesOf(folder: string, lines: readonly string[]): Rules {
  const valid = lines.filter(compiles);
  return {
    base: withSlash(folder),
    forFolders: newPatterns().add(valid),
    forFiles: newPatterns().add(valid.filter(mayMatchPython)),
  };
}

/** The library compiles a pattern at its first use, and may throw on one that git merely never matches. */
function compiles(pattern: string): boolean {
  try {
    if (/[[\\]/.test(pattern)) newPatterns().add(pattern).test("a");
    return true;
  } catch {
    return false;
  }
}

function mayMatchPython(pattern: string): boolean {
  const ending = pattern.trimEnd().replace(/.*[*?\]\\]/, "");
  return (
    pattern.startsWith("!") || [".py", ".pyi"].some((end) => end.endsWith(ending) || ending.endsWith(end))
  );
}

export function rulesIn(folder: string, file = ".gitignore"): Rules[] {
  const path = join(folder, file);
  return existsSync(path) ? [rulesOf(folder, (readOptionalText(path) ?? "").split("\n"))] : [];
}

/** The checkout's rules from above `folder`, nearest first, unless they ignore the very folder asked for. */
export function rulesAbove(folder: string): Rules[] {
  const repository = findRepository(folder);
  if (repository === undefined) return [];
  let rules = rulesIn(repository, ".git/info/exclude");
  const way = [...upwardFrom(folder)].filter((step) => isInside(step, repository)).reverse();
  for (const step of way) {
    if (step !== repository) {
      if (isIgnored(withSlash(step), rules)) return [];
      rules = rulesInside(step, rules);
    }
    if (step !== folder) rules = [...rulesIn(step), ...rules];
  }
  return rules;
}

/** Where a nearer file lets a folder back in, an outer file's pattern for it must not hide its content. */
export function rulesInside(folder: string, nearestFirst: readonly Rules[]): Rules[] {
  return nearestFirst.map((rules) => {
    const name = withSlash(folder).slice(rules.base.length);
    if (!rules.forFolders.ignores(name)) return rules;
    const exception = `!/${name.replace(/[\\*?[]/g, "\\$&")}`;
    const extended = (patterns: Ignore): Ignore => newPatterns().add(patterns).add(exception);
    return { base: rules.base, forFolders: extended(rules.forFolders), forFiles: extended(rules.forFiles) };
  });
}

export const isPythonFile = (path: string): boolean => path.endsWith(".py") || path.endsWith(".pyi");

/** For a file, or a folder with its closing slash, whose parent is not ignored. */
export function isIgnored(path: string, nearestFirst: readonly Rules[]): boolean {
  for (const { base, forFolders, forFiles } of nearestFirst) {
    const { ignored, unignored } = (isPythonFile(path) ? forFiles : forFolders).test(path.slice(base.length));
    if (ignored || unignored) return ignored;
  }
  return false;
}
