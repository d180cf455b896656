import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { expect } from "vitest";
import { repository } from "../support/outside.ts";
import { scratchEnv, scratchFolder } from "../support/scratch.ts";

/** These tests download dependencies and build. */
export const SLOW = { timeout: 900_000 };

/** A user's shell with a scratch home, and the machine's own way to reach the registry. */
export function npmEnv(home: string): NodeJS.ProcessEnv {
  const outside = Object.entries(scratchEnv(home)).filter(
    ([name]) => !/^(npm_(?!config_registry)|pnpm_|NODE_(ENV|PATH)$|VITEST|INIT_CWD)/i.test(name),
  );
  const PATH = (process.env.PATH ?? "").split(delimiter).filter((folder) => !folder.startsWith(repository));
  const userconfig = process.env.npm_config_userconfig ?? join(homedir(), ".npmrc");
  return {
    ...Object.fromEntries(outside),
    PATH: PATH.join(delimiter),
    npm_config_userconfig: userconfig,
    SHELL: "/bin/bash",
  };
}

/** The same programs as on PATH, but for pnpm, as on a machine that has only Node. */
export function withoutPnpm(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const folders = (env.PATH ?? "").split(delimiter).map((folder) => {
    if (!existsSync(join(folder, "pnpm"))) return folder;
    const copy = scratchFolder();
    for (const name of readdirSync(folder))
      if (name !== "pnpm") symlinkSync(join(folder, name), join(copy, name));
    return copy;
  });
  return { ...env, PATH: folders.join(delimiter) };
}

export function succeed([command = "", ...args]: string[], cwd: string, env: NodeJS.ProcessEnv) {
  // A test's own timeout cannot end a call that blocks.
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: "utf8", ...SLOW });
  expect(status, `${command} ${args.join(" ")}\n${error ?? ""}${stdout}${stderr}`).toBe(0);
  return stdout + stderr;
}

/** A git repository of the work tree as it is now, which is what a clone of the next commit would hold. */
export function freshClone(folder: string) {
  const listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const files = execFileSync("git", listing, { cwd: repository, encoding: "utf8" }).split("\0");
  for (const file of files.filter((file) => file !== "" && existsSync(join(repository, file)))) {
    cpSync(join(repository, file), join(folder, file), { verbatimSymlinks: true });
  }
  const env = scratchEnv(dirname(folder));
  const git = ["git", "-c", "user.name=t", "-c", "user.email=t@example.com"];
  for (const args of [
    ["init", "--quiet"],
    ["add", "."],
    ["commit", "--quiet", "-m", "All"],
  ]) {
    succeed([...git, ...args], folder, env);
  }
  return folder;
}
