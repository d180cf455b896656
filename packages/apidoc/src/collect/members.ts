/** Chooses the members of a module or class, by the meanings that autodoc gives its options. */

import type { FoundDocs } from "@pylair/inference";
import {
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  type Module,
  type SourceFile,
} from "@pylair/inference";
import { compareText, isCallable, isClass, type ObjectKind } from "../model.ts";
import type { Options } from "../options.ts";
import { type Entity, isCompiled, isForCheckers, isSpecial } from "../source/entities.ts";
import { decoratorNames } from "../source/syntax.ts";
import { hasVariableDocs, saysSomething } from "./docstrings.ts";
import type { Reader } from "./reader.ts";

/** Python keeps these for itself, and they say nothing about the class or module. */
const NOISE =
  /^__(?:doc|weakref|dict|module|qualname|annotations|all|path|class|abstractmethods|dataclass_\w+)__$/;
const HIDDEN_BASES = new Set(["object", "_TypedDict", "NamedTuple"]);

const GROUPS: readonly ObjectKind[][] = [
  ["exception"],
  ["class"],
  ["function", "decorator"],
  ["data"],
  ["method"],
  ["attribute", "enum-member", "property"],
  ["type"],
];

/** The module or class whose members are chosen. */
export interface Holder {
  readonly name: string;
  readonly options: Options;
  /** The names that its docstring describes under `Attributes`. */
  readonly described: ReadonlySet<string>;
  /** Whether `self.name: Type` declares an attribute in this file. */
  readonly countsAnnotations: (file: SourceFile) => boolean;
  readonly warn: (message: string) => void;
}

const allows = (option: boolean | readonly string[], name: string): boolean =>
  typeof option === "boolean" ? option : option.includes(name);

const listOf = (option: boolean | readonly string[]): readonly string[] =>
  typeof option === "boolean" ? [] : option;

/** The only members wanted, or undefined for all of them. */
function askedNames(options: Options, cls: ClassDeclaration | undefined): Set<string> | undefined {
  const { members, inheritedMembers, privateMembers, specialMembers, classSignature } = options;
  if (members === true || (members === false && inheritedMembers !== false)) return undefined;
  const constructors = cls && classSignature === "separated" ? ["__new__", "__init__"] : [];
  return new Set([...listOf(members), ...listOf(privateMembers), ...listOf(specialMembers), ...constructors]);
}

export const wantsAllMembers = (options: Options): boolean => askedNames(options, undefined) === undefined;

function isPrivate(name: string, docs: FoundDocs | undefined): boolean {
  const stated = docs && /^[ \t]*:meta (private|public):/m.exec(docs.text)?.[1];
  return stated ? stated === "private" : name.startsWith("_");
}

/** napoleon's three options, which are for functions and classes with a docstring of their own. */
function isIncludedWithDoc({ docstrings }: Reader, entity: Entity, options: Options): boolean {
  const { name, owner } = entity;
  if (!name.startsWith("_") || !(isCallable(entity) || isClass(entity))) return false;
  const special = name === "__init__" ? options.includeInitWithDoc : options.includeSpecialWithDoc;
  if (!(isSpecial(name) ? special : options.includePrivateWithDoc)) return false;
  // A module's `__getattr__` is machinery, and so is what a class inherits from a compiled one.
  if (owner ? isCompiled(owner) : isSpecial(name)) return false;
  const docs = docstrings.own(entity);
  if (docs) return saysSomething(docs) && !docs.text.includes(":meta private:");
  return isClass(entity) && docstrings.hasImpliedDocs(entity, { ...options, inheritDocstrings: false });
}

function isKept(reader: Reader, entity: Entity, holder: Holder, cls?: ClassDeclaration): boolean {
  const { name, kind } = entity;
  const { options } = holder;
  const docs = reader.docstrings.find(entity, cls, options);
  const decide = (): boolean => {
    if (options.excludeMembers.includes(name) || NOISE.test(name)) return false;
    const isDescribed = holder.described.has(name);
    const hasDocs = (): boolean =>
      options.undocMembers ||
      isDescribed ||
      saysSomething(docs) ||
      hasVariableDocs(entity) ||
      reader.docstrings.hasImpliedDocs(entity, options);
    if (!wantsAllMembers(options)) return hasDocs();
    if (isIncludedWithDoc(reader, entity, options)) return true;
    if (isSpecial(name) && !docs?.text.includes(":meta public:")) {
      const isSeparated = options.classSignature === "separated" && /^__(?:init|new)__$/.test(name);
      return (isSeparated || allows(options.specialMembers, name)) && hasDocs();
    }
    return (!isPrivate(isDescribed ? "" : name, docs) || allows(options.privateMembers, name)) && hasDocs();
  };
  const wouldSkip = !decide();
  const fullName = `${holder.name}.${name}`;
  return !(options.skip?.({ name, fullName, kind, docstring: docs?.text, wouldSkip }) ?? wouldSkip);
}

function warnOfMissing(holder: Holder, has: (name: string) => boolean): void {
  for (const name of listOf(holder.options.members))
    if (!has(name) && !holder.described.has(name)) holder.warn(`${holder.name} has no member ${name}`);
}

/** `members` come in source order. */
export function inOrder<T extends { readonly name: string; readonly kind: ObjectKind }>(
  members: readonly T[],
  { memberOrder }: Options,
): T[] {
  if (memberOrder === "bysource") return [...members];
  const group = ({ kind }: T): number =>
    memberOrder === "groupwise" ? GROUPS.findIndex((kinds) => kinds.includes(kind)) : 0;
  return members.toSorted((a, b) => group(a) - group(b) || compareText(a.name, b.name));
}

/** Whether an import passes a name on to the package's users, though no `__all__` says so. */
function isReexport(binding: Declaration | undefined, { declaration }: Entity, module: Module): boolean {
  if (binding?.kind === "import" && binding.alias.asname?.id === binding.alias.path[0]?.id) return true;
  const home = declaration.scope.file.moduleName;
  return module.folders.length > 0 && home.startsWith(`${module.name}.`);
}

/** click puts an object in the place of the `def`, so the function that is written cannot be called. */
function isCommandLine({ subject }: Entity): boolean {
  const [outermost = ""] = decoratorNames(subject);
  return /^(?:command|group)$/.test(outermost) && /^(?:import|from) click\b/m.test(subject.scope.file.text);
}

/** autodoc passes over a module's variable unless it has docs, or is declared without a value. */
function isShownVariable(entity: Entity, isExported: boolean, options: Options): boolean {
  const { declaration, subject, kind, assignments } = entity;
  if (isCommandLine(entity)) return options.undocData && isExported;
  if (subject.kind !== "variable" || kind === "function" || hasVariableDocs(entity)) return true;
  if (assignments.every((assignment) => assignment.kind === "variable" && !assignment.source)) return true;
  const isAlias = kind === "type" && assignedValue(declaration)?.kind !== "Call";
  return options.undocData && (isExported || isAlias);
}

export function moduleMembers(reader: Reader, module: Module, file: SourceFile, holder: Holder): Entity[] {
  const { workspace, entities } = reader;
  const { options } = holder;
  const asked = askedNames(options, undefined);
  const exports = workspace.analysis.exportList(file);
  const listed = new Set(exports?.names);
  const isClosed = asked !== undefined || (exports?.isOpen === false && !options.ignoreModuleAll);
  const isListed = (name: string): boolean =>
    asked?.has(name) ?? (listed.has(name) && (options.publicNames || !options.ignoreModuleAll));
  const mayImport = options.importedMembers || options.publicNames;
  const first = asked ?? (options.ignoreModuleAll && !options.publicNames ? [] : listed);
  const names = new Set([...first, ...(isClosed ? [] : entities.namesIn(module, file, mayImport))]);
  warnOfMissing(holder, (name) => entities.inModule(module, file, name) !== undefined);

  return [...names].flatMap((name) => {
    const binding = entities.binding(file, name);
    const isImported = !binding || binding.kind === "import";
    if (isImported && !isListed(name)) {
      if (!mayImport || (binding && isForCheckers(binding))) return [];
      // Following an import of another package would only cost time.
      const meaning = options.importedMembers ? undefined : reader.names.inScope(name, file.scope);
      if (typeof meaning === "string") return [];
    }
    const entity = entities.inModule(module, file, name);
    if (!entity) return [];
    const isExported =
      isListed(name) || (isImported && options.publicNames && isReexport(binding, entity, module));
    const isForeign = entity.subject.scope.file !== file && (isImported || !hasVariableDocs(entity));
    if (isForeign && !isExported && !(options.importedMembers && entity.subject.kind !== "variable"))
      return [];
    const isShown = asked || holder.described.has(name) || isShownVariable(entity, isExported, options);
    return isShown && isKept(reader, entity, holder) ? [entity] : [];
  });
}

/** Whether it is a mere `self.name = …`, with no docs and no annotation in `__init__` to declare it. */
function isIncidental(entity: Entity, countsAnnotations: Holder["countsAnnotations"]): boolean {
  const declares = (assignment: Declaration): boolean =>
    assignment.kind === "variable" &&
    assignment.annotation !== undefined &&
    assignment.scope.declaration?.name === "__init__" &&
    countsAnnotations(assignment.scope.file);
  return entity.isOnInstance === true && !entity.assignments.some(declares) && !hasVariableDocs(entity);
}

/** Each member that the class has, own ones first, up to the bases in `stopAt`. */
export function reachableMembers(
  { entities }: Reader,
  cls: ClassDeclaration,
  stopAt: readonly string[],
  countsAnnotations: Holder["countsAnnotations"] = () => false,
): Map<string, Entity> {
  const ancestry = entities.ancestry(cls);
  const stops = ancestry.slice(1).filter(({ name }) => stopAt.includes(name));
  const hidden = new Set(stops.flatMap((stop) => entities.ancestry(stop)));
  const members = new Map<string, Entity>();
  const seen = new Set<string>();
  for (const owner of ancestry) {
    const isHidden =
      owner !== cls && (hidden.has(owner) || HIDDEN_BASES.has(owner.name) || isEnumBase(owner));
    for (const [name, entity] of isHidden && !hidden.has(owner) ? [] : entities.ownMembers(owner)) {
      const isMangled = owner !== cls && name.startsWith("__") && !isSpecial(name);
      // `self.name = …` does not hide what a base defines under that name.
      if (seen.has(name) || isMangled || isIncidental(entity, countsAnnotations)) continue;
      seen.add(name);
      if (!isHidden) members.set(name, entity);
    }
  }
  return members;
}

const isEnumBase = ({ scope }: ClassDeclaration): boolean => scope.file.moduleName === "enum";

export function classMembers(reader: Reader, cls: ClassDeclaration, holder: Holder): Entity[] {
  const { options, described } = holder;
  const asked = askedNames(options, cls);
  if (asked?.size === 0) return [];
  const own = reader.entities.ownMembers(cls);
  const members = new Map(
    [...own].filter(
      ([name, entity]) =>
        !isIncidental(entity, holder.countsAnnotations) || described.has(name) || asked?.has(name),
    ),
  );
  // Python copies the keys of a typed dict's bases into the class itself.
  const isTypedDict = reader.entities.ancestry(cls).some(({ name }) => name === "_TypedDict");
  if (asked || isTypedDict || options.inheritedMembers !== false) {
    const stopAt = asked ? [] : [...listOf(options.inheritedMembers), ...(isTypedDict ? ["_TypedDict"] : [])];
    for (const [name, entity] of reachableMembers(reader, cls, stopAt, holder.countsAnnotations))
      if (!members.has(name)) members.set(name, entity);
  }
  warnOfMissing(holder, (name) => members.has(name));
  return [...members.values()].filter(
    (entity) => (asked?.has(entity.name) ?? true) && isKept(reader, entity, holder, cls),
  );
}
