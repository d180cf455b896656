/** The protocol's numbers for kinds of things, fitted to those that a client knows. */
import type { SymbolKind } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { listOf } from "../client.ts";

export type ItemKind = SymbolKind | "keyword" | "argument" | "key" | "value" | "file" | "folder";

/** Every client knows the kinds up to this one. Each later kind below comes with an earlier one to fall back on. */
const LAST_ORIGINAL_KIND = 18;

type Choices<Kind> = readonly [best: Kind, fallback?: Kind];

const SYMBOL_KINDS: Readonly<Record<SymbolKind, Choices<lsp.SymbolKind>>> = {
  module: [2],
  class: [5],
  method: [6],
  property: [7],
  field: [8],
  constructor: [9],
  enum: [10],
  function: [12],
  variable: [13],
  constant: [14],
  "enum-member": [22, 14],
  "type-parameter": [26, 13],
};

const ITEM_KINDS: Readonly<Record<ItemKind, Choices<lsp.CompletionItemKind>>> = {
  method: [2],
  function: [3],
  constructor: [4],
  field: [5],
  key: [5],
  variable: [6],
  argument: [6],
  class: [7],
  module: [9],
  property: [10],
  value: [12],
  enum: [13],
  keyword: [14],
  file: [17],
  folder: [19, 17],
  "enum-member": [20, 5],
  constant: [21, 6],
  "type-parameter": [25, 6],
};

function choose<Kind extends number>(
  [best, fallback]: Choices<Kind>,
  known: readonly Kind[] | undefined,
): Kind {
  return best <= LAST_ORIGINAL_KIND || listOf(known).includes(best) ? best : (fallback ?? best);
}

export const symbolKind = (kind: SymbolKind, known: readonly lsp.SymbolKind[] | undefined): lsp.SymbolKind =>
  choose(SYMBOL_KINDS[kind], known);

export const itemKind = (
  kind: ItemKind,
  known: readonly lsp.CompletionItemKind[] | undefined,
): lsp.CompletionItemKind => choose(ITEM_KINDS[kind], known);
