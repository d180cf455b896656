import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { grantTrust } from "@pylair/project";
import { describe, expect, test } from "vitest";
import { RELEASES, scriptsFolder, toolsFolder, witness } from "../../../test/support/python-tools.ts";
import { lintTrustRequests } from "../src/index.ts";
import { editor } from "./support.ts";

const trust = (place) => grantTrust(place.root, lintTrustRequests(place.load()), place.env);

describe.for(RELEASES)("%s releases", (release) => {
  test("pylint's hooks and plugins wait for trust, and again after they change", async (context) => {
    const { ran, mark, reset } = witness();
    const config = `[MAIN]\ndisable = C\ninit-hook = ${mark("hook")}\nevaluation = ${mark("formula")} or 1
load-plugins = pylint.extensions.bad_builtin, checks\n`;
    const plugin = `${mark("plugin")}\ndef register(linter): pass\n`;
    const place = editor(
      { "sub/.pylintrc": config, "checks.py": plugin, "sub/a.py": "" },
      toolsFolder(context, release, "pylint"),
    );
    const lint = () => place.codesOf("pylint", "sub/a.py", "import os\nprint(map(str, []))\n");

    expect([await lint(), await lint(), ran()]).toEqual([["W0611", "W0141"], ["W0611", "W0141"], []]);
    expect(place.notices).toEqual([expect.stringMatching(/init-hook.* in sub\/.pylintrc.*`pylair trust`/)]);
    trust(place);
    expect([await lint(), ran()]).toEqual([
      ["W0611", "W0141"],
      ["formula", "hook", "plugin"],
    ]);
    reset();
    place.write({ "checks.py": `${plugin}# pulled\n` });
    expect([await lint(), ran()]).toEqual([["W0611", "W0141"], []]);
  });

  test("other spellings of those options, and modules named like the tools' own, do not run", async (context) => {
    const { ran, mark } = witness();
    const modules = ["isort", "astroid", "pylint", "flake8", "sitecustomize", "enchant", "reporter"];
    const config = `[tool.pylint]\nevalu = "${mark("short")}"\n"evaluation=${mark("key")}" = ""
unknown = "--evaluation=${mark("value")}"\n"init\\u002dhook" = "${mark("escape")}"\noutput-format = "reporter.Reporter"\n`;
    const files = Object.fromEntries(modules.map((name) => [`${name}.py`, mark(name)]));
    const place = editor(
      { ...files, "pyproject.toml": config },
      toolsFolder(context, release, "flake8", "pylint"),
    );
    const text = `import ${modules.join(", ")}\n`;
    expect(await place.codesOf("pylint", "a.py", text)).toContain("W0611");
    expect(await place.codesOf("flake8", "a.py", text)).toContain("F401");
    expect(ran()).toEqual([]);
  });

  test("flake8's local plugins wait for trust, and again after they change", async (context) => {
    const { ran, mark, reset } = witness();
    const plugin = `${mark("plugin")}\ndef check(physical_line):\n    yield 0, "X100 seen"\n`;
    const config = "[flake8]\n[flake8:local-plugins]\nextension = X1 = mine:check\npaths = ./tools\n";
    const place = editor(
      { ".flake8": `\uFEFF${config}`, "tools/mine.py": plugin },
      toolsFolder(context, release, "flake8"),
    );
    const lint = async () => (await place.codesOf("flake8", "a.py", "import os\n")).sort();

    expect([await lint(), ran()]).toEqual([["F401"], []]);
    expect(place.notices).toEqual([expect.stringContaining("local plugins in .flake8")]);
    trust(place);
    expect([await lint(), ran()]).toEqual([["F401", "X100"], ["plugin"]]);
    reset();
    place.write({ "tools/mine.py": plugin.replace("X100", "X1000") });
    expect([await lint(), ran()]).toEqual([["F401"], []]);
    expect(place.notices).toHaveLength(2);
    trust(place);
    expect(await lint()).toEqual(["F401", "X1000"]);
  });
});

test("a committed linter waits for trust while the next best runs", async (context) => {
  const { folder, ran } = witness();
  const place = editor(
    { ".venv/pyvenv.cfg": "version = 3.12.1\n" },
    toolsFolder(context, "current", "flake8"),
  );
  scriptsFolder(
    { python: `touch ${folder}/python`, flake8: `touch ${folder}/flake8` },
    place.at(".venv/bin"),
  );
  rmSync(place.at(".git"), { recursive: true });
  const git = (...args: string[]) =>
    execFileSync("git", args, { cwd: place.root, env: { ...place.env, PATH: process.env.PATH } });
  git("init", "-q");
  git("add", ".venv");

  expect([await place.codesOf("flake8", "a.py", "import os\n"), ran()]).toEqual([["F401"], []]);
  expect(place.notices).toEqual([expect.stringMatching(/\.venv\/bin\/flake8 .*`pylair trust`/)]);
  trust(place);
  expect([await place.codesOf("flake8", "a.py", "import os\n"), ran()]).toEqual([[], ["flake8"]]);
});
