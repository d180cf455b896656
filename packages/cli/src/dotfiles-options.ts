import { join } from "node:path";
import { findProduct, type Outcome, type Product, type RunOptions } from "@pylair/installer";

export interface DotfilesFlags {
  readonly yes?: boolean;
  readonly dryRun?: boolean;
}

/** This file is bundled into the package's `dist`. */
export const thisProduct = (): Product => findProduct(join(import.meta.dirname, ".."));

export function runOptions({ yes, dryRun }: DotfilesFlags): RunOptions {
  const interactive = !yes && process.stdin.isTTY === true && process.stdout.isTTY === true;
  return { product: thisProduct(), dryRun, interactive, say: console.log };
}

/** Prints how a run ended. Ctrl-C at a question counts as no. */
export async function report(
  run: Promise<Outcome>,
  whenApplied: string,
  whenUnchanged: string,
): Promise<void> {
  const status = await run.then(
    (outcome) => outcome.status,
    (error: unknown) => {
      if (error instanceof Error && error.name === "ExitPromptError") return "declined" as const;
      throw error;
    },
  );
  const endings = {
    applied: whenApplied,
    unchanged: whenUnchanged,
    "dry-run": "That was a dry run: nothing was changed.",
    declined: "Nothing was changed.",
  };
  console.log(endings[status]);
  if (status === "declined") process.exitCode = 1;
}
