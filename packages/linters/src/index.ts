export { describeLinters, lintTrustRequests } from "./choose.ts";
export type {
  Finding,
  FindingTag,
  LinterName,
  Severity,
  SourceText,
  TextEdit,
  TextRange,
} from "./finding.ts";
export {
  type FileToLint,
  type LintedFile,
  type LintFailure,
  type LintFilesOptions,
  type LintReport,
  lintFiles,
} from "./lint-files.ts";
export { Linters, type LintRequest, type Trigger } from "./linters.ts";
export { type Mergeable, mergeFindings } from "./merge.ts";
export { moveFindings } from "./move.ts";
export { parseFlake8 } from "./output/flake8.ts";
export { parsePylint } from "./output/pylint.ts";
export { parseRuff } from "./output/ruff.ts";
export { silenceEdit } from "./silence.ts";
