import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parse } from "@pylair/parser";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RELEASES, toolsFolder } from "../../../test/support/python-tools.ts";
import { parseFlake8 } from "../src/index.ts";
import { editor, QUIET_PYLINT } from "./support.ts";

describe.for(RELEASES)("a warm worker of the %s releases", (release) => {
  test("sees imported modules change, appear and go", async (context) => {
    const files = {
      ...QUIET_PYLINT,
      "pkg/__init__.py": "from .base import *\n",
      "pkg/base.py": "def f(a): return a\n",
    };
    const place = editor(files, toolsFolder(context, release, "pylint"));
    const lint = () =>
      place.codesOf("pylint", "main.py", "import pkg, late\nprint(pkg.f(1), pkg.g, late.X)\n");
    expect(await lint()).toEqual(["E0401", "E1101"]);
    place.write({ "pkg/base.py": "def f(a, b): return a, b\ng = 1\n" });
    expect(await lint()).toEqual(["E0401", "E1120"]);
    place.write({ "late.py": "Y = 1\n" });
    expect(await lint()).toEqual(["E1120", "E1101"]);
    place.write({ "late/__init__.py": "X = 1\n" });
    expect(await lint()).toEqual(["E1120"]);
    rmSync(place.at("pkg"), { recursive: true });
    expect(await lint()).toEqual(["E0401"]);
  });

  test("sees a change that reaches the file through other modules", async (context) => {
    const record = (fields: string) =>
      `from dataclasses import dataclass\n@dataclass\nclass Base:\n${fields}`;
    const files = {
      ...QUIET_PYLINT,
      "base.py": record("    a: int\n"),
      "api.py": "from base import Base\n",
      "child.py":
        "from dataclasses import dataclass\nfrom api import Base\n@dataclass\nclass Child(Base):\n    pass\n",
    };
    const place = editor(files, toolsFolder(context, release, "pylint"));
    const lint = () => place.codesOf("pylint", "main.py", "from child import Child\nChild(a=1)\n");
    expect(await lint()).toEqual([]);
    place.write({ "base.py": record("    a: int\n    b: int\n") });
    expect(await lint()).toEqual(["E1120"]);
  });

  test("keeps nothing of an earlier text, or of another file of the same name", async (context) => {
    const files = { ...QUIET_PYLINT, "one/util.py": "A = 1\n", "two/util.py": "B = 1\n" };
    const { codesOf } = editor(files, toolsFolder(context, release, "pylint"));
    const use = "import json\nprint(json.extra)\n";
    expect(await codesOf("pylint", "a.py", `import json\njson.extra = 1\nprint(json.extra)\n`)).toEqual([]);
    expect(await codesOf("pylint", "a.py", use)).toEqual(["E1101"]);

    const useA = "import util\nprint(util.A)\n";
    expect(await codesOf("pylint", "one/util.py", "UNSAVED = 1\n")).toEqual([]);
    expect(await codesOf("pylint", "one/main.py", useA)).toEqual([]);
    expect(await codesOf("pylint", "two/main.py", useA)).toEqual(["E1101"]);
    expect(await codesOf("pylint", "two/json.py", "extra = 1\n")).toEqual([]);
    expect(await codesOf("pylint", "a.py", use)).toEqual(["E1101"]);
  });

  test("gives flake8's own findings through a series of random edits", async (context) => {
    const tools = toolsFolder(context, release, "flake8");
    const place = editor(
      { ".flake8": "[flake8]\nignore =\nmax-doc-length = 60\nmax-line-length = 90\n" },
      tools,
    );
    let lines = readFileSync(join(import.meta.dirname, "../assets/linters/pylint_setup.py"), "utf8").split(
      "\n",
    );
    const changes = [
      (line: string) => `${line} `,
      (line: string) => `${line}\n`,
      (line: string) => `${line}  # noqa: E501`,
      (line: string) => `#c\n${line}`,
      (line: string) => line.replace(", ", ",").replace(" = ", "= "),
      (line: string) => line.replace(/\((?=\w)/, "(\n  "),
      (line: string) => (line === "" ? "import os" : line),
    ];
    const edits = fc.sample(fc.array(fc.tuple(fc.nat(), fc.constantFrom(...changes)), { minLength: 5 }), {
      seed: 6,
      numRuns: 20,
    });
    const ours = [];
    for (const [round, some] of edits.entries()) {
      for (const [at, change] of some) {
        const changed = lines.with(at % lines.length, change(lines[at % lines.length]));
        // After a syntax error there would be only one finding to compare.
        if (parse(changed.join("\n")).errors.length === 0) lines = changed;
      }
      place.write({ [`m${round}.py`]: lines.join("\n") });
      const findings = await place.lint("flake8", `m${round}.py`, lines.join("\n"));
      ours.push(...findings.map((finding) => JSON.stringify({ ...finding, path: `./m${round}.py` })));
    }
    const { stdout } = spawnSync(join(tools, "flake8"), ["-j1"], {
      cwd: place.root,
      env: place.env,
      encoding: "utf8",
    });
    const theirs = parseFlake8(stdout, place.read).map((finding) => JSON.stringify(finding));
    expect(theirs.length).toBeGreaterThan(500);
    expect(ours.sort()).toEqual(theirs.sort());
  });
});
