import { type Diagnostic, diagnose, diagnoseInSteps, type StepOptions } from "@pylair/ide";
import type { Program, SourceFile } from "@pylair/inference";
import type { Project } from "@pylair/project";
import type { Steps } from "../scheduler.ts";
import type { Document } from "../workspace/document.ts";
import type { Source } from "../workspace/source.ts";
import type { OwnFinding } from "./own-finding.ts";

/** A file to check. The program must have the source's text. */
export interface Subject {
  readonly program: Program;
  readonly project: Project;
  readonly source: Source;
  /** That of the oldest Python which must be able to read the file. */
  readonly pythonMinor: number | undefined;
}

/** Each cell is compiled by itself, so what is left open in one is no error in the next. */
function syntaxErrorsOfCell({ program, project, source }: Subject, { start, end }: Document): Diagnostic[] {
  const path = `${source.path}.cell.py`;
  program.open(path, source.text.slice(start, end));
  try {
    const analysis = program.analyze();
    const file = analysis.file(path);
    // A notebook is no part of what the project ships, so only its own Python has to read it.
    const pythonMinor = project.environment.version?.minor;
    const options = { syntax: true, unresolvedImports: false, allowTopLevelAwait: true, pythonMinor };
    const found = file ? diagnose(analysis, file, options) : [];
    return found.map((one) => ({ ...one, start: one.start + start, end: one.end + start }));
  } finally {
    program.close(path);
  }
}

export interface Pass {
  readonly file: SourceFile | undefined;
  readonly found: Diagnostic[];
}

/** pylair's own findings, by the project's settings. */
export function* ownFindings(subject: Subject, { onFirst, since }: StepOptions = {}): Steps<Pass> {
  const { program, project, source, pythonMinor } = subject;
  const settings = project.settings.diagnostics;
  const isNotebook = source.kind === "notebook";
  const inCells: Diagnostic[] = [];
  for (const document of settings.syntax && isNotebook ? source.documents : []) {
    inCells.push(...syntaxErrorsOfCell(subject, document));
    yield;
  }
  const options = { ...settings, syntax: settings.syntax && !isNotebook, pythonMinor };
  const analysis = program.analyze();
  const file = analysis.file(source.path);
  const steps = { since, onFirst: (first: Diagnostic[]) => onFirst?.(inCells.concat(first)) };
  return { file, found: inCells.concat(file ? yield* diagnoseInSteps(analysis, file, options, steps) : []) };
}

/** Those of a source's findings that lie in one of its documents. */
export function findingsIn(source: Source, document: Document, found: readonly Diagnostic[]): OwnFinding[] {
  return found
    .filter(({ start }) => source.documentAt(start) === document)
    .map(({ code, severity, message, tags, fix, ...range }) => ({
      source: "pylair",
      code,
      severity,
      message,
      tags,
      range: document.rangeOf(range, "utf-16"),
      fix: fix && {
        title: fix.title,
        edits: [{ range: document.rangeOf(fix.edit, "utf-16"), newText: fix.edit.text }],
      },
    }));
}
