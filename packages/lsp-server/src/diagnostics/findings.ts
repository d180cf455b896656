import type { Finding } from "@pylair/linters";
import type * as lsp from "vscode-languageserver";
import { type Client, listOf } from "../client.ts";
import type { Document } from "../workspace/document.ts";
import type { OwnFinding } from "./own-finding.ts";

/** A linter's finding or one of our own. Its range counts in UTF-16, within one document. */
export type Item = Finding | OwnFinding;

export const isOfLinter = (item: Item): item is Finding => item.source !== "pylair";

const SEVERITIES = { error: 1, warning: 2, information: 3, hint: 4 } as const;
const TAGS = { unnecessary: 1, deprecated: 2 } as const;

/** More than anyone reads, and few enough that an editor draws them at once. */
const MAX_DIAGNOSTICS = 1000;

export function toDiagnostic(item: Item, document: Document, client: Client): lsp.Diagnostic {
  const can = { ...client.text.publishDiagnostics, ...(client.pullsDiagnostics && client.text.diagnostic) };
  const tags = item.tags
    ?.map((tag) => TAGS[tag])
    .filter((tag) => listOf(can.tagSupport?.valueSet).includes(tag));
  return {
    range: document.fromUtf16(item.range),
    severity: SEVERITIES[item.severity],
    code: item.code,
    codeDescription: item.url !== undefined && can.codeDescriptionSupport ? { href: item.url } : undefined,
    source: item.source,
    message: item.message,
    tags: tags?.length ? tags : undefined,
  };
}

/** Of too many, the gravest are kept. They stay in the order of the text. */
export function capped(items: readonly Item[]): readonly Item[] {
  if (items.length <= MAX_DIAGNOSTICS) return items;
  const byGravity = items.toSorted((a, b) => SEVERITIES[a.severity] - SEVERITIES[b.severity]);
  const kept = new Set(byGravity.slice(0, MAX_DIAGNOSTICS));
  return items.filter((item) => kept.has(item));
}
