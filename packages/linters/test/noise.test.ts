/** Which linters speak, and what they keep quiet about. */
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Formatter } from "@pylair/formatter";
import { describe, expect, onTestFinished, test } from "vitest";
import { RELEASES, scriptsFolder, toolsFolder } from "../../../test/support/python-tools.ts";
import { writeFiles } from "../../../test/support/scratch.ts";
import { editor, marks } from "./support.ts";

test.for([
  [{}, {}, "flake8 pylint"],
  [{ "pyproject.toml": '[tool.ruff.lint]\nselect = ["E"]' }, {}, "ruff"],
  [{ "setup.cfg": "[flake8]\n[metadata]" }, {}, "flake8"],
  [{ "pyproject.toml": "[tool.flake8]" }, {}, "flake8"],
  [{ "pyproject.toml": "[tool.pylint.main]\n[tool.ruff]" }, {}, "pylint ruff"],
  [{ "pyproject.toml": "[tool.ruff.format]\n[tool.black]" }, {}, "flake8 pylint"],
  [{ "mypy.ini": "[mypy]" }, {}, "flake8 pylint mypy"],
  [{ "ruff.toml": "", ".pylair.toml": "lint.flake8.enable = true" }, {}, "flake8 ruff"],
  [{ "ruff.toml": "" }, { ".config/pylair/config.toml": "lint.pylint.enable = true" }, "pylint ruff"],
  [{ "ruff.toml": "" }, { ".pylintrc": "[MAIN]" }, "pylint ruff"],
  [{ ".flake8": "[flake8]" }, { ".config/ruff/ruff.toml": "" }, "flake8 ruff"],
])("a project of %j and a home of %j run %s", async ([files, home, names]) => {
  const place = editor(files, scriptsFolder({ flake8: "", pylint: "", ruff: "", mypy: "" }));
  writeFiles(place.home, home);
  expect((await place.linters.toolsFor(place.load(), place.at("src/a.py"), "save")).join(" ")).toBe(names);
});

test("a configured linter that is missing is named once, and no other takes over", async () => {
  const place = editor({ ".pylintrc": "[MAIN]" }, scriptsFolder({ flake8: "" }));
  for (const trigger of ["open", "save"])
    expect(await place.linters.toolsFor(place.load(), place.at("a.py"), trigger)).toEqual([]);
  expect(place.notices).toEqual([expect.stringMatching(/^pylint is configured, but not in /)]);
});

test("what is right in a stub or a package is no finding", async (context) => {
  const stub = "from os import sep as sep\nclass A(B): ...\nclass B: ...\n";
  const bare = editor({}, toolsFolder(context, "current", "flake8"));
  expect([await bare.codesOf("flake8", "a.pyi", stub), await bare.codesOf("flake8", "a.py", stub)]).toEqual([
    [],
    expect.arrayContaining(["F401", "F821"]),
  ]);
  const { codesOf } = editor({ "ruff.toml": 'lint.select = ["F"]' }, "");
  const all = '__all__ = ["module"]\n';
  expect([
    await codesOf("ruff", "a.pyi", stub),
    await codesOf("ruff", "p/__init__.py", all),
    await codesOf("ruff", "a.py", all),
  ]).toEqual([[], [], ["F822"]]);
});

test("with no config, what a package imports in order to offer it is not unused", async (context) => {
  const { lint } = editor({ "shop/__init__.py": "" }, toolsFolder(context, "current", "flake8"));
  const text = "from .a import A\nfrom shop.b import B\nfrom os import sep as sep, name\n";
  expect(marks(text, await lint("flake8", "shop/__init__.py", text))).toEqual(["F401 name"]);
});

test("with no config, blanks are marked on both sides, but not where black leaves them", async (context) => {
  const { codesOf } = editor({}, toolsFolder(context, "current", "flake8"));
  const found = (line) => codesOf("flake8", "a.py", `x = []\n${line}\n`);
  expect(await found("print( x , {1 : 2} )")).toEqual(["E201", "E203", "E203", "E202"]);
  expect(await found('print(x[len(x) + 1 :], x[1, x[0] + 1 : 2], f"{ {1} }")')).toEqual([]);
});

test.for([
  [{}, "", []],
  [{}, "--extend-select=U100,T000", ["U100", "T000"]],
  [{ ".flake8": "[flake8]" }, "", ["U100", "T000", "E501"]],
  [{ ".flake8": "[flake8]\nmax-line-length = 88" }, "", []],
  [{ ".flake8": "[flake8]\nmax-line-length = 88\nextend-ignore = U101" }, "", ["U100"]],
])(
  "with %j and the argument %j, the plugins of pylair's own flake8 give %j",
  async ([files, arg, codes], context) => {
    const place = editor(files, "");
    const tools = join(place.home, ".local/share/pylair/tools");
    mkdirSync(tools, { recursive: true });
    symlinkSync(toolsFolder(context, "current", "flake8"), join(tools, "bin"));
    if (arg) writeFiles(place.home, { ".config/pylair/config.toml": `lint.flake8.args = ["${arg}"]` });
    const text = `def f(a):\n    # TODO: more\n    print(${"1".repeat(70)}, 2)\n`;
    expect(await place.codesOf("flake8", "a.py", text)).toEqual(codes);
  },
);

test("a name that is no linter is refused", async () => {
  await expect(editor({}, "").lint("vulture", "a.py", "")).rejects.toThrow(
    "there is no linter called vulture",
  );
});

const WORKING_CODE = `import logging
from typing import Protocol, overload
class Sized(Protocol):
    def size(self) -> int: ...
class point:
    x = 0
@overload
def F(l: int) -> int: ...
@overload
def F(l: str) -> str: ...
def F(l, unused=None):
    # TODO: be quicker
    logging.info(f"at {l}")
    print("one "
          "text")
    first_part_of_the_sum = second_part_of_the_sum = third_part_of_the_sum_here = len(l)
    total = first_part_of_the_sum * second_part_of_the_sum + second_part_of_the_sum * third_part_of_the_sum_here + first_part_of_the_sum
    print("a string that is so long that no formatter could ever make it fit into the room that a line has")
    if first_part_of_the_sum > second_part_of_the_sum and second_part_of_the_sum > third_part_of_the_sum_here:
        return l[total + 1:total + 2]
    return {"first": [first_part_of_the_sum, second_part_of_the_sum], "second": (third_part_of_the_sum_here, total)}
# fmt: off
TABLE = [1,  0,
         10, 1]
# fmt: on
`;

describe.for(RELEASES)("with no config, the %s linters", (release) => {
  test.for([
    ["black", {}],
    ["black", { "pyproject.toml": "[tool.black]\nline-length = 120" }],
    ["yapf", { ".style.yapf": "[style]\nindent_width = 2\nspaces_around_default_or_named_assign = true" }],
  ])("accept what %s gives with %j, and still find faults", async ([name, files], context) => {
    const place = editor(files, toolsFolder(context, release, name, "flake8", "pylint"));
    const formatter = new Formatter();
    onTestFinished(() => formatter.dispose());
    const { text } = await formatter.format({
      project: place.load(),
      path: place.at("a.py"),
      text: WORKING_CODE,
    });
    const found = async (code) =>
      marks(code, [
        ...(await place.lint("flake8", "a.py", code)),
        ...(await place.lint("pylint", "a.py", code)),
      ]);
    expect(await found(text)).toEqual([]);
    expect(await found(`${text}print(nope, "".nope)\n`)).toEqual([
      "F821 nope",
      "E0602 nope",
      'E1101 "".nope',
    ]);
  });

  test("take the formatter's line length", async (context) => {
    const place = editor(
      { "pyproject.toml": "[tool.black]\nline-length = 100" },
      toolsFolder(context, release, "flake8", "pylint"),
    );
    const found = async (length) => {
      const text = `print(${"1".repeat(length - 10)}, 2)\n`;
      return [
        ...(await place.codesOf("flake8", "a.py", text)),
        ...(await place.codesOf("pylint", "a.py", text)),
      ];
    };
    expect([await found(100), await found(101)]).toEqual([[], ["E501", "C0301"]]);
  });
});

describe("tools on Python 3.11 in a project for 3.13", () => {
  const FILES = { "pyproject.toml": '[project]\nrequires-python = ">=3.13"' };
  const NEWER = "import os\n\n\ndef first[T](items: list[T]) -> T:\n    return items[0]\n";

  test("give way to ones that can read the file, and say so once", async (context) => {
    const [old, current] = RELEASES.map((release) => toolsFolder(context, release, "flake8", "pylint"));
    const { codesOf, notices } = editor(FILES, `${old}:${current}`);
    for (const name of ["a.py", "b.py"]) {
      expect([await codesOf("flake8", name, NEWER), await codesOf("pylint", name, NEWER)]).toEqual([
        ["F401"],
        ["W0611"],
      ]);
    }
    expect(notices).toEqual(
      ["flake8", "pylint"].map((name) =>
        expect.stringMatching(`${old}/${name} .*older Python.* ${current}/${name}`),
      ),
    );
  });

  test("give no false error if they are all there is, but still a true one", async (context) => {
    const place = editor(FILES, toolsFolder(context, "old", "flake8", "pylint"));
    expect([
      await place.codesOf("flake8", "a.py", NEWER),
      await place.codesOf("pylint", "a.py", NEWER),
    ]).toEqual([["F401"], []]);
    expect(await place.codesOf("flake8", "a.py", "x = (\n")).toEqual(["E999"]);
    place.write({ "pyproject.toml": '[project]\nrequires-python = ">=3.11"' });
    expect(await place.codesOf("flake8", "a.py", NEWER)).toEqual(["E999"]);
  });

  const formatted = async (place, name = "a.py") => {
    const formatter = new Formatter({ onNotice: (message) => place.notices.push(message) });
    onTestFinished(() => formatter.dispose());
    const format = () =>
      formatter.format({ project: place.load(), path: place.at(name), text: NEWER.replace("[0]", "[ 0 ]") });
    return [await format(), await format()];
  };

  test("do not keep a file from being formatted", async (context) => {
    const place = editor(FILES, toolsFolder(context, "old", "black"));
    expect(await formatted(place)).toMatchObject([{ text: NEWER }, { text: NEWER }]);
    expect(place.notices).toEqual([expect.stringContaining("newer syntax")]);
  });

  test("say so where nothing can give yapf's style", async (context) => {
    const [{ message }] = await formatted(
      editor({ ...FILES, ".style.yapf": "[style]" }, toolsFolder(context, "old", "yapf")),
    );
    expect(message).toMatch(/^no installed yapf can read .* Python 3\.12$/);
  });
});
