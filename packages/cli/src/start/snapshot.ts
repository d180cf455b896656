/**
 * `start/` is what makes the server start soon.
 *
 * `launcher.sh` stands at the top of `pylair.cjs`. It keeps from Node the variables that slow its start, and starts
 * it from a V8 snapshot where there is one: a heap in which the server is loaded and compiled, and the stubs that
 * every file needs are parsed. Without a snapshot, or under `node pylair.cjs`, a code cache serves.
 *
 * A snapshot holds for one Node binary, one kind of processor and one folder, and Node exits if given another. So a
 * stamp names those, and the launcher compares it. The build makes the snapshot, and a server that had none renews it.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const PROCESSOR = "/sys/devices/system/cpu/modalias";
/** The launcher passes each as `PYLAIR_OUTER_<name>`. */
const HELD_BACK = ["NODE_OPTIONS", "NODE_EXTRA_CA_CERTS"];

/** Gives the tools that we start the user's whole environment again. Returns whether a snapshot is wanted. */
export function restoreEnvironment(env: NodeJS.ProcessEnv): boolean {
  for (const name of HELD_BACK) {
    const value = env[`PYLAIR_OUTER_${name}`];
    if (value !== undefined) env[name] = value;
    delete env[`PYLAIR_OUTER_${name}`];
  }
  const wantsSnapshot = env.PYLAIR_WANTS_SNAPSHOT !== undefined;
  delete env.PYLAIR_WANTS_SNAPSHOT;
  return wantsSnapshot;
}

async function succeeds(command: string, args: readonly string[]): Promise<boolean> {
  const [status] = await once(
    spawn(command, args, { stdio: "ignore", env: { PATH: process.env.PATH } }),
    "exit",
  );
  return status === 0;
}

/** Fills `.v8-snapshot/` beside the bundles. It fails quietly, as in a folder that cannot be written to. */
export async function makeSnapshot(dist: string): Promise<boolean> {
  const folder = join(dist, ".v8-snapshot");
  // Several servers may do this at once.
  const [blob, stamp] = [join(folder, `blob.${process.pid}`), join(folder, `stamp.${process.pid}`)];
  try {
    mkdirSync(folder, { recursive: true });
    const processor = existsSync(PROCESSOR) ? readFileSync(PROCESSOR, "utf8").trim() : "";
    writeFileSync(stamp, `${process.execPath}\n${dist}\n${processor}\n`);
    // As in the launcher. A new hash seed would cost every start a tenth of its time, and this one is the machine's own.
    const withBlob = (...args: string[]): Promise<boolean> =>
      succeeds(process.execPath, ["--no-rehash-snapshot", "--snapshot-blob", blob, ...args]);
    const isMade =
      (await withBlob("--build-snapshot", join(dist, "snapshot.cjs"), dist)) &&
      (await withBlob(join(dist, "pylair.cjs"), "lsp", "--version")) &&
      // An upgrade in place gives the binary another time, which may be an earlier one.
      (await succeeds("touch", ["-r", process.execPath, stamp]));
    rmSync(join(folder, "stamp"), { force: true });
    if (!isMade) return false;
    renameSync(blob, join(folder, "blob"));
    renameSync(stamp, join(folder, "stamp"));
    return true;
  } catch {
    return false;
  } finally {
    for (const path of [blob, stamp]) if (existsSync(path)) rmSync(path, { force: true });
  }
}
