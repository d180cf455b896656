/** The parts of an install that need a network. */
import { renameSync } from "node:fs";
import { join } from "node:path";
import type { Variables } from "@pylair/project";
import { runProcess } from "@pylair/runtime";
import { stagingOf, UNFINISHED } from "../disk.ts";
import { findProgram } from "../editors.ts";
import type { Extra } from "../plan/plan.ts";
import { discard, remove, stage } from "./files.ts";
import { shell } from "./shelljs.ts";

const VIM_LSP_URL = "https://github.com/prabirshrestha/vim-lsp.git";
export const VIM_LSP_COMMIT = "474c656659b5fb51eec6770309e0211c8aa49b5b";

const TOOLS = [
  "flake8",
  "flake8-unused-arguments",
  "flake8-todo",
  "flake8-multiline-containers",
  "pylint",
  "black",
];

/** How long a silent network is waited for. A download that has begun may take far longer. */
const CONNECT_SECONDS = 5;
const DOWNLOAD_MS = 15 * 60_000;

function need(program: string, env: Variables): string {
  const path = findProgram(program, env);
  if (path === undefined) throw new Error(`${program} is not on PATH`);
  return path;
}

async function run(command: string, args: string[], env: Variables, timeoutMs = DOWNLOAD_MS): Promise<void> {
  const { exitCode, stdout, stderr } = await runProcess({ command, args, env, timeoutMs });
  if (exitCode === 0) return;
  const output = `${stderr}\n${stdout}`;
  if (/ensurepip is not\s+available/.test(output)) throw new Error("Python lacks venv: install python3-venv");
  if (/from versions: none/.test(output)) throw new Error("the package index cannot be reached");
  const lines = output.split("\n").filter((line) => line.trim() !== "");
  const cause = lines.find((line) => /^(fatal|error):/i.test(line)) ?? lines.at(-1) ?? `status ${exitCode}`;
  throw new Error(cause.replace(/^(fatal|error): /i, "").trim());
}

function pip(python: string, args: string[], env: Variables): Promise<void> {
  const plain = { PIP_DISABLE_PIP_VERSION_CHECK: "1", PIP_USER: "0", PIP_REQUIRE_VIRTUALENV: "0" };
  return run(python, ["-m", "pip", "--no-cache-dir", "--no-input", ...args], { ...env, ...plain });
}

/** One impatient request. The real download may take its time, and retry. */
async function probeIndex(python: string, folder: string, env: Variables): Promise<void> {
  const probe = join(folder, "probe");
  const impatient = ["--retries=0", `--timeout=${CONNECT_SECONDS}`];
  await pip(python, ["download", ...impatient, "--no-deps", "--dest", probe, "flake8"], env);
  shell((sh) => sh.rm("-rf", probe));
}

async function installTools(folder: string, env: Variables, done: (made: string) => void): Promise<void> {
  const python = need("python3", env);
  const ownPython = join(folder, "bin/python");
  const empty = stage(folder, (staging) =>
    shell((sh) => {
      sh.mkdir(staging);
      sh.touch(join(staging, UNFINISHED));
    }),
  );
  renameSync(empty, folder);
  try {
    // Making the environment takes seconds, so ask for the network first wherever there is a pip to ask with.
    const hasPip = (await runProcess({ command: python, args: ["-c", "import pip"], env })).exitCode === 0;
    if (hasPip) await probeIndex(python, folder, env);
    await run(python, ["-m", "venv", folder], env);
    if (!hasPip) await probeIndex(ownPython, folder, env);
    await pip(ownPython, ["install", ...TOOLS], env);
  } catch (error) {
    remove(folder);
    throw error;
  }
  done(folder);
  shell((sh) => sh.rm(join(folder, UNFINISHED)));
}

async function cloneVimLsp(folder: string, env: Variables, done: (made: string) => void): Promise<void> {
  const git = need("git", env);
  const url = env.PYLAIR_VIM_LSP_URL || VIM_LSP_URL;
  const commit = env.PYLAIR_VIM_LSP_COMMIT || VIM_LSP_COMMIT;
  // Run from a git hook, these would point our commands at the user's repository.
  const own = Object.entries(env).filter(([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE)$/.test(name));
  const quiet = { ...Object.fromEntries(own), GIT_TERMINAL_PROMPT: "0" };
  const staging = stagingOf(folder);
  try {
    await run(git, ["ls-remote", "--", url, "HEAD"], quiet, CONNECT_SECONDS * 1000);
    await run(
      git,
      ["clone", "--quiet", "--no-checkout", "-c", "core.autocrlf=false", "--", url, staging],
      quiet,
    );
    await run(git, ["-C", staging, "checkout", "--quiet", "--detach", `${commit}^{commit}`], quiet);
  } catch (error) {
    discard(staging);
    throw error;
  }
  done(staging);
  renameSync(staging, folder);
}

/** Calls `done` with the folder that holds the result, just before it counts as installed. */
export function fetchExtra(
  extra: Extra,
  folder: string,
  env: Variables,
  done: (made: string) => void,
): Promise<void> {
  return (extra === "tools" ? installTools : cloneVimLsp)(folder, env, done);
}
