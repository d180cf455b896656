import * as v from "valibot";
import { runsCode, type Setting, text, texts } from "./setting.ts";

const pythonVersion: Setting<string> = {
  schema: v.pipe(v.string(), v.regex(/^(3\.\d{1,2})?$/)),
  default: "",
  expected: 'a version in quotes, such as "3.12"',
  description: "The Python version to analyse for. Empty means that of the environment.",
};

export const environment = {
  python: runsCode(
    text("", "An interpreter's path or name, or an environment's folder. If it is empty, pylair finds one."),
  ),
  pythonVersion,
  extraPaths: texts([], "More folders to import from, relative to the project's root."),
};
