import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";

export const root = resolve(import.meta.dirname, "..");
const command = join(root, "packages/cli/dist/pylair.cjs");
/** Holds the digest of the sources that the command was built from. */
export const stamp = join(root, "packages/cli/dist/.stamp");

/** Runs a program in the foreground, and ends this process with its status if it fails. */
export function run(command: string, args: readonly string[], cwd = root): void {
  const { status, error } = spawnSync(command, args, { cwd, stdio: "inherit" });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

export function runScript(script: string, args: readonly string[] = []): void {
  run(process.execPath, [join(root, "node_modules/tsx/dist/cli.mjs"), join(root, script), ...args]);
}

/** Runs tasks of the packages, and shows the output of those that fail. */
export function turbo(...args: readonly string[]): void {
  process.env.TURBO_TELEMETRY_DISABLED = "1";
  run("pnpm", ["exec", "turbo", "run", ...args, "--output-logs=errors-only", "--no-update-notifier"]);
}

export const textOf = (path: string): string => (existsSync(path) ? readFileSync(path, "utf8") : "");

export function filesUnder(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined) return [];
  if (!stats.isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => name !== "__pycache__")
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** Changes whenever something that goes into the command does. */
export function sourcesDigest(): string {
  const packages = readdirSync(join(root, "packages"));
  // These two assets folders are made by the build.
  const written = (name: string): string[] => (["cli", "typeshed"].includes(name) ? [] : ["assets"]);
  const inputs = packages.flatMap((name) =>
    ["package.json", "src", "scripts", ...written(name)].map((part) => join("packages", name, part)),
  );
  const hash = createHash("sha256");
  for (const input of [...inputs, "dotfiles", "pnpm-lock.yaml"]) {
    for (const file of filesUnder(join(root, input))) {
      hash.update(`${file.slice(root.length)}\0`).update(readFileSync(file));
    }
  }
  return hash.digest("hex");
}

export const isBuilt = (): boolean => textOf(stamp) === sourcesDigest() && existsSync(command);

/** Builds the `pylair` command if it is out of date, then runs it. */
export function runCommand(args: readonly string[]): void {
  if (!isBuilt()) runScript("scripts/build-command.ts");
  run(process.execPath, [command, ...args], process.cwd());
}
