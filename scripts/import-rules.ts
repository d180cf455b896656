import { posix } from "node:path";

/** What each package may import, and through those whatever they may. Arrows point one way. */
const ARROWS: Readonly<Record<string, readonly string[]>> = {
  parser: [],
  docstring: [],
  converters: ["docstring", "parser"],
  project: [],
  runtime: ["project"],
  typeshed: [],
  inference: ["parser", "docstring", "project", "typeshed"],
  ide: ["inference", "converters"],
  linters: ["formatter"],
  formatter: ["parser", "runtime"],
  apidoc: ["inference", "converters", "project"],
  "lsp-server": ["ide", "linters", "formatter", "project"],
  installer: ["project", "runtime", "lsp-server"],
  repl: ["ide"],
  cli: ["lsp-server", "apidoc", "installer", "repl"],
};

const reachable = (name: string): string[] => (ARROWS[name] ?? []).flatMap((to) => [to, ...reachable(to)]);

const SPECIFIER =
  /^(?:import|export|\})[^"\n;=(]*?(?:\bfrom )?"([^"\n]+)"(?:;| with )|\bimport\("([^"\n]+)"\)/gm;

export interface SourceFile {
  /** From the `packages` folder, such as `parser/src/index.ts`. */
  readonly path: string;
  readonly text: string;
  /** What its package.json says that it needs. */
  readonly dependencies: readonly string[];
  /** Enough for an `import type`, which leaves nothing in the built code. */
  readonly devDependencies: readonly string[];
}

export function importsIn(text: string): { readonly specifier: string; readonly isType: boolean }[] {
  return [...text.matchAll(SPECIFIER)].map(([statement, fixed, dynamic]) => ({
    specifier: fixed ?? dynamic ?? "",
    isType: statement.startsWith("import type "),
  }));
}

function problemWith(specifier: string, isType: boolean, file: SourceFile): string | undefined {
  const { path, dependencies, devDependencies } = file;
  const [owner = ""] = path.split("/");
  if (specifier.startsWith("node:")) return undefined;
  if (specifier.startsWith(".")) {
    const staysInside = posix.join(posix.dirname(path), specifier).startsWith(`${owner}/`);
    return staysInside ? undefined : "reaches into another package";
  }
  const [, library = "", subpath] = /^((?:@[^/]+\/)?[^/]+)(\/.*)?$/.exec(specifier) ?? [];
  if (library.startsWith("@pylair/")) {
    if (subpath !== undefined) return "goes around that package's index.ts";
    if (!reachable(owner).includes(library.slice("@pylair/".length))) return `${owner} may not import`;
  }
  if (/^vscode-(languageserver|jsonrpc)/.test(library) && owner !== "lsp-server") {
    return "is for lsp-server alone";
  }
  const isListed = dependencies.includes(library) || (isType && devDependencies.includes(library));
  return isListed ? undefined : "its package.json does not list";
}

export function importProblems(file: SourceFile): string[] {
  const [owner = ""] = file.path.split("/");
  if (!Object.hasOwn(ARROWS, owner)) return [`${file.path}: ${owner} has no line in scripts/import-rules.ts`];
  return importsIn(file.text).flatMap(({ specifier, isType }) => {
    const problem = problemWith(specifier, isType, file);
    return problem === undefined ? [] : [`${file.path}: imports ${specifier}, which ${problem}`];
  });
}
