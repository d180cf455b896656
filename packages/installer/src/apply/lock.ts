/**
 * One run at a time. Each run leaves a claim under a name of its own, and goes ahead only if it then
 * sees no other that is alive. No name is ever shared, so clearing a dead run's claim cannot race.
 */
import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { uptime } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, look, missingParents } from "../disk.ts";

const CLAIM = /^running\.(\d+)\./;
const PATIENCE_MS = 20 * 60_000;

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container, a killed process may never be reaped.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

function liveRival(folder: string, own: string): string | undefined {
  // After a restart, a claim's process number may be another program's.
  const boot = Date.now() - uptime() * 1000;
  for (const name of readdirSync(folder)) {
    const pid = CLAIM.exec(name)?.[1];
    const claim = join(folder, name);
    if (pid === undefined || claim === own) continue;
    if (isRunning(Number(pid)) && (look(claim)?.mtimeMs ?? 0) > boot) return claim;
    rmSync(claim, { force: true });
  }
  return undefined;
}

/** `work` is told which folders had to be made for the lock. */
export async function withLock<T>(
  folder: string,
  say: (line: string) => void,
  work: (madeFolders: string[]) => Promise<T>,
): Promise<T> {
  const own = join(folder, `running.${process.pid}.${randomUUID()}`);
  const made = missingParents(own);
  const deadline = Date.now() + PATIENCE_MS;
  try {
    for (let tries = 1; ; tries++) {
      mkdirSync(folder, { recursive: true });
      writeFileSync(own, "");
      const rival = liveRival(folder, own);
      if (rival === undefined) return await work(made);
      rmSync(own);
      if (tries === 3) say(`Waiting for another run to finish. If there is none, delete ${rival}`);
      if (Date.now() > deadline) throw new Error(`another run still holds ${rival}, so nothing was changed`);
      await sleep(50 + Math.random() * 200);
    }
  } finally {
    rmSync(own, { force: true });
  }
}
