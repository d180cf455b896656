/**
 * How a build's CPU time grows when one input is ten times larger. Exits with 1 if it grows much faster than
 * the input. Build the command first.
 *
 *   apidoc-growth.ts [PATTERN]      Only the inputs whose name fits.
 */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

const SMALL = 400;
const GROWTH = 10;
const MAX_GROWTH = 15;

type Files = Record<string, string>;

const repeat = (count: number, text: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => text(index)).join("");

const filesOf = (count: number, file: (index: number) => [string, string]): Files =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => file(index)));

const functions = (count: number): string =>
  repeat(count, (at) => `def f${at}(x: int):\n    """See :func:\`f${at >> 1}\`, :func:\`gone${at}\`."""\n`);

const INPUTS: Record<string, (count: number) => Files> = {
  "sections of a reST page": (count) => ({
    "p/__init__.py": functions(count),
    "docs/index.rst": repeat(
      count,
      (at) =>
        `.. _s${at}:\n\nSame\n----\n\nSee link${at}_, |version|, :ref:\`s${at}\`.\n\n.. _link${at}: https://e.org\n\n.. autofunction:: p.f${at}\n\n`,
    ),
  }),
  "sections of a Markdown page": (count) => ({
    "docs/index.md": repeat(
      count,
      (at) => `## T${at}\n\n[a][l${at}]\n\n[l${at}]: https://e.org\n\n:::{note}\nB.\n:::\n\n`,
    ),
  }),
  "pages in a toctree": (count) => ({
    ...filesOf(count, (at) => [`docs/p${at}.rst`, `T\n=\n\n:doc:\`p${at >> 1}\`\n\n.. include:: a.txt`]),
    "docs/a.txt": "Text.",
    "docs/index.rst": ".. toctree::\n   :glob:\n\n   *",
  }),
  "rows of an autosummary": (count) => ({
    "p/__init__.py": functions(count),
    "docs/index.rst": `.. autosummary::\n   :toctree:\n\n${repeat(count, (at) => `   p.f${at}\n`)}`,
  }),
  modules: (count) => ({
    ...filesOf(count, (at) => [
      `p/m${at}.py`,
      `class C${at}:\n    def run(self):\n        ":meth:\`run\` \`C0.run\`"`,
    ]),
    "p/__init__.py": repeat(count, (at) => `from .m${at} import C${at}\n`),
  }),
  functions: (count) => ({ "p/__init__.py": functions(count) }),
  "attributes of a class": (count) => ({
    "p/__init__.py": `class A:\n    """A.\n\n    Attributes:\n${repeat(count, (at) => `        a${at} (int): It.\n`)}    """\n${repeat(count, (at) => `    a${at} = 1\n`)}`,
  }),
  parameters: (count) => ({
    "p/__init__.py": `def f(${repeat(count, (at) => `a${at}: int, `)}):\n    """F.\n\n${repeat(count, (at) => `    :param a${at}: It.\n`)}    """`,
    ".pylair.toml": 'apidoc.typehints = "description"',
  }),
};

const pylair = process.env.PYLAIR_BIN ?? resolve(import.meta.dirname, "../packages/cli/dist/pylair.cjs");
const scratch = mkdtempSync(join(tmpdir(), "pylair-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const METER = "data:text/javascript,process.on('exit', () => console.log(process.cpuUsage().user))";

function seconds(files: Files, format: string): number {
  const cwd = mkdtempSync(join(scratch, "project-"));
  const isSphinx = Object.keys(files).some((name) => name.startsWith("docs/"));
  for (const [name, text] of Object.entries({ "setup.cfg": "", "docs/conf.py": 'version = "1"', ...files })) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const args = [
    "--import",
    METER,
    pylair,
    "apidoc",
    isSphinx ? "docs" : "p",
    "--format",
    format,
    "--out",
    "out",
  ];
  const env = { PATH: process.env.PATH, HOME: scratch };
  return (
    Number(execFileSync(process.execPath, args, { cwd, env, stdio: ["ignore", "pipe", "ignore"] })) / 1e6
  );
}

const rows = Object.entries(INPUTS)
  .filter(([name]) => new RegExp(process.argv[2] ?? "").test(name))
  .flatMap(([input, files]) =>
    ["html", "markdown", "rst"].map((format) => {
      const [small = 0, large = 0] = [SMALL, SMALL * GROWTH].map((count) => seconds(files(count), format));
      if (large > small * MAX_GROWTH) process.exitCode = 1;
      const round = (value: number): number => Number(value.toFixed(1));
      return {
        input,
        format,
        [`${SMALL}, s`]: round(small),
        [`${SMALL * GROWTH}, s`]: round(large),
        growth: round(large / small),
      };
    }),
  );
console.table(rows);
