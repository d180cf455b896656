/**
 * Gets pnpm and the workspace's dependencies, then runs one of its TypeScript entries.
 * It starts on a fresh clone, so it imports nothing but Node's own modules.
 *
 *   bootstrap.mjs ENTRY [ARGUMENT…]
 */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// Not `import.meta.dirname`: an old Node must get as far as being told that it is too old.
const source = dirname(dirname(fileURLToPath(import.meta.url)));
const manifest = JSON.parse(readFileSync(join(source, "package.json"), "utf8"));
const LOCK = "pnpm-lock.yaml";

/** What `npm run` and npx say about this package would mislead the package managers that we start. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_(local_prefix|call|package)$|package_)/.test(name),
  ),
);

/** @type {(path: string) => string} */
const textOf = (path) => (existsSync(path) ? readFileSync(path, "utf8") : "");

/** @type {(command: string, args: string[], cwd: string) => string | undefined} */
function outputOf(command, args, cwd) {
  const result = spawnSync(command, args, {
    cwd,
    env: { ...env, COREPACK_ENABLE_NETWORK: "0" },
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  return result.status === 0 ? result.stdout : undefined;
}

/** @type {(what: string, command: string, args: string[], cwd: string) => void} */
function step(what, command, args, cwd) {
  console.error(`${what}…`);
  const result = spawnSync(command, args, { cwd, env, encoding: "utf8", maxBuffer: 2 ** 26 });
  if (result.status === 0) return;
  const cause = result.error?.message ?? `${result.stdout}${result.stderr}`.trim();
  throw new Error(`${what} failed:\n${cause}`);
}

function checkNode() {
  const least = manifest.engines.node.replace(">=", "");
  if (process.versions.node.localeCompare(least, "en", { numeric: true }) < 0) {
    throw new Error(`Node ${least} or later is needed, and this is ${process.versions.node}.`);
  }
}

/**
 * Puts the pinned pnpm on PATH, fetching it into `.tools` unless the user has that very version.
 * @type {(root: string) => void}
 */
function findPnpm(root) {
  const version = manifest.packageManager.split("@")[1];
  const folder = join(root, ".tools/pnpm");
  env.PATH = [join(folder, "node_modules/.bin"), env.PATH].join(delimiter);
  // Asked inside the workspace, another pnpm would first download the pinned one into the home folder.
  if (outputOf("pnpm", ["--version"], tmpdir())?.trim() === version) return;
  const args = ["install", "--prefix", folder, "--no-save", "--no-audit", "--no-fund", `pnpm@${version}`];
  step(`Getting pnpm ${version}`, "npm", args, tmpdir());
}

/**
 * Whoever has no pnpm of their own gets no pnpm folders in their home either.
 * @type {(root: string) => string[]}
 */
function storeFlags(root) {
  const folder = join(root, ".tools/pnpm");
  if (!existsSync(folder)) return [];
  return ["store-dir", "cache-dir", "state-dir"].map((name) => `--config.${name}=${join(folder, name)}`);
}

/** @type {(root: string) => void} */
function installDependencies(root) {
  const stamp = join(root, "node_modules/.pylair-stamp");
  // Its path counts, since the programs in node_modules/.bin hold it.
  const wanted = () =>
    createHash("sha256")
      .update(root + textOf(join(root, LOCK)))
      .digest("hex");
  if (textOf(stamp) === wanted()) return;
  const lock = existsSync(join(root, LOCK)) ? "--frozen-lockfile" : "--no-frozen-lockfile";
  const quiet = ["--config.confirm-modules-purge=false", "--config.update-notifier=false"];
  const args = ["install", lock, "--prod=false", "--prefer-offline", ...quiet, ...storeFlags(root)];
  step("Installing dependencies", "pnpm", args, root);
  writeFileSync(stamp, wanted());
}

/** @type {(lock: string) => boolean} */
function isHeld(lock) {
  try {
    const pid = Number(readlinkSync(lock));
    // In a container, a killed process may never be reaped.
    return process.kill(pid, 0) && !textOf(`/proc/${pid}/stat`).includes(") Z ");
  } catch {
    return false;
  }
}

/**
 * Two runs in one clone must not install and build over each other. The lock is a link that names its process.
 * @type {<T>(root: string, work: () => T) => T}
 */
function inTurn(root, work) {
  const lock = join(root, ".tools/busy");
  mkdirSync(dirname(lock), { recursive: true });
  for (let tries = 1; ; tries++) {
    try {
      symlinkSync(String(process.pid), lock);
      break;
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
    }
    if (tries === 5) console.error(`Waiting for another run. If there is none, delete ${lock}`);
    if (!isHeld(lock)) rmSync(lock, { force: true });
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  }
  try {
    return work();
  } finally {
    rmSync(lock, { force: true });
  }
}

/** @type {(root: string, entry: string, args: string[]) => number} */
function runEntry(root, entry, args) {
  /** @type {(script: string, args: string[]) => number} */
  const run = (script, args) => {
    const tsx = [join(root, "node_modules/tsx/dist/cli.mjs"), "--conditions=pylair-source"];
    return (
      spawnSync(process.execPath, [...tsx, join(root, script), ...args], { env, stdio: "inherit" }).status ??
      1
    );
  };
  const status = inTurn(root, () => {
    findPnpm(root);
    installDependencies(root);
    // These two would build by themselves, but out of turn.
    return ["install.ts", "reload.ts"].includes(entry) ? run("scripts/build-command.ts", ["--if-stale"]) : 0;
  });
  return status || run(entry, args);
}

/**
 * npm leaves the lock file out of what it unpacks, so take it from the commit that npm cloned.
 * A tarball has no such commit.
 * @type {(root: string) => void}
 */
function recoverLock(root) {
  const unpacked = JSON.parse(textOf(join(source, "../.package-lock.json")) || "{}");
  const origin = unpacked.packages?.[`node_modules/${basename(source)}`]?.resolved;
  const [, url, commit] = /^git\+(.+)#([0-9a-f]+)$/.exec(origin ?? "") ?? [];
  if (url === undefined) return;
  const clone = join(root, ".tools/origin");
  outputOf("git", ["clone", "--quiet", "--bare", "--", url, clone], root);
  const lock = outputOf("git", ["--git-dir", clone, "show", `${commit}:${LOCK}`], root);
  if (lock !== undefined) writeFileSync(join(root, LOCK), lock);
}

/**
 * npm's copy of a git URL or a tarball may vanish with its cache, so nothing may link into it.
 * @type {(entry: string, args: string[]) => number}
 */
function runFromPackage(entry, args) {
  const root = mkdtempSync(join(tmpdir(), "pylair-build-"));
  // Ctrl-C still ends the step that is running, and leaves us alive to clean up.
  process.on("SIGINT", () => {});
  try {
    cpSync(source, root, { recursive: true });
    recoverLock(root);
    if (!existsSync(join(root, LOCK)))
      console.error("There is no lock file, so the newest dependencies are used.");
    return runEntry(root, entry, [...args, "--copy"]);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

/**
 * The installer would refuse too, but only after a download and a build.
 * @type {(args: string[]) => void}
 */
function checkConsent(args) {
  const needsNoAnswers = args.some((arg) => ["--yes", "-y", "--dry-run", "--help", "-h"].includes(arg));
  if (needsNoAnswers || (process.stdin.isTTY && process.stdout.isTTY)) return;
  throw new Error(
    "there is no terminal to ask on, so nothing was changed. Pass --yes to take the defaults, or --dry-run to see them.",
  );
}

try {
  const [entry = "", ...args] = process.argv.slice(2);
  checkNode();
  if (entry === "install.ts") checkConsent(args);
  const isPackage = basename(dirname(source)) === "node_modules";
  process.exitCode = isPackage ? runFromPackage(entry, args) : runEntry(source, entry, args);
} catch (error) {
  console.error(`pylair: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 2;
}
