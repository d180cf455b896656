import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadProject } from "@pylair/project";
import { describe, expect, test } from "vitest";
import { currentTool } from "../../../test/support/outside.ts";
import { RELEASES, scriptsFolder, toolsFolder } from "../../../test/support/python-tools.ts";
import { writeFiles } from "../../../test/support/scratch.ts";
import { describeLinters } from "../src/index.ts";
import { codes, editor, marks, QUIET_PYLINT } from "./support.ts";

const UNUSED = "import os\n";
const SAVED_AS = {
  "a BOM and CRLF": (text: string) => `\uFEFF${text.replaceAll("\n", "\r\n")}`,
  "UTF-16": (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "latin-1": (text: string) => Buffer.from(text, "latin1"),
};

describe.for(RELEASES)("%s releases", (release) => {
  test("flake8 follows its config, excludes and noqa, whatever they do to its output", async (context) => {
    const config = `[flake8]\nmax-line-length = 20\nextend-exclude = build, ./src/gen\nper-file-ignores = src/pkg/__init__.py:F401
quiet = 2\ncount = true\nstatistics = true\nshow_source = true\nformat = pylint\n`;
    const files = { "setup.cfg": config, "src/pkg/a.py": "import os  # noqa\n" };
    const { codesOf } = editor(files, toolsFolder(context, release, "flake8"));
    expect(await codesOf("flake8", "src/pkg/a.py", `${UNUSED}x = 'a long enough line'\n`)).toEqual([
      "F401",
      "E501",
    ]);
    expect(await codesOf("flake8", "src/pkg/a.py", "import os  # noqa\n")).toEqual([]);
    for (const name of ["src/pkg/__init__.py", "build/lib/a.py", "src/gen/a.py"]) {
      expect(await codesOf("flake8", name, UNUSED)).toEqual([]);
    }
    expect(await codesOf("flake8", "-gen/a.py", UNUSED)).toEqual(["F401"]);
  });

  test("pylint follows its config and excludes, and leaves no file behind", async (context) => {
    const config = `[tool.pylint.main]\nignore = ["build"]\nignore-paths = ["^src/gen$"]\noutput-format = "text:report.txt"
reports = true\nbogus = 1\n[tool.pylint.messages]\ndisable = ["C"]\n[tool.pylint.more]\ndisable = "W0104"\n`;
    const place = editor({ "pyproject.toml": config }, toolsFolder(context, release, "pylint"));
    expect(await place.codesOf("pylint", "src/deep/a.py", `${UNUSED}1\n`)).toEqual(["W0611"]);
    expect(await place.codesOf("pylint", "build/a.py", UNUSED)).toEqual([]);
    expect(await place.codesOf("pylint", "src/gen/a.py", UNUSED)).toEqual([]);
    expect(place.notices).toEqual([expect.stringMatching(/pyproject.toml: E0015 .*bogus/)]);
    expect(readdirSync(place.root)).toEqual([".git", "pyproject.toml"]);
    expect(existsSync(join(place.home, ".cache/pylint"))).toBe(false);
  });

  test("pylint's generated config needs no trust, and the user's own applies", async (context) => {
    const tools = toolsFolder(context, release, "pylint");
    const place = editor({}, tools);
    const args = ["--disable=C", "--generate-rcfile"];
    place.write({ pylintrc: execFileSync(join(tools, "pylint"), args, { cwd: place.root, env: place.env }) });
    expect(await place.codesOf("pylint", "a.py", UNUSED)).toEqual(["W0611"]);
    expect(place.notices).toEqual([]);

    const other = editor({}, tools);
    writeFiles(other.home, { ".config/pylintrc": "[MAIN]\ndisable = W\ninit-hook = print('[hello')\n" });
    expect(await other.codesOf("pylint", "a.py", UNUSED)).toEqual(["C0114"]);
  });

  test("configs as people save them read like clean ones", async (context) => {
    const place = editor({}, toolsFolder(context, release, "flake8", "pylint"));
    for (const save of Object.values(SAVED_AS)) {
      place.write({
        ".flake8": save("[flake8]\n# é\nmax-line-length = 5\nper-file-ignores =\n\tsrc/a.py:F401\n"),
        "pyproject.toml": save('[tool.pylint.main]\n# é\ndisable = ["C"]\n'),
      });
      expect(await place.codesOf("flake8", "src/a.py", UNUSED)).toEqual(["E501"]);
      expect(await place.codesOf("pylint", "src/a.py", UNUSED)).toEqual(["W0611"]);
    }
  });

  test("sources as people save them give the same findings", async (context) => {
    const { lint } = editor(
      { ".pylintrc": "[MAIN]\ndisable=C0114,C2503\n" },
      toolsFolder(context, release, "flake8", "pylint"),
    );
    const body = `print("é", nope)  # ${"é".repeat(58)}\n`;
    const texts = [body, `\uFEFF${body}`, body.replace("\n", "\r\n")];
    texts.push(`# coding: latin-1\n${body}`, `# coding: ascii\n${body}`);
    for (const text of texts) {
      expect(marks(text, await lint("flake8", "a.py", text))).toEqual(["F821 nope"]);
      expect(marks(text, await lint("pylint", "a.py", text))).toEqual(["E0602 nope"]);
    }
  });

  test("a pylint from elsewhere sees the project's environment and source root", async (context) => {
    const files = { ...QUIET_PYLINT, "src/app/__init__.py": "VALUE = 1\n", "space/part.py": "" };
    const place = editor(files, toolsFolder(context, release, "pylint"));
    execFileSync(currentTool("python"), ["-m", "venv", "--without-pip", place.at(".venv")]);
    const site = join(".venv/lib", readdirSync(place.at(".venv/lib"))[0], "site-packages");
    const suffix = execFileSync(currentTool("python"), [
      "-c",
      "import _imp; print(_imp.extension_suffixes()[0])",
    ]);
    // The tool's own Python has another `isort`, which it must go on using itself.
    place.write({
      [`${site}/isort.py`]: "OURS = 1\nraise SystemExit",
      [`${site}/compiled${String(suffix).trim()}`]: "",
    });
    const text =
      "import app, isort, compiled, space.part, late\nprint(app.VALUE, isort.OURS, compiled, space, late)\n";
    expect(marks(text, await place.lint("pylint", "tests/test_a.py", text))).toEqual(["E0401 late"]);
    expect(await place.lint("pylint", "src/app/inner/a.py", "from .. import VALUE\nprint(VALUE)\n")).toEqual(
      [],
    );
    expect(await place.lint("pylint", "space/a.py", "from . import part\nprint(part)\n")).toEqual([]);
    place.write({ [`${site}/late.py`]: "" });
    expect(await place.lint("pylint", "tests/test_a.py", text)).toEqual([]);
  });

  test("a file that is reached through links, or lies outside the project, is linted", async (context) => {
    const place = editor({ "real/b.py": "" }, toolsFolder(context, release, "flake8", "pylint"));
    const linked = join(place.home, "linked");
    symlinkSync(place.root, linked);
    symlinkSync("real/b.py", place.at("a.py"));
    const project = loadProject(linked, { env: place.env });
    for (const path of [join(linked, "a.py"), join(place.home, "stray.py")]) {
      const lint = async (tool) => codes(await place.linters.lint(tool, { project, path, text: UNUSED }));
      expect([await lint("flake8"), await lint("pylint")]).toEqual([["F401"], ["W0611"]]);
    }
  });

  test("a broken config is an error that names the cause", async (context) => {
    const files = {
      ".flake8": "[flake8]\nmax-line-length = long\n",
      ".pylintrc": "[MAIN]\nmax-args = many\n",
    };
    const place = editor(files, toolsFolder(context, release, "flake8", "pylint"));
    await expect(place.lint("flake8", "a.py", "")).rejects.toThrow(/flake8 failed .*'long'/);
    await expect(place.lint("pylint", "a.py", "")).rejects.toThrow(/pylint failed .*max-args.*'many'/);
    place.write({ ".flake8": "[flake8]\nnonsense\n" });
    await expect(place.lint("flake8", "a.py", "")).rejects.toThrow(/\.flake8 cannot be read: line 2/);
  });

  test("a wrapper script gives the same findings without a worker", async (context) => {
    const tools = toolsFolder(context, release, "flake8", "pylint");
    const wrappers = scriptsFolder({
      flake8: `exec ${tools}/flake8 "$@"`,
      pylint: `exec ${tools}/pylint "$@"`,
    });
    const { codesOf } = editor({ ...QUIET_PYLINT, "src/app/__init__.py": "" }, wrappers);
    expect(await codesOf("flake8", "tests/a.py", "\uFEFFimport app\n")).toEqual(["F401"]);
    expect(await codesOf("pylint", "tests/a.py", "\uFEFFimport app\n")).toEqual(["W0611"]);
  });
});

describe("which linters run", () => {
  const toolsFor = (place, trigger, name = "a.py") =>
    place.linters.toolsFor(place.load(), place.at(name), trigger);

  test("flake8 as you type and pylint on open and save, unless the settings differ", async (context) => {
    const place = editor({}, toolsFolder(context, "current", "flake8", "pylint", "ruff"));
    expect(await toolsFor(place, "change")).toEqual(["flake8"]);
    expect(await toolsFor(place, "open")).toEqual(["flake8", "pylint"]);
    expect(await toolsFor(place, "save", "env/lib/python3.12/site-packages/a.py")).toEqual([]);
    place.write({ "ruff.toml": "line-length = 99" });
    expect(await toolsFor(place, "change")).toEqual(["ruff"]);
    place.write({
      ".pylair.toml":
        '[lint]\npylint.enable = true\npylint.run = "type"\nflake8.enable = false\nruff.enable = false',
    });
    expect(await toolsFor(place, "change")).toEqual(["pylint"]);
    expect(await describeLinters(place.load())).toMatchObject([
      { name: "flake8", inUse: false, reason: "turned off in the settings" },
      { name: "pylint", inUse: true, version: expect.stringMatching(/^\d+\./), path: currentTool("pylint") },
      { name: "ruff", inUse: false },
    ]);
    expect(place.linters.filesChanged([place.at("b.py")])).toEqual(["pylint"]);
    expect(place.linters.filesChanged([place.at("README.md")])).toEqual([]);
  });

  test("with nothing installed, the embedded ruff stands in and follows flake8's config", async () => {
    const config =
      "[flake8]\nmax-line-length = 12\nextend-ignore = W2\nexclude = old\nper-file-ignores = a.py:E7,F401 b.py:E5";
    const place = editor({ ".flake8": config }, "");
    const text = "import os; x = 1 \n";
    expect(await toolsFor(place, "change")).toEqual(["ruff"]);
    expect(await place.codesOf("ruff", "a.py", text)).toEqual(["E501"]);
    expect(await place.codesOf("ruff", "b.py", text)).toEqual(["F401", "E702"]);
    expect(await place.codesOf("ruff", "old/a.py", text)).toEqual([]);
    expect((await describeLinters(place.load()))[2]).toMatchObject({
      name: "ruff (embedded)",
      reason: expect.stringContaining("standing in for flake8"),
    });
  });

  test.for(["real", "embedded"])(
    "the %s ruff follows ruff's config, however it is saved",
    async (kind, context) => {
      const place = editor(
        { "base.toml": 'lint.select = ["F", "E7"]' },
        kind === "real" ? toolsFolder(context, "current", "ruff") : "",
      );
      const config = `[tool.ruff]\n# é\nextend = "base.toml"\nfix = true\nextend-exclude = ["gen"]
lint.per-file-ignores = { "tests/**/*.py" = ["F"] }\n`;
      for (const save of [String, ...Object.values(SAVED_AS)]) {
        place.write({ "pyproject.toml": save(config) });
        const codesIn = (name: string) => place.codesOf("ruff", name, "import os; 1\n");
        expect([await codesIn("a.py"), await codesIn("tests/a.py"), await codesIn("gen/a.py")]).toEqual([
          ["F401", "E702"],
          ["E702"],
          [],
        ]);
      }
    },
  );

  test("a linter that hangs or crashes gives its cause and delays no other", async () => {
    const tools = scriptsFolder({ pylint: "sleep 600", flake8: "echo 'out of cheese' >&2; exit 1" });
    const place = editor({}, tools, { lint: { timeout: 2 } });
    const hung = expect(place.lint("pylint", "a.py", "")).rejects.toThrow("pylint timed out after 2 s");
    await expect(place.lint("flake8", "a.py", "")).rejects.toThrow(
      "flake8 failed (exit status 1): out of cheese",
    );
    await hung;
    await expect(place.lint("flake8", "a.py", "#".repeat(2 ** 24 + 1))).rejects.toThrow("too large");
  });
});
