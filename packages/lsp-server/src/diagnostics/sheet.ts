import type * as linters from "@pylair/linters";
import { type Item, isOfLinter } from "./findings.ts";

/** The part of the linters' package that works on findings. It is loaded with the first check. */
export type FindingTools = Pick<typeof linters, "mergeFindings" | "moveFindings" | "silenceEdit">;

interface Entry {
  /** The text that the ranges are true for. */
  readonly text: string;
  readonly items: readonly Item[];
}

/** What each source last found in one document. */
export class Sheet {
  readonly #tools: FindingTools;
  readonly #entries = new Map<Item["source"], Entry>();

  constructor(tools: FindingTools) {
    this.#tools = tools;
  }

  set(source: Item["source"], text: string, items: readonly Item[]): void {
    this.#entries.set(source, { text, items });
  }

  keepOnly(sources: readonly Item["source"][]): void {
    for (const source of this.#entries.keys()) if (!sources.includes(source)) this.#entries.delete(source);
  }

  /** Every finding where it stands in `text`. One whose own lines have changed since is gone. */
  all(text: string): Item[] {
    return [...this.#entries].flatMap(([source, entry]) => {
      const items = this.#tools.moveFindings(entry.items, entry.text, text);
      this.set(source, text, items);
      return items;
    });
  }

  /** As `all`, with what several sources report given once. */
  merged(text: string): Item[] {
    return this.#tools.mergeFindings(this.all(text));
  }

  /** The edits that silence a finding, and the same one from other linters. */
  silence(text: string, finding: linters.Finding): linters.TextEdit[] {
    return this.#tools.silenceEdit(text, finding, this.all(text).filter(isOfLinter));
  }
}
