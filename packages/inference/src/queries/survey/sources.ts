import type { ClassDeclaration } from "../../binding/declaration.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { NameIndex } from "../../files/name-index.ts";

/** Work that yields between its steps, so that the caller can slice or drop it. */
export type Steps<T> = Generator<unknown, T, undefined>;

/** What the questions of one survey share. */
export interface Sources {
  /** Each step is a question of its own, so nothing may yield while the evaluator is working something out. */
  readonly ev: Evaluator;
  readonly project: NameIndex;
  /** The first call reads them all. Undefined if there are too many. */
  readonly libraries: () => Steps<NameIndex | undefined>;
  /** Whether a class lacks a member, by the name and by how the class was reached. */
  readonly absences: Map<ClassDeclaration, Map<string, boolean>>;
  /** The subclasses that were found, by the index that was searched. */
  readonly descendants: Map<NameIndex, Map<ClassDeclaration, readonly ClassDeclaration[] | undefined>>;
}
