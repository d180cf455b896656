/** A global install puts our `install` in front of the system's, and must not break it. */
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { repository } from "../support/outside.ts";
import { scratchEnv, scratchFolder } from "../support/scratch.ts";

const manifest = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
const bin = join(repository, manifest.bin.install);

test.each([
  ["directly", {}],
  [
    "by a script of npm's",
    { npm_command: "run", npm_lifecycle_event: "build", npm_lifecycle_script: "install" },
  ],
  [
    "by a program that npx runs",
    { npm_command: "exec", npm_lifecycle_event: "npx", npm_lifecycle_script: "node-gyp" },
  ],
])("called %s, it hands over, past other copies of itself", (_, variables) => {
  const [linked, copied, work] = [scratchFolder(), scratchFolder(), scratchFolder({ "a file": "text" })];
  symlinkSync(bin, join(linked, "install"));
  cpSync(bin, join(copied, "install"));
  const env = { ...scratchEnv(), ...variables, PATH: `${linked}:${copied}:${linked}:/usr/bin:/bin` };
  const install = (...args: string[]) => spawnSync("install", args, { env, cwd: work, encoding: "utf8" });

  expect(install("-m", "604", "a file", "its copy").status).toBe(0);
  expect(statSync(join(work, "its copy")).mode & 0o777).toBe(0o604);
  expect(install("missing", "x")).toMatchObject({ status: 1, stderr: expect.stringMatching(/missing/) });
});

test("the root package has no script that npm would run by itself", () => {
  // With any of these, npm runs `npm install` in a git URL's clone, which cannot read `workspace:`.
  const hooks = Object.keys(manifest.scripts).filter((name) =>
    /^((pre|post)?install|prepare|prepack|build)$/.test(name),
  );
  expect(hooks).toEqual([]);
});
