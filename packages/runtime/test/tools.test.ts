import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { currentTool, need } from "../../../test/support/outside.ts";
import { scriptsFolder, toolProject } from "../../../test/support/python-tools.ts";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { findTool, ToolRunner } from "../src/index.ts";
import { interpreterOf } from "../src/launcher.ts";

describe("findTool", () => {
  test("takes the environment's tool, then PATH's, then pylair's own", async () => {
    const onPath = scriptsFolder({ black: "" });
    const place = toolProject({ ".venv/pyvenv.cfg": "version = 3.12.1\n" }, onPath);
    const folders = [place.at(".venv/bin"), onPath, join(place.home, ".local/share/pylair/tools/bin")];
    for (const folder of folders) scriptsFolder({ black: "" }, folder);
    symlinkSync("/bin/sh", place.at(".venv/bin/python"));

    for (const [index, origin] of ["environment", "PATH", "pylair"].entries()) {
      const path = join(folders[index], "black");
      expect((await findTool(place.load(), "black")).tool).toMatchObject({ path, origin });
      rmSync(path);
    }
    expect(await findTool(place.load(), "black")).toMatchObject({
      tool: undefined,
      reason: expect.stringContaining("not in"),
    });
  });

  test("a setting names the program, and nothing replaces one that is missing", async () => {
    const folder = scriptsFolder({ black: "", mine: "" });
    const project = toolProject({}, folder).load();
    expect((await findTool(project, "black", ["mine", "-q"])).tool).toEqual({
      name: "black",
      path: join(folder, "mine"),
      args: ["-q"],
      origin: "setting",
    });
    expect(await findTool(project, "black", ["/no/black"])).toMatchObject({
      tool: undefined,
      isMisnamed: true,
    });
  });

  test("looks behind a version manager's shim, and passes over one that leads nowhere", async () => {
    const real = scriptsFolder({ black: "", flake8: "" });
    const manager = scriptsFolder({ pyenv: `[ "$2" = black ] && echo ${real}/black` });
    const shim = `exec "${manager}/pyenv" exec "$program" "$@"`;
    scriptsFolder({ "shims/black": shim, "shims/flake8": shim }, manager);
    const next = scriptsFolder({ flake8: "" });
    const project = toolProject({}, `${manager}/shims:${next}`).load();
    expect((await findTool(project, "black")).tool?.path).toBe(join(real, "black"));
    expect((await findTool(project, "flake8")).tool?.path).toBe(join(next, "flake8"));
  });
});

test.for([
  ["#!/v/bin/python3.12 -sP\nfrom black import patched_main\n", ["/v/bin/python3.12", "-sP"]],
  ["#!/usr/bin/env python3\nfrom black import main\n", ["python3"]],
  [`#!/bin/sh\n'''exec' "/a b/python" "$0" "$@"\n' '''\nfrom black import main\n`, ["/a b/python"]],
  [`#!/bin/sh\n'''exec' '/a b/python' "$0" "$@"\n' '''\nfrom black import main\n`, ["/a b/python"]],
  ["#!/usr/bin/python3\nimport os\nos.execv('/usr/bin/black', [])\n", undefined],
  ['#!/bin/bash\nexec docker run black "$@"\n', undefined],
])("reads the interpreter of the launcher %j", ([script, expected]) => {
  expect(interpreterOf(join(scratchFolder({ black: script }), "black"), "black")).toEqual(expected);
});

describe("ToolRunner", () => {
  const MODULE = `import os, sys
def main():
    if "flood" in sys.argv:
        while True:
            print("x" * 100)
    if "raise" in sys.argv:
        raise ValueError("bad")
    os.write(1, b"stray") if "stray" in sys.argv else None
    print(os.getpid(), VERSION, os.getcwd(), sys.stdin.read())
    return 4
`;

  function setUp(context) {
    const python = need(context, currentTool("python"), "run `npm test`");
    const folder = scratchFolder({
      "bin/demo": `#!${python}\nimport sys\nfrom demo import main\nsys.exit(main())\n`,
      "site/demo.py": `VERSION = "one"\n${MODULE}`,
    });
    chmodSync(join(folder, "bin/demo"), 0o755);
    const place = toolProject({ "demo.py": "raise SystemExit('shadowed')", "json.py": "1 / 0" }, "");
    Object.assign(place.env, { PYTHONPATH: `.:${folder}/site`, PYTHONDONTWRITEBYTECODE: "1" });
    const runner = new ToolRunner();
    onTestFinished(() => runner.dispose());
    const tool = { name: "demo", path: join(folder, "bin/demo"), args: [], origin: "PATH" as const };
    const run = (more = {}) =>
      runner.run(tool, { project: place.load(), cwd: place.root, args: [], ...more });
    const pid = async (more = {}) => (await run(more)).stdout.split(" ")[0];
    return { folder, place, run, pid };
  }

  test("a warm run has its own input and folder, and imports nothing from there", async (context) => {
    const { place, run, pid } = setUp(context);
    const first = await pid({ input: "first", args: ["stray"] });
    expect(await run({ input: "é" })).toEqual({
      exitCode: 4,
      stdout: `${first} one ${place.root} é\n`,
      stderr: "",
    });
  });

  test("an upgraded tool is loaded anew", async (context) => {
    const { folder, run } = setUp(context);
    await run();
    writeFiles(folder, { "site/demo.py": `VERSION = "two"\n${MODULE}`, "site/demo-2.dist-info/RECORD": "" });
    expect((await run()).stdout).toContain(" two ");
  });

  test("reports an exception and a flood as a process would", async (context) => {
    const { run } = setUp(context);
    expect(await run({ args: ["raise"] })).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("ValueError: bad"),
    });
    await expect(run({ args: ["flood"], maxOutputBytes: 5000 })).rejects.toMatchObject({
      kind: "output-limit",
    });
  });

  test("falls back on plain processes if the worker cannot start", async (context) => {
    const { pid } = setUp(context);
    const adapter = join(scratchFolder({ "adapter.py": "import not_in_this_release" }), "adapter.py");
    const pids = [await pid({ adapter }), await pid({ adapter })];
    expect(pids).toEqual([expect.stringMatching(/^\d+$/), expect.stringMatching(/^\d+$/)]);
    expect(pids[0]).not.toBe(pids[1]);
  });
});
