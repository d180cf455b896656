import {
  type DocumentSymbol,
  documentSymbols as symbolsOf,
  type Work,
  type WorkspaceSymbol,
} from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { checkedString } from "../params.ts";
import type { OpenProject } from "../workspace/open-project.ts";
import { encloses } from "../workspace/users.ts";
import { uniqueLocations } from "./across-projects.ts";
import { symbolKind } from "./kinds.ts";
import { type Handler, inDocument, Locator, runSliced } from "./target.ts";

export const documentSymbols = inDocument<lsp.DocumentSymbolParams>(({ session, document, file }) => {
  const can = session.client.text.documentSymbol;
  const nested = (symbol: DocumentSymbol): lsp.DocumentSymbol => ({
    name: symbol.name,
    kind: symbolKind(symbol.kind, can?.symbolKind?.valueSet),
    detail: symbol.detail,
    range: document.rangeOf(symbol),
    selectionRange: document.rangeOf(symbol.nameRange),
    children: symbol.children.length > 0 ? symbol.children.map(nested) : undefined,
  });
  const flat = (symbol: DocumentSymbol, containerName?: string): lsp.SymbolInformation[] => [
    {
      name: symbol.name,
      kind: symbolKind(symbol.kind, can?.symbolKind?.valueSet),
      location: { uri: document.uri, range: document.rangeOf(symbol) },
      containerName,
    },
    ...symbol.children.flatMap((child) => flat(child, symbol.name)),
  ];
  const symbols = symbolsOf(file).filter(({ start }) => document.holds(start));
  return can?.hierarchicalDocumentSymbolSupport ? symbols.map(nested) : symbols.flatMap((one) => flat(one));
});

/** Less those whose files another of them lists too. */
function outermost(projects: readonly OpenProject[]): OpenProject[] {
  return projects.filter((inner) => !projects.some((outer) => encloses(outer, inner)));
}

/** The best of each project first, then the second best of each, and so on. */
function* search(projects: readonly OpenProject[], query: string): Work<WorkspaceSymbol[]> {
  const ranked: [rank: number, symbol: WorkspaceSymbol][] = [];
  let mostAllowed = 0;
  for (const { engine, settings } of projects) {
    const { maxSymbols, ignoreFolders } = settings.workspace.symbols;
    const limit = maxSymbols || Number.POSITIVE_INFINITY;
    mostAllowed = Math.max(mostAllowed, limit);
    for (const entry of (yield* engine.symbols.search(query, { limit, ignoreFolders })).entries())
      ranked.push(entry);
  }
  return uniqueLocations(ranked.sort(([a], [b]) => a - b).map(([, symbol]) => symbol)).slice(0, mostAllowed);
}

export const workspaceSymbols: Handler<lsp.WorkspaceSymbolParams> = async (session, params, cancellation) => {
  const { workspace, client } = session;
  const query = checkedString(params.query, "query");
  const projects = outermost(workspace.projectsInUse());
  for (const project of projects) workspace.freshen(project);
  const locator = new Locator(session);
  const symbols = await runSliced({ session, cancellation }, search(projects, query), "Searching", params);
  return symbols.flatMap((symbol): lsp.SymbolInformation | [] => {
    const location = locator.locationOf(symbol);
    const kind = symbolKind(symbol.kind, client.workspace.symbol?.symbolKind?.valueSet);
    return location
      ? { name: symbol.name, kind, location, containerName: symbol.container || undefined }
      : [];
  });
};
