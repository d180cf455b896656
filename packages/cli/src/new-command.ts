import { Command } from "commander";

/** A command whose usage errors exit with 2, since 1 means findings or files to reformat. */
export function newCommand(name: string): Command {
  return new Command(`pylair ${name}`).exitOverride((error) => process.exit(error.exitCode === 0 ? 0 : 2));
}
