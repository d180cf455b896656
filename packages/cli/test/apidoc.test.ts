import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pylair } from "../../../test/support/outside.ts";
import { scratchEnv, scratchFolder } from "../../../test/support/scratch.ts";

const PACKAGE = {
  "pyproject.toml": "",
  "p/__init__.py":
    'open("ran", "w")\ndef f():\n    """See :func:`gone`."""\ndef bare(): ...\ndef _own(): ...\n',
};

function project(files = {}) {
  const cwd = scratchFolder({ ...PACKAGE, ...files });
  const options = { cwd, env: scratchEnv(), encoding: "utf8" };
  const run = (...args) => spawnSync(process.execPath, [pylair, ...args], options);
  return { cwd, run, read: (path) => readFileSync(join(cwd, path), "utf8") };
}

test("writes Markdown without running the code, and only --strict fails on a warning", () => {
  const { cwd, run, read } = project();
  const stderr =
    "p/__init__.py:3: warning: cannot resolve :func:`gone`\n3 objects in 2 files in out, 1 warning\n";
  expect(run("apidoc", "p", "--out", "out")).toMatchObject({ status: 0, stdout: "", stderr });
  expect(read("out/p.md")).toContain("def f()");
  expect(existsSync(join(cwd, "ran"))).toBe(false);
  expect(run("apidoc", "p", "--out", "out", "--strict").status).toBe(1);
});

test("a change of format replaces the old files", () => {
  const { cwd, run } = project();
  run("apidoc", "p", "--out", "out");
  expect(run("apidoc", "p", "--out", "out", "--format", "html").stderr).toContain("2 removed");
  expect(
    readdirSync(join(cwd, "out"), { recursive: true })
      .filter((name) => !name.startsWith("."))
      .sort(),
  ).toEqual([
    "index.html",
    "p.html",
    "static",
    "static/search-index.js",
    "static/site.js",
    "static/style.css",
  ]);
});

test("flags win over settings", () => {
  const { run, read } = project({ "pyproject.toml": "[tool.pylair.apidoc]\nundoc-members = false\n" });
  const names = (...flags) => {
    run("apidoc", "p", "--out", "out", "--format", "json", ...flags);
    return JSON.parse(read("out/api.json"))
      .objects.map(({ name }) => name)
      .join(" ");
  };
  expect(names()).toBe("p p.f");
  expect(names("--undoc-members", "--private-members", "--exclude-members", "f")).toBe("p p._own p.bare");
  expect(names("--undoc-members", "--private-members", "_other")).toBe("p p.bare p.f");
  expect(names("--no-members")).toBe("p");
});

test("the project's templates run only after pylair trust", () => {
  const { run, read } = project({ ".pylair.toml": 'apidoc.templates = "t"', "t/base.rst": "Own {{ name }}" });
  expect(run("trust", "--list").stdout).toContain("base.rst");
  expect(run("apidoc", "p", "--out", "out").stderr).toContain('until you run "pylair trust"');
  run("trust");
  run("apidoc", "p", "--out", "out");
  expect(read("out/p.f.md")).toBe("Own f\n");
});

test.each([
  [["nowhere/p", "--out", "out"], "nowhere/p: no such file or folder"],
  [["nowhere", "--out", "out"], "no module of that name"],
  [["p.nowhere", "--out", "out"], "p.nowhere: no module of that name"],
  [["pyproject.toml", "--out", "out"], "no Python package or module"],
  [["p", "--out", "pyproject.toml"], "is a file, not a folder"],
  [["p", "--out", "out", "--conf", "conf.py"], "conf.py: no such file"],
  [["p", "--out", "out", "--format", "pdf"], "markdown, html, rst, json"],
  [["p"], "--out"],
])("%j fails with 2 and says why", (args, message) => {
  const { cwd, run } = project();
  expect(run("apidoc", ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(join(cwd, "out"))).toBe(false);
});
