/**
 * From an edit to its findings, beside a new flake8 or pylint process on the same text in the same run.
 * Exits with 1 if a ratio is below the target, or if a finding is stale after an imported module changes.
 *
 *   lint.ts [--tools FOLDER] [TOOL…]      FOLDER holds python3, flake8 and pylint. By default, those of the tests.
 */
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Finding, Linters, parseFlake8, parsePylint } from "@pylair/linters";
import { loadProject } from "@pylair/project";
import { args, env, locate, newFolder, tools } from "./lint-setup.ts";

const ROUNDS = 9;
const TARGET = 5;

const COMMAND_LINES = {
  flake8: (file: string) => ["--stdin-display-name", file, "-"],
  pylint: (file: string) => ["--persistent=n", "--output-format=json", "--from-stdin", file],
};

const root = newFolder("project");
cpSync(locate("textwrap"), join(root, "wrapping.py"));
cpSync(locate("flask"), join(root, "flask"), { recursive: true });
const project = loadProject(root, { env });
const linters = new Linters();

const median = (times: number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1] ?? Number.NaN;
const codesOf = (findings: Finding[]): string =>
  findings
    .map(({ reportedLine, code }) => `${reportedLine} ${code}`)
    .sort()
    .join();

async function measure(tool: "flake8" | "pylint", file: string): Promise<object> {
  const path = join(root, file);
  const original = readFileSync(path, "utf8");
  const warm: number[] = [];
  const fresh: number[] = [];
  let isRight = true;
  // The first round starts the worker, and is not counted.
  for (let round = 0; round <= ROUNDS; round++) {
    // The helper has the function in every other round only, so a remembered helper gives a wrong finding.
    writeFileSync(join(root, "helper.py"), `def step_${round - (round % 2)}():\n    pass\n`);
    const text = `${original}import helper\nhelper.step_${round}()\n`;

    const started = performance.now();
    const ours = await linters.lint(tool, { project, path, text });
    const between = performance.now();
    const options = { cwd: root, env: { ...env, PYTHONPATH: root }, input: text, encoding: "utf8" } as const;
    const { stdout } = spawnSync(join(tools, tool), COMMAND_LINES[tool](file), options);
    if (round > 0) warm.push(between - started);
    if (round > 0) fresh.push(performance.now() - between);
    isRight &&= codesOf(ours) === codesOf((tool === "flake8" ? parseFlake8 : parsePylint)(stdout));
  }
  const ratio = median(fresh) / median(warm);
  if (ratio < TARGET || !isRight) process.exitCode = 1;
  return {
    tool,
    file: `${file} (${original.split("\n").length - 1} lines)`,
    "new process, ms": Math.round(median(fresh)),
    "pylair, ms": Math.round(median(warm)),
    ratio: Number(ratio.toFixed(1)),
    "same findings": isRight,
  };
}

const rows: object[] = [];
for (const tool of (["flake8", "pylint"] as const).filter(
  (name) => args.length === 0 || args.includes(name),
)) {
  // One file that stands alone, and one in the middle of a package's import cycles.
  for (const file of ["wrapping.py", "flask/ctx.py"]) rows.push(await measure(tool, file));
}
linters.dispose();
console.table(rows);
