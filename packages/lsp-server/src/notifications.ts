import type * as lsp from "vscode-languageserver";
import { listOf } from "./client.ts";
import { checkedUri } from "./params.ts";
import type { Session } from "./session.ts";
import type { Source } from "./workspace/source.ts";
import { pathOf } from "./workspace/uris.ts";

function saved(session: Session, source: Source | undefined): void {
  // What was saved may be a settings file, even if it is not open here.
  session.diskWatch.look();
  if (source) session.diagnostics.saved(source);
}

function changeFolders(session: Session, { event }: lsp.DidChangeWorkspaceFoldersParams): void {
  const pathsOf = (folders: readonly lsp.WorkspaceFolder[]): string[] =>
    listOf(folders).flatMap((folder) => pathOf(checkedUri(folder)) ?? []);
  const { workspace } = session;
  const removed = pathsOf(event?.removed);
  const kept = workspace.folders.filter((folder) => !removed.includes(folder));
  workspace.folders = [...new Set([...kept, ...pathsOf(event?.added)])];
  workspace.regroup();
  session.warmUp();
}

function changeConfiguration(session: Session, { settings }: lsp.DidChangeConfigurationParams): void {
  session.changeOptions(() => {
    // An empty push is how some editors say that there is something new to ask for.
    if (!session.options.push(settings)) session.pullOptions();
  });
}

function changeWatchedFiles(session: Session, { changes }: lsp.DidChangeWatchedFilesParams): void {
  const paths = listOf(changes).flatMap((change) => pathOf(checkedUri(change)) ?? []);
  for (const { engine } of session.workspace.projects) for (const path of paths) engine.symbols.changed(path);
  session.diskWatch.look();
}

/** Every notification that the server acts on. Others are ignored, as the protocol asks. */
export const NOTIFICATIONS: Readonly<Record<string, (session: Session, params: never) => void>> = {
  initialized: (session) => session.start(),

  "textDocument/didOpen": (session, { textDocument }: lsp.DidOpenTextDocumentParams) =>
    session.apply(session.workspace.documents.open(textDocument)),
  "textDocument/didChange": (session, params: lsp.DidChangeTextDocumentParams) =>
    session.apply(session.workspace.documents.change(params)),
  "textDocument/didSave": (session, { textDocument }: lsp.DidSaveTextDocumentParams) =>
    saved(session, session.workspace.documents.find(checkedUri(textDocument))?.source),
  "textDocument/didClose": (session, { textDocument }: lsp.DidCloseTextDocumentParams) =>
    session.apply(session.workspace.documents.close(checkedUri(textDocument))),

  "notebookDocument/didOpen": (session, params: lsp.DidOpenNotebookDocumentParams) =>
    session.apply(session.workspace.documents.openNotebook(params)),
  "notebookDocument/didChange": (session, params: lsp.DidChangeNotebookDocumentParams) =>
    session.apply(session.workspace.documents.changeNotebook(params)),
  "notebookDocument/didSave": (session, { notebookDocument }: lsp.DidSaveNotebookDocumentParams) =>
    saved(session, session.workspace.documents.notebookAt(checkedUri(notebookDocument))),
  "notebookDocument/didClose": (session, { notebookDocument }: lsp.DidCloseNotebookDocumentParams) =>
    session.apply(session.workspace.documents.closeNotebook(checkedUri(notebookDocument))),

  "workspace/didChangeConfiguration": changeConfiguration,
  "workspace/didChangeWorkspaceFolders": changeFolders,
  "workspace/didChangeWatchedFiles": changeWatchedFiles,

  "pylair/holdDiagnostics": (session, { isHeld }: { isHeld: unknown }) =>
    session.diagnostics.hold(isHeld === true),
};
