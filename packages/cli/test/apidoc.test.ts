import { spawn, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { pylair } from "../../../test/support/outside.ts";
import { scratchEnv, scratchFolder, writeFiles } from "../../../test/support/scratch.ts";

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
    "objects.inv",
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

test("--coverage lists what is undocumented, and --fail-under makes that a failure", () => {
  const { run } = project({
    "p/more.py": '"""More."""\ndef g():\n    """G."""\n',
    "docs/conf.py": "",
    "docs/index.rst": ".. automodule:: p.more",
  });
  const missing =
    "p/__init__.py:1: module p has no docstring\np/__init__.py:4: function p.bare has no docstring\n";
  expect(run("apidoc", "p", "--coverage", "--no-undoc-members")).toMatchObject({
    status: 0,
    stdout: `${missing}3 of 5 objects documented: 60%\n`,
  });
  expect(run("apidoc", "p", "--fail-under", "60").status).toBe(0);
  expect(run("apidoc", "docs", "--fail-under", "60")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(
      "p/more.py:2: function p.more.g is on no page\n1 of 5 objects documented: 20%, which is under 60%",
    ),
  });
});

test("--watch builds again after each change, and outlives a build that fails", async () => {
  const { cwd, read } = project({ "own.css": "" });
  const args = [
    pylair,
    "apidoc",
    "p",
    "--out",
    "p/out",
    "--format",
    "html",
    "--stylesheet",
    "own.css",
    "--watch",
  ];
  const child = spawn(process.execPath, args, { cwd, env: scratchEnv() });
  onTestFinished(() => void child.kill());
  let said = "";
  child.stderr.on("data", (data) => {
    said += data;
  });
  const built = (count) =>
    expect.poll(() => said.match(/Watching/g)?.length, { timeout: 30_000 }).toBeGreaterThanOrEqual(count);
  const shows = (text) => expect.poll(() => read("p/out/index.html"), { timeout: 30_000 }).toContain(text);
  await built(1);
  writeFiles(cwd, { "p/new.py": '"""Fresh."""' });
  await shows("Fresh.");
  rmSync(join(cwd, "own.css"));
  await expect.poll(() => said, { timeout: 30_000 }).toContain("own.css: no such file");
  writeFiles(cwd, { "own.css": "", "p/new.py": '"""Mended."""' });
  await shows("Mended.");
});

test.each([
  [["p", "--fail-under", "101"], "from 0 to 100"],
  [["p", "--out", "out", "--inventory", "x.inv"], "a file and an address"],
  [["p", "--out", "out", "--inventory", "x.inv=https://e.org"], "x.inv: no such file"],
  [["p", "--out", "out", "--format", "html", "--logo", "pyproject.toml"], "not an image"],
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
