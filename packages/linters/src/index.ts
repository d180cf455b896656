export { describeLinters, lintTrustRequests } from "./choose.ts";
export type {
  Finding,
  FindingTag,
  Fix,
  LinterName,
  Severity,
  SourceText,
  TextEdit,
  TextRange,
} from "./finding.ts";
export { withFixes } from "./fixes/fix-document.ts";
export { silenceEdit } from "./fixes/silence.ts";
export {
  type FileToLint,
  type LintedFile,
  type LintFailure,
  type LintFilesOptions,
  type LintReport,
  lintFiles,
} from "./lint-files.ts";
export { Linters, type LintRequest, type Trigger } from "./linters.ts";
export { isSameFinding, type Mergeable, mergeFindings } from "./merge.ts";
export { moveFindings, withoutOutdated } from "./move.ts";
export { parseFlake8 } from "./tools/flake8/output.ts";
export { parsePylint } from "./tools/pylint/output.ts";
export { parseRuff } from "./tools/ruff/output.ts";
