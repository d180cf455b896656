/**
 * `references/` finds the places that mean the same thing as one name.
 *
 * The text is searched first, and each hit is read for its `Meaning`: the entities that it stands for, such as a
 * variable of a scope or a member of a class. Entities are plain data, so trees can be dropped while a search
 * goes on. Those that must keep one name, as an import and what it imports or a method and its overrides, are
 * linked into a `Family`. The result is the hits that stand for the family of the name at the cursor.
 *
 * The hard cases are a receiver whose type is not sure, which leaves a meaning open; names in strings and
 * docstrings; and classes that share a name only through a third class or a protocol.
 *
 * Start here, then read `read-file.ts` and `entities.ts`.
 */

import { basename } from "node:path";
import {
  type Analysis,
  type ClassDeclaration,
  ownMember,
  ownMemberNames,
  type SourceFile,
  scopeAt,
  wordAt,
} from "@pylair/inference";
import { isIdentifier, type Range } from "@pylair/parser";
import { classOf, Entities, type Entity, withoutExtension } from "./entities.ts";
import { Family } from "./family.ts";
import { linkCompanions } from "./links.ts";
import type { Meaning, Occurrence, Reader } from "./occurrence.ts";
import { occurrenceAt, occurrencesIn } from "./read-file.ts";
import { walkSubclasses } from "./subclasses.ts";
import type { Sweep, Work } from "./sweep.ts";

/**
 * A search for `references` keeps to what belongs together by definition. One for a `rename` also reads
 * documentation, and ties together whatever one use may mean, as `pet.feed()` does for a cat and a dog.
 */
export type Purpose = "references" | "rename";

const NOTHING: ReadonlySet<Meaning["form"]> = new Set();

/** One name, followed from the place where the user asked. */
export class Search {
  readonly name: string;
  readonly origin: Occurrence;
  readonly entities: Entities;
  readonly family: Family;
  /** Every place read so far that spells the name, whatever it means. */
  occurrences: Occurrence[] = [];
  readonly #purpose: Purpose;

  private constructor(origin: Occurrence, entities: Entities, purpose: Purpose) {
    this.name = entities.name;
    this.origin = origin;
    this.entities = entities;
    this.family = new Family(entities, origin.entities);
    this.#purpose = purpose;
  }

  /** Undefined where no name stands at `offset`. */
  static at(analysis: Analysis, file: SourceFile, offset: number, purpose: Purpose): Search | undefined {
    const word = wordAt(file.text, offset);
    const name = file.textOf(word);
    if (!isIdentifier(name)) return undefined;
    const entities = new Entities(name);
    const origin = occurrenceAt({ analysis, file, entities, skipped: NOTHING }, word.start);
    return origin && origin.form !== "text" && origin.form !== "snippet"
      ? new Search(origin, entities, purpose)
      : undefined;
  }

  /** For the module or package at `path`, which need not be imported anywhere. */
  static ofModule(path: string): Search {
    const entities = new Entities(withoutExtension(basename(path)));
    const module = entities.moduleAt(path, entities.name, false);
    return new Search({ path, start: 0, end: 0, form: "module", entities: [module] }, entities, "rename");
  }

  /** The occurrences that are known to stand for it. */
  get matches(): Occurrence[] {
    return this.occurrences.filter((occurrence) => this.family.includes(occurrence));
  }

  /** Reads one file alone. */
  readFile(analysis: Analysis, file: SourceFile): void {
    const [only, ...others] = this.origin.entities;
    const isLocal = only?.kind === "local" && others.length === 0 && only.path === file.path;
    this.#read(
      analysis,
      file,
      this.#skippedForms(),
      isLocal ? outermostAround(file, only.offset) : undefined,
    );
    this.#linkLineages();
  }

  /** Reads every file that may hold it. */
  *readProject(sweep: Sweep): Work<void> {
    const file = sweep.analysis.file(this.origin.path);
    if (file) this.readFile(sweep.analysis, file);
    if (this.family.members.size > 0 && this.family.all("local").length === this.family.members.size) return;
    yield* sweep.index();
    // What is skipped depends on the kinds in the family, and reading may add a kind.
    for (let done = Number.POSITIVE_INFINITY; this.#skippedForms().size < done; ) {
      const skipped = this.#skippedForms();
      done = skipped.size;
      this.occurrences = [];
      const installed = [...this.family.members.values()].filter(
        (entity) => entity.isInstalled && entity.kind !== "module",
      );
      const paths = [this.origin.path, ...sweep.analysis.pathsMentioning(this.name)];
      // The project's listing leaves out what it ignores, and a definition may be there.
      for (const entity of this.entities.byKey.values())
        if (!entity.isInstalled && entity.kind !== "module") paths.push(entity.path);
      if (this.#purpose === "references")
        paths.push(
          ...installed
            .filter((entity) => this.family.includes({ entities: [entity] }))
            .map(({ path }) => path),
        );
      yield* sweep.files(paths, (other) => this.#read(sweep.analysis, other, skipped));
      this.#linkLineages();
      if (this.#purpose === "rename") yield* linkCompanions(sweep, this);
      yield* this.#linkThroughSubclasses(sweep);
    }
  }

  /** The classes that have a member or a method of the family, and all that derive from them. */
  *classes(sweep: Sweep, visit: (cls: ClassDeclaration, entity: Entity) => void): Work<void> {
    const own = [...this.family.members.values()].filter(
      (entity) => !entity.isInstalled && isHeldByClass(entity),
    );
    yield* walkSubclasses(sweep, own, visit);
  }

  #skippedForms(): ReadonlySet<Meaning["form"]> {
    const has = (kind: Entity["kind"]): boolean => this.family.all(kind).length > 0;
    const isOpen = this.family.members.size === 0;
    const skipped = new Set<Meaning["form"]>(this.#purpose === "references" ? ["mention"] : []);
    // `patch.multiple("shop", load=…)` names a global with a keyword.
    const mayBePatched = has("global") && this.#purpose === "rename";
    if (!has("member") && !has("parameter") && !mayBePatched && !isOpen) skipped.add("keyword");
    if (!has("member") && !has("global") && !has("module") && !has("unresolved") && !isOpen)
      skipped.add("attribute");
    return skipped;
  }

  #read(analysis: Analysis, file: SourceFile, skipped: Reader["skipped"], range?: Range): void {
    for (const occurrence of occurrencesIn({ analysis, file, entities: this.entities, skipped }, range)) {
      this.occurrences.push(occurrence);
      const { form, entities } = occurrence;
      const ties =
        this.#purpose === "rename" ? form !== "mention" : form !== "attribute" && form !== "keyword";
      if (ties && entities.length > 1) this.family.link(entities.map(({ key }) => key));
    }
  }

  #linkLineages(): void {
    for (const [key, lineage] of this.entities.lineages) this.family.link([key, ...lineage]);
  }

  /** Two classes also share a name when a third derives from both, or when one is a protocol that the other fits. */
  *#linkThroughSubclasses(sweep: Sweep): Work<void> {
    const { entities, family } = this;
    const outsiders = (): Entity[] =>
      [...entities.byKey.values()].filter(
        (entity) => entities.lineages.has(entity.key) && !family.members.has(entity.key),
      );
    if (this.#purpose === "references" && outsiders().length === 0) return;
    for (let size = 0; size < family.members.size; ) {
      size = family.members.size;
      yield* this.classes(sweep, (cls, entity) => {
        if (entities.lineages.has(entity.key))
          family.link([entity.key, ...entities.lineageOf(sweep.analysis, cls, entity)]);
      });
      this.#linkProtocols(sweep.analysis);
    }
  }

  #linkProtocols(analysis: Analysis): void {
    const { entities, family } = this;
    const shared = [...entities.byKey.values()].filter(({ key }) => entities.lineages.has(key));
    for (const wanted of shared) {
      if (!analysis.file(wanted.path)?.text.includes("Protocol")) continue;
      const protocol = classOf(analysis, wanted);
      if (!protocol || !analysis.isProtocol(protocol)) continue;
      for (const other of shared) {
        const isRelevant =
          other.method === wanted.method && family.members.has(other.key) !== family.members.has(wanted.key);
        const cls = isRelevant ? classOf(analysis, other) : undefined;
        if (cls && fitsProtocol(analysis, cls, protocol)) family.link([wanted.key, other.key]);
      }
    }
  }
}

const isHeldByClass = ({ kind, method }: Entity): boolean => kind === "member" || method !== undefined;

/** Whether a class has every name that a protocol asks for. */
export function fitsProtocol(analysis: Analysis, cls: ClassDeclaration, protocol: ClassDeclaration): boolean {
  const order = analysis.mro(cls);
  const wanted = analysis
    .mro(protocol)
    .filter((ancestor) => analysis.isProtocol(ancestor))
    .flatMap(ownMemberNames);
  return wanted.every((name) => name === "__slots__" || order.some((ancestor) => ownMember(ancestor, name)));
}

/** A range that holds every use of a local, which may stand in decorators and in the header too. */
function outermostAround(file: SourceFile, offset: number): Range {
  let scope = scopeAt(file, offset);
  while (scope.kind !== "module" && scope.kind !== "class" && scope.outer.kind === "function")
    scope = scope.outer;
  const { body } = file.tree;
  const statements =
    scope.kind === "function" ? [scope.node] : scope.node.kind === "ClassDef" ? scope.node.body : body;
  const index = statements.findIndex(({ end }) => end >= offset);
  return {
    start: statements[index - 1]?.end ?? scope.node.start,
    end: statements[index]?.end ?? scope.node.end,
  };
}
