import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pylair } from "../../../test/support/outside.ts";
import { scratchEnv, scratchFolder } from "../../../test/support/scratch.ts";

function settings(cwd, args, variables = {}) {
  const env = { ...scratchEnv(), VISUAL: "", EDITOR: "", ...variables };
  return spawnSync(process.execPath, [pylair, "settings", ...args], { cwd, env, encoding: "utf8" });
}

test("show gives each value with its origin, from anywhere in the project", () => {
  const root = scratchFolder({ "pyproject.toml": "[tool.pylair]\nformat.on-save = true", "a/b.py": "" });
  const { stdout, stderr, status } = settings(join(root, "a"), ["show"]);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain(`# Project: ${root}\n`);
  expect(stdout).toMatch(/^completion\.guesses = true +# default$/m);
  expect(stdout).toMatch(/^format\.on-save = true +# .*pyproject\.toml:2$/m);

  const json = JSON.parse(
    settings("/", ["show", "--changed", "--format", "json", join(root, "a/b.py")]).stdout,
  );
  expect(json.settings).toEqual({
    "format.on-save": { value: true, layer: "project", file: join(root, "pyproject.toml"), line: 2 },
  });
});

test("show reports mistakes and what waits for trust, with no escape codes from the file", () => {
  const text = 'completion.gueses = false\n"\\u001b[2J" = 1\nformat.command = "x"\nlint.enable = false';
  const root = scratchFolder({ ".pylair.toml": text });
  const { stdout, stderr, status } = settings(root, ["show"]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^lint\.enable = false /m);
  expect(stderr).toContain(
    `${root}/.pylair.toml:1: unknown setting completion.gueses; did you mean completion.guesses?`,
  );
  expect(stderr).toContain('the setting format.command in .pylair.toml waits for "pylair trust"');
  expect(stderr).not.toContain("\u001b");
});

test("edit makes the template, opens it, and checks what was saved", () => {
  const top = scratchFolder({ "it's $(x)/setup.py": "" });
  const root = join(top, "it's $(x)");
  const { stderr, status } = settings(root, ["edit"], { EDITOR: "echo 'oops = 1' >>" });
  expect(readFileSync(join(root, ".pylair.toml"), "utf8")).toMatch(/^# guesses = true$[\s\S]*oops = 1\n$/m);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/unknown setting [\w-]+\.oops/)]);
});

test("edit --path keeps a file that is there, and --user makes the user's", () => {
  const root = scratchFolder({ ".pylair.toml": "mine" });
  expect(settings(root, ["edit", "--path"]).stdout).toBe(`${root}/.pylair.toml\n`);
  expect(readFileSync(join(root, ".pylair.toml"), "utf8")).toBe("mine");
  settings(root, ["edit", "--path", "--user"], { XDG_CONFIG_HOME: join(root, "config") });
  expect(existsSync(join(root, "config/pylair/config.toml"))).toBe(true);
});

test.for([
  [["show", "missing/a.py"], {}, "missing/a.py: no such file or folder"],
  [["edit"], {}, "no terminal and no $EDITOR"],
  [["edit"], { EDITOR: "no-such-editor" }, "no editor found"],
  [["edit"], { EDITOR: "false" }, "false ended with status 1"],
  [["frob"], {}, "unknown command"],
])("%j with %j fails and says why", ([args, variables, cause]) => {
  const { status, stderr } = settings(scratchFolder(), args, variables);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
