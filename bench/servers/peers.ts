import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { python, repository, run, type Server } from "./setup.ts";

const folder = join(repository, ".tools/peers");

/** By the name of its package on PyPI, the command line of each peer. */
const FROM_PYPI: Readonly<Record<string, readonly [string, ...string[]]>> = {
  "jedi-language-server": ["jedi-language-server"],
  "python-lsp-server": ["pylsp"],
  ty: ["ty", "server"],
  pyrefly: ["pyrefly", "lsp"],
  zuban: ["zuban", "server"],
};

export const PEER_NAMES: readonly string[] = [
  "jedi-language-server",
  "python-lsp-server",
  "pyright",
  "ty",
  "pyrefly",
  "zuban",
];

/** Installs the current release of a peer under `.tools/peers`, unless one is there. */
export function peer(name: string): Server {
  if (name === "pyright") {
    const home = join(folder, "node/node_modules/pyright");
    if (!existsSync(home)) run("npm", "install", "--silent", "--prefix", join(folder, "node"), "pyright");
    const { version } = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));
    return { name, version, command: [process.execPath, join(home, "langserver.index.js"), "--stdio"] };
  }
  const [program, ...args] = FROM_PYPI[name] ?? [];
  if (!program) throw new Error(`There is no peer '${name}'. Choose from ${PEER_NAMES.join(", ")}.`);
  // Each has an environment of its own, since they pin different versions of jedi.
  const bin = join(folder, name, "bin");
  if (!existsSync(join(bin, program))) {
    run(python, "-m", "venv", join(folder, name));
    run(join(bin, "pip"), "install", "--quiet", name);
  }
  const version = run(
    join(bin, "python"),
    "-c",
    "import importlib.metadata as m, sys; print(m.version(sys.argv[1]))",
    name,
  );
  return { name, version, command: [join(bin, program), ...args] };
}
