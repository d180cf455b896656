/**
 * What each source last found in one document. The sources look at different times: flake8 at every pause,
 * pylint at a save. So a slow one's findings are carried along with each edit, and dropped as soon as there
 * is reason to think that their cause has gone.
 */
import type * as linters from "@pylair/linters";
import { type Item, isOfLinter } from "./findings.ts";

/** The part of the linters' package that works on findings. It is loaded with the first check. */
export type FindingTools = Pick<
  typeof linters,
  "isSameFinding" | "mergeFindings" | "moveFindings" | "silenceEdit" | "withoutOutdated"
>;

interface Result {
  /** The text that the ranges are true for. */
  readonly text: string;
  readonly items: readonly Item[];
  /** Whether `text` is a later one than the source saw. */
  readonly isCarried: boolean;
}

export class Sheet {
  readonly #tools: FindingTools;
  readonly #results = new Map<Item["source"], Result>();
  /** The sources that will look again at the next pause. */
  #quick: readonly Item["source"][] = ["pylair"];

  constructor(tools: FindingTools) {
    this.#tools = tools;
  }

  set(source: Item["source"], text: string, items: readonly Item[]): void {
    const earlier = this.#results.get(source);
    this.#results.set(source, { text, items, isCarried: false });
    if (earlier?.text !== text) return;
    // What this source no longer finds is mended, whoever else has said it of an earlier text.
    const { isSameFinding } = this.#tools;
    const hasTwinIn = (list: readonly Item[], item: Item): boolean =>
      list.some((one) => isSameFinding(one, item));
    for (const [other, result] of this.#results) {
      if (!result.isCarried || result.text !== text) continue;
      const left = result.items.filter((item) => !hasTwinIn(earlier.items, item) || hasTwinIn(items, item));
      this.#results.set(other, { ...result, items: left });
    }
  }

  /** Names the linters that run as the user types. */
  setQuick(names: readonly linters.LinterName[]): void {
    this.#quick = ["pylair", ...names];
  }

  keepOnly(sources: readonly Item["source"][]): void {
    for (const source of this.#results.keys()) if (!sources.includes(source)) this.#results.delete(source);
  }

  /** Every finding where it stands in `text`. One whose own lines have changed since is gone. */
  all(text: string): Item[] {
    const { moveFindings, withoutOutdated } = this.#tools;
    return [...this.#results].flatMap(([source, result]) => {
      if (result.text === text) return result.items;
      const kept = this.#quick.includes(source)
        ? result.items
        : withoutOutdated(result.items, result.text, text);
      const items = moveFindings(kept, result.text, text);
      this.#results.set(source, { text, items, isCarried: true });
      return items;
    });
  }

  /** As `all`, with what several sources report given once. */
  merged(text: string): Item[] {
    return this.#tools.mergeFindings(this.all(text));
  }

  /** Whether a source's findings are those of an earlier text, and so have lost their fixes. */
  isCarried(source: Item["source"]): boolean {
    return this.#results.get(source)?.isCarried ?? false;
  }

  /** The edits that silence a finding, and the same one from other linters. */
  silence(text: string, finding: linters.Finding): linters.TextEdit[] {
    return this.#tools.silenceEdit(text, finding, this.all(text).filter(isOfLinter));
  }
}
