import * as v from "valibot";
import { choice, command, count, flag, runsCode, type Setting, texts } from "./setting.ts";

const linter = (name: string, run: "type" | "save") => ({
  enable: flag(true, `Run ${name}.`),
  run: choice(["type", "save"], run, "`type`: as you type. `save`: when a file is opened or saved."),
  // An argument can load a plugin or a hook.
  args: runsCode(texts([], `More arguments for ${name}.`)),
  command: command(`The ${name} to run. Empty means the environment's, then PATH's, then pylair's own.`),
});

const enableRuff: Setting<boolean | "auto"> = {
  schema: v.union([v.literal("auto"), flag(false, "").schema]),
  default: "auto",
  expected: 'true, false or "auto"',
  description: "Run ruff. `auto` runs it where the project configures it, or where flake8 is missing.",
};

export const lint = {
  enable: flag(true, "Run the linters."),
  timeout: count(60, "Seconds that a linter may take on one file. 0 lifts the limit."),
  flake8: linter("flake8", "type"),
  pylint: linter("pylint", "save"),
  ruff: { ...linter("ruff", "type"), enable: enableRuff },
};
