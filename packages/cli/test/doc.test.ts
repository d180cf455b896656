import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { currentTool, need, pylair } from "../../../test/support/outside.ts";
import { scratchEnv, scratchFolder } from "../../../test/support/scratch.ts";

function project(files = {}, variables = {}) {
  const options = { cwd: scratchFolder(files), env: { ...scratchEnv(), ...variables }, encoding: "utf8" };
  return (...args) => spawnSync(process.execPath, [pylair, "doc", ...args], options);
}

test("prints a signature and wrapped docs, and runs none of the project's code", () => {
  const words = "Grind it fine. ".repeat(10);
  const doc = project({
    "mill.py": `raise SystemExit(9)\ndef grind(grain: str):\n    "${words}\\n\\n\\x1b[2J"`,
  });
  const { status, stdout } = doc("--", "mill.grind");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^def grind\(grain: str\) -> None\n\nGrind it fine\./);
  expect(stdout.split("\n").filter((line) => line.length > 79 || line.includes("\u001b"))).toEqual([]);
});

test("knows builtins and keywords, and writes Markdown", () => {
  const doc = project();
  expect(doc("--markdown", "list.append").stdout).toMatch(/^```python\ndef append.*Append object/s);
  expect(doc("yield").stdout).toContain("generator");
});

test("says where it looked for a name that is not there", () => {
  expect(project()("os.nothing")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^pylair doc: found no "os.nothing" in /),
  });
});

test("shows docs that exist only at run time, unless that is turned off", { timeout: 120_000 }, (context) => {
  const python = need(context, currentTool("python"), "run npm test");
  const variables = { VIRTUAL_ENV: python.replace(/\/bin\/python$/, "") };
  const doc = project({}, variables);
  expect(doc("numpy.array").stdout).toContain("Create an array.");
  expect(doc("numpy.add").stdout).toContain("Add arguments element-wise.");
  expect(doc("pandas.read_csv").stdout).toContain("comma-separated");
  expect(doc("pandas.DataFrame.merge").stdout).toContain("database-style join");
  const { stdout } = project({ ".pylair.toml": "docs.runtime = false" }, variables)("numpy.array");
  expect(stdout).toMatch(/^def array\(/);
  expect(stdout).not.toContain("Create an array.");
});
