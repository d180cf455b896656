import * as ide from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { checkedRange, checkedUri } from "../params.ts";
import { acrossProjects } from "./across-projects.ts";
import { symbolKind } from "./kinds.ts";
import { atCursor, type Handler, Locator, runSliced, type Target, targetOf } from "./target.ts";

/** The protocol's items for calls and for types have the same form. */
type Item = lsp.CallHierarchyItem;
type Find = typeof ide.callHierarchyItems;

function toItem({ session }: Target, locator: Locator, item: ide.HierarchyItem): Item | undefined {
  const document = locator.sourceAt(item.path)?.documentAt(item.nameRange.start);
  return (
    document && {
      name: item.name,
      kind: symbolKind(item.kind, session.client.text.documentSymbol?.symbolKind?.valueSet),
      detail: item.detail,
      uri: document.uri,
      range: document.rangeOf(item),
      selectionRange: document.rangeOf(item.nameRange),
    }
  );
}

function itemsAt(find: Find, target: Target, offset: number): Item[] {
  const locator = new Locator(target.session, target.project);
  return find(target.analysis, target.file, offset).flatMap((item) => toItem(target, locator, item) ?? []);
}

function prepare(find: Find): Handler<lsp.TextDocumentPositionParams> {
  return atCursor((target, offset) => {
    const items = itemsAt(find, target, offset);
    return items.length > 0 ? items : undefined;
  });
}

/** A handler for requests that hand back an item of an earlier answer. */
function atItem(answer: (target: Target, offset: number) => unknown): Handler<{ item: Item }> {
  return (session, { item }, cancellation) => {
    const target = targetOf(session, checkedUri(item), cancellation);
    return target && answer(target, target.document.offsetAt(checkedRange(item.selectionRange).start));
  };
}

export const prepareCallHierarchy = prepare(ide.callHierarchyItems);
export const prepareTypeHierarchy = prepare(ide.typeHierarchyItems);
export const supertypes = atItem((target, offset) => itemsAt(ide.supertypes, target, offset));
export const subtypes = atItem((target, offset) => itemsAt(ide.subtypes, target, offset));

export const incomingCalls = atItem(async (target, offset) => {
  const locator = new Locator(target.session, target.project);
  const found = await runSliced(target, acrossProjects(target, offset, ide.incomingCalls), "Finding calls");
  const byCaller = new Map(found.flat().map((call) => [`${call.item.start} ${call.item.path}`, call]));
  return [...byCaller.values()].flatMap(({ item, ranges }): lsp.CallHierarchyIncomingCall | [] => {
    const from = toItem(target, locator, item);
    const calls = locator.locationsOf(ranges.map((range) => ({ ...range, path: item.path })));
    return from
      ? { from, fromRanges: calls.filter(({ uri }) => uri === from.uri).map(({ range }) => range) }
      : [];
  });
});

export const outgoingCalls = atItem((target, offset) => {
  const { session, project, document, analysis, file } = target;
  const locator = new Locator(session, project);
  return ide
    .outgoingCalls(analysis, file, offset)
    .flatMap(({ item, ranges }): lsp.CallHierarchyOutgoingCall | [] => {
      const to = toItem(target, locator, item);
      const fromRanges = ranges
        .filter(({ start }) => document.holds(start))
        .map((range) => document.rangeOf(range));
      return to ? { to, fromRanges } : [];
    });
});
