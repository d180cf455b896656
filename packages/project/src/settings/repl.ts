import { flag, runsCode } from "./setting.ts";

export const repl = {
  evaluateProperties: runsCode(
    flag(
      false,
      "At a prompt, let Tab run the properties before the cursor, with `__getattr__` and `__dir__`. Calls never run.",
    ),
  ),
};
