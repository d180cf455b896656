import type { Range } from "@pylair/ide";
import { LineMap, type PositionUnit } from "@pylair/parser";
import type * as lsp from "vscode-languageserver";
import { checkedList, checkedPosition, checkedRange, checkedString } from "../params.ts";

export interface DocumentState {
  readonly uri: string;
  /** Null for a file that the editor does not have open. */
  readonly version: number | null;
  readonly text: string;
  readonly encoding: PositionUnit;
  /** Where the text begins in its source. Only a notebook's later cells do not begin at 0. */
  readonly start?: number;
}

/** One version of one text. It turns the client's positions into the engine's offsets, and back. */
export class Document {
  readonly uri: string;
  readonly version: number | null;
  readonly text: string;
  readonly encoding: PositionUnit;
  readonly start: number;
  #lines: LineMap | undefined;

  constructor({ uri, version, text, encoding, start = 0 }: DocumentState) {
    this.uri = uri;
    this.version = version;
    this.text = text;
    this.encoding = encoding;
    this.start = start;
  }

  get end(): number {
    return this.start + this.text.length;
  }

  get lines(): LineMap {
    this.#lines ??= new LineMap(this.text);
    return this.#lines;
  }

  holds(offset: number): boolean {
    return offset >= this.start && offset <= this.end;
  }

  offsetAt(position: lsp.Position): number {
    return this.start + this.lines.offsetAt(checkedPosition(position), this.encoding);
  }

  /** A range that runs backwards is turned around. */
  offsetsOf(range: lsp.Range): Range {
    const { start, end } = checkedRange(range);
    const offsets = [this.offsetAt(start), this.offsetAt(end)];
    return { start: Math.min(...offsets), end: Math.max(...offsets) };
  }

  positionAt(offset: number, unit = this.encoding): lsp.Position {
    return this.lines.positionAt(offset - this.start, unit);
  }

  rangeOf({ start, end }: Range, unit = this.encoding): lsp.Range {
    return { start: this.positionAt(start, unit), end: this.positionAt(end, unit) };
  }

  /** For the ranges of linters and formatters, which count in UTF-16 whatever the client does. */
  fromUtf16(range: lsp.Range): lsp.Range {
    const offsetOf = (position: lsp.Position): number => this.start + this.lines.offsetAt(position);
    return this.rangeOf({ start: offsetOf(range.start), end: offsetOf(range.end) });
  }

  /** Throws if any of the changes is malformed, so that they apply all together or not at all. */
  changed(changes: readonly lsp.TextDocumentContentChangeEvent[], version: number): Document {
    const { uri, encoding } = this;
    let current: Document = this;
    for (const change of checkedList(changes, "the changes")) {
      let text = checkedString(change?.text, "a change's text");
      if ("range" in change && change.range) {
        const { start, end } = current.offsetsOf(change.range);
        text = current.text.slice(0, start - current.start) + text + current.text.slice(end - current.start);
      }
      current = new Document({ uri, version, text, encoding });
    }
    return current === this ? new Document({ uri, version, text: this.text, encoding }) : current;
  }
}
