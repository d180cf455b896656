import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { pylair } from "../../../test/support/outside.ts";
import { scratchEnv, scratchFolder } from "../../../test/support/scratch.ts";

const GOOGLE = "Weigh a parcel.\n\nArgs:\n    größe (int): How ``big`` it is.\n";
const MARKDOWN = "Weigh a parcel.\n\n**Parameters**\n\n- `größe` (`int`): How `big` it is.\n";

function run(args, { input = "", files = {}, cwd = undefined } = {}) {
  const options = { input, cwd: cwd ?? scratchFolder(files), env: scratchEnv(), encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync(process.execPath, [pylair, "docstring", ...args], options);
  return { status, stdout, stderr };
}

describe("pylair docstring", () => {
  test.each([
    ["markdown", MARKDOWN],
    ["text", "Weigh a parcel.\n\nParameters:\n- größe (int): How big it is.\n"],
    ["rst", "Weigh a parcel.\n\n:param größe: How ``big`` it is.\n:type größe: int\n"],
    ["google", GOOGLE],
    ["numpy", "Weigh a parcel.\n\nParameters\n----------\ngröße : int\n    How ``big`` it is.\n"],
  ])("--to %s", (format, stdout) => {
    expect(run(["--to", format], { input: GOOGLE })).toEqual({ status: 0, stdout, stderr: "" });
  });

  test("--to json prints the model", () => {
    const model = JSON.parse(run(["-", "--to", "json"], { input: GOOGLE }).stdout);
    expect(model).toMatchObject({ style: "google", parameters: [{ name: "größe", type: "int" }] });
  });

  test("takes napoleon's options", () => {
    const flags =
      "--to rst --no-use-param --preprocess-types --type-alias int=numbers.Integral --custom-section Usage";
    expect(run(flags.split(" "), { input: `${GOOGLE}\nUsage:\n    Daily.` }).stdout).toBe(
      "Weigh a parcel.\n\n:Parameters: **größe** (:py:class:`numbers.Integral`) -- How ``big`` it is.\n\n.. rubric:: Usage\n\nDaily.\n",
    );
  });

  test("--mend departs from napoleon for a malformed entry", () => {
    const input = "Raises\n------\nKeyError : if it is gone";
    expect(run(["--to", "rst"], { input }).stdout).toBe(":raises KeyError : if it is gone:\n");
    expect(run(["--to", "rst", "--mend"], { input }).stdout).toBe(":raises KeyError: if it is gone\n");
  });

  test.each([
    ["a byte-order mark and CRLF", Buffer.from(`\ufeff${GOOGLE.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${GOOGLE}`, "utf16le")],
    ["tabs", GOOGLE.replace("    ", "\t")],
  ])("reads a file with %s", (_, content) => {
    expect(run(["doc.txt"], { files: { "doc.txt": content } }).stdout).toBe(MARKDOWN);
  });

  test("keeps a malformed part and names its line", () => {
    const { status, stdout, stderr } = run([], { input: "Ring.\n\nArgs:\n    times - how often" });
    expect(status).toBe(0);
    expect(stdout).toContain("times - how often");
    expect(stderr).toBe('standard input:4: This text in "Args" is not an entry\n');
  });

  test.each([
    [["gone.txt"], "", "cannot read gone.txt"],
    [["--to", "html"], "", "Allowed choices are markdown"],
    [["--width", "wide"], "", "whole number"],
    [[], Buffer.from(GOOGLE, "latin1"), "UTF-8"],
    [[], "x".repeat(9 * 2 ** 20), "larger than 8 MiB"],
  ])("refuses bad input %# with the cause", (args, input, cause) => {
    expect(run(args, { input })).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
  });
});

describe("on Python files", () => {
  const source = (body) => `def f(x):\n    """Weigh it.\n\n    ${body}\n    """\n`;
  const before = source(":param x: Größe.");
  const after = source("Args:\n        x: Größe.");

  test("--check and --diff change nothing, and --write converts once", () => {
    const cwd = scratchFolder({ "src/a.py": before, "src/b.pyi": before, "src/notes.txt": before });
    const toGoogle = (flag) => run(["--to", "google", flag, "src"], { cwd });
    chmodSync(join(cwd, "src/a.py"), 0o755);
    expect(toGoogle("--check")).toMatchObject({ status: 1, stdout: "" });
    expect(toGoogle("--diff")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("-    :param x: Größe.\n+    Args:"),
    });
    expect(toGoogle("--write").stderr).toBe(
      "Converted src/a.py\nConverted src/b.pyi\n2 docstrings converted in 2 files\n",
    );
    expect(["a.py", "notes.txt"].map((name) => readFileSync(join(cwd, "src", name), "utf8"))).toEqual([
      after,
      before,
    ]);
    expect(statSync(join(cwd, "src/a.py")).mode & 0o777).toBe(0o755);
    expect(toGoogle("--check").status).toBe(0);
  });

  test.each([
    ["Latin-1", (text) => Buffer.from(`# coding: latin-1\n${text}`, "latin1")],
    ["a byte-order mark and CRLF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
  ])("keeps %s", (_, saved) => {
    const cwd = scratchFolder({ "a.py": saved(before) });
    run(["--to", "google", "--write", "a.py"], { cwd });
    expect(readFileSync(join(cwd, "a.py"))).toEqual(saved(after));
  });

  test.each([
    ["pyproject.toml", "[tool.black]\nline-length = 100\n[tool.ruff.lint.pycodestyle]\nmax-doc-length = 40"],
    ["setup.cfg", "[flake8]\nmax_line_length = 40"],
  ])("takes the line length from %s", (name, config) => {
    const files = {
      [name]: config,
      "src/a.py": source(":param x: One two three four five six seven eight."),
    };
    expect(run(["--to", "google", "--diff", "src"], { files }).stdout).toContain(
      "+        x: One two three four five six\n",
    );
  });

  test("names what it leaves and what it cannot read, and converts the rest", () => {
    const files = { "a.py": 'def f(x):\n    ":param x: It."\n', "b.py": "def f(:\n", "c.py": before };
    const { status, stderr } = run(["--to", "google", "--write", "."], { files });
    expect(status).toBe(2);
    expect(stderr).toMatch(
      /a.py:2: left as it is, since it has no triple quotes\n.*\n.*b.py: syntax error on line 1/,
    );
    expect(stderr).toContain("1 docstring converted in 1 file, 1 left, 1 file failed");
  });

  test.each([
    [["a.py"], "--write, --check or --diff"],
    [[".", "--to", "google"], "--write, --check or --diff"],
    [["a.py", "--write"], "--to google"],
    [["--write", "--to", "numpy"], "need files or folders"],
  ])("%j says what it needs", (args, hint) => {
    expect(run(args, { files: { "a.py": before } })).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(hint),
    });
  });
});
