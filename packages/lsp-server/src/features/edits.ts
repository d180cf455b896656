import type { TextEdit, WorkspaceChange } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { type Client, listOf } from "../client.ts";
import { refusal } from "../rpc/errors.ts";
import type { Document } from "../workspace/document.ts";
import { CELL_BREAK, type Source } from "../workspace/source.ts";
import { uriOf } from "../workspace/uris.ts";
import type { Locator } from "./target.ts";

export type DocumentEdits = readonly [document: Document, edits: lsp.TextEdit[]];

/** Undefined if an edit runs from one cell into the next, or would write over a magic. */
export function editsByDocument(source: Source, edits: readonly TextEdit[]): DocumentEdits[] | undefined {
  const byDocument = new Map<Document, lsp.TextEdit[]>();
  for (const edit of edits) {
    const document = source.documentAt(edit.start);
    if (!document || edit.end > document.end + CELL_BREAK.length) return undefined;
    const end = Math.min(edit.end, document.end);
    const own = document.text.slice(edit.start - document.start, end - document.start);
    if (own !== source.text.slice(edit.start, end)) return undefined;
    // The break after a cell is not in its text, so an insertion behind it must bring its own.
    const newText = edit.start > document.end ? CELL_BREAK + edit.text : edit.text;
    const earlier = byDocument.get(document) ?? [];
    earlier.push({ range: document.rangeOf(edit), newText });
    byDocument.set(document, earlier);
  }
  return [...byDocument];
}

export const canMoveFiles = ({ workspace }: Client): boolean =>
  listOf(workspace.workspaceEdit?.resourceOperations).includes("rename");

export function workspaceEdit(
  client: Client,
  changes: readonly DocumentEdits[],
  moves: WorkspaceChange["moves"] = [],
): lsp.WorkspaceEdit {
  if (!client.workspace.workspaceEdit?.documentChanges && moves.length === 0) {
    return { changes: Object.fromEntries(changes.map(([{ uri }, edits]) => [uri, edits])) };
  }
  return {
    documentChanges: [
      ...changes.map(([{ uri, version }, edits]) => ({ textDocument: { uri, version }, edits })),
      ...moves.map(
        ({ from, to }): lsp.RenameFile => ({ kind: "rename", oldUri: uriOf(from), newUri: uriOf(to) }),
      ),
    ],
  };
}

/** All of the change or, if some of it cannot be made, a refusal. */
export function wholeChange(
  client: Client,
  locator: Locator,
  { edits, moves }: WorkspaceChange,
): lsp.WorkspaceEdit {
  const changes = [...edits].flatMap(([path, inFile]) => {
    locator.checkAliases(path);
    const source = locator.sourceAt(path);
    const converted = source && editsByDocument(source, inFile);
    if (!converted) throw refusal(`${source?.documents[0]?.uri ?? path} cannot be changed as it needs to be`);
    return converted;
  });
  return workspaceEdit(client, changes, moves);
}
