import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { need } from "../../../test/support/outside.ts";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { loadProject } from "../src/index.ts";

export const systemPython = (context) =>
  need(context, "/usr/bin/python3", "install python3 and python3-venv");

/** A project in a scratch home, with no Python on its PATH. Names in `files` start at the project. */
export function world(files = {}) {
  const home = scratchFolder();
  const root = join(home, "my café");
  const env = { HOME: home, PATH: "" };
  mkdirSync(root);
  writeFiles(root, files);
  const run = (program, ...args) =>
    execFileSync(program, args, {
      cwd: root,
      env: { HOME: home, PATH: process.env.PATH, LANG: "C.UTF-8" },
      encoding: "utf8",
      stdio: "pipe",
    });
  return {
    home,
    root,
    env,
    run,
    write: (more) => writeFiles(root, more),
    load: (variables = {}, editorOptions = undefined) =>
      loadProject(root, { env: { ...env, ...variables }, editorOptions }),
    git: (...args) => run("git", "-c", "user.name=t", "-c", "user.email=t@example.com", ...args),
  };
}

export function link(target, path) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}

/** The files by which an installation of Python is recognised. */
export function fakeInstallation(prefix, name = "python3.12", lib = "lib") {
  writeFiles(prefix, { [`bin/${name}`]: "", [`${lib}/${name}/os.py`]: "" });
  mkdirSync(join(prefix, lib, name, "site-packages"));
  for (const alias of ["python", "python3"]) link(name, join(prefix, "bin", alias));
  return prefix;
}

export function fakeVenv(prefix, version = "3.12") {
  writeFiles(prefix, { "pyvenv.cfg": `version = ${version}.1\n`, "bin/python": "" });
  mkdirSync(join(prefix, `lib/python${version}/site-packages`), { recursive: true });
  return prefix;
}
