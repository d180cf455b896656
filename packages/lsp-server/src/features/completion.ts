import { type CompletionItem, type CompletionList, complete, resolveCompletion } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { listOf, markupFor } from "../client.ts";
import { checkedString } from "../params.ts";
import type { Session } from "../session.ts";
import type { Document } from "../workspace/document.ts";
import { afterStubs, documentation, withBestDocs } from "./docs.ts";
import { itemKind } from "./kinds.ts";
import { atCursor, type Handler, type Target, targetOf } from "./target.ts";

const SNIPPET = 2;
const ADJUST_INDENTATION = 2;
/** Converting a docstring for each of thousands of names would stall the menu. */
const MAX_EAGER_ITEMS = 200;
const LISTS_REMEMBERED = 32;

/** Where each recent list was asked for. Items name their list by a number, which keeps a long one small. */
interface Origins {
  lastId: number;
  readonly byId: Map<number, { readonly uri: string; readonly start: number }>;
}

const origins = new WeakMap<Session, Origins>();

function remember({ session, document }: Target, start: number): number {
  const known = origins.get(session) ?? { lastId: 0, byId: new Map() };
  origins.set(session, known);
  known.byId.set(++known.lastId, { uri: document.uri, start: start - document.start });
  known.byId.delete(known.lastId - LISTS_REMEMBERED);
  return known.lastId;
}

function listAt({ session, project, analysis, file }: Target, offset: number): CompletionList {
  const settings = project.settings.completion;
  return complete(analysis, file, offset, {
    guesses: settings.guesses,
    snippets: settings.snippets && Boolean(session.client.text.completion?.completionItem?.snippetSupport),
    caseSensitive: !settings.caseInsensitive,
    ignore: settings.ignorePatterns.map((pattern) => new RegExp(`^(?:${pattern})`)),
    imports: settings.autoImport ? project.engine.symbols : undefined,
  });
}

/** Whether every editor would by itself replace just this range, so that items need not say so. */
function isPlainWord(text: string, { start, end }: CompletionList): boolean {
  return /^\w*$/.test(text.slice(start, end)) && !/[\w\u0080-\uffff]/.test(text.charAt(start - 1));
}

/** An item can edit only its own document, so an import that belongs in another cell goes to this one's top. */
function importEdits(
  document: Document,
  { edits, label, importFrom, note }: CompletionItem,
): lsp.TextEdit[] | undefined {
  if (!edits || edits.every(({ start }) => document.holds(start))) {
    return edits?.map((edit) => ({ range: document.rangeOf(edit), newText: edit.text }));
  }
  const statement = importFrom ? `from ${importFrom} import ${label}` : note;
  return [{ range: document.rangeOf({ start: 0, end: 0 }), newText: `${statement}\n` }];
}

function toList(target: Target, list: CompletionList): lsp.CompletionList {
  const { session, project, document, source } = target;
  const can = session.client.text.completion;
  const defaults = listOf(can?.completionList?.itemDefaults);
  const id = remember(target, list.start);
  const range = document.rangeOf(list);
  const isPlain = isPlainWord(source.text, list);
  const digits = String(list.items.length).length;

  const toItem = (item: CompletionItem, index: number): lsp.CompletionItem => {
    const { label, kind, note, importFrom } = item;
    const text = item.snippet ?? item.insertText;
    const result: lsp.CompletionItem = {
      label,
      kind: itemKind(kind, can?.completionItemKind?.valueSet),
      sortText: String(index).padStart(digits, "0"),
    };
    if (defaults.includes("editRange")) result.textEditText = text;
    else if (isPlain && kind !== "key" && kind !== "value") result.insertText = text;
    else result.textEdit = { range, newText: text ?? label };
    if (item.snippet !== undefined) result.insertTextFormat = SNIPPET;
    if (text?.includes("\n") && can?.completionItem?.insertTextModeSupport)
      result.insertTextMode = ADJUST_INDENTATION;
    if (note !== undefined && can?.completionItem?.labelDetailsSupport)
      result.labelDetails = { description: note };
    else result.detail = note;
    result.additionalTextEdits = importEdits(document, item);
    if (importFrom !== undefined) result.data = [id, importFrom];
    else if (!defaults.includes("data")) result.data = id;
    return result;
  };

  const items = list.items.map(toItem);
  if (project.settings.completion.resolveEagerly) addDocsEagerly(target, list, items);
  const itemDefaults = {
    editRange: defaults.includes("editRange") ? range : undefined,
    data: defaults.includes("data") ? id : undefined,
  };
  return {
    isIncomplete: list.isIncomplete,
    itemDefaults: defaults.length > 0 ? itemDefaults : undefined,
    items,
  };
}

function formatsOf({ session, project }: Target): { markup: lsp.MarkupKind; listed?: lsp.MarkupKind[] } {
  const listed = session.client.text.completion?.completionItem?.documentationFormat;
  return { markup: markupFor(project.settings.docs.markup, listed), listed };
}

function addDocsEagerly(target: Target, list: CompletionList, items: readonly lsp.CompletionItem[]): void {
  const { markup, listed } = formatsOf(target);
  const options = { markup, runtimeDocs: (name: string) => target.project.helper.cachedDocs(name) };
  for (const [index, completion] of list.items.slice(0, MAX_EAGER_ITEMS).entries()) {
    const docs = resolveCompletion(target.analysis, target.file, list.start, completion, options);
    const item = items[index];
    if (!docs || !item) continue;
    item.detail = docs.detail || item.detail;
    item.documentation = documentation(docs.documentation, markup, listed);
  }
}

/** Whether the list is for a place where a module's names belong, and has only guesses and what any object has. */
function knowsNoMember(text: string, { start, items }: CompletionList): boolean {
  const isMemberPlace = items.length > 0 || text[start - 1] === ".";
  return isMemberPlace && items.every(({ label, note }) => note === "guess" || label.startsWith("__"));
}

export const completion = atCursor<lsp.CompletionParams>((target, offset) => {
  const { session, project, source } = target;
  const list = listAt(target, offset);
  project.engine.indexImportsIfWanted();
  const answer = toList(target, list);
  session.scheduler.noteTyping();
  const isUnknown = knowsNoMember(source.text, list) && project.helper.isMakingStubFor(source.text);
  return isUnknown ? afterStubs(target, answer, (fresh) => toList(fresh, listAt(fresh, offset))) : answer;
});

export const resolveItem: Handler<lsp.CompletionItem> = async (session, item, cancellation) => {
  const [id, from]: unknown[] = Array.isArray(item.data) ? item.data : [item.data];
  const wanted = {
    label: checkedString(item.label, "label"),
    importFrom: typeof from === "string" ? from : undefined,
  };
  const origin = origins.get(session)?.byId.get(Number(id));
  const target = origin && targetOf(session, origin.uri, cancellation);
  if (!origin || !target) return item;
  const { markup, listed } = formatsOf(target);
  const docs = await withBestDocs(target, markup, ({ analysis, file, document }, options) =>
    resolveCompletion(analysis, file, Math.min(document.start + origin.start, document.end), wanted, options),
  );
  if (!docs) return item;
  return {
    ...item,
    detail: docs.detail || item.detail,
    documentation: documentation(docs.documentation, markup, listed),
  };
};
