import { CODE_ACTION_KINDS } from "@pylair/ide";
import type { ServerCapabilities } from "vscode-languageserver";
import { APPLY_EDIT_COMMAND } from "./features/code-actions.ts";
import { legendFor } from "./features/semantic-tokens.ts";
import { FIX_ALL } from "./features/tool-actions.ts";
import type { Session } from "./session.ts";

const FULL = 1;
const INCREMENTAL = 2;

/**
 * Everything is announced at once, since vim-lsp never answers a registration. What a project's settings
 * switch off is announced too, and answered with nothing: another project may have it on.
 */
export function capabilitiesFor({ client, options }: Session): ServerCapabilities {
  const { text } = client;
  const withProgress = client.showsProgress ? { workDoneProgress: true } : true;
  const hasActionLiterals = Boolean(text.codeAction?.codeActionLiteralSupport);
  return {
    positionEncoding: client.encoding,
    textDocumentSync: {
      openClose: true,
      change: client.missesChanges ? FULL : INCREMENTAL,
      save: { includeText: false },
      willSaveWaitUntil: true,
    },
    notebookDocumentSync: { notebookSelector: [{ cells: [{ language: "python" }] }], save: true },
    completionProvider: {
      triggerCharacters: [".", "'", '"'],
      resolveProvider: true,
      completionItem: { labelDetailsSupport: true },
    },
    hoverProvider: !options.disables("hover"),
    signatureHelpProvider: { triggerCharacters: ["(", ","], retriggerCharacters: [")", "="] },
    definitionProvider: true,
    declarationProvider: true,
    typeDefinitionProvider: true,
    implementationProvider: withProgress,
    referencesProvider: withProgress,
    documentHighlightProvider: true,
    callHierarchyProvider: true,
    typeHierarchyProvider: true,
    documentSymbolProvider: true,
    workspaceSymbolProvider: withProgress,
    renameProvider: text.rename?.prepareSupport
      ? { prepareProvider: true, workDoneProgress: client.showsProgress }
      : true,
    codeActionProvider: hasActionLiterals
      ? { codeActionKinds: [...new Set(["quickfix", ...CODE_ACTION_KINDS, FIX_ALL])] }
      : true,
    executeCommandProvider: hasActionLiterals ? undefined : { commands: [APPLY_EDIT_COMMAND] },
    semanticTokensProvider: options.disables("semanticTokens")
      ? undefined
      : { legend: legendFor(client), full: { delta: true }, range: true },
    inlayHintProvider: true,
    foldingRangeProvider: true,
    selectionRangeProvider: true,
    documentFormattingProvider: true,
    documentRangeFormattingProvider: true,
    diagnosticProvider: client.pullsDiagnostics
      ? { identifier: "pylair", interFileDependencies: true, workspaceDiagnostics: false }
      : undefined,
    workspace: {
      workspaceFolders: { supported: true, changeNotifications: true },
      fileOperations: {
        willRename: {
          filters: [
            { scheme: "file", pattern: { glob: "**/*.{py,pyi}", matches: "file" } },
            { scheme: "file", pattern: { glob: "**", matches: "folder" } },
          ],
        },
      },
    },
  };
}
