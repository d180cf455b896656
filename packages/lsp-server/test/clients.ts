/** What real editors send with `initialize`, less what no test looks at. */

const BOTH = ["markdown", "plaintext"];
const upTo = (last: number) => ({ valueSet: Array.from({ length: last }, (_, index) => index + 1) });
const links = { linkSupport: true };
const literals = { codeActionKind: { valueSet: ["", "quickfix", "refactor", "source"] } };

export const BARE = { capabilities: {} };

export const FULL = {
  capabilities: {
    textDocument: {
      completion: {
        completionItem: { snippetSupport: true, labelDetailsSupport: true, documentationFormat: BOTH },
        completionItemKind: upTo(25),
      },
      hover: { contentFormat: BOTH },
      signatureHelp: {
        signatureInformation: {
          documentationFormat: BOTH,
          activeParameterSupport: true,
          parameterInformation: { labelOffsetSupport: true },
        },
      },
      definition: links,
      declaration: links,
      typeDefinition: links,
      documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: upTo(26) },
      codeAction: { codeActionLiteralSupport: literals, isPreferredSupport: true },
      rename: { prepareSupport: true },
      publishDiagnostics: { versionSupport: true, tagSupport: upTo(2), codeDescriptionSupport: true },
    },
    workspace: {
      applyEdit: true,
      workspaceEdit: { documentChanges: true, resourceOperations: ["create", "rename", "delete"] },
      workspaceFolders: true,
    },
    window: { workDoneProgress: true },
  },
};

export const VIM_LSP = {
  clientInfo: { name: "vim-lsp" },
  capabilities: {
    textDocument: {
      codeAction: { codeActionLiteralSupport: literals, isPreferredSupport: true },
      completion: { completionItem: { documentationFormat: BOTH, snippetSupport: false } },
      definition: links,
      documentSymbol: { hierarchicalDocumentSymbolSupport: false },
      foldingRange: { lineFoldingOnly: true, rangeLimit: 5000 },
      hover: { contentFormat: BOTH },
      publishDiagnostics: { relatedInformation: true },
      rename: { prepareSupport: true },
      semanticTokens: { tokenTypes: ["class", "parameter", "variable", "function"], tokenModifiers: [] },
    },
    window: { workDoneProgress: false },
    workspace: { applyEdit: true, configuration: true, workspaceFolders: false },
  },
};

export const ALE = {
  capabilities: {
    workspace: { applyEdit: false, workspaceFolders: false, configuration: false },
    textDocument: {
      completion: { completionItem: { snippetSupport: false, documentationFormat: ["plaintext"] } },
      hover: { contentFormat: ["plaintext"] },
      definition: { linkSupport: false },
      publishDiagnostics: { relatedInformation: true },
      codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } },
    },
  },
};

export const NEOVIM_0_7 = {
  ...FULL,
  clientInfo: { name: "Neovim", version: "0.7.2" },
  initializationOptions: [],
};

/** A client with just these capabilities for documents, and for the workspace. */
export const able = (textDocument: object, workspace: object = {}) => ({
  capabilities: { textDocument, workspace },
});
