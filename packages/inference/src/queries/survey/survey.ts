/**
 * A survey answers the questions that need all of the project, and perhaps all of its libraries: that no value
 * can have a member, that a call can reach these functions and no others, that nothing defines a name. The rest of
 * the engine looks for the most useful answer. Here each answer is a proof, and any doubt gives none.
 *
 * The hard cases are values that are only declared, for which every subclass counts (`stand-ins.ts`), and
 * functions that are not what their `def` says (`keeps-signature.ts`). Files are found by a `NameIndex`, and the
 * work is done in steps of about one file.
 *
 * Start at `absence.ts` and `call-targets.ts`.
 */

import type { Call, Expression, Identifier } from "@pylair/parser";
import type { Signature } from "../../calls/signatures.ts";
import { type Evaluator, RequestResults } from "../../evaluator.ts";
import type { NameIndex } from "../../files/name-index.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { LibraryIndex } from "../../modules/library-index.ts";
import type { Module } from "../../modules/module.ts";
import type { Answer, Type } from "../../types/type.ts";
import { isSpelledElsewhere, lacks, lacksCall, restsOnReturnAnnotation, sureType } from "./absence.ts";
import { callTargets, memberTargets } from "./call-targets.ts";
import { namesakes } from "./namesakes.ts";
import type { Sources, Steps } from "./sources.ts";

const libraryIndexes = new WeakMap<Evaluator, LibraryIndex>();

export class Survey {
  readonly #sources: Sources;
  readonly #results = new RequestResults(true, true);
  readonly #resultsWithoutDocs = new RequestResults(true, true, true);
  #libraries: NameIndex | undefined;

  /** Use `Analysis.survey`. */
  static *of(ev: Evaluator, mayBeOld: boolean): Steps<Survey | undefined> {
    const project = yield* ev.words.names(mayBeOld);
    return project && new Survey(ev, project);
  }

  private constructor(ev: Evaluator, project: NameIndex) {
    this.#sources = {
      ev,
      project,
      libraries: () => this.#readLibraries(),
      absences: new Map(),
      descendants: new Map(),
    };
  }

  *#readLibraries(): Steps<NameIndex | undefined> {
    if (this.#libraries) return this.#libraries;
    const { ev, project } = this.#sources;
    const version = ev.files.libraryVersion;
    const known = libraryIndexes.get(ev);
    const index = known?.version === version ? known : new LibraryIndex(version);
    libraryIndexes.set(ev, index);
    this.#libraries = yield* index.read(ev, project.imported);
    return this.#libraries;
  }

  /** Other requests may have used the evaluator between two steps. */
  *#run<T>(steps: Steps<T>): Steps<T> {
    for (;;) {
      this.#sources.ev.beginQuestion(this.#results);
      const step = steps.next();
      if (step.done) return step.value;
      yield;
    }
  }

  /** The type of an expression, if that is certain or declared. */
  sureType(file: SourceFile, node: Expression): Answer | undefined {
    this.#sources.ev.beginQuestion(this.#results);
    return sureType(this.#sources.ev, file, node);
  }

  /** Whether a type rests on a docstring, or on a return annotation alone. Either may be wrong with no harm done. */
  #restsOnDocs(file: SourceFile, node: Expression): boolean {
    const { ev } = this.#sources;
    ev.beginQuestion(this.#resultsWithoutDocs);
    return sureType(ev, file, node) === undefined || restsOnReturnAnnotation(ev, file, node);
  }

  /**
   * Whether no value that `receiver` can have, nor the module, has an attribute of this name. A docstring's word is
   * taken only for a name that no other class has either.
   */
  *lacks(file: SourceFile, receiver: Expression | Module, name: string): Steps<boolean> {
    if (!(yield* this.#run(lacks(this.#sources, file, receiver, name)))) return false;
    if (receiver.kind === "module" || !this.#restsOnDocs(file, receiver)) return true;
    return !this.isDefinedInProject(name) && !(yield* this.isDefinedInLibraries(name));
  }

  /** Whether no value that `callee` can have can be called. */
  *lacksCall(file: SourceFile, callee: Expression): Steps<boolean> {
    return (yield* this.#run(lacksCall(this.#sources, file, callee))) && !this.#restsOnDocs(file, callee);
  }

  /** Every signature that a call may reach, with overloads and overrides. Undefined if there may be others. */
  callTargets(file: SourceFile, call: Call): Steps<readonly Signature[] | undefined> {
    return this.#run(callTargets(this.#sources, file, call));
  }

  /** The same for a method of the known part of a type, however unsure that is. */
  memberTargets(file: SourceFile, receiver: Type, name: string): Steps<readonly Signature[] | undefined> {
    return this.#run(memberTargets(this.#sources, file, receiver, name, false));
  }

  /**
   * The signatures of all that the project defines under this name, as an attribute would give them. Undefined if
   * one of them `fits`, which ends the search early, or if the name is also given to other things.
   */
  namesakes(
    file: SourceFile,
    name: string,
    fits: (signature: Signature) => boolean,
  ): Steps<readonly Signature[] | undefined> {
    return this.#run(namesakes(this.#sources, file, name, fits));
  }

  /** Whether a library that the project uses may define or assign this name. */
  *isDefinedInLibraries(name: string): Steps<boolean> {
    const libraries = yield* this.#run(this.#readLibraries());
    return libraries?.has(name, "defined", "assigned", "attached") ?? true;
  }

  /** Whether the project defines or assigns this name, which is quick to tell. */
  isDefinedInProject(name: string): boolean {
    return this.#sources.project.has(name, "defined", "assigned", "attached");
  }

  /** Whether the project or its libraries have this word as a name, of whatever. */
  *isName(word: string): Steps<boolean> {
    return this.#sources.project.has(word) || ((yield* this.#run(this.#readLibraries()))?.has(word) ?? true);
  }

  /** Whether a name stands anywhere in the project or its libraries, but at `place` and the like in its file. */
  isSpelledElsewhere(file: SourceFile, place: Identifier): Steps<boolean> {
    return this.#run(isSpelledElsewhere(this.#sources, file, place));
  }

  /** Whether the project has a function, a class or an attribute of this name. */
  isMemberInProject(name: string): boolean {
    const { project } = this.#sources;
    return project.has(name, "defined") || (project.has(name, "assigned") && project.has(name, "used"));
  }

  /** Among them is each name that the project defines or assigns, and that is one slip from `name`. */
  namesLike(name: string): ReadonlySet<string> {
    return this.#sources.project.namesLike(name);
  }
}
