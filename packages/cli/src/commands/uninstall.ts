import { uninstall } from "@pylair/installer";
import { type DotfilesFlags, report, runOptions } from "../dotfiles-options.ts";
import { newCommand } from "../new-command.ts";

export const command = newCommand("uninstall")
  .description("Put back what was there before. What you have changed since is left alone.")
  .option("-y, --yes", "do not ask first")
  .option("--dry-run", "show the plan and change nothing")
  .action((flags: DotfilesFlags) =>
    report(
      uninstall(runOptions(flags)),
      "pylair is uninstalled. Your settings and backups are still there.",
      "There is nothing to uninstall.",
    ),
  );
