/** The line length that a project's formatter and linters ask for. */

import { join } from "node:path";
import { type ConfigKind, foldersUpward, isCheckoutTop, readConfigFile, tableAt } from "@pylair/runtime";

/** The path to a table, and what its tool does where the table gives no length. */
type Tool = readonly [table: readonly string[], fallback?: number];

const KEYS = ["line-length", "max-line-length", "max-doc-length", "column-limit"];

const ruff = (...table: string[]): Tool[] => [
  [table],
  [[...table, "lint", "pycodestyle"]],
  [[...table, "pycodestyle"]],
];
const IN_SHARED_INI: readonly Tool[] = [
  [["flake8"], 79],
  [["pycodestyle"], 79],
  [["yapf"]],
  [["pylint.format"]],
  [["pylint.FORMAT"]],
];
const IN_PYLINTRC: readonly Tool[] = [[["FORMAT"]], [["format"]], [["MAIN"]], [["MASTER"]]];

const CONFIGS: readonly (readonly [ConfigKind, readonly Tool[]])[] = [
  [
    { name: "pyproject.toml", format: "toml" },
    [
      [["tool", "black"]],
      ...ruff("tool", "ruff"),
      [["tool", "yapf"]],
      [["tool", "flake8"]],
      [["tool", "pylint", "format"]],
      [["tool", "pylint", "FORMAT"]],
    ],
  ],
  ...["ruff.toml", ".ruff.toml"].map((name) => [{ name, format: "toml" }, ruff()] as const),
  ...["setup.cfg", "tox.ini", ".flake8"].map((name) => [{ name, format: "ini" }, IN_SHARED_INI] as const),
  ...[".pylintrc", "pylintrc"].map((name) => [{ name, format: "pylint-ini" }, IN_PYLINTRC] as const),
  [{ name: ".style.yapf", format: "ini" }, [[["style"], 79]]],
];

function lengthIn(folder: string): number | undefined {
  const stated: number[] = [];
  const implied: number[] = [];
  for (const [kind, tools] of CONFIGS) {
    const data = readConfigFile(join(folder, kind.name), kind)?.data;
    for (const [path, fallback] of tools) {
      const table = tableAt(data, ...path);
      if (table && fallback) implied.push(fallback);
      for (const [key, value] of Object.entries(table ?? {}))
        if (KEYS.includes(key.replaceAll("_", "-")) && Number(value) > 0) stated.push(Number(value));
    }
  }
  const lengths = stated.length > 0 ? stated : implied;
  return lengths.length > 0 ? Math.min(...lengths) : undefined;
}

const known = new Map<string, number | undefined>();

/** The shortest that the nearest folder with any sets, so that no tool complains. Throws for a broken config. */
export function lineLengthAt(folder: string): number | undefined {
  for (const above of foldersUpward(folder, isCheckoutTop)) {
    if (!known.has(above)) known.set(above, lengthIn(above));
    if (known.get(above) !== undefined) return known.get(above);
  }
  return undefined;
}
