/** Starts child processes so that none outlives this one, however it ends. */
import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { delimiter, isAbsolute } from "node:path";
import { assetPath } from "./assets.ts";

export interface Program {
  readonly command: string;
  readonly args?: readonly string[];
  /** The root folder by default, which holds nothing that Python could import by accident. */
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export type Child = ChildProcessWithoutNullStreams;

/** Long enough that a series of short runs shares one reaper. */
const REAPER_LINGER_MS = 500;

const groups = new Set<number>();
let reaper: ChildProcess | undefined;
let reaperTimer: NodeJS.Timeout | undefined;

/** Whether the child and its pipes keep this process from exiting. */
export function holdEventLoop(child: ChildProcess, hold: boolean): void {
  const pipes = [child.stdin, child.stdout, child.stderr] as (Socket | null)[];
  for (const handle of [child, ...pipes]) handle?.[hold ? "ref" : "unref"]();
}

function startReaper(): ChildProcess {
  const child = spawn("/bin/sh", [assetPath("reaper.sh")], {
    cwd: "/",
    env: {},
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  const forget = (): void => {
    if (reaper === child) reaper = undefined;
  };
  child.on("error", forget).on("exit", forget);
  child.stdin?.on("error", forget);
  holdEventLoop(child, false);
  return child;
}

/** No handler of ours runs after SIGKILL, so a tiny outside process keeps the list of what to end. */
function tellReaper(): void {
  clearTimeout(reaperTimer);
  reaper?.stdin?.write(`${[...groups].join(" ")}\n`);
  if (groups.size > 0) return;
  reaperTimer = setTimeout(() => {
    reaper?.stdin?.end();
    reaper = undefined;
  }, REAPER_LINGER_MS).unref();
}

/** An empty or relative entry in a search path stands for the working directory, which is the project's. */
function withoutRelativeEntries(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const clean = { ...env };
  for (const name of ["PATH", "PYTHONPATH"]) {
    clean[name] = env[name]?.split(delimiter).filter(isAbsolute).join(delimiter) || undefined;
  }
  return clean;
}

/** Ends the child along with everything that it started. */
export function killChild(child: Child): void {
  if (child.pid === undefined || !groups.delete(child.pid)) return;
  try {
    process.kill(-child.pid, "SIGKILL");
  } catch {
    // The group is empty already, or this system has no process groups.
    child.kill("SIGKILL");
  }
  tellReaper();
}

export function startChild({ command, args = [], cwd = "/", env = process.env }: Program): Child {
  reaper ??= startReaper();
  const child = spawn(command, args, {
    cwd,
    env: { ...withoutRelativeEntries(env), PYTHONIOENCODING: "utf-8", PYTHONUTF8: "1" },
    detached: true,
  });
  if (child.pid !== undefined) groups.add(child.pid);
  tellReaper();
  child.on("exit", () => killChild(child));
  // A child that stops reading says why through its exit status.
  child.stdin.on("error", () => {});
  return child;
}
