/** Which docstring autodoc would show for a member. The engine finds what is written on each definition. */
import { type Docstring, parseDocstring } from "@pylair/docstring";
import {
  type Analysis,
  type ClassDeclaration,
  type Declaration,
  type FoundDocs,
  writtenDocs,
} from "@pylair/inference";
import { isClass } from "../model.ts";
import type { Options } from "../options.ts";
import { type Entities, type Entity, isCompiled } from "../source/entities.ts";
import { decoratorNames } from "../source/syntax.ts";
import { withoutDirectives } from "../sphinx/docstring-directives.ts";

const META_FIELD = /^[ \t]*:meta [^:\n]+:.*$/gm;

const STOCK_CONSTRUCTOR_DOCS = /^\s*(?:Initialize self\.|Create and return a new object\.)/;

/** Whether an assignment has a string after it, or a `#:` comment. */
export function hasVariableDocs({ assignments }: Entity): boolean {
  return assignments.some((assignment) => writtenDocs(assignment)?.text.trim());
}

/** Whether anything is left of a docstring without its `:meta` fields. */
export const saysSomething = (docs: FoundDocs | undefined): boolean =>
  docs !== undefined && docs.text.replace(META_FIELD, "").trim() !== "";

export class Docstrings {
  readonly #entities: Entities;
  readonly #analysis: Analysis;
  readonly #models = [new Map<string, Docstring>(), new Map<string, Docstring>()] as const;

  constructor(analysis: Analysis, entities: Entities) {
    this.#analysis = analysis;
    this.#entities = entities;
  }

  /** What is written on the member or on what it is another name for, less what Python says of every constructor. */
  own(entity: Entity): FoundDocs | undefined {
    const { declaration, assignments, subject } = entity;
    const variable = hasVariableDocs(entity) ? assignments.at(-1) : undefined;
    // Neither another name for a class nor the `__init__` that a decorator writes repeats the class's docstring.
    const isDescribed = (holder: Declaration): boolean => holder.kind !== "class" || isClass(entity);
    const holders = [...new Set([variable ?? declaration, subject])].filter(isDescribed);
    const docs = holders.map((holder) => this.#analysis.docsOf(holder)).find(Boolean);
    return docs?.file.isStub && STOCK_CONSTRUCTOR_DOCS.test(docs.text) ? undefined : docs;
  }

  /** The docs of a member of `cls` or of a module: its own, or else those of what it overrides. */
  find(entity: Entity, cls: ClassDeclaration | undefined, options: Options): FoundDocs | undefined {
    const own = this.own(entity);
    if (own || !cls || !options.inheritDocstrings || isClass(entity)) return own;
    const isVariable = entity.subject.kind !== "function";
    for (const overridden of this.#entities.inClass(cls, entity.name)) {
      // What Python's own constructors say is the same for every class.
      const isBuiltin = overridden.declaration.scope.file.moduleName === "builtins";
      if (isBuiltin && (isVariable || /^__(?:init|new)__$/.test(entity.name))) break;
      const docs = isVariable && !hasVariableDocs(overridden) ? undefined : this.own(overridden);
      if (docs) return docs;
    }
    return undefined;
  }

  /** Whether Python would give it a docstring though none is written, which autodoc counts as documented. */
  hasImpliedDocs({ name, subject, owner, kind }: Entity, options: Options): boolean {
    if (name === "__init__" || name === "__new__") return options.inheritDocstrings;
    const isTuple = (cls: ClassDeclaration): boolean =>
      this.#entities.ancestry(cls).some((base) => base.name === "NamedTuple");
    if (subject.kind !== "class") {
      // The fields of compiled classes, such as `errno`, have docstrings that their stubs cannot hold.
      const isField = owner !== undefined && (isTuple(owner) || (isCompiled(owner) && name !== "args"));
      return kind === "attribute" && isField;
    }
    if (this.#analysis.docsOf(subject) || decoratorNames(subject).includes("dataclass") || isTuple(subject))
      return true;
    if (!options.inheritDocstrings) return false;
    const bases = subject.definition?.arguments.map((base) => subject.scope.file.textOf(base)) ?? [];
    return (
      bases.some((base) => /\b(?:Generic|Protocol|TypedDict)\b/.test(base)) ||
      this.#entities.ancestry(subject).some((base) => base.name !== "object" && this.#analysis.docsOf(base))
    );
  }

  /** Models are shared, so change only a copy. */
  model(text: string, isAttribute: boolean, { napoleon }: Options): Docstring {
    const models = this.#models[isAttribute ? 1 : 0];
    let model = models.get(text);
    if (!model) {
      const { google, numpy, customSections } = napoleon;
      model = parseDocstring(withoutDirectives(text), {
        google,
        numpy,
        customSections,
        attribute: isAttribute,
      });
      models.set(text, model);
    }
    return model;
  }
}
