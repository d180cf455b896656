/**
 * Coverage-guided fuzzing of the parsers, for a bounded time. It exits with 1 if it finds anything.
 *
 *   fuzz.ts [python] [docstring] [--seconds 60] [--seed 1]
 */
import { parseArgs } from "node:util";
import { Coverage } from "./fuzz/coverage.ts";
import { fuzz, type Target } from "./fuzz/loop.ts";

const { values, positionals } = parseArgs({
  options: { seconds: { type: "string", default: "60" }, seed: { type: "string", default: "1" } },
  allowPositionals: true,
});

// V8 counts blocks only in code that it compiles after coverage has begun, so the targets are loaded late.
const coverage = new Coverage(/\/packages\/\w+\/src\//);
const targets = new Map<string, () => Promise<{ target: Target }>>([
  ["python", () => import("./fuzz/python.ts")],
  ["docstring", () => import("./fuzz/docstring.ts")],
]);

for (const name of positionals.length > 0 ? positionals : targets.keys()) {
  const load = targets.get(name);
  if (load === undefined)
    throw new Error(`There is no target '${name}'. Choose from ${[...targets.keys()].join(", ")}.`);
  const { runs, corpus, findings } = fuzz(
    (await load()).target,
    coverage,
    Number(values.seconds),
    Number(values.seed),
  );
  console.log(`${name}: ${runs} inputs, ${corpus} kept for their coverage, ${findings.size} findings`);
  for (const [failure, input] of findings) console.log(`  ${failure}\n    ${input}`);
  if (findings.size > 0) process.exitCode = 1;
}
