import { choice, command, count, flag, runsCode, texts } from "./setting.ts";

export const format = {
  tool: choice(
    ["auto", "black", "yapf", "ruff", "none"],
    "auto",
    "The formatter. `auto` is yapf or ruff where the project configures one, else black.",
  ),
  onSave: flag(false, "Format a file when it is saved."),
  fixOnSave: flag(
    false,
    "When a file is saved, apply the linters' safe fixes, sort its imports and format it.",
  ),
  timeout: count(30, "Seconds that the formatter may take on one file. 0 lifts the limit."),
  args: runsCode(texts([], "More arguments for the formatter.")),
  command: command("The formatter to run. Empty means the environment's, then PATH's, then pylair's own."),
};
