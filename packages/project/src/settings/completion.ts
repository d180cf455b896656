import { flag, patterns } from "./setting.ts";

export const completion = {
  guesses: flag(
    true,
    "Where a type is unknown, guess from nearby code. Also in definition, hover and signature help.",
  ),
  snippets: flag(true, "Complete a call with its parentheses, where the editor supports snippets."),
  autoImport: flag(true, "Offer names that are not imported yet, and add the import."),
  caseInsensitive: flag(true, "Match what is typed whatever its case."),
  resolveEagerly: flag(
    false,
    "Send documentation with the first 200 items, for an editor that never asks for it.",
  ),
  ignorePatterns: patterns("Leave out names whose start matches one of these."),
};
