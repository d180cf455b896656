import { codeActions as actionsAt, type Range } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { listOf } from "../client.ts";
import { type Item, isOfLinter, toDiagnostic } from "../diagnostics/findings.ts";
import { isRecord } from "../rpc/connection.ts";
import { invalidParams } from "../rpc/errors.ts";
import { editsByDocument, workspaceEdit } from "./edits.ts";
import { type Handler, inDocument, type Target } from "./target.ts";

/** Carries an action's edit for a client that takes only commands. */
export const APPLY_EDIT_COMMAND = "pylair.applyEdit";
/** A selection of a whole file would otherwise bury the other actions. */
const MAX_SILENCE_ACTIONS = 10;

function ownActions(target: Target, range: Range, only: readonly string[] | undefined): lsp.CodeAction[] {
  const { session, project, source, analysis, file } = target;
  const { codeAction, docs } = project.settings;
  const actions = actionsAt(analysis, file, range, {
    only,
    imports: project.engine.symbols,
    variableName: codeAction.nameExtractVariable,
    functionName: codeAction.nameExtractFunction,
    docstringStyle: docs.style === "auto" ? undefined : docs.style,
  });
  project.engine.indexImportsIfWanted();
  return actions.flatMap(({ title, kind, edits, isPreferred }) => {
    const changes = editsByDocument(source, edits);
    if (!changes) return [];
    const canPrefer = session.client.text.codeAction?.isPreferredSupport;
    return {
      title,
      kind,
      edit: workspaceEdit(session.client, changes),
      isPreferred: canPrefer ? isPreferred : undefined,
    };
  });
}

/** For the linters' findings on the selected lines. */
function silenceActions({ session, source, document }: Target, range: Range): lsp.CodeAction[] {
  const sheet = session.diagnostics.checksOf(source)?.sheetOf(document);
  if (!sheet) return [];
  const { start, end } = document.rangeOf(range);
  const isSelected = (item: Item): boolean =>
    item.range.start.line <= end.line && item.range.end.line >= start.line;
  const shown = sheet.merged(document.text).filter(isOfLinter).filter(isSelected);
  const distinct = new Map(shown.map((one) => [`${one.code} ${one.reportedLine}`, one]));
  return [...distinct.values()].slice(0, MAX_SILENCE_ACTIONS).flatMap((finding) => {
    const edits = sheet
      .silence(document.text, finding)
      .map((edit) => ({ ...edit, range: document.fromUtf16(edit.range) }));
    if (edits.length === 0) return [];
    return {
      title: `Silence ${finding.source} ${finding.symbol ?? finding.code} on line ${finding.reportedLine + 1}`,
      kind: "quickfix",
      diagnostics: [toDiagnostic(finding, document, session.client)],
      edit: workspaceEdit(session.client, [[document, edits]]),
    };
  });
}

export const codeActions = inDocument<lsp.CodeActionParams>((target, { range, context }) => {
  const selection = target.document.offsetsOf(range);
  // vim-lsp asks for every kind by naming the empty one.
  const kinds = listOf(context?.only);
  const only = kinds.length === 0 || kinds.includes("") ? undefined : kinds;
  const actions = [
    ...ownActions(target, selection, only),
    ...(only === undefined || only.includes("quickfix") ? silenceActions(target, selection) : []),
  ];
  const { text, workspace } = target.session.client;
  if (text.codeAction?.codeActionLiteralSupport || !workspace.applyEdit) return actions;
  return actions.map(
    ({ title, edit }): lsp.Command => ({ title, command: APPLY_EDIT_COMMAND, arguments: [edit] }),
  );
});

export const executeCommand: Handler<lsp.ExecuteCommandParams> = (session, params) => {
  const [edit] = listOf<unknown>(params.arguments);
  if (params.command !== APPLY_EDIT_COMMAND) throw invalidParams(`unknown command ${params.command}`);
  if (!isRecord(edit)) throw invalidParams(`${APPLY_EDIT_COMMAND} takes a workspace edit`);
  session.connection.ask("workspace/applyEdit", { edit });
};
