import type { Analysis, SourceFile, Steps } from "@pylair/inference";
import { checkModule, type Module, newerSyntax, type ParseError, parse } from "@pylair/parser";
import { affectedCode, type EarlierPass } from "../checks/affected-code.ts";
import type { CheckOptions } from "../checks/check.ts";
import { findMistakes } from "../checks/find-mistakes.ts";
import type { Diagnostic } from "./diagnostic.ts";
import { docstringMismatches } from "./docstring-parameters.ts";
import { unresolvedImports } from "./unresolved-imports.ts";

export interface DiagnosticOptions extends CheckOptions {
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
  const steps = diagnoseInSteps(analysis, file, options);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export interface StepOptions {
  /** Gets what is found before the checks, which may have much to read. */
  readonly onFirst?: (found: Diagnostic[]) => void;
  /** Limits the checks to the code that the edits since then are likely to affect. */
  readonly since?: EarlierPass | undefined;
}

/** The same in short steps. */
export function* diagnoseInSteps(
  analysis: Analysis,
  file: SourceFile,
  options: DiagnosticOptions = {},
  { onFirst, since }: StepOptions = {},
): Steps<Diagnostic[]> {
  // The file's own tree skips bodies, and with them their errors.
  const { module, errors } = parse(file.text);
  yield;
  const found: Diagnostic[] = [];
  if (options.syntax !== false) {
    for (const find of [
      () => errors,
      () => checkModule(module, options),
      () => tooNew(file, module, options),
    ]) {
      for (const { start, end, message } of find())
        found.push({ start, end, severity: "error", code: "syntax-error", message });
      yield;
    }
  }
  const first = found.concat(
    options.unresolvedImports === false ? [] : unresolvedImports(analysis, file),
    options.docstringParameters ? docstringMismatches(file.text, module) : [],
  );
  onFirst?.(first);
  yield;
  const only = since && affectedCode(since, file);
  yield;
  return first
    .concat(yield* findMistakes(analysis, file, options, errors, only))
    .sort((a, b) => a.start - b.start);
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
