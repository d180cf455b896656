import * as v from "valibot";
import { choice, command, count, flag, runsCode, type Setting, texts } from "./setting.ts";

const program = (name: string) => ({
  // An argument can load a plugin or a hook.
  args: runsCode(texts([], `More arguments for ${name}.`)),
  command: command(`The ${name} to run. Empty means the environment's, then PATH's, then pylair's own.`),
});

const when = (run: "type" | "save") =>
  choice(["type", "save"], run, "`type`: as you type. `save`: when a file is opened or saved.");

const auto = (description: string): Setting<boolean | "auto"> => ({
  schema: v.union([v.literal("auto"), flag(false, "").schema]),
  default: "auto",
  expected: 'true, false or "auto"',
  description,
});

const linter = (name: string, run: "type" | "save") => ({
  enable: flag(
    true,
    `Run ${name}. Unless you set this, it stays off where the project configures only other linters.`,
  ),
  run: when(run),
  ...program(name),
});

const typeChecker = (name: string) => ({
  enable: auto(
    `Run ${name}. \`auto\`: in the editor, where the project configures it. \`true\`: in \`pylair lint\` too.`,
  ),
  ...program(name),
});

export const lint = {
  enable: flag(true, "Run the linters."),
  timeout: count(60, "Seconds that a linter may take on one file. 0 lifts the limit."),
  flake8: linter("flake8", "type"),
  pylint: linter("pylint", "save"),
  ruff: {
    enable: auto(
      "Run ruff. `auto` runs it where you or the project configure it, or where flake8 is missing.",
    ),
    run: when("type"),
    ...program("ruff"),
  },
  mypy: typeChecker("mypy"),
  pyright: typeChecker("pyright"),
  ty: typeChecker("ty"),
};
