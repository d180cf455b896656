/**
 * An HTML reference from nothing, beside sphinx-apidoc plus sphinx-build and beside pdoc in the same run.
 * Then all of pandas, for its memory. Exits with 1 if a target is missed. Build the command first.
 *
 *   apidoc.ts [--venv FOLDER] [--rounds N] [PACKAGE…]      By default, the tests' environment.
 */
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve, sep } from "node:path";
import { parseArgs } from "node:util";

const TARGET_RATIO = 10;
const TARGET_MIB = 1024;

const repository = resolve(import.meta.dirname, "..");
const { values, positionals } = parseArgs({
  options: { venv: { type: "string" }, rounds: { type: "string", default: "3" } },
  allowPositionals: true,
});
const venv = resolve(values.venv ?? join(repository, ".tools/python"));
const pylair = process.env.PYLAIR_BIN ?? join(repository, "packages/cli/dist/pylair.cjs");
const tool = (name: string): string => join(venv, "bin", name);
const missing = [pylair, tool("sphinx-build"), tool("pdoc")].find((path) => !existsSync(path));
if (missing) throw new Error(`${missing} is missing: run npm test once`);

const scratch = mkdtempSync(join(tmpdir(), "pylair-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const env = { PATH: process.env.PATH, HOME: scratch, VIRTUAL_ENV: venv, LANG: "C.UTF-8" };
const python = (script: string, ...args: string[]): string =>
  execFileSync(tool("python"), ["-c", script, ...args], { cwd: scratch, env, encoding: "utf8" });

/** Node cannot ask what a child used, and Python can. */
const METER = `
import json, resource, subprocess, sys, time
start = time.perf_counter()
for command in json.loads(sys.argv[1]):
    subprocess.run(command, check=True, capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
mib = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(json.dumps({"wall": time.perf_counter() - start, "cpu": used.ru_utime + used.ru_stime, "mib": mib}))
`;

interface Cost {
  readonly wall: number;
  readonly cpu: number;
  readonly mib: number;
}

type Commands = (folder: string, out: string) => string[][];

/** The peak memory is that of the largest process. */
function measure(commands: Commands, folder: string): Cost {
  const out = mkdtempSync(join(scratch, "out-"));
  return JSON.parse(python(METER, JSON.stringify(commands(folder, out))));
}

const ours: Commands = (folder, out) => [
  [process.execPath, pylair, "apidoc", folder, "--format", "html", "--out", out],
];

const sphinx: Commands = (folder, out) => {
  writeFileSync(join(out, "conf.py"), 'extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon"]\n');
  return [
    [tool("sphinx-apidoc"), "--implicit-namespaces", "--tocfile", "index", "-o", out, folder],
    [tool("sphinx-build"), "-q", "-b", "html", out, join(out, "_build")],
  ];
};

/** Given a package, pdoc leaves out the submodules that `__all__` does not name, so each one is named. */
const pdoc: Commands = (folder, out) => {
  const modules = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".py"))
    .map((path) =>
      join(basename(folder), path)
        .replace(/(?:.__init__)?\.py$/, "")
        .replaceAll(sep, "."),
    );
  return [
    [tool("pdoc"), "--docformat", "google", "-o", out, ...modules.filter((name) => !name.includes("._"))],
  ];
};

const locate = (name: string): string =>
  python(
    "import importlib.util as u, sys; print(u.find_spec(sys.argv[1]).submodule_search_locations[0])",
    name,
  ).trim();

function median(costs: readonly Cost[], key: keyof Cost): number {
  return costs.map((cost) => cost[key]).sort((a, b) => a - b)[costs.length >> 1] ?? Number.NaN;
}

function compare(name: string): object {
  const folder = locate(name);
  const rounds = Array.from({ length: Number(values.rounds) }, () =>
    [ours, sphinx, pdoc].map((commands) => measure(commands, folder)),
  );
  const of = (index: number, key: keyof Cost): number =>
    median(
      rounds.flatMap((round) => round[index] ?? []),
      key,
    );
  const ratio = (index: number, key: keyof Cost): number => Number((of(index, key) / of(0, key)).toFixed(1));
  if (ratio(1, "wall") < TARGET_RATIO) process.exitCode = 1;
  return {
    package: name,
    "pylair s": Number(of(0, "wall").toFixed(2)),
    "pylair CPU s": Number(of(0, "cpu").toFixed(2)),
    "Sphinx ×": ratio(1, "wall"),
    "Sphinx × CPU": ratio(1, "cpu"),
    "pdoc ×": ratio(2, "wall"),
    "pdoc × CPU": ratio(2, "cpu"),
  };
}

const names = positionals.length > 0 ? positionals : ["requests", "flask", "rich", "pandas"];
console.table(names.filter((name) => name !== "pandas").map(compare));

if (names.includes("pandas")) {
  const everything: Commands = (folder, out) =>
    ours(folder, out).map((command) => [
      ...command,
      "--exclude",
      "",
      "--private-modules",
      "--private-members",
    ]);
  const builds = Object.entries({
    "pandas, public": ours,
    "pandas, with tests and all that is private": everything,
  });
  const costs = builds.map(([build, commands]) => ({ build, ...measure(commands, locate("pandas")) }));
  if (costs.some(({ mib }) => mib >= TARGET_MIB)) process.exitCode = 1;
  console.table(
    costs.map(({ build, cpu, mib }) => ({
      build,
      "CPU s": Number(cpu.toFixed(1)),
      "peak MiB": Math.round(mib),
    })),
  );
}
