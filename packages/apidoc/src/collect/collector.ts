/**
 * Turns modules and their members into the objects that pages show.
 *
 * `members.ts` chooses the members, by the meanings that autodoc gives its options. For each one the collector
 * gathers a docstring, signatures (`signatures.ts`) and small facts (`details.ts`), and `hints.ts` puts the type
 * hints where they are wanted. The hard cases are things that are said twice and must show once: an attribute in
 * both a docstring's section and the body, a constructor's parameters, and an object that several modules offer
 * (`public-names.ts`). References in docstrings are only noted here, since their targets may come later.
 */
import type { Docstring, NamedEntry } from "@pylair/docstring";
import type { FoundDocs } from "@pylair/inference";
import {
  assignedValue,
  bodyOf,
  type ClassDeclaration,
  type Module,
  qualifiedName,
  type SourceFile,
} from "@pylair/inference";
import type { UnlinkedDocs } from "../links/link-docs.ts";
import { readOption, withRules } from "../member-options.ts";
import { type ApiObject, type Docs, isCallable, isClass, shortName } from "../model.ts";
import type { Options } from "../options.ts";
import type { Entity } from "../source/entities.ts";
import { headName } from "../source/syntax.ts";
import { modifiersOf, typeAndValue } from "./details.ts";
import { isConstructor, placeHints } from "./hints.ts";
import { classMembers, type Holder, inOrder, moduleMembers, wantsAllMembers } from "./members.ts";
import type { Reader } from "./reader.ts";
import {
  constructorSignatures,
  functionSignatures,
  isBoundMethod,
  signatureOf,
  splitSignatures,
  statedSignature,
  withoutFilled,
} from "./signatures.ts";

/** Where a member is shown. */
export interface Placement {
  /** The shown name of its module or class. */
  readonly parent: string;
  readonly module: string;
  /** The class that it is shown in, and before it those around that one. */
  readonly classes: readonly ClassDeclaration[];
}

/** A module whose members are chosen but not yet described. */
export interface OpenModule {
  readonly object: ApiObject;
  readonly entities: readonly Entity[];
  /** Describes those of `entities` that are to be shown here. */
  finish(shown: readonly Entity[]): ApiObject;
}

const isVariable = (object: Pick<ApiObject, "kind">): boolean => !isCallable(object) && !isClass(object);

const withoutRoles = (type: string): string => type.replace(/:[\w:]+:`~?([^`]*)`|`+/g, "$1");

export class Collector {
  readonly reader: Reader;
  /** Docs whose references wait for the list of all that is documented. */
  readonly unlinked: UnlinkedDocs[] = [];
  /**
   * autodoc learns the annotations in a file's constructors only when it first describes a variable from there.
   * Without `undoc-data` the same is done here, so that an existing project keeps exactly its names.
   */
  readonly #withVariables = new Set<SourceFile>();

  constructor(reader: Reader) {
    this.reader = reader;
  }

  openModule(module: Module, given: Options): OpenModule {
    const { workspace, names } = this.reader;
    const file = workspace.fileOf(module);
    const { name } = module;
    const object: ApiObject = {
      name,
      module: name,
      kind: "module",
      definition: names.targetOf(module),
      file: file?.path,
      line: file && 1,
      modifiers: [],
      signatures: [],
      docs: [],
      members: [],
    };
    if (!file) return { object, entities: [], finish: () => object };
    workspace.checkSyntax(file);
    const found = this.reader.workspace.analysis.docsOf(module);
    const options = this.#withMeta(
      withRules(given, [name], () => []),
      found,
    );
    const placement: Placement = { parent: name, module: name, classes: [] };
    if (found) object.docs.push(this.#docs(found, object, placement, options));
    const holder = this.#holder(object, file, 0, options);
    const entities = moduleMembers(this.reader, module, file, holder);
    const finish = (shown: readonly Entity[]): ApiObject => {
      this.#addMembers(object, shown, placement, options, found);
      return object;
    };
    return { object, entities, finish };
  }

  module(module: Module, options: Options): ApiObject {
    const { entities, finish } = this.openModule(module, options);
    return finish(entities);
  }

  member(entity: Entity, placement: Placement, given: Options): ApiObject {
    const { workspace, names, entities, docstrings } = this.reader;
    const { declaration, subject, owner } = entity;
    const cls = placement.classes.at(-1);
    const name = `${placement.parent}.${entity.name}`;
    const found = docstrings.find(entity, cls, given);
    workspace.checkSyntax(declaration.scope.file);
    const object: ApiObject = {
      name,
      module: placement.module,
      kind: entity.kind,
      definition:
        declaration === owner
          ? { name: `${qualifiedName(owner)}.${entity.name}` }
          : names.targetOf(declaration),
      ...workspace.place(declaration.scope.file, declaration.node.start),
      modifiers: modifiersOf(entity),
      signatures: [],
      inheritedFrom: owner && owner !== cls ? names.targetOf(owner) : undefined,
      docs: [],
      members: [],
    };
    if (subject.kind === "class" && isClass(entity)) {
      this.#fillClass(object, subject, placement, given, found);
      return object;
    }
    const options = this.#withMeta(given, found);
    const hidesValue = options.noValue || found?.text.includes(":meta hide-value:") === true;
    Object.assign(object, typeAndValue(this.reader, entity, options, hidesValue));
    if (options.typehints === "none") object.type = undefined;
    const value = assignedValue(declaration);
    if (isCallable(entity) && subject.kind === "function") {
      const isBound =
        cls !== undefined && isBoundMethod(subject) && !/^(?:staticmethod|partial)$/.test(headName(value));
      object.signatures = functionSignatures(this.reader, subject, isBound, options);
    } else if (isCallable(entity) && subject.kind === "class") {
      object.signatures = constructorSignatures(this.reader, subject, {
        ...options,
        classSignature: "mixed",
      });
    } else if (isCallable(entity) && value?.kind === "Lambda") {
      object.signatures = [signatureOf(this.reader, value, declaration.scope, cls !== undefined, options)];
    }
    for (const partial of isCallable(entity) ? entities.partialCalls(declaration) : [])
      object.signatures = object.signatures.map((signature) => withoutFilled(signature, partial));
    if (found) object.docs.push(this.#docs(found, object, placement, options));
    if (!isConstructor(object) || placement.classes.length === 0) placeHints(object, options);
    return object;
  }

  /** A member that a directive or a summary names, and that so stands without its class. */
  lone(entity: Entity, placement: Placement, options: Options): ApiObject {
    const object = this.member(entity, placement, options);
    if (isConstructor(object)) placeHints(object, options);
    return object;
  }

  #fillClass(
    object: ApiObject,
    cls: ClassDeclaration,
    outer: Placement,
    given: Options,
    found?: FoundDocs,
  ): void {
    const { entities, code } = this.reader;
    const ancestors = (): string[] =>
      entities
        .ancestry(cls)
        .flatMap((ancestor) => [qualifiedName(ancestor), ...this.#writtenBases(ancestor)]);
    const options = this.#withMeta(withRules(given, [object.name, object.definition.name], ancestors), found);
    const placement: Placement = {
      parent: object.name,
      module: outer.module,
      classes: [...outer.classes, cls],
    };
    object.signatures = constructorSignatures(this.reader, cls, options);
    if (options.showInheritance) {
      const bases = cls.definition?.arguments.filter((argument) => argument.kind !== "Keyword") ?? [];
      object.bases = bases.map((base) => code.type(base, bodyOf(cls)?.header ?? cls.scope, options));
    }

    const ofInit = options.autoclassContent === "class" ? undefined : this.#constructorDocs(cls, options);
    const shown = ofInit && options.autoclassContent === "init" ? [ofInit] : [found, ofInit];
    object.docs = shown.flatMap((docs) => (docs ? this.#docs(docs, object, placement, options) : []));

    // A class can inherit a class that is nested in its own base, and that could go on for ever.
    if (!outer.classes.includes(cls)) {
      const holder = this.#holder(object, cls.scope.file, cls.node.start, options);
      this.#addMembers(object, classMembers(this.reader, cls, holder), placement, options, shown[0]);
    }
    for (const member of object.members.filter(isConstructor)) {
      if (ofInit && member.docs[0]?.model.source === ofInit.text) member.docs = [];
    }
    placeHints(object, options);
  }

  /** Rules by base class also work for a base whose package is not installed. */
  #writtenBases(cls: ClassDeclaration): string[] {
    return (cls.definition?.arguments ?? []).flatMap((base) => {
      if (base.kind === "Keyword") return [];
      const written = cls.scope.file.textOf(base.kind === "Subscript" ? base.value : base);
      const meaning = this.reader.names.inScope(written, cls.scope);
      return typeof meaning === "string" ? [meaning] : [];
    });
  }

  #constructorDocs(cls: ClassDeclaration, options: Options): FoundDocs | undefined {
    for (const name of ["__init__", "__new__"]) {
      const [method] = this.reader.entities.inClass(cls, name);
      if (!method || method.declaration.scope.file.moduleName === "builtins") continue;
      const docs = this.reader.docstrings.find(method, cls, options);
      if (docs) return docs;
    }
    return undefined;
  }

  #holder(object: ApiObject, file: SourceFile, offset: number, options: Options): Holder {
    const model = object.docs[0]?.model;
    const entries = model?.attributes.filter((entry) => describesObject(entry, model, options)) ?? [];
    return {
      name: object.name,
      options,
      described: new Set(entries.map(({ name }) => name)),
      countsAnnotations: (source) => options.undocData || this.#withVariables.has(source),
      warn: (message) => this.reader.workspace.warn(file, offset, message),
    };
  }

  #addMembers(
    object: ApiObject,
    shown: readonly Entity[],
    placement: Placement,
    options: Options,
    found?: FoundDocs,
  ): void {
    // A list of members names those of this holder only.
    const inner = Array.isArray(options.members) ? { ...options, members: true } : options;
    for (const entity of shown) this.#noteVariable(entity, placement);
    const members = inOrder(shown, options).map((entity) => this.member(entity, placement, inner));
    const [docs] = object.docs;
    if (docs && found) {
      const model = this.#mergeAttributes(object, docs.model, members, { found, placement, options });
      const names = new Set(members.map(({ name }) => shortName(name)));
      const methods = model.methods.filter(({ name }) => !names.has(name.replace(/\(.*/s, "")));
      const isSame = model === docs.model && methods.length === model.methods.length;
      if (!isSame) object.docs[0] = { model: { ...model, methods }, links: docs.links };
    }
    object.members = inOrder(members, options);
  }

  #noteVariable({ subject, kind }: Entity, { classes }: Placement): void {
    if (subject.kind !== "variable" || kind === "property" || isCallable({ kind })) return;
    const cls = classes.at(-1);
    for (const { scope } of cls ? this.reader.entities.ancestry(cls) : [subject])
      this.#withVariables.add(scope.file);
  }

  /** Moves the entries of an `Attributes` section to the members that they describe, so each appears once. */
  #mergeAttributes(
    holder: ApiObject,
    model: Docstring,
    members: ApiObject[],
    { found, placement, options }: { found: FoundDocs; placement: Placement; options: Options },
  ): Docstring {
    if (model.attributes.length === 0) return model;
    const attributes = model.attributes.filter((entry) => {
      const name = `${holder.name}.${entry.name}`;
      let member = members.find((other) => other.name === name);
      const isObject = describesObject(entry, model, options);
      if (member && options.napoleon.useIvar && !isObject && member.docs.length === 0) {
        members.splice(members.indexOf(member), 1);
        return true;
      }
      if (options.excludeMembers.includes(entry.name)) return false;
      if (!member) {
        const takesAll = wantsAllMembers(options);
        if (!isObject || !(takesAll || options.indexesEntries)) return true;
        const cls = placement.classes.at(-1);
        // The options or the skip callback have left out a member of this name.
        if (takesAll && cls && this.reader.entities.ownMembers(cls).has(entry.name)) return false;
        const definition = { name: `${holder.definition.name}.${entry.name}` };
        const kind = cls ? "attribute" : "data";
        const candidate = {
          name: entry.name,
          fullName: name,
          docstring: entry.description,
          wouldSkip: false,
        };
        if (options.skip?.({ ...candidate, kind })) return false;
        const { module, file, line } = holder;
        member = {
          name,
          module,
          kind,
          definition,
          file,
          line,
          modifiers: [],
          signatures: [],
          docs: [],
          members: [],
          isOnlyEntry: true,
        };
        members.push(member);
      }
      const isNew =
        entry.description && !member.docs.some((docs) => docs.model.source.includes(entry.description));
      if (isNew)
        member.docs.push(
          this.#docs({ ...found, text: `\n${entry.description}` }, holder, placement, options),
        );
      if (entry.type && isVariable(member)) {
        member.type = this.reader.code.typeFromText(withoutRoles(entry.type), found.file.scope, options);
      }
      return false;
    });
    return { ...model, attributes };
  }

  #docs(found: FoundDocs, object: ApiObject, placement: Placement, options: Options): Docs {
    const { scope } = found.file;
    const mayState = options.docstringSignature && !isVariable(object);
    const { stated, rest } = mayState
      ? splitSignatures(found.text, shortName(object.name))
      : { stated: [], rest: found.text };
    if (stated.length > 0)
      object.signatures = stated.map((text) => statedSignature(this.reader, text, scope, options));
    let model = this.reader.docstrings.model(rest, isVariable(object) && object.kind !== "module", options);
    if (model.type && isVariable(object) && object.kind !== "module") {
      const type = this.reader.code.typeFromText(withoutRoles(model.type), scope, options);
      // In `Note: slow.` the first word names nothing, and so is no type.
      const asProse = this.reader.docstrings.model(rest, false, options);
      const isType = asProse.type !== undefined || type.some(({ target }) => target);
      if (isType) object.type = type;
      model = isType ? { ...model, type: undefined } : asProse;
    }
    const docs: Docs = { model, links: new Map() };
    const parameters = object.signatures[0]?.parameters.map(({ name }) => name) ?? [];
    const context = {
      module: placement.module,
      shownClass: placement.classes.length > 0 ? placement.parent : undefined,
    };
    this.unlinked.push({ docs, found, cls: placement.classes.at(-1), parameters, ...context });
    return docs;
  }

  /** `:meta inherited-members:` and the like, in an object's own docstring. */
  #withMeta(options: Options, found: FoundDocs | undefined): Options {
    if (!found?.text.includes(":meta ")) return options;
    let result = options;
    for (const { name, value } of this.reader.docstrings.model(found.text, false, options).meta) {
      const changes = readOption(name, value, result);
      if (typeof changes === "string") this.reader.workspace.warn(found.file, found.range.start, changes);
      else result = { ...result, ...changes };
    }
    return result;
  }
}

/** napoleon makes an object of each entry in a section, as `.. attribute::` does. An `:ivar:` field stays a field. */
function describesObject(
  { name, style, range }: NamedEntry,
  { source }: Docstring,
  options: Options,
): boolean {
  const isInSection = (style === "google" || style === "numpy") && !options.napoleon.useIvar;
  const isDirective = range !== undefined && source.startsWith("..", range.start);
  return (isInSection || isDirective) && /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name);
}
