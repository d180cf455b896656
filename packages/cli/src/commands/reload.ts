import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { reload } from "@pylair/installer";
import { type DotfilesFlags, report, runOptions } from "../dotfiles-options.ts";
import { newCommand } from "../new-command.ts";

export const command = newCommand("reload")
  .description("Rebuild a checkout that has changed, link again, and refresh running servers.")
  .option("-y, --yes", "back up and replace whatever is in the way, without asking")
  .option("--dry-run", "show the plan and change nothing")
  .option("--no-build", "use the command as it is built")
  .action(async (flags: DotfilesFlags & { readonly build: boolean }) => {
    const options = runOptions(flags);
    const { checkout } = options.product;
    if (checkout !== undefined && flags.build && !flags.dryRun) {
      const args = [join(checkout, "scripts/bootstrap.mjs"), "reload.ts", ...(flags.yes ? ["--yes"] : [])];
      process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 2;
      return;
    }
    const ending = "Running servers will take the current settings.";
    await report(reload({ ...options, replace: flags.yes }), ending, `Every link is in place. ${ending}`);
  });
