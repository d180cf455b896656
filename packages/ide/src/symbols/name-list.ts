import type { SymbolKind } from "../data.ts";

const KINDS: readonly SymbolKind[] = [
  "module",
  "class",
  "enum",
  "enum-member",
  "function",
  "method",
  "constructor",
  "property",
  "field",
  "variable",
  "constant",
  "type-parameter",
];
const FIRST_CODE = 0x41;

export interface Named {
  readonly name: string;
  readonly kind: SymbolKind;
}

/**
 * Names with their kinds, packed into one string: a line for each, of one letter for the kind and then the
 * name. That takes a tenth of the memory of objects, and one regular expression searches all of it.
 */
export class NameList {
  readonly #lines: string;

  /** Takes names, or what `packed` gave. */
  constructor(names: readonly Named[] | string) {
    if (typeof names === "string") {
      this.#lines = names;
      return;
    }
    const lines = names.map(({ name, kind }) => String.fromCharCode(FIRST_CODE + KINDS.indexOf(kind)) + name);
    // Joining copies the names, which would otherwise keep the whole source text alive.
    this.#lines = ["", ...lines, ""].join("\n");
  }

  get packed(): string {
    return this.#lines;
  }

  /** `source` must match at the start of a name, and match no line break. */
  static pattern(source: string, isCaseSensitive = false): RegExp {
    return new RegExp(`\\n.${source}`, isCaseSensitive ? "g" : "gi");
  }

  /** Visits the names that match, each with its place in the list. */
  forEachMatch(pattern: RegExp, visit: (found: Named, index: number) => void): void {
    const lines = this.#lines;
    let [index, counted] = [0, 0];
    pattern.lastIndex = 0;
    for (let match = pattern.exec(lines); match; match = pattern.exec(lines)) {
      for (; counted < match.index; index++) counted = lines.indexOf("\n", counted + 1);
      visit(this.#lineAt(match.index), index);
    }
  }

  at(index: number): Named {
    let offset = 0;
    for (let skipped = 0; skipped < index; skipped++) offset = this.#lines.indexOf("\n", offset + 1);
    return this.#lineAt(offset);
  }

  #lineAt(offset: number): Named {
    const lines = this.#lines;
    const kind = KINDS[lines.charCodeAt(offset + 1) - FIRST_CODE] ?? "variable";
    return { name: lines.slice(offset + 2, lines.indexOf("\n", offset + 1)), kind };
  }
}
