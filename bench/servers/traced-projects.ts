/** Releases from PyPI, each in an environment of its own, with the calls that its tests make. They are kept in `.tools`. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { ProcessClient } from "../../test/support/lsp-client.ts";
import { newWorkspace, python, repository, run, type Server, start } from "./setup.ts";

/** A name, and the column at which it starts. Columns count bytes. */
export type Word = readonly [column: number, name: string];

export interface TracedCall {
  readonly path: string;
  /** From 1. */
  readonly line: number;
  readonly method: Word;
  /** The `def` of each function that ran, and of each that those override. */
  readonly targets: readonly (readonly [path: string, line: number])[];
  readonly isOnSelf: boolean;
  /** A keyword that the callee would refuse if it were spelled otherwise. */
  readonly keyword: Word | null;
  /** The columns of the arguments, if the callee needs some. */
  readonly needed: readonly [start: number, end: number] | null;
}

export interface TracedProject {
  readonly root: string;
  readonly venv: string;
  readonly calls: readonly TracedCall[];
}

/** `requirement` is `name==version`. */
export function tracedProject(requirement: string): TracedProject {
  const folder = join(repository, ".tools/traced");
  mkdirSync(folder, { recursive: true });
  // The trace has real paths, and a server that is started through a link takes those to be outside its project.
  const home = join(realpathSync(folder), requirement);
  const [root, venv, calls] = [join(home, "project"), join(home, "venv"), join(home, "calls.json")];
  if (!existsSync(calls)) {
    rmSync(home, { recursive: true, force: true });
    mkdirSync(root, { recursive: true });
    run(python, "-m", "venv", venv);
    const pip = join(venv, "bin/pip");
    const [name = ""] = requirement.split("==");
    run(pip, "download", "--quiet", "--no-deps", "--no-binary", name, "--dest", home, requirement);
    const archive = readdirSync(home).find((entry) => entry.endsWith(".tar.gz")) ?? "";
    run("tar", "xf", join(home, archive), "-C", root, "--strip-components=1");
    run(pip, "install", "--quiet", "pytest", "--editable", root);
    const env = { HOME: home, PYTHONPATH: root, PYTHONHASHSEED: "0" };
    const tracer = join(import.meta.dirname, "trace_calls.py");
    spawnSync(join(venv, "bin/python"), ["-P", tracer, calls], { cwd: root, env, stdio: "ignore" });
  }
  return { root, venv, calls: JSON.parse(readFileSync(calls, "utf8")) };
}

/** A server in the project, with the project's environment active. */
export function startIn(server: Server, { root, venv }: TracedProject): Promise<ProcessClient> {
  const { env } = newWorkspace(server.name);
  return start(server, {
    root,
    env: { ...env, VIRTUAL_ENV: venv, PATH: `${join(venv, "bin")}:${process.env.PATH}` },
  });
}
