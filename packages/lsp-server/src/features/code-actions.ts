import { codeActions as actionsAt, type Range } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { listOf } from "../client.ts";
import { isRecord } from "../rpc/connection.ts";
import { invalidParams } from "../rpc/errors.ts";
import { editsByDocument, workspaceEdit } from "./edits.ts";
import { contentModified, type Handler, inDocument, isCurrent, type Target } from "./target.ts";
import {
  FIX_ALL,
  fixAll,
  ORGANIZE_IMPORTS,
  ownFixes,
  quickFixes,
  silenceActions,
  sortWithTool,
} from "./tool-actions.ts";

/** Carries an action's edit for a client that takes only commands. */
export const APPLY_EDIT_COMMAND = "pylair.applyEdit";
/** The editor asks by itself, as the cursor moves. No tool is started for that. */
const AUTOMATIC = 2;

/**
 * pylair's Vim plugins announce `disabledSupport` in each request. ALE's capabilities are fixed, and Neovim's also
 * serve its own menu, which up to 0.11 would list a withheld action like any other and then do nothing.
 */
type Params = lsp.CodeActionParams & { context: { disabledSupport?: unknown } };

function ownActions(
  target: Target,
  range: Range,
  only: readonly string[] | undefined,
  withDisabled: boolean | undefined,
): lsp.CodeAction[] {
  const { session, project, source, analysis, file } = target;
  const { codeAction, docs } = project.settings;
  const actions = actionsAt(analysis, file, range, {
    only,
    withDisabled,
    imports: project.engine.symbols,
    variableName: codeAction.nameExtractVariable,
    functionName: codeAction.nameExtractFunction,
    docstringStyle: docs.style === "auto" ? undefined : docs.style,
  });
  project.engine.indexImportsIfWanted();
  return actions.flatMap(({ title, kind, edits, isPreferred, disabled }): lsp.CodeAction | [] => {
    if (disabled !== undefined) return { title, kind, disabled: { reason: disabled } };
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

export const codeActions = inDocument<Params>(async (target, { range, context }) => {
  const selection = target.document.offsetsOf(range);
  // vim-lsp asks for every kind by naming the empty one.
  const kinds = listOf(context?.only);
  const only = kinds.length === 0 || kinds.includes("") ? undefined : kinds;
  const isNamed = (kind: string): boolean => only?.some((one) => `${kind}.`.startsWith(`${one}.`)) ?? false;
  const wantsFixes = only === undefined || isNamed("quickfix");
  const wants = (kind: string): boolean =>
    isNamed(kind) || (only === undefined && context?.triggerKind !== AUTOMATIC);
  const { text, workspace } = target.session.client;
  const withDisabled = context?.disabledSupport === true || text.codeAction?.disabledSupport;
  // These need the analysis, which is good only until the first wait.
  const own = ownActions(target, selection, only, withDisabled);
  const silencing = wantsFixes ? silenceActions(target, selection) : [];
  const [suggested, fixes, all, sorting] = await Promise.all([
    wantsFixes ? ownFixes(target, selection) : [],
    wantsFixes ? quickFixes(target, selection) : [],
    wants(FIX_ALL) ? fixAll(target, isNamed(FIX_ALL)) : [],
    wants(ORGANIZE_IMPORTS) ? sortWithTool(target, isNamed(ORGANIZE_IMPORTS)) : [],
  ]);
  if (!isCurrent(target)) throw contentModified();
  const actions = [
    ...suggested,
    ...fixes,
    ...own.filter(({ kind }) => kind !== ORGANIZE_IMPORTS || sorting === undefined),
    ...(sorting ?? []),
    ...all,
    ...silencing,
  ];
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
