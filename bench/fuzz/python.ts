import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkInvariants } from "../../packages/parser/test/support/invariants.ts";
import { PYTHON_FRAGMENTS } from "../../packages/parser/test/support/mutate.ts";
import type { Target } from "./loop.ts";

const samples = readFileSync(
  join(import.meta.dirname, "../../packages/parser/test/fixtures/syntax.txt"),
  "utf8",
).split("----\n");

/** Only code in a body meets the skipper. */
const inMethod = (sample: string): string =>
  `class A:\n  def f():\n${sample.replace(/^(?=.)/gm, "    ")}  def g():\n    """Doc."""\n`;

export const target: Target = {
  seeds: [...samples, ...samples.map(inMethod)],
  fragments: PYTHON_FRAGMENTS,
  check: checkInvariants,
};
