import type { DocumentDiagnosticParams } from "vscode-languageserver";
import { codeActions, executeCommand } from "./features/code-actions.ts";
import { completion, resolveItem } from "./features/completion.ts";
import { withDigests } from "./features/digests.ts";
import { formatDocument, formatOnSave, formatRange } from "./features/formatting.ts";
import * as hierarchy from "./features/hierarchy.ts";
import { hover } from "./features/hover.ts";
import { inlayHints } from "./features/inlay-hints.ts";
import * as navigation from "./features/navigation.ts";
import { foldingRanges, selectionRanges } from "./features/ranges.ts";
import { prepareRename, rename, renamePlan, willRenameFiles } from "./features/rename.ts";
import { allTokens, changedTokens, tokensInRange } from "./features/semantic-tokens.ts";
import { signatureHelp } from "./features/signature-help.ts";
import { documentSymbols, workspaceSymbols } from "./features/symbols.ts";
import type { Handler } from "./features/target.ts";
import { checkedUri } from "./params.ts";
import { type Call, isRecord } from "./rpc/connection.ts";

const pullDiagnostics: Handler<DocumentDiagnosticParams> = ({ diagnostics }, params, { signal }) =>
  diagnostics.pull(checkedUri(params.textDocument), params.previousResultId, signal);

const STANDARD_REQUESTS: Readonly<Record<string, Handler<never>>> = {
  "textDocument/completion": completion,
  "completionItem/resolve": resolveItem,
  "textDocument/hover": hover,
  "textDocument/signatureHelp": signatureHelp,
  "textDocument/definition": navigation.definition,
  "textDocument/declaration": navigation.declaration,
  "textDocument/typeDefinition": navigation.typeDefinition,
  "textDocument/implementation": navigation.implementation,
  "textDocument/references": navigation.references,
  "textDocument/documentHighlight": navigation.highlights,
  "textDocument/prepareCallHierarchy": hierarchy.prepareCallHierarchy,
  "callHierarchy/incomingCalls": hierarchy.incomingCalls,
  "callHierarchy/outgoingCalls": hierarchy.outgoingCalls,
  "textDocument/prepareTypeHierarchy": hierarchy.prepareTypeHierarchy,
  "typeHierarchy/supertypes": hierarchy.supertypes,
  "typeHierarchy/subtypes": hierarchy.subtypes,
  "textDocument/documentSymbol": documentSymbols,
  "workspace/symbol": workspaceSymbols,
  "textDocument/prepareRename": prepareRename,
  "textDocument/rename": rename,
  "pylair/renamePlan": renamePlan,
  "workspace/willRenameFiles": willRenameFiles,
  "textDocument/codeAction": codeActions,
  "workspace/executeCommand": executeCommand,
  "textDocument/semanticTokens/full": allTokens,
  "textDocument/semanticTokens/full/delta": changedTokens,
  "textDocument/semanticTokens/range": tokensInRange,
  "textDocument/inlayHint": inlayHints,
  "textDocument/foldingRange": foldingRanges,
  "textDocument/selectionRange": selectionRanges,
  "textDocument/formatting": formatDocument,
  "textDocument/rangeFormatting": formatRange,
  "textDocument/willSaveWaitUntil": formatOnSave,
  "textDocument/diagnostic": pullDiagnostics,
};

/** Every request that the server answers, besides `initialize` and `shutdown`. */
export const REQUESTS: Readonly<Record<string, Handler<never>>> = {
  ...STANDARD_REQUESTS,
  "pylair/withDigests": withDigests(STANDARD_REQUESTS),
};

/** Editors send these again after every edit, and show only the last answer. */
const FOLLOWS_TYPING = /\/(?:completion|hover|signatureHelp|documentHighlight|inlayHint|semanticTokens\/.*)$/;

function documentOf({ params }: Call): unknown {
  return isRecord(params) && isRecord(params.textDocument) ? params.textDocument.uri : undefined;
}

/** Whether the client has since edited the document and asked the same again. */
export function isOutdated(call: Call, waiting: readonly Call[]): boolean {
  if (waiting.length < 2 || !FOLLOWS_TYPING.test(call.method)) return false;
  const uri = documentOf(call);
  let awaited = "textDocument/didChange";
  for (const later of waiting) {
    if (later.method !== awaited || documentOf(later) !== uri) continue;
    if (awaited === call.method) return true;
    awaited = call.method;
  }
  return false;
}
