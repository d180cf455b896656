/**
 * Completion in a live IPython shell, beside IPython's own completer with and without jedi.
 *
 *   repl.ts [--misses]
 *
 * It needs the built command and `.tools/python`, which `npm test` makes. `--misses` lists pylair's wrong answers.
 */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";

/** A list is right if it has this share of the public names of `dir()`, and this share of it is among them. */
const CLOSE_ENOUGH = 0.9;
const COMPLETERS = { pylair: "pylair", jedi: "IPython with jedi", plain: "IPython without" };

interface Outcome {
  readonly offered: readonly string[];
  readonly expected: readonly string[];
  readonly first: number;
  readonly again: number;
}

const { values } = parseArgs({ options: { misses: { type: "boolean" } } });
const repository = join(import.meta.dirname, "..");
const lines = readFileSync(join(import.meta.dirname, "repl/chains.txt"), "utf8").split("\n");
const cells = lines.filter((line) => line.startsWith(">>> ")).map((line) => line.slice(4));
const cases = lines.flatMap((chain, index) => {
  const group = lines.slice(0, index).findLast((line) => line.startsWith("["));
  return group && chain && !chain.startsWith("[") ? [{ chain, group: group.slice(1, -1) }] : [];
});

const home = mkdtempSync(join(tmpdir(), "pylair-bench-"));
process.on("exit", () => rmSync(home, { recursive: true, force: true }));

function measure<T>(completer: string, part: "chains" | "scale"): T {
  const printed = execFileSync(
    join(repository, ".tools/python/bin/python"),
    [join(import.meta.dirname, "repl/measure.py"), completer, part],
    {
      cwd: home,
      env: { PATH: process.env.PATH, HOME: home, PYTHONPATH: join(repository, "packages/cli/assets/repl") },
      input: JSON.stringify({ cells, chains: cases.map(({ chain }) => chain) }),
      encoding: "utf8",
    },
  );
  return JSON.parse(printed.trim().split("\n").at(-1) ?? "");
}

function isRight({ offered, expected }: Outcome, share: number): boolean {
  const common = offered.filter((name) => expected.includes(name)).length;
  return common >= share * expected.length && common >= share * offered.length;
}

function quantile(numbers: readonly number[], share: number): string {
  return (numbers.toSorted((a, b) => a - b)[Math.ceil(share * numbers.length) - 1] ?? 0).toFixed(1);
}

// A first run fills jedi's cache on disk, which a user would have.
measure("jedi", "chains");
const runs = Object.keys(COMPLETERS).map((completer) => measure<Outcome[]>(completer, "chains"));

const row = (title: string, cell: (outcomes: Outcome[]) => string): void =>
  console.log(`| ${title} | ${runs.map(cell).join(" | ")} |`);
const percent = (outcomes: Outcome[], share: number): string =>
  `${Math.round((100 * outcomes.filter((one) => isRight(one, share)).length) / outcomes.length)}%`;

console.log(`| | ${Object.values(COMPLETERS).join(" | ")} |\n|---|---|---|---|`);
row(`Right, of ${cases.length} chains`, (outcomes) => percent(outcomes, CLOSE_ENOUGH));
for (const group of new Set(cases.map((one) => one.group))) {
  const inGroup = <T>(all: readonly T[]): T[] => all.filter((_, index) => cases[index]?.group === group);
  row(`… ${group} (${inGroup(cases).length})`, (outcomes) => percent(inGroup(outcomes), CLOSE_ENOUGH));
}
row("Exactly the names of `dir()`", (outcomes) => percent(outcomes, 1));
for (const [title, time, share] of [
  ["First Tab on a chain, median (ms)", "first", 0.5],
  ["First Tab on a chain, slowest (ms)", "first", 1],
  ["Second Tab, median (ms)", "again", 0.5],
] as const)
  row(title, (outcomes) =>
    quantile(
      outcomes.map((one) => one[time]),
      share,
    ),
  );

const scale = measure<Record<string, number>>("pylair", "scale");
console.log("\n| pylair | Median (ms) | Times the usual |\n|---|---|---|");
for (const [title, time] of Object.entries(scale))
  console.log(`| ${title} | ${time.toFixed(1)} | ${(time / (scale.usual ?? 1)).toFixed(1)} |`);
console.log(
  `\nLoad average: ${loadavg()
    .map((load) => load.toFixed(1))
    .join(", ")}`,
);

for (const [index, outcome] of values.misses ? (runs[0] ?? []).entries() : []) {
  if (isRight(outcome, CLOSE_ENOUGH)) continue;
  const { offered, expected } = outcome;
  const lacking = expected.filter((name) => !offered.includes(name));
  const extra = offered.filter((name) => !expected.includes(name));
  const some = (names: string[]): string => `${names.length} (${names.slice(0, 5).join(" ")})`;
  console.log(`${cases[index]?.chain}: lacks ${some(lacking)}, adds ${some(extra)}`);
}
