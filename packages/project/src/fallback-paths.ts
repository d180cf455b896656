/**
 * Where a file's imports may lead because of how it is run, and not of how the project is laid out: pytest
 * adds the folder of each `conftest.py`, and Python that of the script that it was started with. Nobody
 * knows which script that will be, so these folders are tried only for a name that is found nowhere else.
 */
import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readOptionalText } from "./config-text.ts";
import { isInside, statOf, upwardFrom } from "./paths.ts";

const EXTENDS_PATH = /\bsys\.path\b|\baddsitedir\(|\bsyspath_prepend\(/;
const PATH_LITERAL = /(?<=["'])[\w./-]+(?=["'])/g;

/** Nearest first. */
export function fallbackPaths(root: string, file: string): string[] {
  const folders = [...upwardFrom(dirname(resolve(file)))].filter((folder) => isInside(folder, root));
  const paths = folders.flatMap((folder, index) => {
    const names = namesIn(folder);
    const holdsScripts =
      names.includes("manage.py") ||
      (!names.includes("__init__.py") && names.some((name) => name.endsWith(".py")));
    const added = names.includes("conftest.py") ? addedByConftest(folders.slice(index)) : [];
    return [...(holdsScripts ? [folder] : []), ...added];
  });
  return [...new Set(paths)];
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/**
 * There are many ways to spell a path, but nearly all join some string literals to the file's own folder or
 * to one above it. So each such join that is a folder counts. `bases` starts with the `conftest.py`'s.
 *
 * The engine reads a file's own additions exactly, from its scopes. pylint needs these too, and has no engine.
 */
function addedByConftest(bases: readonly string[]): string[] {
  const text = readOptionalText(join(bases[0] ?? "", "conftest.py")) ?? "";
  if (!EXTENDS_PATH.test(text)) return [];
  // A line that ends in a bracket or a comma goes on.
  const statements = text.replace(/(?<=[(,])\s*\n|\n\s*(?=\/)/g, " ").split("\n");
  const literalsIn = (statement: string): string[] => statement.match(PATH_LITERAL) ?? [];
  const joins = (statement: string): string[] => [join(...literalsIn(statement)), ...literalsIn(statement)];
  const constants = statements.filter((line) => /^\w+ *[=:]|^\s*for /.test(line)).flatMap(joins);
  const tails = statements.filter((line) => EXTENDS_PATH.test(line)).flatMap(joins);
  const relatives = new Set([".", ...constants].flatMap((head) => tails.map((tail) => join(head, tail))));
  return bases
    .flatMap((base) => [...relatives].map((path) => resolve(base, path)))
    .filter((path) => statOf(path)?.isDirectory());
}
