import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RELEASES, toolsFolder } from "../../../test/support/python-tools.ts";
import { mergeFindings, parseFlake8, parsePylint, parseRuff } from "../src/index.ts";
import { EVERY_RULE, editor, marks } from "./support.ts";

const SOURCE = `import os, sys as system
from collections import (OrderedDict,
                         deque, defaultdict as dd)
from os import nope, path
import missing.thing
S = "é😀"; print(undefined, S,path, deque)\t


def work(a, b = 1):
    unused = "é😀" +a  # TODO: mend
    try:
        os.remove( "é😀\\d")
    except OSError as error:
        print("é😀", "%s %s" % (a,) + f"abc")
    if "é😀" and a == None or not a in b:
        return "é😀${"x".repeat(80)}overflow"
    else:
       return os.nothing


def work(x: "List[Unknown]"):
    return {"é😀": 1, "é😀": 2, 3: x};


__all__ = ["work", "gone"]`;

describe.for(RELEASES)("%s releases", (release) => {
  test("flake8's findings mark what they are about", async (context) => {
    const { lint } = editor(
      { ".flake8": "[flake8]\nselect = E,W,F\nignore =\n" },
      toolsFolder(context, release, "flake8"),
    );
    expect(marks(SOURCE, await lint("flake8", "a.py", SOURCE)).sort()).toEqual(
      [
        "E401 import os, sys as system",
        "F401 sys as system",
        "F401 OrderedDict",
        "F401 defaultdict as dd",
        "F401 nope",
        "F401 missing.thing",
        "E702 ;",
        "F821 undefined",
        "E231 ,",
        "W291 \t",
        "E251  ",
        "E251  ",
        "F841 unused",
        "E225 +",
        "E201  ",
        "W605 \\d",
        "F841 error",
        'F507 "%s %s" % (a,)',
        'F541 f"abc"',
        "E711 a == None",
        "E713 not a in b",
        `E501 ${"x".repeat(19)}overflow"`,
        `E111 ${" ".repeat(7)}`,
        "F811 work",
        "F821 List",
        "F821 Unknown",
        'F601 "é😀"',
        'F601 "é😀"',
        "E703 ;",
        "F822 gone",
        "W292 ]",
      ].sort(),
    );
  });

  test("pylint's findings mark what they are about, and flake8's twins show once", async (context) => {
    const { lint } = editor(EVERY_RULE, toolsFolder(context, release, "flake8", "pylint"));
    const pylint = await lint("pylint", "a.py", SOURCE);
    expect(marks(SOURCE, pylint)).toEqual(
      expect.arrayContaining([
        "W0611 sys as system",
        "W0611 OrderedDict",
        "W0611 defaultdict as dd",
        "E0611 nope",
        "E0401 missing.thing",
        "E0602 undefined",
        "C0303 \t",
        "W0612 unused",
        "W0511 # TODO: mend",
        "W1401 \\d",
        "W0612 error",
        'R1705 if "é😀" and a == None or not a in b',
        "C0121 a == None",
        'C0301 erflow"',
        `W0311 ${" ".repeat(7)}`,
        "E1101 os.nothing",
        "W0301 ;",
        "C0304 ]",
      ]),
    );
    const merged = mergeFindings([...pylint, ...(await lint("flake8", "a.py", SOURCE))]);
    const left = merged.filter(({ source }) => source === "pylint").map(({ code }) => code);
    expect(left).toEqual(expect.arrayContaining(["E0611", "E0401", "R1705", "E1101"]));
    expect(left.join()).not.toMatch(
      /W0611|E0602|C030\d|W0612|W1401|C0121|W0311|W0301|E0102|E0603|W0109|W1309/,
    );
  });

  test("a syntax error marks its token, and shows once", async (context) => {
    const { lint } = editor(EVERY_RULE, toolsFolder(context, release, "flake8", "pylint"));
    const text = 'x = 1\ny = "é😀" oops\n';
    const findings = [...(await lint("flake8", "a.py", text)), ...(await lint("pylint", "a.py", text))];
    expect(marks(text, findings)).toEqual(["E999 oops", "E0001 oops"]);
    expect(mergeFindings(findings)).toMatchObject([{ code: "E999", severity: "error" }]);
  });

  test("saved output in each of pylint's formats gives the same findings", (context) => {
    const tools = toolsFolder(context, release, "pylint");
    const text = '"""Doc."""\nfrom os import sep, path\nprint("é😀", nope, sep) \n';
    const { root, env } = editor({ "a b.py": text }, tools);
    for (const format of ["text", "colorized", "json", ...(release === "old" ? [] : ["json2"])]) {
      const { stdout } = spawnSync(join(tools, "pylint"), ["-f", format, "--disable=C0103", "a b.py"], {
        cwd: root,
        env,
        encoding: "utf8",
      });
      const findings = parsePylint(`a hook printed [this]\n${stdout}`.replaceAll("\n", "\r\n"), text);
      expect(marks(text, findings)).toEqual(["C0303  ", "E0602 nope", "W0611 path"]);
      expect(findings[2]).toMatchObject({
        path: "a b.py",
        symbol: "unused-import",
        message: "Unused path imported from os",
        severity: "warning",
        tags: ["unnecessary"],
        url: "https://pylint.readthedocs.io/en/stable/user_guide/messages/warning/unused-import.html",
      });
    }
  });
});

test("plugins' findings mark what they are about", async (context) => {
  const { lint } = editor(EVERY_RULE, toolsFolder(context, "current", "flake8"));
  const text =
    'def f(a="é😀", unused=1):  # é😀 TODO: this\n    return ["é😀", {a: 1,\n                   2: 3}]\n';
  const findings = (await lint("flake8", "a.py", text)).filter(({ code }) => /^[UTJ]/.test(code));
  expect(marks(text, findings)).toEqual(
    expect.arrayContaining(["U100 unused", "T000 TODO: this", "JS101 [", "JS102 }"]),
  );
  expect(findings[0]).toMatchObject({
    tags: ["unnecessary"],
    url: expect.stringContaining("flake8-unused-arguments"),
  });
});

test("a deprecated module is tagged", async (context) => {
  const { lint } = editor(EVERY_RULE, toolsFolder(context, "current", "pylint"));
  const findings = await lint("pylint", "a.py", '"""Doc."""\nimport cgi\nprint(cgi)\n');
  expect(findings).toMatchObject([{ code: "W4901", tags: ["deprecated"] }]);
});

test.for(["real", "embedded"])("the %s ruff's columns become UTF-16", async (kind, context) => {
  const tools = kind === "real" ? toolsFolder(context, "current", "ruff") : "";
  const { lint } = editor({ "ruff.toml": 'lint.select = ["F"]' }, tools);
  const text = 'from os import sep, path\nprint("é😀", nope, sep)\n';
  expect(marks(text, await lint("ruff", "a.py", text))).toEqual(["F401 path", "F821 nope"]);
  expect((await lint("ruff", "a.py", "x = (\n"))[0]).toMatchObject({
    code: "invalid-syntax",
    severity: "error",
  });
});

test("saved output is read without its source, and other lines are passed over", () => {
  const output =
    "\uFEFFC:\\a b.py:3:5: F401 'os' imported but unused\r\nimport os\r\n^\r\n1     F401 'os'\r\n1\r\n";
  expect(parseFlake8(output)).toMatchObject([
    {
      path: "C:\\a b.py",
      code: "F401",
      message: "'os' imported but unused",
      range: { start: { line: 2, character: 4 }, end: { line: 2, character: 5 } },
    },
  ]);
  const repeated =
    "a.py:1:0: R0801: Similar lines in 2 files\n==a:[1:5]\nx = f(y) (duplicate-code)\n\n---\nrated 1/10\n";
  expect(parsePylint(repeated)).toMatchObject([
    { message: "Similar lines in 2 files\n==a:[1:5]\nx = f(y)", symbol: "duplicate-code" },
  ]);
  expect(() => parseRuff("a.py:1:1: F401")).toThrow("--output-format json");
});

test("a place outside the text stays inside it", () => {
  const output = "a.py:9:9: E999 SyntaxError\na.py:1:99: F821 undefined name 'z'\na.py:0:0: E902 gone\n";
  expect(marks("ab\n", parseFlake8(output, "ab\n"))).toEqual(["E999 ", "F821 b", "E902 ab"]);
});
