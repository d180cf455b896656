import { type Editor, type Extra, install } from "@pylair/installer";
import { InvalidArgumentError } from "commander";
import { type DotfilesFlags, report, runOptions } from "../dotfiles-options.ts";
import { newCommand } from "../new-command.ts";

interface Flags extends DotfilesFlags {
  readonly keepConfig?: boolean;
  readonly editor?: Editor[];
  readonly tools: boolean;
  readonly vimLsp: boolean;
  readonly copy?: boolean;
}

function parseEditors(text: string, earlier: Editor[] = []): Editor[] {
  const editors = text.split(",").map((name) => {
    if (name === "vim" || name === "nvim") return name;
    throw new InvalidArgumentError("The editors are vim and nvim.");
  });
  return [...earlier, ...editors];
}

export const command = newCommand("install")
  .description("Link the dotfiles and register the server. What is in the way goes to ~/.dotfiles_backup.")
  .option("-y, --yes", "take the defaults, which back up and replace, without asking")
  .option("--dry-run", "show the plan and change nothing")
  .option("--keep-config", "leave your own vimrc and init file alone")
  .option("--editor <names>", "vim, nvim or vim,nvim (default: those on PATH)", parseEditors)
  .option("--no-tools", "do not fetch flake8, pylint and black")
  .option("--no-vim-lsp", "do not fetch vim-lsp")
  .option("--copy", "install a copy, instead of links into this checkout")
  .action(async (flags: Flags) => {
    const options = runOptions(flags);
    if (!options.interactive && !flags.yes && !flags.dryRun) {
      throw new Error(
        "there is no terminal to ask on, so nothing was changed. Pass --yes to take the defaults, or --dry-run to see them.",
      );
    }
    const extras: Extra[] = [];
    if (flags.tools) extras.push("tools");
    if (flags.vimLsp) extras.push("vim-lsp");
    const product = flags.copy ? { folder: options.product.folder } : options.product;
    await report(
      install({ ...options, product, extras, editors: flags.editor, keepConfig: flags.keepConfig }),
      'pylair is installed. Open a Python file and try ":help pylair", or run "pylair doctor" in a new shell.',
      "pylair is installed already: nothing to do.",
    );
  });
