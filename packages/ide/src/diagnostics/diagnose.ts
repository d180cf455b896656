import type { Analysis, SourceFile } from "@pylair/inference";
import { checkModule, parse } from "@pylair/parser";
import type { Diagnostic } from "./diagnostic.ts";
import { docstringMismatches } from "./docstring-parameters.ts";
import { unresolvedImports } from "./unresolved-imports.ts";

export interface DiagnosticOptions {
  /** On by default. */
  readonly syntax?: boolean;
  /** On by default. */
  readonly unresolvedImports?: boolean;
  /** Off by default. */
  readonly docstringParameters?: boolean;
  /** Notebooks allow `await` outside functions. */
  readonly allowTopLevelAwait?: boolean;
}

/** What is wrong with a file, in source order. */
export function diagnose(
  analysis: Analysis,
  file: SourceFile,
  options: DiagnosticOptions = {},
): Diagnostic[] {
  // The file's own tree skips bodies, and with them their errors.
  const { module, errors } = parse(file.text);
  const syntax = options.syntax === false ? [] : [...errors, ...checkModule(module, options)];
  return [
    ...syntax.map(
      ({ start, end, message }): Diagnostic => ({
        start,
        end,
        severity: "error",
        code: "syntax-error",
        message,
      }),
    ),
    ...(options.unresolvedImports === false ? [] : unresolvedImports(analysis, file)),
    ...(options.docstringParameters ? docstringMismatches(file.text, module) : []),
  ].sort((a, b) => a.start - b.start);
}
