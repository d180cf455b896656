import { flag } from "./setting.ts";

export const inlayHints = {
  enable: flag(false, "Show hints inside the code."),
  variableTypes: flag(true, "Hint the inferred type of an assigned variable."),
  returnTypes: flag(true, "Hint the inferred return type of a function."),
  parameterNames: flag(true, "Hint the parameter that a positional argument fills."),
};
