import { readFileSync } from "node:fs";
import { pythonFiles } from "@pylair/project";
import { packageFolder, python, run } from "../servers/setup.ts";

/** A name that fewer packages use is one project's own. */
const LEAST_PACKAGES = { attribute: 3, inModule: 2 };
const MOST_NAMES = { attribute: 500, inModule: 16 };
/** So that no large package decides, each counts by its share of files, out of this many. */
const FILES = 100;

class Tally {
  readonly #byName = new Map<string, { share: number; packages: Set<string> }>();

  add(names: Iterable<string>, owner: string, share: number): void {
    for (const name of new Set(names)) {
      const entry = this.#byName.get(name) ?? { share: 0, packages: new Set() };
      this.#byName.set(name, { share: entry.share + share, packages: entry.packages.add(owner) });
    }
  }

  pairs(kind: keyof typeof MOST_NAMES): string[] {
    return [...this.#byName]
      .filter(([name, { packages }]) => packages.size >= LEAST_PACKAGES[kind] && !name.startsWith("_"))
      .sort(([, a], [, b]) => b.share - a.share)
      .slice(0, MOST_NAMES[kind])
      .map(([name, { share }]) => `${name}:${Math.ceil(share)}`);
  }
}

const wrapped = (pairs: readonly string[]): string =>
  `\`${pairs.join(" ").replace(/(.{70,95}) /g, "$1\n  ")}\``;
const STRINGS_AND_COMMENTS = /"""[\s\S]*?"""|'{3}[\s\S]*?'{3}|"[^"\n]*"|'[^'\n]*'|#.*|^\s*(from|import) .*/gm;

/** The source of a module that says in how many files each name stands after a dot. */
export function countsModule(packages: readonly string[]): string {
  const standard = new Set(run(python, "-c", "import sys; print(*sys.stdlib_module_names)").split(" "));
  const attributes = new Tally();
  const modules = new Map<string, Tally>();
  for (const name of packages) {
    const paths = [...pythonFiles(packageFolder(name))].filter((path) => path.endsWith(".py"));
    for (const path of paths) {
      const text = readFileSync(path, "utf8");
      const imported = [...text.matchAll(/^\s*import (\w+)/gm)]
        .map(([, module]) => module ?? "")
        .filter((module) => standard.has(module));
      const uses = [
        ...text.replace(STRINGS_AND_COMMENTS, "''").matchAll(/(os\.path|\w*)\.(?=([A-Za-z_]\w*))/g),
      ];
      const isModule = (word: string): boolean => imported.includes(word.split(".")[0] ?? "");
      const on = (test: (word: string) => boolean): string[] =>
        uses.flatMap(([, word = "", used = ""]) => (test(word) ? used : []));
      attributes.add(
        on((word) => !isModule(word)).filter((used) => /^[a-z]/.test(used)),
        name,
        FILES / paths.length,
      );
      for (const module of new Set(uses.map(([, word = ""]) => word).filter(isModule))) {
        const tally = modules.get(module) ?? new Tally();
        modules.set(module, tally);
        tally.add(
          [
            ...on((word) => word === module),
            ...(module === "os" && text.includes("os.path.") ? ["path"] : []),
          ],
          name,
          FILES / paths.length,
        );
      }
    }
  }
  const byModule = [...modules]
    .map(([module, tally]) => ({ module, pairs: tally.pairs("inModule") }))
    .filter(({ pairs }) => pairs.length > 0)
    .sort((a, b) => (a.module < b.module ? -1 : 1))
    .map(({ module, pairs }) => `["${module}", ${wrapped(pairs)}],`);
  return `// Made by \`bench/fit-order.ts count\`: the files that have each name after a dot, of ${FILES} in each of ${packages.length} packages.

export const ATTRIBUTE_COUNTS = ${wrapped(attributes.pairs("attribute"))};

export const MODULE_COUNTS: ReadonlyMap<string, string> = new Map([${byModule.join("\n")}]);
`;
}
