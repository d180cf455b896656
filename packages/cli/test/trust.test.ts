import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { need, pylair } from "../../../test/support/outside.ts";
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
