/** Finds the docstring that describes a member, wherever it is written. */
import { type Docstring, parseDocstring } from "@pylair/docstring";
import {
  allDeclarations,
  assignedValue,
  bodyOf,
  type ClassDeclaration,
  type Declaration,
  overloadsBefore,
  type SourceFile,
  type WrittenDocs,
  writtenDocs,
} from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import { isClass } from "../model.ts";
import type { Options } from "../options.ts";
import { type Entities, type Entity, isCompiled } from "../source/entities.ts";
import type { Names } from "../source/names.ts";
import { decoratorNames } from "../source/syntax.ts";
import { withoutDirectives } from "../sphinx/docstring-directives.ts";
import { AssignedDocs } from "./assigned-docs.ts";

export interface FoundDocs extends WrittenDocs {
  readonly file: SourceFile;
}

const META_FIELD = /^[ \t]*:meta [^:\n]+:.*$/gm;

const STOCK_CONSTRUCTOR_DOCS = /^\s*(?:Initialize self\.|Create and return a new object\.)/;

const inFile = (docs: WrittenDocs | undefined, file: SourceFile): FoundDocs | undefined =>
  docs?.text.trim() ? { ...docs, file } : undefined;

const docsOf = (each: Declaration): FoundDocs | undefined => inFile(writtenDocs(each), each.scope.file);

const fromString = (node: Expression | undefined, file: SourceFile): FoundDocs | undefined =>
  node?.kind === "String" ? inFile({ text: node.value, range: node }, file) : undefined;

export function moduleDocs(file: SourceFile): FoundDocs | undefined {
  return inFile(writtenDocs(file), file);
}

/** The string after an assignment, or its `#:` comment. */
export function variableDocs({ assignments }: Entity): FoundDocs | undefined {
  return assignments.map(docsOf).findLast(Boolean);
}

function bodyValue(cls: ClassDeclaration | undefined, name: string): Expression | undefined {
  const body = cls && bodyOf(cls);
  return body && allDeclarations(body, name).map(assignedValue).at(-1);
}

/** `property(…, doc="…")`, or the value in a dict of `__slots__`. */
function argumentDocs({ name, kind, declaration, owner }: Entity): FoundDocs | undefined {
  const value = assignedValue(declaration);
  const { file } = declaration.scope;
  if (kind === "property" && value?.kind === "Call") {
    const keyword = value.arguments.find((each) => each.kind === "Keyword" && each.name?.id === "doc");
    const doc = keyword ?? value.arguments[3];
    return fromString(doc?.kind === "Keyword" ? doc.value : doc, file);
  }
  const slots = kind === "attribute" ? bodyValue(owner, "__slots__") : undefined;
  const items = slots?.kind === "Dict" ? slots.items : [];
  return fromString(items.find(({ key }) => key?.kind === "String" && key.value === name)?.value, file);
}

export function definitionDocs(subject: Declaration): FoundDocs | undefined {
  if (subject.kind === "class")
    return docsOf(subject) ?? fromString(bodyValue(subject, "__doc__"), subject.scope.file);
  if (subject.kind !== "function") return undefined;
  return docsOf(subject) ?? overloadsBefore(subject).map(docsOf).find(Boolean);
}

/** What is written on the member itself. Another name for a class does not repeat the class's docstring. */
function ownDocs(entity: Entity): FoundDocs | undefined {
  const isClassAlias = entity.subject.kind === "class" && !isClass(entity);
  return (
    variableDocs(entity) ??
    argumentDocs(entity) ??
    (isClassAlias ? undefined : definitionDocs(entity.subject))
  );
}

/** Whether anything is left of a docstring without its `:meta` fields. */
export const saysSomething = (docs: FoundDocs | undefined): boolean =>
  docs !== undefined && docs.text.replace(META_FIELD, "").trim() !== "";

export class Docstrings {
  readonly #entities: Entities;
  readonly #assigned: AssignedDocs;
  readonly #models = [new Map<string, Docstring>(), new Map<string, Docstring>()] as const;

  constructor(entities: Entities, names: Names) {
    this.#entities = entities;
    this.#assigned = new AssignedDocs(names);
  }

  /** What is written on the member or assigned to its `__doc__`, less what Python says of every constructor. */
  own(entity: Entity): FoundDocs | undefined {
    const docs = this.#assigned.of(entity) ?? ownDocs(entity);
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
      const docs = isVariable ? variableDocs(overridden) : this.own(overridden);
      if (docs) return docs;
    }
    return undefined;
  }

  /** Whether Python would give it a docstring though none is written, which autodoc counts as documented. */
  hasImpliedDocs({ name, subject, owner, kind }: Entity, options: Options): boolean {
    if (name === "__init__" || name === "__new__") return options.inheritDocstrings;
    const isTuple = (cls: ClassDeclaration): boolean =>
      this.#entities.ancestry(cls).some((each) => each.name === "NamedTuple");
    if (subject.kind !== "class") {
      // The fields of compiled classes, such as `errno`, have docstrings that their stubs cannot hold.
      const isField = owner !== undefined && (isTuple(owner) || (isCompiled(owner) && name !== "args"));
      return kind === "attribute" && isField;
    }
    if (definitionDocs(subject) || decoratorNames(subject).includes("dataclass") || isTuple(subject))
      return true;
    if (!options.inheritDocstrings) return false;
    const bases = subject.definition?.arguments.map((base) => subject.scope.file.textOf(base)) ?? [];
    return (
      bases.some((base) => /\b(?:Generic|Protocol|TypedDict)\b/.test(base)) ||
      this.#entities.ancestry(subject).some((each) => each.name !== "object" && definitionDocs(each))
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
