import { flag } from "./setting.ts";

export const diagnostics = {
  enable: flag(true, "Report pylair's own findings. The linters have their own switches."),
  syntax: flag(true, "Report syntax errors."),
  unresolvedImports: flag(true, "Report imports that the environment cannot satisfy."),
  docstringParameters: flag(false, "Report docstring parameters that disagree with the signature."),
  onOpen: flag(true, "Check a file when it is opened."),
  onChange: flag(true, "Check a file as you type."),
  onSave: flag(true, "Check a file when it is saved."),
};
