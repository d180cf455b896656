/**
 * Where a file's imports may lead because of how it is run, and not of how the project is laid out: pytest
 * adds the folder of each `conftest.py`, and Python that of its script or, with `-m`, the one that it was
 * started in. Nobody knows which that will be, so these are tried only for a name that is found nowhere else.
 */
import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readOptionalText } from "./config-text.ts";
import { isInside, statOf, upwardFrom } from "./paths.ts";

const EXTENDS_PATH = /\bsys\.path\b|\baddsitedir\(|\bsyspath_prepend\(/;
const PATH_LITERAL = /(?<=["'])[\w./-]+(?=["'])/g;
const DJANGO_SETTINGS = ["settings.py", "settings/base.py"];

/** Nearest first. */
export function fallbackPaths(root: string, file: string): string[] {
  const folders = [...upwardFrom(dirname(resolve(file)))].filter((folder) => isInside(folder, root));
  const paths = folders.flatMap((folder, index) => {
    const names = namesIn(folder);
    const isStart = names.includes("manage.py") || !names.includes("__init__.py");
    const added = startUpFiles(folder, names).flatMap((path) =>
      addedBy(path, [dirname(path), ...folders.slice(index)]),
    );
    return [...(isStart ? [folder] : []), ...added];
  });
  return [...new Set(paths)];
}

/** The files that run before any other below `folder`: pytest's, and Django's script and settings. */
function startUpFiles(folder: string, names: readonly string[]): string[] {
  const django = (): string[] => [
    "manage.py",
    ...names.flatMap((name) => DJANGO_SETTINGS.map((file) => join(name, file))),
  ];
  return [...names.filter((name) => name === "conftest.py"), ...(names.includes("manage.py") ? django() : [])]
    .map((name) => join(folder, name))
    .filter((path) => statOf(path));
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
 * to one above it. So each such join that is a folder counts. `bases` starts with the file's.
 *
 * The engine reads a file's own additions exactly, from its scopes. pylint needs these too, and has no engine.
 */
function addedBy(file: string, bases: readonly string[]): string[] {
  const text = readOptionalText(file) ?? "";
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
