import { dirname, join } from "node:path";
import type { PositionUnit } from "@pylair/parser";
import type * as lsp from "vscode-languageserver";
import { listOf } from "../client.ts";
import { checkedList, checkedString, checkedUri } from "../params.ts";
import { invalidParams } from "../rpc/errors.ts";
import { Document } from "./document.ts";
import { Source } from "./source.ts";
import { pathOf, uriOf } from "./uris.ts";

const CODE_CELL = 2;

interface Notebook {
  readonly path: string;
  readonly cells: lsp.NotebookCell[];
  /** By URI. A cell in another language has none. */
  readonly texts: Map<string, Document>;
}

export interface SourceChange {
  readonly path: string;
  /** Undefined if it was not open, and if it has been closed. */
  readonly before: Source | undefined;
  readonly after: Source | undefined;
}

/** What the editor has open, kept in step with it. */
export class Documents {
  readonly #encoding: PositionUnit;
  readonly #scratchFolder: () => string;
  readonly #sources = new Map<string, Source>();
  /** Of every open document and cell, by the URI as the client spelled it. */
  readonly #paths = new Map<string, string>();
  readonly #notebooks = new Map<string, Notebook>();
  #madeUpCount = 0;

  /** `scratchFolder` is where documents that are not on disk are taken to be. */
  constructor(encoding: PositionUnit, scratchFolder: () => string) {
    this.#encoding = encoding;
    this.#scratchFolder = scratchFolder;
  }

  all(): Source[] {
    return [...this.#sources.values()];
  }

  at(path: string): Source | undefined {
    return this.#sources.get(path);
  }

  find(uri: string): { source: Source; document: Document } | undefined {
    const source = this.#sources.get(this.#paths.get(uri) ?? pathOf(uri) ?? "");
    const document = source?.documents.find((one) => source.kind === "file" || one.uri === uri);
    return source && document && { source, document };
  }

  /** A file that the editor does not have open, in the same form. */
  fromDisk(path: string, text: string): Source {
    const document = new Document({ uri: uriOf(path), version: null, text, encoding: this.#encoding });
    return new Source(path, "file", [document]);
  }

  open(item: lsp.TextDocumentItem): SourceChange {
    const document = this.#documentOf(item);
    const onDisk = pathOf(document.uri);
    const path = onDisk ?? this.#paths.get(document.uri) ?? this.#madeUpPath(this.#scratchFolder());
    return this.#put(path, new Source(path, onDisk === undefined ? "untitled" : "file", [document]));
  }

  change({ textDocument, contentChanges }: lsp.DidChangeTextDocumentParams): SourceChange {
    const found = this.find(checkedUri(textDocument));
    if (!found || found.source.kind === "notebook") throw invalidParams(`${textDocument.uri} is not open`);
    const { path, kind } = found.source;
    const changed = found.document.changed(contentChanges, textDocument.version);
    return this.#put(path, new Source(path, kind, [changed]));
  }

  close(uri: string): SourceChange | undefined {
    const source = this.find(uri)?.source;
    return source && source.kind !== "notebook" ? this.#put(source.path, undefined) : undefined;
  }

  openNotebook({ notebookDocument, cellTextDocuments }: lsp.DidOpenNotebookDocumentParams): SourceChange {
    const uri = checkedUri(notebookDocument);
    const onDisk = pathOf(uri);
    const path =
      this.#notebooks.get(uri)?.path ?? this.#madeUpPath(onDisk ? dirname(onDisk) : this.#scratchFolder());
    const notebook = { path, cells: [...checkedList(notebookDocument.cells, "cells")], texts: new Map() };
    this.#openCells(notebook, cellTextDocuments);
    this.#notebooks.set(uri, notebook);
    return this.#putNotebook(notebook);
  }

  changeNotebook({ notebookDocument, change }: lsp.DidChangeNotebookDocumentParams): SourceChange {
    const notebook = this.#notebooks.get(checkedUri(notebookDocument));
    if (!notebook) throw invalidParams(`${notebookDocument.uri} is not open`);
    const { cells, texts } = notebook;
    const { structure, data, textContent } = change?.cells ?? {};
    if (structure) {
      cells.splice(structure.array.start, structure.array.deleteCount, ...listOf(structure.array.cells));
      for (const { uri } of listOf(structure.didClose)) texts.delete(uri);
      this.#openCells(notebook, structure.didOpen);
    }
    for (const cell of listOf(data)) {
      const index = cells.findIndex(({ document }) => document === cell.document);
      if (index >= 0) cells[index] = cell;
    }
    for (const { document, changes } of listOf(textContent)) {
      const changed = texts.get(document.uri)?.changed(changes, document.version);
      if (changed) texts.set(document.uri, changed);
    }
    return this.#putNotebook(notebook);
  }

  closeNotebook(uri: string): SourceChange | undefined {
    const notebook = this.#notebooks.get(uri);
    this.#notebooks.delete(uri);
    return notebook && this.#put(notebook.path, undefined);
  }

  notebookAt(uri: string): Source | undefined {
    return this.#sources.get(this.#notebooks.get(uri)?.path ?? "");
  }

  #documentOf(item: lsp.TextDocumentItem): Document {
    const uri = checkedUri(item);
    const text = checkedString(item.text, "text");
    return new Document({ uri, version: item.version ?? 0, text, encoding: this.#encoding });
  }

  /** No import can name it, and no real file is hidden by it. */
  #madeUpPath(folder: string): string {
    return join(folder, `<unsaved-${++this.#madeUpCount}>.py`);
  }

  #openCells({ texts }: Notebook, items: readonly lsp.TextDocumentItem[] | undefined): void {
    for (const item of listOf(items)) {
      if (/python/i.test(item.languageId)) texts.set(item.uri, this.#documentOf(item));
    }
  }

  #putNotebook({ path, cells, texts }: Notebook): SourceChange {
    const code = cells.flatMap(({ kind, document }) => (kind === CODE_CELL && texts.get(document)) || []);
    return this.#put(path, new Source(path, "notebook", code));
  }

  #put(path: string, after: Source | undefined): SourceChange {
    const before = this.#sources.get(path);
    for (const { uri } of before?.documents ?? []) this.#paths.delete(uri);
    for (const { uri } of after?.documents ?? []) this.#paths.set(uri, path);
    if (after) this.#sources.set(path, after);
    else this.#sources.delete(path);
    return { path, before, after };
  }
}
