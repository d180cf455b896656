import type { CheckCode } from "../checks/check.ts";
import type { Range, TextEdit } from "../data.ts";

export interface Diagnostic extends Range {
  readonly severity: "error" | "warning" | "hint";
  readonly code: "syntax-error" | "unresolved-import" | "docstring-parameter" | CheckCode;
  readonly message: string;
  readonly tags?: readonly "deprecated"[];
  /** Whether the marked name is the beginning of one that would do. */
  readonly mayBeUnfinished?: boolean;
  /** What was probably meant. It is for the user to accept. */
  readonly fix?: { readonly title: string; readonly edit: TextEdit } | undefined;
}
