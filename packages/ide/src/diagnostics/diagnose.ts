import type { Analysis, SourceFile } from "@pylair/inference";
import { checkModule, type Module, newerSyntax, type ParseError, parse } from "@pylair/parser";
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
  /** The 9 of Python 3.9: syntax that this release cannot read is an error. By default all is allowed. */
  readonly pythonMinor?: number;
}

/** What is wrong with a file, in source order. */
export function diagnose(
  analysis: Analysis,
  file: SourceFile,
  options: DiagnosticOptions = {},
): Diagnostic[] {
  // The file's own tree skips bodies, and with them their errors.
  const { module, errors } = parse(file.text);
  const syntax =
    options.syntax === false
      ? []
      : [...errors, ...checkModule(module, options), ...tooNew(file, module, options)];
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

/** A stub is never run, so type checkers read any syntax in it. */
function tooNew(file: SourceFile, module: Module, { pythonMinor }: DiagnosticOptions): ParseError[] {
  if (pythonMinor === undefined || file.isStub) return [];
  return newerSyntax(file.text, module, pythonMinor).map(({ start, end, feature, minor }) => ({
    start,
    end,
    message: `${feature} needs Python 3.${minor}, but this code must run on 3.${pythonMinor}`,
  }));
}
