import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { makeSnapshot, restoreEnvironment } from "../../packages/cli/src/start/snapshot.ts";
import { ProcessClient } from "../support/lsp-client.ts";
import { pylair } from "../support/outside.ts";
import { scratchEnv, scratchFolder } from "../support/scratch.ts";
import { PATIENTLY } from "../support/terminal.ts";

const environment = () => ({ ...scratchEnv(scratchFolder()), PYLAIR_NODE: process.execPath });

/** Whether the launcher takes the snapshot. Either way the server must start. */
function takesSnapshot(main: string) {
  const { stdout, stderr, status } = spawnSync("sh", ["-x", main, "lsp", "--version"], {
    env: environment(),
    encoding: "utf8",
  });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^\d+\.\d+/)]);
  return /exec .* --snapshot-blob/.test(stderr);
}

test("a snapshot is taken only by the Node, the processor and the folder that it was made for", async () => {
  const dist = join(scratchFolder(), "with space", "dist");
  mkdirSync(dist, { recursive: true });
  for (const name of ["pylair.cjs", "lsp.cjs", "snapshot.cjs", ".v8-snapshot"])
    cpSync(join(dirname(pylair), name), join(dist, name), { recursive: true, preserveTimestamps: true });
  symlinkSync(join(dirname(pylair), "../assets"), join(dist, "../assets"));
  const [main, stamp, link] = [
    join(dist, "pylair.cjs"),
    join(dist, ".v8-snapshot/stamp"),
    join(dist, "../pylair"),
  ];
  symlinkSync(main, link);
  expect(takesSnapshot(main)).toBe(false);

  expect(await makeSnapshot(dist)).toBe(true);
  expect([takesSnapshot(main), takesSnapshot(link)]).toEqual([true, true]);

  const text = readFileSync(stamp, "utf8");
  for (const changed of [text.replace(/^.*/, "/bin/sh"), text.replace(/.*\n$/, "another processor\n")]) {
    writeFileSync(stamp, changed);
    execFileSync("touch", ["-r", process.execPath, stamp]);
    expect(takesSnapshot(main)).toBe(false);
  }
  writeFileSync(stamp, text);
  for (const time of [new Date(1000), new Date()]) {
    utimesSync(stamp, time, time);
    expect(takesSnapshot(main)).toBe(false);
  }
});

test("a server that is first spoken to long after its start still runs its timers", async () => {
  const client = new ProcessClient(pylair, ["lsp"], { env: environment() });
  onTestFinished(() => client.kill());
  // Longer than it takes to make the snapshot.
  await sleep(2000);
  await client.initialize();
  const path = join(scratchFolder(), "main.py");
  client.show(path, "def (:\n");
  await expect.poll(() => client.diagnosticsOf(path)?.[0]?.code, PATIENTLY).toBe("syntax-error");
});

test("Node's options do not reach the server, and other commands keep them", () => {
  const run = (command: string) =>
    spawnSync(pylair, [command, "--help"], {
      env: { ...environment(), NODE_OPTIONS: "--require /nonexistent" },
    }).status;
  expect([run("lsp"), run("lint")]).toEqual([0, 1]);
});

test("the tools that the server starts get the user's variables back", () => {
  const given = {
    PYLAIR_OUTER_NODE_OPTIONS: "",
    PYLAIR_OUTER_NODE_EXTRA_CA_CERTS: "/firm.pem",
    PYLAIR_WANTS_SNAPSHOT: "1",
  };
  expect([restoreEnvironment(given), given]).toEqual([
    true,
    { NODE_OPTIONS: "", NODE_EXTRA_CA_CERTS: "/firm.pem" },
  ]);
});
