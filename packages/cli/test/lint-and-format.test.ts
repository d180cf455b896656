import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, test } from "vitest";
import { currentTool, need, pylair } from "../../../test/support/outside.ts";
import { RELEASES, scriptsFolder, toolProject, toolsFolder } from "../../../test/support/python-tools.ts";
import type { Files } from "../../../test/support/scratch.ts";

/** With an empty PATH, the embedded ruff does the work. */
function shell(files: Files, path = "") {
  const place = toolProject(files, path);
  const spawn = (
    program: string,
    args: string[],
    input?: string | Buffer,
    encoding: BufferEncoding = "utf8",
  ) => {
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd: place.root,
      env: place.env,
      input,
      encoding,
    });
    return { status, stdout, stderr };
  };
  const run = (args: string[], input?: string | Buffer, encoding?: BufferEncoding) =>
    spawn(process.execPath, [pylair, ...args], input, encoding);
  return { ...place, spawn, run };
}

describe("pylair check", () => {
  const notebook = (...sources) =>
    JSON.stringify({
      cells: [
        { cell_type: "markdown", source: "a b" },
        ...sources.map((source) => ({ cell_type: "code", source })),
      ],
    });

  test("prints pylair's own findings as `lint` prints the linters'", () => {
    const { run } = shell({
      "app/__init__.py": "",
      "app/lib.py": "import os\ndef area(width): ...\n",
      "app/main.py": 'from app import lib\r\nprint("😀", lib.aera)\r\nlib.area()  # noqa\r\n',
      "book.ipynb": notebook(["%ls\n", "import json"], ["json.lods"]),
      "bad.py": Buffer.from([0xe9]),
    });
    expect(run(["check", "app"])).toEqual({
      status: 1,
      stdout: 'app/main.py:2:16: missing-name Module "app.lib" has no "aera". Did you mean "area"?\n',
      stderr: "",
    });
    expect(JSON.parse(run(["check", "--format", "json", "book.ipynb"]).stdout)).toMatchObject([
      { path: "book.ipynb", source: "pylair", code: "missing-name", severity: "error", cell: 2 },
    ]);
    expect(run(["check", "app/lib.py"])).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(run(["check", "bad.py"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("bad.py: "),
    });
    expect(run(["check", "nowhere"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no such file"),
    });
  });

  test("is not put off by what the standard library's source does beside a definition", () => {
    const { run } = shell({
      "main.py": 'import os, pathlib\nos.makedirs("a", exists_ok=True)\npathlib.Path("a").is_folder()\n',
    });
    expect(run(["check"]).stdout).toMatch(/2:18: wrong-arguments .*\n.*3:19: missing-member /);
  });
});

describe("pylair lint", () => {
  test("prints lines or JSON, and its status tells findings from failure", () => {
    const { run } = shell({
      "src/é a.py": 'print("😀", nope)\n',
      "clean.py": "",
      "bad.py": Buffer.from([0xe9]),
    });
    expect(run(["lint", "src"])).toEqual({
      status: 1,
      stdout: "src/é a.py:1:12: F821 Undefined name `nope`\n",
      stderr: "",
    });
    expect(JSON.parse(run(["lint", "--format", "json", "src", "src/é a.py"]).stdout)).toEqual([
      {
        path: "src/é a.py",
        source: "ruff",
        code: "F821",
        severity: "error",
        message: "Undefined name `nope`",
        range: { start: { line: 0, character: 12 }, end: { line: 0, character: 16 } },
      },
    ]);
    expect(run(["lint", "clean.py", "--format=json"])).toEqual({ status: 0, stdout: "[]\n", stderr: "" });
    expect(run(["lint", "gone.py", "."])).toEqual({
      status: 2,
      stdout: expect.stringContaining("F821"),
      stderr: expect.stringMatching(
        /gone.py: no such file or folder\npylair: bad.py: The byte 0xe9 on line 1/,
      ),
    });
  });

  test.for(RELEASES)(
    "gives what the %s command lines give on a package, less duplicates",
    (release, context) => {
      const many = Array.from({ length: 8 }, (_, index) => [
        `pkg/m${index}.py`,
        `import os\nfrom . import m${(index + 1) % 8}\n`,
      ]);
      const files = {
        ...Object.fromEntries(many),
        "pkg/__init__.py": "",
        "pkg/data/script.py": "print(1 .nope)\n",
        "pkg/old/a.py": "import os\n",
        "pkg/latin.py": Buffer.from('# coding: latin-1\r\nprint("é".nope)\r\n', "latin1"),
        "setup.cfg": "[flake8]\nexclude = old\n[pylint.main]\ndisable = C\nignore = old\n",
      };
      const tools = toolsFolder(context, release, "flake8", "pylint");
      const { run, spawn } = shell(files, tools);
      const keys = (output: string) =>
        [...output.matchAll(/^(\S+:\d+):\d+: (\w+)/gm)].map(([, place, code]) =>
          code === "R0401" ? code : `${place} ${code}`,
        );
      const theirs = keys(
        spawn(`${tools}/flake8`, ["pkg"]).stdout + spawn(`${tools}/pylint`, ["pkg"]).stdout,
      );
      expect(theirs).toEqual(expect.arrayContaining(["R0401", "pkg/latin.py:2 E1101", "pkg/m0.py:1 W0611"]));
      const { stdout, stderr } = run(["lint", "pkg"]);
      expect([keys(stdout).sort(), stderr]).toEqual([
        theirs.filter((key) => !key.endsWith("W0611")).sort(),
        "",
      ]);
    },
  );

  test("shows progress and a code frame on a terminal", (context) => {
    const python = need(context, currentTool("python"), "run `npm test`");
    const slow = scriptsFolder({ flake8: "sleep 1; echo \"a.py:2:15: F821 undefined name 'nope'\"; exit 1" });
    const { spawn } = shell({ "a.py": 'if 1:\n\tf("日本\x1b", nope)\n' }, slow);
    const onTerminal = "import pty, sys; pty.spawn(sys.argv[1:])";
    const { stdout } = spawn(python, ["-c", onTerminal, process.execPath, pylair, "lint"]);
    expect(stripVTControlCharacters(stdout).split(/\r\n?/)).toEqual([
      "",
      `Linting 1 file [${"#".repeat(24)}] 100%`,
      "a.py:2:11: F821 undefined name 'nope' (flake8)",
      '  2 |     f("日本\\u{1b}", nope)',
      "    |                     ^^^^",
      "",
      "1 finding in 1 file",
      "",
    ]);
  });

  test("says once what waits for trust, and what has failed", () => {
    const files = {
      "a.py": "",
      "b.py": "",
      ".flake8": "[flake8]\n",
      ".pylintrc": "[MAIN]\ninit-hook = pass\n",
    };
    const { run } = shell(files, scriptsFolder({ flake8: "echo broken >&2; exit 1", pylint: "echo []" }));
    const { status, stdout, stderr } = run(["lint"]);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr.trimEnd().split("\n").sort()).toEqual([
      "pylair: Running without flake8's imports from the project, which waits for `pylair trust`.",
      "pylair: Running without pylint's init-hook in .pylintrc, which waits for `pylair trust`.",
      "pylair: a.py and 1 other file: flake8 failed (exit status 1): broken",
    ]);
  });
});

describe("pylair format", () => {
  test("checks, shows and writes a folder, and goes on past a broken file", (context) => {
    const files = { "a.py": "a=1\n", "ok.py": "a = 1\n", "sub/b.pyi": "b:int", "build/c.py": "c=1" };
    const { run, read, write } = shell(files, toolsFolder(context, "current", "black"));
    expect(run(["format", "--check"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/2 files to format, 1 unchanged\n$/),
    });
    expect(run(["format", "--diff", "a.py"])).toMatchObject({
      status: 0,
      stdout: "--- a.py\n+++ a.py\n@@ -1,1 +1,1 @@\n-a=1\n+a = 1\n",
    });
    expect(read("a.py")).toBe("a=1\n");

    write({ "broken.py": "x = (\n" });
    expect(run(["format", "."])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("broken.py: syntax error on line 1"),
    });
    expect(["a.py", "sub/b.pyi", "build/c.py", "broken.py"].map(read)).toEqual([
      "a = 1\n",
      "b: int\n",
      "c=1",
      "x = (\n",
    ]);
  });

  test("filters standard input under a name, by lines, in its encoding", () => {
    const { run } = shell({ "sub/ruff.toml": "format.quote-style = 'single'" });
    const input = Buffer.from('# coding: latin-1\r\na="é"\r\nb="é"\r\n', "latin1");
    expect(run(["format", "-", "--lines", "3-3", "--stdin-filename", "sub/a.py"], input, "latin1")).toEqual({
      status: 0,
      stdout: "# coding: latin-1\r\na=\"é\"\r\nb = 'é'\r\n",
      stderr: "",
    });
    expect(run(["format", "-"], "x = (\n")).toEqual({
      status: 2,
      stdout: "x = (\n",
      stderr: expect.stringContaining("syntax error"),
    });
  });

  test.for([
    [["--lines", "3-1", "a.py"], "two line numbers"],
    [["--lines", "1-2", "."], "--lines takes one file"],
    [["-", "a.py"], "cannot be mixed"],
  ])("refuses %j", ([args, cause]) => {
    const { run, at } = shell({ "a.py": "a=1\n" });
    expect(run(["format", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
    expect(readFileSync(at("a.py"), "utf8")).toBe("a=1\n");
  });
});
