import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, type TestContext } from "vitest";
import { need } from "./outside.ts";
import { scratchFolder } from "./scratch.ts";

/** Long enough for a busy machine. A test that passes never waits this long. */
export const PATIENTLY = { timeout: Number(process.env.PATIENCE_MS ?? 60_000), interval: 50 };

/** The path of a program on PATH. */
export const onPath = (name: string) =>
  spawnSync("sh", ["-c", 'command -v "$0"', name], { encoding: "utf8" }).stdout.trim() || undefined;

/** A process and all that it has started. */
export function processTree(top: number) {
  const table = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" });
  const rows = [...table.matchAll(/^ *(\d+) +(\d+) +(.*)/gm)].map(([, pid, parent, command]) => ({
    pid: Number(pid),
    parent: Number(parent),
    command,
  }));
  const from = (pid: number): typeof rows =>
    rows.flatMap((row) => (row.pid === pid ? [row] : row.parent === pid ? from(row.pid) : []));
  return from(top);
}

/** Left to end by themselves, they would write to the scratch home while it is being removed. */
export function killTree(top: number) {
  spawnSync("kill", ["-KILL", ...processTree(top).map(({ pid }) => String(pid))]);
}

/** Runs a command in a real terminal: a tmux server of the test's own, which ends with the test. */
export function openTerminal(context: TestContext, command: string[], env: NodeJS.ProcessEnv, cwd: string) {
  const program = need(context, onPath("tmux"), "install tmux");
  const folder = scratchFolder({
    "tmux.conf":
      "set -g default-terminal tmux-256color\nset -s escape-time 0\nset -g remain-on-exit on\nset -g status off\n",
  });
  const own = ["-u", "-S", join(folder, "socket"), "-f", join(folder, "tmux.conf")];
  const tmux = (...args: string[]) =>
    execFileSync(program, [...own, ...args], { env, cwd, encoding: "utf8" });
  // tmux itself sometimes loses an exit status.
  const reporting = ["/bin/sh", "-c", '/usr/bin/env "$@"; echo "[exit $?]"', "sh"];
  tmux("new-session", "-d", "-x", "120", "-y", "40", ...reporting, ...command);

  const screen = (...options: string[]) => tmux("capture-pane", "-p", "-J", "-S", "-", ...options);
  onTestFinished(({ task }) => {
    if (task.result?.state === "fail") console.log(screen().replace(/^~? *\n/gm, ""));
    killTree(Number(tmux("display-message", "-p", "#{pid}")));
  });
  return {
    screen,
    type: (text: string) => void tmux("send-keys", "-l", "--", text),
    /** By tmux's names, such as Enter and C-n. */
    press: (...keys: string[]) => void tmux("send-keys", ...keys),
    shows: (text: string | RegExp) => expect.poll(screen, PATIENTLY).toMatch(text),
    async exitStatus() {
      await expect.poll(screen, PATIENTLY).toMatch("[exit ");
      return Number(/\[exit (\d+)/.exec(screen())?.[1]);
    },
  };
}
