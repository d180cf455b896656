import { execFileSync } from "node:child_process";
import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RELEASES, scriptsFolder, toolsFolder } from "../../../test/support/python-tools.ts";
import { writeFiles } from "../../../test/support/scratch.ts";
import { describeFormatter, formatFile } from "../src/index.ts";
import { editor } from "./support.ts";

const CALL = "f('aaaaaaaa',  'bbbbbbbb')\n";
const SPLIT = "f(\n    'aaaaaaaa',\n    'bbbbbbbb',\n)\n";
const NARROW = "[tool.black]\nline_length = 20\nskip-string-normalization = true\n";

describe.for(RELEASES)("%s releases", (release) => {
  test("gives black's bytes, and follows its config as that changes", async (context) => {
    const tools = toolsFolder(context, release, "black");
    const source = readFileSync(join(import.meta.dirname, "../../runtime/assets/runtime/worker.py"), "utf8");
    const place = editor({ "black.py": "raise SystemExit", "click.py": "raise SystemExit" }, tools);
    const blacks = execFileSync(join(tools, "black"), ["-q", "-"], {
      input: source,
      cwd: place.root,
      env: place.env,
    });
    expect(await place.format(source)).toBe(blacks.toString());
    expect(await place.format("def f():\n    ...\n", { path: "a.pyi" })).toBe("def f(): ...\n");

    writeFiles(place.home, { ".config/black": NARROW });
    expect(await place.format(CALL, { path: "src/a.py" })).toBe(SPLIT);
    place.write({ "pyproject.toml": "[tool.black]\n" });
    expect(await place.format(CALL, { path: "src/a.py" })).toBe('f("aaaaaaaa", "bbbbbbbb")\n');
    for (const saved of [
      `\uFEFF${NARROW.replaceAll("\n", "\r\n")}`,
      Buffer.from(`\uFEFF${NARROW}`, "utf16le"),
    ]) {
      place.write({ "pyproject.toml": saved, "src/pyproject.toml": "[project]\n" });
      expect(await place.format(CALL, { path: "src/a.py" })).toBe(SPLIT);
    }
  });

  test("leaves excluded files and installed code alone", async (context) => {
    const config = "[tool.black]\nforce-exclude = '_pb2'\nextend-exclude = '''\n^/old/  # not ours\n'''\n";
    const { attempt, format } = editor({ "pyproject.toml": config }, toolsFolder(context, release, "black"));
    expect(await attempt("a=1", { path: "a_pb2.py" })).toMatchObject({
      ok: true,
      edits: [],
      isExcluded: true,
    });
    for (const path of ["old/a.py", "build/a.py", "env/lib/python3.12/site-packages/a.py"]) {
      expect([await format("a=1", { path, onSave: true }), await format("a=1", { path })]).toEqual([
        "a=1",
        "a = 1\n",
      ]);
    }
  });

  test("says why black gave no code", async (context) => {
    const place = editor({}, toolsFolder(context, release, "black"));
    await expect(place.format("a=1\ndef f(:\n")).rejects.toThrow(/^syntax error on line 2/);
    for (const [option, cause] of [
      ["diff = true", /sets `diff`/],
      ["check = true", /sets `check`/],
      ["required-version = '1'", /required version/],
      ["target-version = ['py1']", /py1/],
      ["line-length = ", /pyproject.toml cannot be read: line 2/],
    ]) {
      place.write({ "pyproject.toml": `[tool.black]\n${option}\n` });
      await expect(place.format("a=1\n")).rejects.toThrow(cause);
    }
    place.write({ "pyproject.toml": "" });
    writeFiles(place.home, { ".config/pylair/config.toml": 'format.args = ["--diff"]' });
    await expect(place.format("a=1\n")).rejects.toThrow("a diff in place of code");
  });

  test("yapf runs where it is configured, and forgets the style before", async (context) => {
    const files = {
      "two/.style.yapf": "\uFEFF[style]\r\nbased_on_style = yapf\r\n",
      "three/pyproject.toml": "[tool.yapf]\nindent_width = 3\n",
      "four/setup.cfg": "[yapf]\ncolumn_limit = 90\n",
      ".yapfignore": "four/skip/\n",
    };
    const { format, attempt } = editor(files, toolsFolder(context, release, "yapf", "black"));
    for (const [width, folder] of ["two", "three", "four"].entries()) {
      const expected = `if a:\r\n${" ".repeat(width + 2)}b = '''c  \r\n'''\r\n`;
      expect(await format("if a:\r\n b='''c  \r\n'''\r\n", { path: `${folder}/a.py` })).toBe(expected);
    }
    expect(await attempt("a=1", { path: "four/skip/a.py" })).toMatchObject({ isExcluded: true });
    expect(await attempt("a=1")).toMatchObject({ tool: "black" });
    await expect(format("print 'a'\n", { path: "two/a.py" })).rejects.toThrow("syntax error on line 1");
  });
});

const FORMATTERS = [
  ...RELEASES.flatMap((release) => [`${release} black`, `${release} yapf`]),
  "current ruff",
  "embedded ruff",
];

test.for(FORMATTERS)(
  "the %s keeps a file's encoding, BOM, line ends, mode and link",
  async (which, context) => {
    const [release, tool] = which.split(" ");
    const place = editor({}, release === "embedded" ? "" : toolsFolder(context, release, tool), {
      format: { tool },
    });
    // The line just fits if each of its letters counts once.
    const body = (blank: string) => `x${blank}=${blank}["${"é".repeat(68)}", 1]\n`;
    const savers = [
      (text: string) => Buffer.from(`\uFEFF${text}`.replaceAll("\n", "\r\n")),
      (text: string) => Buffer.from(`# -*- coding: latin-1 -*-\n${text}`, "latin1"),
      (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    ];
    symlinkSync("réal file.py", place.at("link.py"));
    for (const save of savers) {
      place.write({ "réal file.py": save(body("")) });
      chmodSync(place.at("réal file.py"), 0o751);
      const request = { project: place.load(), path: place.at("link.py") };
      expect(await formatFile(place.formatter, request, { write: true })).toMatchObject({ ok: true, tool });
      expect(readFileSync(place.at("réal file.py")).toString("latin1")).toBe(
        save(body(" ")).toString("latin1"),
      );
      expect([statSync(request.path).mode & 0o777, lstatSync(request.path).isSymbolicLink()]).toEqual([
        0o751,
        true,
      ]);
    }
  },
);

test.for([
  ["prints nothing", "true", "black printed nothing"],
  ["stops halfway", "head -n 1", "black's output was not used, since it changes the code on line 2"],
  [
    "crashes",
    "echo 'a = 1'; echo 'out of cheese' >&2; exit 1",
    "black failed (exit status 1): out of cheese",
  ],
  ["is killed", "kill -9 $$", "black crashed (SIGKILL)"],
  ["hangs", "sleep 600", "black timed out after 1 s and was stopped"],
])("a formatter that %s changes nothing", async ([what, script, message]) => {
  const options = { format: { timeout: what === "hangs" ? 1 : 0 } };
  const place = editor({ "a.py": "a=1\nb=2\n" }, scriptsFolder({ black: script }), options);
  const result = await formatFile(
    place.formatter,
    { project: place.load(), path: place.at("a.py") },
    { write: true },
  );
  expect([result, place.read("a.py")]).toEqual([{ ok: false, message }, "a=1\nb=2\n"]);
});

test("a file that is saved during the run, or cannot be decoded, stays as it is", async () => {
  const tools = scriptsFolder({});
  const place = editor({ "a.py": "a=1\n", "b.py": Buffer.from("b='é'\n", "latin1") }, tools);
  scriptsFolder({ black: `echo 'newer = 1' > '${place.at("a.py")}'; echo 'a = 1'` }, tools);
  const format = (name) =>
    formatFile(place.formatter, { project: place.load(), path: place.at(name) }, { write: true });
  expect(await format("a.py")).toEqual({
    ok: false,
    message: "the file changed while it was being formatted",
  });
  expect(place.read("a.py")).toBe("newer = 1\n");
  expect(await format("b.py")).toEqual({ ok: false, message: expect.stringContaining("0xe9 on line 1") });
});

test("an abort rejects", async () => {
  const { attempt } = editor({}, scriptsFolder({ black: "sleep 600" }));
  await expect(attempt("a=1", { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
    name: "TimeoutError",
  });
});

test("ruff runs where it is configured, unless black is too", async (context) => {
  const ruff = "[tool.ruff.format]\nquote-style = 'single'\n";
  const place = editor({ "pyproject.toml": ruff }, toolsFolder(context, "current", "ruff", "black"));
  expect(await place.attempt('a="b"')).toMatchObject({ tool: "ruff", text: "a = 'b'\n" });
  place.write({ "pyproject.toml": `${ruff}[tool.black]\n` });
  expect(await describeFormatter(place.load())).toMatchObject({
    name: "black",
    version: expect.stringMatching(/^\d+\./),
    reason: expect.stringMatching(/^configured in .*pyproject.toml; on PATH/),
  });
});

test("with nothing installed, the embedded ruff gives black's style but not yapf's", async () => {
  const place = editor(
    { "pyproject.toml": `${NARROW}target-version = ["py311", "py39"]`, "y/.style.yapf": "[style]" },
    "",
  );
  expect(await place.format(CALL)).toBe(SPLIT);
  expect(await describeFormatter(place.load())).toMatchObject({ name: "ruff (embedded)", inUse: true });
  await expect(place.format(CALL, { path: "y/a.py" })).rejects.toThrow(
    /^yapf \(configured in .*\) is not in/,
  );
});

test("the embedded ruff does not space a stub out like a module", async () => {
  const { format } = editor({}, "");
  const stub = "from os import sep\n\nclass A: ...\nclass B: ...\n\ndef f() -> None: ...\n\nsize: int\n";
  expect(await format(stub, { path: "a.pyi" })).toBe(stub);
  expect(await format("size:int\n", { path: "a.pyi" })).toBe("size: int\n");
});

test("the embedded ruff sorts only what the project's own tool would sort the same way", async () => {
  const place = editor(
    { "ruff.toml": 'lint.select = ["I"]\nlint.per-file-ignores = { "old.py" = ["ALL"] }' },
    "",
  );
  const sort = (name, text) =>
    place.formatter.sortImports({ project: place.load(), path: place.at(name), text });
  const stub = "import os\n\ndef f() -> None: ...\n";
  expect(await sort("a.py", "import sys\nimport os\n")).toMatchObject({ text: "import os\nimport sys\n" });
  expect(await sort("old.py", "import sys\nimport os\n")).toMatchObject({ edits: [] });
  expect(await sort("a.pyi", stub)).toMatchObject({ text: stub });

  const long = "from os import (path,\n                name)\n";
  place.write({ "ruff.toml": "[format]", ".isort.cfg": "[settings]" });
  expect(await sort("a.py", long)).toMatchObject({
    ok: false,
    message: expect.stringMatching(/^isort is not .* wraps/),
  });
  place.write({ ".isort.cfg": "[settings]\nprofile = black" });
  expect(await sort("a.py", long)).toMatchObject({ text: "from os import name, path\n" });
});

test.for([
  ['lint.select = ["E"]', "from os import path\nfrom os import sep\n"],
  ["", "from os import path, sep\n"],
])(
  "a subproject takes the checkout's order of imports unless ruff checks its own: %j",
  async ([own, text], context) => {
    const files = {
      ".git/HEAD": "",
      "ruff.toml": "lint.isort.force-single-line = true",
      "example/pyproject.toml": `[tool.ruff]\n${own}`,
    };
    const place = editor(files, toolsFolder(context, "current", "ruff"));
    const request = {
      project: place.load(),
      path: place.at("example/a.py"),
      text: "from os import sep, path\n",
    };
    expect(await place.formatter.sortImports(request)).toMatchObject({ text });
  },
);

test.for([
  ["[tool.ruff]", ["ruff", "black"], "black"],
  ["[tool.black]\n[tool.ruff]", ["ruff-check", "ruff-format  # last"], "ruff"],
  ["[tool.black]\n[tool.ruff]", ["ruff-format", "black"], "black"],
  ["[tool.ruff]", ["blacken-docs"], "ruff"],
])("with %j and the pre-commit hooks %j, the formatter is %s", async ([config, ids, name]) => {
  const hooks = ids.map((id) => `      - id: ${id}\r\n`).join("");
  const files = { "pyproject.toml": config, ".pre-commit-config.yaml": `repos:\n  - hooks:\n${hooks}` };
  const place = editor(files, scriptsFolder({ black: "", ruff: "" }));
  expect(await describeFormatter(place.load())).toMatchObject({ name });
});

describe.for([true, false])("with the sorter installed: %s", (isInstalled) => {
  test.for([
    [
      "isort",
      {
        "tox.ini":
          "[tool:isort]\natomic = true\nknown_web = web\nsections = FUTURE,STDLIB,WEB,THIRDPARTY,FIRSTPARTY,LOCALFOLDER",
      },
      "import web\n\nimport run\nimport shop\n",
    ],
    [
      "ruff",
      {
        "ruff.toml": 'lint.select = ["I"]\nlint.isort.required-imports = ["import os"]',
        run: "",
        "lib/shop/__init__.py": "",
      },
      "import os\n\nimport run\nimport web\n\nimport shop\n",
    ],
  ])("%s sorts by %j", async ([name, files, text], context) => {
    const place = editor(files, isInstalled ? toolsFolder(context, "current", name) : "");
    const request = { project: place.load(), path: place.at("lib/shop/a.py") };
    const sorted = await place.formatter.sortImports({
      ...request,
      text: "import web\nimport shop\nimport run\n",
    });
    expect(sorted).toMatchObject({ text });
  });
});
