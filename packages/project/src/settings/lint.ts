import { choice, command, count, flag, runsCode, texts } from "./setting.ts";

const linter = (name: string, enabled: boolean, run: "type" | "save") => ({
  enable: flag(enabled, `Run ${name}.`),
  run: choice(["type", "save"], run, "`type`: as you type. `save`: when a file is opened or saved."),
  // An argument can load a plugin or a hook.
  args: runsCode(texts([], `More arguments for ${name}.`)),
  command: command(`The ${name} to run. Empty means the environment's, then PATH's, then pylair's own.`),
});

export const lint = {
  enable: flag(true, "Run the linters."),
  timeout: count(60, "Seconds that a linter may take on one file."),
  flake8: linter("flake8", true, "type"),
  pylint: linter("pylint", true, "save"),
  ruff: linter("ruff", false, "type"),
};
