import { flag } from "./setting.ts";

export const diagnostics = {
  enable: flag(true, "Report pylair's own findings. The linters have their own switches."),
  syntax: flag(true, "Report syntax errors."),
  unresolvedImports: flag(true, "Report imports that the environment cannot satisfy."),
  missingNames: flag(true, "Report a name that a module does not have."),
  missingMembers: flag(true, "Report an attribute that no possible value has."),
  misspelledNames: flag(true, "Warn of a name that nothing defines, one slip away from one that fits."),
  wrongArguments: flag(true, "Report a missing, extra, unknown or repeated argument."),
  notCallable: flag(true, "Report a call of what cannot be called."),
  noneResults: flag(true, "Report a use of the result of a function that only returns `None`."),
  unawaitedCoroutines: flag(true, "Warn of a coroutine that is never awaited."),
  deprecated: flag(true, "Mark a use of what is `@deprecated`."),
  docstringParameters: flag(false, "Report docstring parameters that disagree with the signature."),
  onOpen: flag(true, "Check a file when it is opened."),
  onChange: flag(true, "Check a file as you type."),
  onSave: flag(true, "Check a file when it is saved."),
};
