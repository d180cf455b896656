import { dirname, join } from "node:path";
import type { Range } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { Document } from "./document.ts";
import { withoutMagics } from "./magics.ts";

export type SourceKind = "file" | "untitled" | "notebook";

/** What the engine sees as one file, at one moment: a document, or a notebook's cells one after another. */
export class Source {
  /** Untitled documents and notebooks have one that is made up. */
  readonly path: string;
  readonly kind: SourceKind;
  readonly documents: readonly Document[];
  readonly text: string;

  constructor(path: string, kind: SourceKind, documents: readonly Document[]) {
    this.path = path;
    this.kind = kind;
    let start = 0;
    this.documents = documents.map((document) => {
      const placed = document.start === start ? document : new Document({ ...document, start });
      start = placed.end + CELL_BREAK.length;
      return placed;
    });
    this.text =
      kind === "notebook"
        ? documents.map(({ text }) => withoutMagics(text) + CELL_BREAK).join("")
        : (documents[0]?.text ?? "");
  }

  /** The name that linters and formatters are given. */
  get toolPath(): string {
    return this.kind === "file" ? this.path : join(dirname(this.path), "untitled.py");
  }

  documentAt(offset: number): Document | undefined {
    return this.documents.findLast(({ start }) => start <= offset);
  }

  locationOf(range: Range): lsp.Location | undefined {
    const document = this.documentAt(range.start);
    return document && { uri: document.uri, range: document.rangeOf(range) };
  }
}

export const CELL_BREAK = "\n";
