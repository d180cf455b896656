import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { TestContext } from "vitest";

export const repository = resolve(import.meta.dirname, "../..");

/** The built command. */
export const pylair = process.env.PYLAIR_BIN ?? join(repository, "packages/cli/dist/pylair.cjs");

/** A program in the virtual environment that `npm test` makes from `test/requirements.txt`. */
export const currentTool = (name: string) => join(repository, ".tools/python/bin", name);

/** Skips the test when `path` is missing and says how to get it. Under `CI=true` that is a failure. */
export function need(context: TestContext, path: string | undefined, remedy: string): string {
  if (path !== undefined && existsSync(path)) return path;
  const message = `${path ?? "A program"} is missing: ${remedy}`;
  if (process.env.CI === "true") throw new Error(message);
  return context.skip(message);
}
