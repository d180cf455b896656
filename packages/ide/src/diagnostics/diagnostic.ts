import type { Range } from "../data.ts";

export interface Diagnostic extends Range {
  readonly severity: "error" | "warning";
  readonly code: "syntax-error" | "unresolved-import" | "docstring-parameter";
  readonly message: string;
}
