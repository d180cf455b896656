import { type ClassDeclaration, lineEnd, lineStart, type SourceFile } from "@pylair/inference";
import { LineMap } from "@pylair/parser";
import type { Location, Range, TextEdit } from "../data.ts";
import type { Search } from "../references/search.ts";
import type { Sweep } from "../references/sweep.ts";
import type { InstalledClasses } from "./libraries.ts";

/** A place that may depend on the name, and is proved neither to be it nor to be something else. */
export interface Doubt extends Location {
  /** Counted from 1. */
  readonly line: number;
  readonly lineText: string;
  /** A sentence for the user. */
  readonly reason: string;
  /** Whether the new name can be written there. If not, the user has to look after the place. */
  readonly canEdit: boolean;
}

/** A rename in hand, once its search has read the project. */
export interface Inquiry {
  readonly sweep: Sweep;
  readonly search: Search;
  readonly newName: string;
  /** By key, the project's classes that have the member or the method, and all that derive from them. */
  readonly classes: ReadonlyMap<string, ClassDeclaration>;
  readonly installed: InstalledClasses;
  readonly verdicts: Verdicts;
}

type Edit = Location & TextEdit;

const MAX_LINE_LENGTH = 200;

export const placeIn = ({ path }: SourceFile, { start, end }: Range): Location => ({ path, start, end });

const keyOf = ({ path, start }: Pick<Location, "path" | "start">): string => `${start} ${path}`;

/** What has been decided about the places that spell a name. A place of which nothing is said is left. */
export class Verdicts {
  readonly #newName: string;
  readonly #edits = new Map<string, Edit>();
  readonly #doubts = new Map<string, Location & Pick<Doubt, "reason" | "canEdit">>();

  constructor(newName: string) {
    this.#newName = newName;
  }

  /** It is proved to be this name. */
  edit({ path, start, end }: Location, text = this.#newName): void {
    this.#edits.set(keyOf({ path, start }), { path, start, end, text });
  }

  /** It spells the name and may be it. It is edited if the user says so, whatever was said of it before. */
  doubt({ path, start, end }: Location, reason: string, text = this.#newName): void {
    if (this.#doubts.get(keyOf({ path, start }))?.canEdit) return;
    this.edit({ path, start, end }, text);
    this.#doubts.set(keyOf({ path, start }), { path, start, end, reason, canEdit: true });
  }

  /** It may depend on the name in a way that no edit can follow. */
  warn({ path, start, end }: Location, reason: string): void {
    if (!this.#doubts.has(keyOf({ path, start })))
      this.#doubts.set(keyOf({ path, start }), { path, start, end, reason, canEdit: false });
  }

  /** It keeps its text after all. */
  leave(place: Location): void {
    this.#edits.delete(keyOf(place));
  }

  isEdited(place: Location): boolean {
    return this.#edits.has(keyOf(place));
  }

  isSure(place: Location): boolean {
    return this.isEdited(place) && !this.#doubts.get(keyOf(place))?.canEdit;
  }

  /** In order, by path. */
  edits(which: "sure" | "all"): Map<string, TextEdit[]> {
    const byPath = new Map<string, TextEdit[]>();
    for (const edit of [...this.#edits.values()].sort((a, b) => a.start - b.start)) {
      if (which === "sure" && !this.isSure(edit)) continue;
      const { path, ...inFile } = edit;
      byPath
        .set(path, byPath.get(path) ?? [])
        .get(path)
        ?.push(inFile);
    }
    return byPath;
  }

  doubts({ analysis }: Sweep): Doubt[] {
    const sorted = [...this.#doubts.values()].sort(
      (a, b) => a.path.localeCompare(b.path) || a.start - b.start,
    );
    let current = { path: "", text: "", lines: new LineMap("") };
    return sorted.map((doubt) => {
      const { path, start } = doubt;
      if (path !== current.path) {
        const text = analysis.readText(path) ?? "";
        current = { path, text, lines: new LineMap(text) };
      }
      const { text, lines } = current;
      // A minified line is shown from just before the place.
      const from = Math.max(lineStart(text, start), start - MAX_LINE_LENGTH / 2);
      const lineText = text.slice(from, Math.min(lineEnd(text, start), from + MAX_LINE_LENGTH)).trim();
      return { ...doubt, line: lines.positionAt(start).line + 1, lineText };
    });
  }
}
