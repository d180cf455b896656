/** `pylair lint` and `pylair format` take the files that the tool's own command takes. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pylair } from "../../../test/support/outside.ts";
import { toolsFolder } from "../../../test/support/python-tools.ts";
import { scratchEnv, scratchFolder, writeFiles } from "../../../test/support/scratch.ts";

const BAD = "import os\nx=1\n";
const bad = (...names) => Object.fromEntries(names.map((name) => [name, BAD]));
const notebook = (...cells) =>
  JSON.stringify({
    cells: cells.map((source) => ({
      cell_type: "code",
      execution_count: null,
      metadata: {},
      outputs: [],
      source: [source],
    })),
    metadata: {},
    nbformat: 4,
    nbformat_minor: 4,
  });

/** The checkout is called `build`, which every tool leaves out by default. */
function checkout(files, PATH) {
  const root = join(scratchFolder(), "build");
  writeFiles(root, { ".git/HEAD": "", ...files });
  const options = { cwd: root, env: { ...scratchEnv(), PATH, NO_COLOR: "1" }, encoding: "utf8" };
  const output = (program, ...args) => {
    const { stdout, stderr } = spawnSync(program, args, options);
    return stdout + stderr;
  };
  const names = (text) =>
    [...new Set(text.replaceAll(`${root}/`, "").match(/\w[\w/]*\.(?:py[iw]?|ipynb)\b/g))].sort();
  return {
    root,
    run: (...args) => output(process.execPath, pylair, ...args),
    ours: (...args) => names(output(process.execPath, pylair, ...args)),
    theirs: (...command) => names(output(...command)),
    read: (name) => readFileSync(join(root, name), "utf8"),
  };
}

const RULES = 'lint.select = ["F"]\n';
const FILES = {
  ...bad("a.py", "a.pyi", "app.pyw", "src/b.py", "src/gen/c.py", "vendor/lib/d.py"),
  "nb.ipynb": notebook(BAD.trim()),
};

test.for([
  ["stubs and notebooks", { "ruff.toml": RULES }],
  [
    "a vendored folder with a config of its own",
    {
      "ruff.toml": `extend-exclude = ["vendor"]\n${RULES}`,
      "vendor/lib/pyproject.toml": `[tool.ruff]\n${RULES}`,
    },
  ],
  [
    "a vendored folder that configures other tools",
    {
      "ruff.toml": `extend-exclude = ["vendor"]\n${RULES}`,
      "vendor/lib/pyproject.toml": "[tool.black]\n[tool.flake8]",
    },
  ],
  ["include", { "ruff.toml": `include = ["src/**/*.py", "*.pyw"]\n${RULES}` }],
  [
    "excludes that are inherited",
    {
      "base.toml": `extend-exclude = ["src/gen", "*.ipynb"]\n${RULES}`,
      "pyproject.toml": '[tool.ruff]\nextend = "base.toml"\nextend-exclude = ["vendor"]',
      "src/ruff.toml": 'extend = "../base.toml"',
    },
  ],
  [
    "excludes of one section",
    { "ruff.toml": `${RULES}lint.exclude = ["*.pyi"]\nformat.exclude = ["src/*"]` },
  ],
  ["an exclude that is the checkout's name", { "ruff.toml": `exclude = ["build", "gen"]\n${RULES}` }],
])("under ruff: %s", ([, configs], context) => {
  const { ours, theirs } = checkout({ ...FILES, ...configs }, toolsFolder(context, "current", "ruff"));
  const linted = theirs("ruff", "check", "--no-cache", "--output-format=concise");
  expect(linted).toContain("src/b.py");
  expect(ours("lint")).toEqual(linted);
  expect(ours("format", "--check")).toEqual(
    theirs("ruff", "format", "--no-cache", "--check", "--output-format=concise"),
  );
});

test("under black", (context) => {
  const configs = {
    "pyproject.toml": '[tool.black]\nextend-exclude = "vendor|gen"',
    "vendor/lib/pyproject.toml": "[tool.black]",
  };
  const { ours, theirs } = checkout(
    { ...FILES, ...configs, "nb.ipynb": notebook() },
    toolsFolder(context, "current", "black"),
  );
  expect(ours("format", "--check")).toEqual(["a.py", "a.pyi", "src/b.py"]);
  expect(theirs("black", "--check", ".")).toEqual(["a.py", "a.pyi", "src/b.py"]);
});

test("under flake8, with the config of Flake8-pyproject", (context) => {
  const config =
    '[tool.flake8]\nexclude = ["build", "src/gen", "vendor"]\nper-file-ignores = ["a.py:F401,E225"]';
  const { ours } = checkout(
    { ...FILES, "pyproject.toml": config },
    toolsFolder(context, "current", "flake8"),
  );
  expect(ours("lint")).toEqual(["src/b.py"]);
});

test("a notebook that is named and that no linter reads is not passed in silence", (context) => {
  const { run } = checkout(FILES, toolsFolder(context, "current", "flake8"));
  expect(run("lint", "nb.ipynb")).toMatch("No linter in use takes nb.ipynb");
});

test("the root's settings reach a subproject, whose own come first", () => {
  const settings = 'workspace.exclude = ["libs/one/old"]\nlint.enable = false';
  const { ours } = checkout(
    {
      ...bad("libs/one/a.py", "libs/one/old/a.py", "libs/two/a.py"),
      ".pylair.toml": settings,
      "libs/one/pyproject.toml": "[tool.pylair]\nlint.enable = true",
      "libs/two/pyproject.toml": "",
    },
    "",
  );
  expect([ours("lint"), ours("lint", "libs/one"), ours("lint", "libs/two")]).toEqual([
    ["libs/one/a.py"],
    ["libs/one/a.py"],
    [],
  ]);
});

test("ruff's line ending applies to a file", (context) => {
  const files = {
    "ruff.toml": 'format.line-ending = "lf"',
    "a.py": "x = 1\r\n",
    "dos/ruff.toml": 'format.line-ending = "cr-lf"',
    "dos/a.py": "x = 1\n",
  };
  const { run, read } = checkout(files, toolsFolder(context, "current", "ruff"));
  run("format");
  expect([read("a.py"), read("dos/a.py")]).toEqual(["x = 1\n", "x = 1\r\n"]);
});

test("yapf leaves an empty file empty", (context) => {
  const { ours } = checkout(
    { ".style.yapf": "[style]", "__init__.py": "", "a.py": BAD },
    toolsFolder(context, "current", "yapf"),
  );
  expect(ours("format", "--check")).toEqual(["a.py"]);
});

test("a notebook is linted, fixed and formatted cell by cell", (context) => {
  const files = { "ruff.toml": RULES, "nb.ipynb": notebook("import os, sys", "%time\nprint( sys,nope )") };
  const { run, read } = checkout(files, toolsFolder(context, "current", "ruff"));
  expect(run("lint")).toMatch(/^nb.ipynb:cell 1:1:8: F401 .*\nnb.ipynb:cell 2:2:12: F821 .*\n$/);
  run("lint", "--fix");
  run("format");
  expect(JSON.parse(read("nb.ipynb")).cells.map(({ source }) => source.join(""))).toEqual([
    "import sys",
    "%time\nprint(sys, nope)",
  ]);
});

test.for(["ruff", "flake8", "pylint"])(
  "--fix with %s keeps a file's encoding, and reports what is left",
  (name, context) => {
    const config = {
      ruff: RULES.replace(/^/, "[tool.ruff]\n"),
      flake8: "[tool.flake8]",
      pylint: '[tool.pylint.main]\ndisable = "C"',
    }[name];
    const latin = (text) => Buffer.from(`# coding: latin-1\r\n${text}print("é", nope)\r\n`, "latin1");
    const { root, run } = checkout(
      { "pyproject.toml": config, "a.py": latin("import os\r\n") },
      toolsFolder(context, "current", name),
    );
    expect(run("lint", "--fix")).toMatch(/^a.py:2:12: \w+ .*nope.*\nFixed a.py\n$/);
    expect(readFileSync(join(root, "a.py"))).toEqual(latin(""));
  },
);
