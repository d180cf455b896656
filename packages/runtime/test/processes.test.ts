import { execFileSync, spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { causeOf, type PoolOptions, runProcess, WorkerPool } from "../src/index.ts";

const shell = (script: string, ...args: string[]) => ({
  command: "/bin/sh",
  args: ["-c", script, "sh", ...args],
});
const soon = (check: () => void) => vi.waitFor(check, { timeout: 30_000 });

/** A process that nobody has waited for yet is dead all the same. */
function isRunning(pid: unknown) {
  try {
    return !execFileSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).includes("Z");
  } catch {
    return false;
  }
}

describe("runProcess", () => {
  test("passes arguments and input as they are", async () => {
    const result = await runProcess({
      ...shell('printf "%s|" "$@"; cat; exit 3', "a b", "$(id);*"),
      input: "é",
    });
    expect(result).toEqual({ exitCode: 3, stdout: "a b|$(id);*|é", stderr: "" });
  });

  test("keeps the working directory out of the search paths", async () => {
    const env = { PATH: ".:/bin:", PYTHONPATH: ":src:/opt/lib" };
    const { stdout } = await runProcess({ ...shell('echo "$PATH $PYTHONPATH"'), env });
    expect(stdout).toBe("/bin /opt/lib\n");
  });

  test.for([
    ["cannot-start", { command: "/no/such/tool" }, /tool could not be started/],
    ["crash", shell("echo boom >&2; kill -9 $$"), /crashed \(SIGKILL\): boom/],
    ["timeout", { ...shell("sleep 600"), timeoutMs: 50 }, /timed out after 0.05 s/],
    ["output-limit", { command: "yes", maxOutputBytes: 1000 }, /more than 1000 bytes/],
  ])("names the cause of a %s", async ([kind, request, message]) => {
    await expect(runProcess(request)).rejects.toMatchObject({
      kind,
      message: expect.stringMatching(message),
    });
  });

  test("an abort ends the children's children too", async () => {
    const file = join(scratchFolder(), "pid");
    const controller = new AbortController();
    const run = runProcess({ ...shell('sleep 600 & echo $! > "$1"; wait', file), signal: controller.signal });
    await soon(() => expect(readFileSync(file, "utf8")).toMatch(/\n/));
    controller.abort(new Error("enough"));
    await expect(run).rejects.toThrow("enough");
    await soon(() => expect(isRunning(readFileSync(file, "utf8").trim())).toBe(false));
  });

  test("nothing outlives a parent that is killed with SIGKILL", async () => {
    const folder = scratchFolder();
    const hang = (name: string) =>
      JSON.stringify(shell('sleep 600 & echo $$ $! > "$1"; wait', join(folder, name)));
    const script = `import("@pylair/runtime").then(({ runProcess, WorkerPool }) => {
      runProcess(${hang("plain")});
      new WorkerPool().request(${hang("worker")}, {});
    })`;
    const args = ["--import", "tsx", "--conditions=pylair-source", "-e", script];
    const parent = spawn(process.execPath, args, { cwd: import.meta.dirname, stdio: "ignore" });
    const pids = () =>
      ["plain", "worker"].flatMap((name) => readFileSync(join(folder, name), "utf8").match(/\d+/g));
    await soon(() => expect(pids().filter(isRunning)).toHaveLength(4));
    parent.kill("SIGKILL");
    await soon(() => expect(pids().filter(isRunning)).toEqual([]));
  });
});

test("of a traceback, the cause is the exception", () => {
  const traceback = 'Traceback (most recent call last):\n  File "a.py", line 1\n    f()\nValueError: bad\n';
  expect(causeOf(traceback)).toBe("ValueError: bad");
});

describe("WorkerPool", () => {
  const SCRIPT = `
    const send = (message) => console.log(JSON.stringify(message));
    let count = 0;
    console.log("noise");
    send({ ready: true });
    require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
      const { wait = 0, memory = 1, exit, staleAfter, touch } = JSON.parse(line);
      if (touch) require("fs").writeFileSync(touch, "");
      if (exit) process.exit(exit);
      if (count++ === staleAfter) return send({ stale: true });
      send({ progress: "half" });
      setTimeout(() => send({ result: process.pid, memory }), wait);
    });`;
  const program = { name: "echo", command: process.execPath, args: ["-e", SCRIPT] };

  function newPool(options?: PoolOptions) {
    const pool = new WorkerPool(options);
    onTestFinished(() => pool.dispose());
    return pool;
  }

  test("keeps a worker warm, and passes on its progress", async () => {
    const pool = newPool();
    const onProgress = vi.fn();
    expect(await pool.request(program, {}, { onProgress })).toBe(await pool.request(program, {}));
    expect(onProgress.mock.calls).toEqual([["half"]]);
  });

  test("a slow program holds up no other", async () => {
    const pool = newPool();
    const slow = pool.request({ ...program, identity: "slow" }, { wait: 1e9 });
    const pid = await pool.request(program, {});
    pool.dispose();
    await expect(slow).rejects.toThrow("echo was stopped");
    await expect(pool.request(program, {})).rejects.toThrow("echo was stopped");
    await soon(() => expect(isRunning(pid)).toBe(false));
  });

  test("an abort drops a waiting request, and keeps the worker", async () => {
    const pool = newPool();
    const pid = await pool.request(program, {});
    const touch = join(scratchFolder(), "ran");
    const controller = new AbortController();
    const aborted = [{ wait: 50 }, { touch }].map((one) =>
      pool.request(program, one, { signal: controller.signal }),
    );
    controller.abort();
    expect((await Promise.allSettled(aborted)).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
    expect(await pool.request(program, {})).toBe(pid);
    expect(existsSync(touch)).toBe(false);
  });

  test.for([
    ["has crashed", { exit: 7 }, {}, "echo crashed (exit status 7)"],
    ["has timed out", { wait: 1e9 }, { timeoutMs: 20 }, "echo timed out after 0.02 s and was stopped"],
    ["has outgrown its memory", { memory: 101 }, {}, undefined],
    ["is stale", { staleAfter: 1 }, {}, undefined],
  ])("replaces a worker that %s", async ([, request, options, message]) => {
    const pool = newPool({ maxMemoryBytes: 100 });
    const first = await pool.request(program, {});
    const failure = await pool.request(program, request, options).then(
      () => undefined,
      (error) => error.message,
    );
    expect(failure).toBe(message);
    expect(await pool.request(program, {})).not.toBe(first);
    await soon(() => expect(isRunning(first)).toBe(false));
  });

  test("keeps a worker that was large from the start", async () => {
    const pool = newPool({ maxMemoryBytes: 100 });
    expect(await pool.request(program, { memory: 500 })).toBe(await pool.request(program, { memory: 600 }));
  });

  test("ends an idle worker", async () => {
    const pid = await newPool({ idleMs: 20 }).request(program, {});
    await soon(() => expect(isRunning(pid)).toBe(false));
  });
});
