import type { LineRange } from "@pylair/formatter";
import type * as lsp from "vscode-languageserver";
import type { Client } from "../client.ts";
import { checkedRange, checkedUri } from "../params.ts";
import { refusal } from "../rpc/errors.ts";
import { withoutMagics } from "../workspace/magics.ts";
import { contentModified, type Handler, inDocument, isCurrent, type Target } from "./target.ts";
import { tidyOnSave } from "./tidy-on-save.ts";

/** A save that the editor makes by itself must not move the text under the user's hands. */
const AFTER_DELAY = 2;

function linesOf(range: lsp.Range, { includesEndLine }: Client): LineRange {
  const { start, end } = checkedRange(range);
  const [first, last] = start.line <= end.line ? [start, end] : [end, start];
  const endsBeforeLine = last.character === 0 && last.line > first.line && !includesEndLine;
  return { first: first.line, last: last.line - Number(endsBeforeLine) };
}

async function format(
  target: Target,
  options: { lines?: LineRange; onSave?: boolean },
): Promise<lsp.TextEdit[]> {
  const { session, project, source, document, cancellation } = target;
  const fail = (message: string): never => {
    if (session.client.hidesFormattingErrors && !options.onSave) session.notices.say(message);
    throw refusal(message);
  };
  // vim-lsp sends line -1 when there has been no selection.
  if (options.lines && options.lines.first < 0) fail("no lines are selected");
  const isCell = source.kind === "notebook";
  if (isCell && withoutMagics(document.text) !== document.text) return [];

  const formatter = await session.tools.formatter();
  const { signal } = cancellation;
  const result = await formatter.format({
    project: project.project,
    path: source.toolPath,
    text: document.text,
    signal,
    ...options,
  });
  if (!isCurrent(target)) throw contentModified();
  if (!result.ok) return fail(result.message);
  if (!isCell)
    return result.edits.map(({ range, newText }) => ({ range: document.fromUtf16(range), newText }));
  // A cell does not end in a line break.
  const newText = result.text.replace(/\r?\n$/, "");
  return newText === document.text ? [] : [{ range: document.rangeOf(document), newText }];
}

export const formatDocument = inDocument<lsp.DocumentFormattingParams>((target) => format(target, {}));

export const formatRange = inDocument<lsp.DocumentRangeFormattingParams>((target, { range }) =>
  format(target, { lines: linesOf(range, target.session.client) }),
);

const formatSaved = inDocument<lsp.WillSaveTextDocumentParams>((target) =>
  target.project.settings.format.fixOnSave && target.source.kind !== "notebook"
    ? tidyOnSave(target)
    : format(target, { onSave: true }),
);

/** Our own plugins send this on every save, so where the setting is off nothing can fail or take time. */
export const formatOnSave: Handler<lsp.WillSaveTextDocumentParams> = (session, params, cancellation) => {
  const { workspace } = session;
  const path = workspace.documents.find(checkedUri(params.textDocument))?.source.path;
  if (path === undefined || params.reason === AFTER_DELAY) return [];
  const { onSave, fixOnSave } = workspace.freshProjectOf(path).settings.format;
  return onSave || fixOnSave ? formatSaved(session, params, cancellation) : [];
};
