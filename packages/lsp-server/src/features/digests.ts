/**
 * An edit is right only for the text that it was worked out on. Versions cannot tell: a client that misses a
 * change, as vim-lsp misses a reload, counts on as if nothing had happened, and a file on disk has no version.
 * So `pylair/withDigests` answers any other request together with a digest of each text that the answer is
 * about, and the editor compares those with its buffers before it changes one.
 */
import { diskHost } from "@pylair/inference";
import type * as lsp from "vscode-languageserver";
import { checkedString } from "../params.ts";
import { isRecord } from "../rpc/connection.ts";
import { invalidParams } from "../rpc/errors.ts";
import { pathOf } from "../workspace/uris.ts";
import type { Handler } from "./target.ts";

/** Of the lines as an editor holds them, whatever their line breaks are on disk. */
function digestOf(text: string): string {
  const lines = text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  // Loaded here, since it takes milliseconds that a start-up need not pay.
  const { createHash } = process.getBuiltinModule("node:crypto");
  return createHash("sha256")
    .update(lines.endsWith("\n") ? lines : `${lines}\n`)
    .digest("hex");
}

/** The documents that a workspace edit changes, or that those of some code actions or of a rename plan do. */
function editedUris(answer: unknown): string[] {
  if (Array.isArray(answer)) return answer.flatMap(editedUris);
  if (!isRecord(answer)) return [];
  const { changes = {}, documentChanges = [] }: lsp.WorkspaceEdit = answer;
  return [
    ...Object.keys(changes),
    ...documentChanges.flatMap((change) => ("textDocument" in change ? change.textDocument.uri : [])),
    ...editedUris([answer.edit, answer.sure, answer.all]),
  ];
}

function digestOnDisk(uri: string): string | undefined {
  const path = pathOf(uri);
  const text = path === undefined ? undefined : diskHost.readFile(path);
  return text === undefined ? undefined : digestOf(text);
}

export function withDigests(
  requests: Readonly<Record<string, Handler<never>>>,
): Handler<{ method: string; params: unknown }> {
  return (session, { method, params }, cancellation) => {
    const handler = Object.hasOwn(requests, checkedString(method, "method")) ? requests[method] : undefined;
    if (!handler || !isRecord(params)) throw invalidParams(`${method} cannot be asked with these parameters`);
    // Taken first, so that a text which changes during the work matches no buffer.
    const open = session.workspace.documents.all().flatMap((source) => source.documents);
    const asked = isRecord(params.textDocument) ? [checkedString(params.textDocument.uri, "uri")] : [];
    return Promise.resolve(handler(session, params as never, cancellation)).then((answer) => {
      const digests = [...new Set([...asked, ...editedUris(answer)])].map((uri) => {
        const document = open.find((candidate) => candidate.uri === uri);
        return [uri, (document ? digestOf(document.text) : digestOnDisk(uri)) ?? ""];
      });
      return { answer: answer ?? null, digests: Object.fromEntries(digests) };
    });
  };
}
