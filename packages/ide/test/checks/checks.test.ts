/**
 * Runs the files in `fixtures/`, which are the checks' specification. A line that ends in `#! CODE TEXT` has one
 * finding, which marks TEXT, and `-> NEW` after that is its fix. No other line has any. A line `# file: path`
 * starts another file of the same project, and the folder `site` stands for installed packages.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LineMap } from "@pylair/parser";
import { describe, expect, test } from "vitest";
import { affectedCode } from "../../src/checks/affected-code.ts";
import { isSlipFor } from "../../src/checks/similar-names.ts";
import { diagnose, diagnoseInSteps } from "../../src/index.ts";
import { finish, fixture } from "../fixture.ts";

const folder = join(import.meta.dirname, "fixtures");
const ALL = {
  unresolvedImports: false,
  missingNames: true,
  missingMembers: true,
  misspelledNames: true,
  wrongArguments: true,
  notCallable: true,
  noneResults: true,
  unawaitedCoroutines: true,
  deprecated: true,
};

function found(files, options = ALL) {
  const { analysis, file } = fixture(files);
  return diagnose(analysis, file, options);
}

test.for(readdirSync(folder))("%s", (topic) => {
  const [main, ...rest] = readFileSync(join(folder, topic), "utf8").split(/^# file: (.*)\n/m);
  const files = { "main.py": main.replace(/ +#! .*/g, "") };
  for (let i = 0; i < rest.length; i += 2) files[rest[i]] = rest[i + 1];
  const text = files["main.py"];
  const lines = new LineMap(text);
  const actual = found(files).map(
    ({ code, start, end, fix }) =>
      `${lines.positionAt(start).line + 1}: ${code} ${text.slice(start, end)}${fix ? ` -> ${fix.edit.text.trim()}` : ""}`,
  );
  const expected = main.split("\n").flatMap((line, index) => {
    const [, mark] = line.split(" #! ");
    return mark ? `${index + 1}: ${mark}` : [];
  });
  expect(actual).toEqual(expected);
});

test.for([
  ["import json\njson.lods", 'error: Module "json" has no "lods". Did you mean "loads"?'],
  ["[1].push(2)", 'error: "list" has no attribute "push"'],
  [
    "def f(x):\n    x.startwith('')",
    'warning: Nothing in the project or its libraries defines "startwith". Did you mean "startswith"?',
  ],
  ["def f(a, b, *, c): ...\nf()", 'error: f() is missing the arguments "a", "b" and "c"'],
  ["def f(a=0): ...\nf(1, 2)", "error: f() takes at most 1 positional argument, but gets 2"],
  ["def f(a): ...\nf(1, a=2)", 'error: f() gets "a" twice'],
  ["len(obj=[])", 'error: len() takes "obj" by position only'],
  [
    "class A:\n    def grow_by(self, n): ...\ndef f(x):\n    x.grow_by()",
    'warning: grow_by() is missing the argument "n"',
  ],
  [
    "import datetime\ndatetime()",
    'error: Module "datetime" cannot be called. Did you mean "datetime.datetime"?',
  ],
  ["[].sort()[0]", "error: sort() always returns None, but its result is used"],
  ["async def f(): ...\nf()", "warning: The coroutine f() is never awaited, so it does not run"],
  [
    "from typing_extensions import deprecated\n@deprecated('Use g')\ndef f(): ...\nf()",
    'hint: "f" is deprecated: Use g',
  ],
])("%j says %s", ([source, said]) => {
  expect(found(source).map(({ severity, message }) => `${severity}: ${message}`)).toEqual([said]);
});

test("a folder that is named like an installed package may not hide it", () => {
  const files = {
    "examples/web/demo.py": "⎸from web import App, Nothing\n",
    "examples/web/__init__.py": "",
    "site/web.py": "class App: ...\n",
  };
  expect(found(files).map(({ message }) => message)).toEqual(['Module "web" has no "Nothing"']);
});

test("each check has its switch, and is off in `diagnose` unless it is asked for", () => {
  const source = "import json\njson.lods\nlen()\n";
  expect(found(source, {})).toEqual([]);
  expect(found(source, { wrongArguments: true }).map(({ code }) => code)).toEqual(["wrong-arguments"]);
});

describe("after an edit", () => {
  const SOURCE = `import json
class A:
    def __init__(self):
        self.size = 1
    def make(self, a):
        return a
    def first(self):
        self.make(self.size)
    def second(self):
        json.lods
A()
`;

  test.for([
    ["def make(self, a)", "def make(self)"],
    ["def make", "def made"],
    ["self.size = 1", "self.count = 1"],
    ["def __init__(self)", "def __init__(self, size)"],
    ["return a", "return self.nothing"],
    ["import json", "import os as json"],
    ["class A:", "class A(Unknown):"],
  ])("of %j to %j, the affected code alone gives every finding", ([old, fresh]) => {
    const earlier = { file: fixture(SOURCE).file, found: found(SOURCE) };
    const { analysis, file } = fixture(SOURCE.replace(old, fresh));
    const steps = diagnoseInSteps(analysis, file, ALL, { since: earlier });
    expect(finish(steps)).toEqual(found(file.text));
  });

  test("the other functions are left out", () => {
    const { file } = fixture(SOURCE.replace("return a", "return a + 1"));
    const ranges = affectedCode({ file: fixture(SOURCE).file, found: [] }, file);
    expect(ranges.map((range) => /def (\w+)/.exec(file.textOf(range))[1])).toEqual(["make", "first"]);
  });
});

describe("a syntax error", () => {
  const codes = (files) => found(files).map(({ code }) => code);

  test("silences its own statement, and not the others", () => {
    expect(codes("import json\njson.lods(= 1)\n")).toEqual(["syntax-error"]);
    expect(codes("import json\nx = = 1\njson.lods\n")).toEqual(["syntax-error", "missing-name"]);
  });

  test("in another file makes no finding here", () => {
    const main = "from lib import first, second\nfirst(1, 2)\n";
    expect(
      codes({ "main.py": main, "lib.py": "def first(a, :\n    x = (1 +\n def second(): ...\n" }),
    ).toEqual([]);
  });
});

test.for([
  "# flake8: noqa",
  "# type: ignore",
  "# pylint: skip-file",
  "# mypy: ignore-errors",
  "# pylint: disable=all",
])("%s at the top silences the file", (comment) =>
  expect(found(`${comment}\nimport json\njson.lods\n`)).toEqual([]),
);

test.for([
  ["lenght", "length", true],
  ["lenggth", "length", true],
  ["legth", "length", true],
  ["set__size", "set_size", true],
  ["se_tsize", "set_size", true],
  ["__size", "_size", false],
  ["lemgth", "length", true],
  ["lengths", "length", false],
  ["set_size", "get_size", false],
  ["limit_y", "limit_x", false],
  ["level2", "level1", false],
  ["_length", "length", false],
])("%s as a slip for %s: %s", ([written, meant, expected]) =>
  expect(isSlipFor(written, meant)).toBe(expected),
);
