/** `npm run check`: every linter and type checker. All of them run, so one pass shows every problem. */
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { root, runScript, textOf } from "./workspace.ts";

runScript("scripts/python-tools.ts");

const listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
const files = execFileSync("git", listing, { cwd: root, encoding: "utf8" })
  .split("\0")
  .filter((path) => path !== "" && !/(^|\/)fixtures\//.test(path));
const python = files.filter((path) => path.endsWith(".py"));
const shell = files.filter(
  (path) => path.endsWith(".sh") || /^#!.*\b(ba)?sh\n/.test(textOf(join(root, path))),
);

/** A helper imports its neighbours by their bare names, so mypy takes one folder at a time. */
const folderOf = (path: string): string => join(path, "..");
const pythonByFolder = [...new Set(python.map(folderOf))].map((folder) =>
  python.filter((path) => folderOf(path) === folder),
);

const checks: (readonly [name: string, command: string, ...args: string[]])[] = [
  ["Biome", "node_modules/.bin/biome", "check", "--error-on-warnings"],
  ["types", "node_modules/.bin/tsc", "-p", "tsconfig.json"],
  ["types of the bootstrap", "node_modules/.bin/tsc", "-p", "scripts"],
  ["imports", "node_modules/.bin/tsx", "scripts/check-imports.ts"],
  ["shellcheck", "shellcheck", ...shell],
  // Only its own checks: the plugins beside it are there for the tests.
  [
    "flake8",
    ".tools/python/bin/flake8",
    "--max-line-length=110",
    "--select=E,F,W",
    "--extend-ignore=E203,W503",
    ...python,
  ],
  ...pythonByFolder.map(
    (paths) =>
      [`mypy on ${folderOf(paths[0] ?? "")}`, ".tools/python/bin/mypy", "--strict", ...paths] as const,
  ),
];

const failed = checks.filter(([name, command, ...args]) => {
  console.log(`Checking: ${name}`);
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit" });
  if (error) console.error(error.message);
  return status !== 0;
});

if (failed.length > 0) {
  console.error(`Failed: ${failed.map(([name]) => name).join(", ")}`);
  process.exitCode = 1;
}
