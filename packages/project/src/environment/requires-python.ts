import { join } from "node:path";
import type { Disk } from "../disk.ts";
import { workspaceFolders } from "../roots.ts";
import type { PythonVersion } from "./environment.ts";

/** Where a specifier stands. These are searched for, as parsing a whole file would slow every start. */
const DECLARATIONS = [
  ["pyproject.toml", /^[ \t]*(?:project\.)?requires-python[ \t]*=[ \t]*["']([^"'\n]*)/m],
  [
    "pyproject.toml",
    /^\[tool\.poetry\.dependencies\].*\n(?:(?!\[).*\n)*?[ \t]*python[ \t]*=[ \t]*["']([^"'\n]*)/m,
  ],
  ["setup.cfg", /^python[_-]requires[ \t]*[=:](.*)/m],
  ["setup.py", /\bpython_requires\s*=\s*["']([^"'\n]*)/],
] as const;

/** The oldest Python 3 that a specifier such as `>=3.9, <4` or poetry's `^3.9` allows. */
export function oldestAllowed(specifier: string): PythonVersion | undefined {
  const floors = specifier.split("||").map((alternative) => {
    const bounds = [...alternative.matchAll(/(?:^|,)\s*(?:>=?|~=?|===?|\^)?\s*3\.(\d+)/g)];
    return Math.max(...bounds.map(([, minor]) => Number(minor)));
  });
  const minor = Math.min(...floors);
  return Number.isFinite(minor) ? { major: 3, minor } : undefined;
}

/** By the project's own packaging files, else by those of the workspace that it is part of. */
export function requiredPython(root: string, disk: Disk): PythonVersion | undefined {
  for (const folder of workspaceFolders(root)) {
    for (const [name, pattern] of DECLARATIONS) {
      const specifier = pattern.exec(disk.text(join(folder, name)) ?? "")?.[1];
      if (specifier !== undefined) return oldestAllowed(specifier);
    }
  }
  return undefined;
}
