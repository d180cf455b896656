import type { Analysis, SourceFile } from "@pylair/inference";
import type { Location } from "../data.ts";
import type { Entities, Entity } from "./entities.ts";

/** What one place that spells the name is. */
export interface Meaning {
  /**
   * - `name` is looked up in scopes, `attribute` on a value and `keyword` in a signature.
   * - `imported` follows `from … import`, and `module` is a part of an import's dotted name.
   * - `literal` is a string that is known to name the entity, and `text` one that merely spells the name.
   * - `snippet` is among other text in a string, as in `"cart.total()"`.
   * - `mention` is in documentation, which no program depends on.
   * - `unreadable` is lost in a syntax error.
   */
  readonly form:
    | "name"
    | "attribute"
    | "keyword"
    | "imported"
    | "module"
    | "literal"
    | "text"
    | "snippet"
    | "mention"
    | "unreadable";
  /** All that it stands for. They can only be renamed together. */
  readonly entities: readonly Entity[];
  /** Whether it may stand for something else as well, because a type is not fully known. */
  readonly isOpen?: boolean;
  /** Whether it is data in an installed container, such as a `Namespace`. */
  readonly isForeign?: boolean;
  /** Whether it defines the entity. An import or an augmented assignment writes without defining. */
  readonly isDefinition?: boolean;
  readonly isWrite?: boolean;
}

export interface Occurrence extends Location, Meaning {}

/** What is needed to tell the meaning of a name in one file. */
export interface Reader {
  readonly analysis: Analysis;
  readonly file: SourceFile;
  readonly entities: Entities;
  /** What cannot matter to the search in hand, and would take inference to resolve. */
  readonly skipped: ReadonlySet<Meaning["form"]>;
}
