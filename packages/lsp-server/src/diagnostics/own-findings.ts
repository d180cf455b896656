import { diagnose } from "@pylair/ide";
import type { Program } from "@pylair/inference";
import type { Document } from "../workspace/document.ts";
import type { Stamps } from "../workspace/engine.ts";
import type { OpenProject } from "../workspace/open-project.ts";
import type { Source } from "../workspace/source.ts";
import type { OwnFinding } from "./findings.ts";

type Found = ReturnType<typeof diagnose>;

export interface OwnFindings {
  readonly byDocument: ReadonlyMap<Document, readonly OwnFinding[]>;
  /** The findings hold for as long as these do. */
  readonly stamps: Stamps;
}

/** Each cell is compiled by itself, so what is left open in one is no error in the next. */
function syntaxErrorsOfCell(
  program: Program,
  source: Source,
  { start, end }: Document,
  pythonMinor: number | undefined,
): Found {
  const path = `${source.path}.cell.py`;
  program.open(path, source.text.slice(start, end));
  try {
    const analysis = program.analyze();
    const file = analysis.file(path);
    const options = { syntax: true, unresolvedImports: false, allowTopLevelAwait: true, pythonMinor };
    const found = file ? diagnose(analysis, file, options) : [];
    return found.map((one) => ({ ...one, start: one.start + start, end: one.end + start }));
  } finally {
    program.close(path);
  }
}

/** `pythonMinor` is that of the oldest Python which must be able to read the file. */
export function ownFindings(
  project: OpenProject,
  source: Source,
  pythonMinor: number | undefined,
): OwnFindings {
  const { engine, settings } = project;
  const { enable, syntax, unresolvedImports, docstringParameters } = settings.diagnostics;
  if (!enable || project.isLibrary(source.path)) return { byDocument: new Map(), stamps: new Map() };

  const isNotebook = source.kind === "notebook";
  const options = { syntax: syntax && !isNotebook, unresolvedImports, docstringParameters, pythonMinor };
  const analysis = engine.program.analyze();
  const { result, stamps } = engine.watching(() => {
    const file = analysis.file(source.path);
    return file ? diagnose(analysis, file, options) : [];
  });
  const findingsIn = (document: Document): OwnFinding[] =>
    [
      // A notebook is no part of what the project ships, so only its own Python has to read it.
      ...(syntax && isNotebook
        ? syntaxErrorsOfCell(engine.program, source, document, project.project.environment.version?.minor)
        : []),
      ...result.filter(({ start }) => source.documentAt(start) === document),
    ].map(({ code, severity, message, ...range }) => ({
      source: "pylair",
      code,
      severity,
      message,
      range: document.rangeOf(range, "utf-16"),
    }));
  return { byDocument: new Map(source.documents.map((one) => [one, findingsIn(one)])), stamps };
}
