/** pylair's own findings for files on disk, as the server would give them for the same files in an editor. */
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Program, programOptionsOf } from "@pylair/inference";
import { decodeSource } from "@pylair/parser";
import type { Project } from "@pylair/project";
import { isRecord } from "../rpc/connection.ts";
import { Document } from "../workspace/document.ts";
import { filesOf, keyOf, placeOf } from "../workspace/place.ts";
import { Source } from "../workspace/source.ts";
import type { OwnFinding } from "./own-finding.ts";
import { findingsIn, ownFindings } from "./own-findings.ts";

export interface CheckedFile {
  readonly path: string;
  readonly text: string;
  /** Of a notebook, the text of each cell that holds code. */
  readonly cells?: readonly string[];
  /** In the order of the text. In a notebook, each has the index of its cell. */
  readonly findings: readonly (OwnFinding & { readonly cell?: number })[];
}

function codeCells(notebook: string): string[] {
  const parsed: unknown = JSON.parse(notebook);
  if (!isRecord(parsed) || !Array.isArray(parsed.cells)) throw new Error("not a Jupyter notebook");
  const kernel = isRecord(parsed.metadata) ? parsed.metadata.kernelspec : undefined;
  const isPython = !isRecord(kernel) || /python/i.test(String(kernel.language ?? "python"));
  return parsed.cells.map((cell: unknown) =>
    isPython && isRecord(cell) && cell.cell_type === "code" ? [cell.source].flat().join("") : "",
  );
}

export class SavedFileChecker {
  /** Only the last project's is kept, since files come in order and a repository may hold hundreds of projects. */
  #last: { readonly project: Project; readonly key: string; readonly program: Program } | undefined;

  /** `top` is the folder that was asked for. Throws if the file cannot be read. */
  async check(project: Project, path: string, top: string): Promise<CheckedFile> {
    const { text, error } = decodeSource(readFileSync(path));
    if (error !== undefined) throw new Error(error);
    const cells = path.endsWith(".ipynb") ? codeCells(text) : undefined;
    const documents = (cells ?? [text]).map(
      (part) => new Document({ uri: path, version: null, text: part, encoding: "utf-16" }),
    );
    const source = new Source(cells ? `${path}.py` : path, cells ? "notebook" : "file", documents);
    const program = this.#programFor(project, path, top);
    const { oldestPython } = await import("@pylair/runtime");
    program.open(source.path, source.text);
    try {
      const steps = ownFindings({ program, project, source, pythonMinor: oldestPython(project, path) });
      let step = steps.next();
      while (!step.done) step = steps.next();
      const { found } = step.value;
      const findings = source.documents.flatMap((document, index) =>
        findingsIn(source, document, found).map((one) => (cells ? { ...one, cell: index } : one)),
      );
      return { path, text, cells, findings };
    } finally {
      program.close(source.path);
    }
  }

  #programFor(project: Project, path: string, top: string): Program {
    const place = placeOf(dirname(path), top === path ? [] : [top], process.env);
    const key = keyOf(place);
    if (this.#last?.project !== project || this.#last.key !== key) {
      const listed = [...filesOf(place, project.settings.workspace.exclude)];
      const program = new Program({ ...programOptionsOf(project), listProjectFiles: () => listed });
      this.#last = { project, key, program };
    }
    return this.#last.program;
  }
}
