import { parse } from "@pylair/parser";
import { describe, expect, test } from "vitest";
import { applyEdits, RELEASES, scriptsFolder, toolsFolder } from "../../../test/support/python-tools.ts";
import { withFixes } from "../src/index.ts";
import { editor } from "./support.ts";

const fixed = (place, text, name = "a.py") =>
  place.linters.fix({ project: place.load(), path: place.at(name), text });

const REMOVALS = [
  ["import os\nprint()\n", "print()\n"],
  ["\uFEFFimport os\r\nprint()\r\n", "\uFEFFprint()\r\n"],
  ["import os.path as p, sys\nprint(sys)\n", "import sys\nprint(sys)\n"],
  ["from os import sep, name\nprint(sep)\n", "from os import sep\nprint(sep)\n"],
  [
    "from os import (\n    name,\n    sep,  # kept\n)\nprint(sep)\n",
    "from os import (\n    sep,  # kept\n)\nprint(sep)\n",
  ],
  ["from os import (sep,\n                name)\nprint(sep)\n", "from os import (sep)\nprint(sep)\n"],
  ["from os import sep, \\\n    name\nprint(sep)\n", "from os import sep\nprint(sep)\n"],
  ["def f():\n    import os\n", "def f():\n    pass\n"],
  ["import os; print('😀')\n", "print('😀')\n"],
  ["print('😀'); import os\n", "print('😀')\n"],
];

describe.for(RELEASES)("%s releases", (release) => {
  test.for(["flake8", "pylint"])("%s's unused import can be removed", async (name, context) => {
    const { lint } = editor({}, toolsFolder(context, release, name));
    for (const [text, expected] of REMOVALS) {
      const fixes = withFixes(await lint(name, "a.py", text), text).flatMap(({ fix }) => fix ?? []);
      expect(fixes.map(({ edits }) => applyEdits(text, edits))).toEqual([expected]);
    }
  });
});

test.for(["flake8", "pylint", "embedded"])(
  "fixing all with %s leaves valid code, and imports that may be meant",
  async (name, context) => {
    const config = { flake8: { ".flake8": "[flake8]" }, pylint: { pylintrc: "[MAIN]" } }[name] ?? {};
    const place = editor(config, name === "embedded" ? "" : toolsFolder(context, "current", name));
    const text = await fixed(place, "import os, re, sys\nif sys.argv:\n    import abc\n    import ast\n");
    expect([text, parse(text).errors]).toEqual(["import sys\nif sys.argv:\n    pass\n", []]);

    const kept = [
      ["import os\n", "pkg/__init__.py"],
      ["from os import sep\n", "conftest.py"],
      ["import os  # for its effect\n"],
      ["try:\n    import os\nexcept ImportError:\n    pass\n"],
      ["from shop import signals\n"],
      ["from os import sep\ndef test_a(tmp_path, sep):\n    assert sep\n"],
      ["from typing import Set\nx = set()  # type: Set[int]\n"],
      ["import os\nx = (\n"],
    ];
    for (const [source, file] of kept) expect(await fixed(place, source, file)).toBe(source);
  },
);

test("ruff's fixes come with their safety, and fixing all takes the safe ones", async (context) => {
  const config = 'unsafe-fixes = false\nlint.select = ["F", "E711"]\nlint.unfixable = ["F541"]';
  const place = editor({ "ruff.toml": config }, toolsFolder(context, "current", "ruff"));
  const text = 'import os\r\nprint("😀", f"", id == None)\r\n';
  const fixes = (await place.lint("ruff", "a.py", text)).map(({ code, fix }) => [
    code,
    fix?.isSafe,
    fix && applyEdits(text, fix.edits),
  ]);
  expect(fixes).toEqual([
    ["F401", true, 'print("😀", f"", id == None)\r\n'],
    ["F541", undefined, undefined],
    ["E711", false, 'import os\r\nprint("😀", f"", id is None)\r\n'],
  ]);
  expect(await fixed(place, text)).toBe('print("😀", f"", id == None)\r\n');
});

test.for(["real", "embedded"])(
  "the %s ruff's `unfixable` holds for an unused import too",
  async (kind, context) => {
    const config = { "ruff.toml": 'lint.select = ["F"]\nlint.unfixable = ["F401"]' };
    const place = editor(config, kind === "real" ? toolsFolder(context, "current", "ruff") : "");
    expect(await fixed(place, 'import os\nprint(f"")\n')).toBe('import os\nprint("")\n');
  },
);

test.for(["", "echo 'x = ('"])("output of %j is not taken for the fixed file", async (script) => {
  const place = editor({ "ruff.toml": "" }, scriptsFolder({ ruff: script }));
  await expect(fixed(place, "print(1)\n")).rejects.toThrow("ruff's fixes were not used");
});
