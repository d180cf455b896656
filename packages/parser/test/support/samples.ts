import { readFileSync } from "node:fs";
import { join } from "node:path";

/** Small valid modules that together use all the syntax. One that starts with `# 3.12` needs that Python. */
export const samples: readonly string[] = readFileSync(
  join(import.meta.dirname, "../fixtures/syntax.txt"),
  "utf8",
).split("----\n");

/** Only code in a body meets the skipper. */
export function inMethod(sample: string): string {
  return `class A:\n  def f():\n${sample.replace(/^(?=.)/gm, "    ")}  def g():\n    """Doc."""\n`;
}
