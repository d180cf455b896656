/** `format.fix-on-save`: each step works on the text of the one before, and the editor gets one set of edits. */
import { codeActions } from "@pylair/ide";
import { parse } from "@pylair/parser";
import type * as lsp from "vscode-languageserver";
import { contentModified, isCurrent, type Target } from "./target.ts";
import { ORGANIZE_IMPORTS, toolRequest, unlessFailed } from "./tool-actions.ts";

/** The engine sees `text` for this one question, as the file's name decides which imports are the project's. */
function sortedByPylair({ session, project, source }: Target, text: string): string {
  const { program } = project.engine;
  program.open(source.path, text);
  try {
    const analysis = program.analyze();
    const file = analysis.file(source.path);
    const [organize] = file
      ? codeActions(analysis, file, { start: 0, end: 0 }, { only: [ORGANIZE_IMPORTS] })
      : [];
    return (organize?.edits ?? []).reduceRight(
      (all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end),
      text,
    );
  } finally {
    project.engine.show(source.path, session.workspace.documents.at(source.path)?.text);
  }
}

/** A step that fails is said and passed over. */
export async function tidyOnSave(target: Target): Promise<lsp.TextEdit[]> {
  const { session, project, source, document } = target;
  const [linters, formatter] = await Promise.all([session.tools.linters(), session.tools.formatter()]);
  // The syntax error is on the screen already, and nobody wants half-typed code rearranged.
  if (project.isLibrary(source.path) || parse(document.text).errors.length > 0) return [];

  let text =
    (await unlessFailed(target, () => linters.fix(toolRequest(target, document.text)))) ?? document.text;
  const isFormatted = project.settings.format.tool !== "none";
  if (!isFormatted || formatter.takes(toolRequest(target, text))) {
    const sorted = await formatter.sortImports(toolRequest(target, text));
    if (sorted?.ok === false) session.notices.sayOnce(`Imports were not sorted: ${sorted.message}`);
    else text = sorted?.text ?? sortedByPylair(target, text);
  }
  if (isFormatted) {
    const formatted = await formatter.format({ ...toolRequest(target, text), onSave: true });
    if (formatted.ok) text = formatted.text;
    else session.notices.sayOnce(`Not formatted: ${formatted.message}`);
  }
  if (!isCurrent(target)) throw contentModified();
  const { editsBetween } = await import("@pylair/formatter");
  return editsBetween(document.text, text).edits.map(({ range, newText }) => ({
    range: document.fromUtf16(range),
    newText,
  }));
}
