import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { need, pylair } from "../../../test/support/outside.ts";
import { scriptsFolder } from "../../../test/support/python-tools.ts";
import { scratchEnv, scratchFolder, writeFiles } from "../../../test/support/scratch.ts";

const SETTINGS = { ".pylair.toml": 'format.command = ["my-black", "-S"]' };

function project(files) {
  const options = { cwd: scratchFolder(files), env: scratchEnv(), encoding: "utf8" };
  const run = (...args) => spawnSync(process.execPath, [pylair, ...args], options);
  const isInForce = () => run("settings", "show").stdout.includes("my-black");
  return { options, run, isInForce };
}

test("shows what would run, allows it, asks again after a change, and takes it back", () => {
  const { options, run, isInForce } = project(SETTINGS);
  expect(run("trust", "--list").stdout).toMatch(/^Waiting .*\n.*format\.command.*\n.*"my-black","-S"/);
  expect(isInForce()).toBe(false);
  expect(run("trust")).toMatchObject({ status: 0, stdout: expect.stringContaining("my-black") });
  expect(isInForce()).toBe(true);
  expect(run("trust", "--list").stdout).toMatch(/^Allowed [\s\S]*Nothing waits/);

  writeFiles(options.cwd, { ".pylair.toml": 'format.command = "my-black"' });
  expect(isInForce()).toBe(false);
  run("trust");
  expect(isInForce()).toBe(true);
  expect(run("trust", "--revoke").stdout).toContain("No longer allowed");
  expect(isInForce()).toBe(false);
});

test("offers a linter's hook before any linter has run, and lets no escape code through", () => {
  const { run } = project({ "setup.py": "", ".pylintrc": "[MAIN]\ninit-hook=hidden()  # \u001b[2K" });
  const { stdout } = run("trust");
  expect(stdout).toContain("hidden()");
  expect(stdout).not.toContain("\u001b");
  expect(run("trust").stdout).toContain("Nothing waits");
});

test("a list in format 1, as the first release wrote it, still allows all that it did", () => {
  const { options, run } = project({
    ".git/HEAD": "",
    ".pylair.toml": '[lint]\nflake8.command = ["tools/lint.sh"]\npylint.args = ["--disable=C"]\n',
    "tools/lint.sh": '#!/bin/sh\nexec flake8 "$@"\n',
    ".pylintrc": "[MAIN]\ninit-hook = import hook\n",
    ".flake8": "[flake8]\n[flake8:local-plugins]\nextension = X1 = hook:check\n",
    "hook.py": "pass\n",
  });
  chmodSync(join(options.cwd, "tools/lint.sh"), 0o755);
  options.env.PATH = "";
  const listed = (heading) =>
    run("trust", "--list")
      .stdout.split(heading)[1]
      .match(/^ {2}\S.*/gm);
  const waiting = listed("Waiting for trust").sort();
  expect(waiting).toHaveLength(4);

  const list = readFileSync(join(import.meta.dirname, "fixtures/trust-format-1.json"), "utf8");
  const name = `.local/state/pylair/trust/${createHash("sha256").update(options.cwd).digest("hex").slice(0, 32)}.json`;
  writeFiles(options.env.HOME, { [name]: list.replace("ROOT", options.cwd) });
  expect(listed("Allowed in").sort()).toEqual(waiting);
  expect(run("trust").stdout).toContain("Nothing waits");
  expect(readFileSync(join(options.env.HOME, name), "utf8")).toBe(list.replace("ROOT", options.cwd));
});

test("a wrapper script starts in the project only once that is trusted", () => {
  const { options, run } = project({ ".flake8": "[flake8]", "a.py": "" });
  options.env.PATH = scriptsFolder({ flake8: 'echo "a.py:1:1: X1 in $PWD"' });
  expect(run("lint").stdout).toBe("a.py:1:1: X1 in /\n");
  expect(run("trust").stdout).toContain("flake8's imports from the project");
  expect(run("lint").stdout).toBe(`a.py:1:1: X1 in ${options.cwd}\n`);
});

test("the project's own command starts in the project, once it is trusted", () => {
  const { options, run } = project({ ".pylair.toml": 'lint.flake8.command = ["./check"]', "a.py": "" });
  options.env.PATH = "";
  scriptsFolder({ check: 'echo "a.py:1:1: X1 in $PWD"' }, options.cwd);
  expect(run("lint").stdout).toBe("");
  run("trust");
  expect(run("lint").stdout).toBe(`a.py:1:1: X1 in ${options.cwd}\n`);
});

test.for([
  ["y", 0, true],
  ["", 1, false],
])("on a terminal it asks: %j", ([answer, status, isAllowed], context) => {
  const { options, isInForce } = project(SETTINGS);
  const terminal = `import os, pty, sys
pid, screen = pty.fork()
if pid == 0:
    os.execv(sys.argv[2], sys.argv[2:])
shown = b""
while b"[y/N]" not in shown:
    shown += os.read(screen, 1024)
os.write(screen, sys.argv[1].encode() + b"\\r")
sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))`;
  const python = need(context, "/usr/bin/python3", "install python3");
  expect(spawnSync(python, ["-c", terminal, answer, process.execPath, pylair, "trust"], options).status).toBe(
    status,
  );
  expect(isInForce()).toBe(isAllowed);
});
