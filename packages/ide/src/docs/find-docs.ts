import { type Docstring, type NamedEntry, parseDocstring } from "@pylair/docstring";
import {
  type Analysis,
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  type Definition,
  type FunctionDeclaration,
  ownerClass,
  ownMember,
  type ParameterDeclaration,
  qualifiedName,
  type WrittenDocs,
  writtenDocs,
} from "@pylair/inference";

/** A docstring, or one entry of it. */
export interface Docs {
  readonly docstring: Docstring;
  readonly entry?: NamedEntry;
}

/** What a reader should see about a definition, in order. */
export function findDocs(analysis: Analysis, definition: Definition): Docs[] {
  switch (definition.kind) {
    case "module":
      return ownDocs(analysis, definition);
    case "class":
      return classDocs(analysis, definition);
    case "parameter":
      return parameterDocs(analysis, definition);
    case "import":
    case "type-parameter":
      return [];
    default:
      return firstOf([ownDocs, listedDocs, inheritedDocs, argumentDocs], (find) =>
        find(analysis, definition),
      );
  }
}

/** The entry for the parameter `name`. */
export function parameterEntry(docs: readonly Docs[], name: string): Docs[] {
  return firstOf(docs, ({ docstring }) => {
    const { parameters, keywordParameters, otherParameters } = docstring;
    return entryIn(docstring, [...parameters, ...keywordParameters, ...otherParameters], name);
  });
}

function firstOf<T>(candidates: readonly T[], find: (candidate: T) => Docs[]): Docs[] {
  for (const candidate of candidates) {
    const found = find(candidate);
    if (found.length > 0) return found;
  }
  return [];
}

function entryIn(docstring: Docstring, entries: readonly NamedEntry[], name: string): Docs[] {
  const entry = entries.find(
    (listed) => listed.name.replace(/^[\\*]+/, "") === name && listed.description !== "",
  );
  return entry ? [{ docstring, entry }] : [];
}

function ownDocs(analysis: Analysis, definition: Definition): Docs[] {
  return parsed(analysis.docsOf(definition));
}

const parsed = (docs: WrittenDocs | undefined): Docs[] =>
  docs ? [{ docstring: parseDocstring(docs.text) }] : [];

/** The entry under `Attributes` in the docstring of the class or module. */
function listedDocs(analysis: Analysis, declaration: Declaration): Docs[] {
  const owner = ownerClass(declaration);
  const { scope, name } = declaration;
  const around = owner
    ? classDocs(analysis, owner)
    : scope.kind === "module"
      ? parsed(writtenDocs(scope.file))
      : [];
  return firstOf(around, ({ docstring }) => entryIn(docstring, docstring.attributes, name));
}

function inheritedDocs(analysis: Analysis, declaration: Declaration): Docs[] {
  const owner = ownerClass(declaration);
  // What `object` says about `__init__` or `__repr__` says nothing about an override.
  const ancestors = owner
    ? analysis.mro(owner).filter((cls) => qualifiedName(cls) !== "builtins.object")
    : [];
  return firstOf(ancestors.slice(1), (ancestor) => {
    const [inherited] = ownMember(ancestor, declaration.name)?.declarations ?? [];
    return inherited ? firstOf([ownDocs, listedDocs], (find) => find(analysis, inherited)) : [];
  });
}

/** A field, or an attribute set by `self.size = size`, is described where the constructor's argument is. */
function argumentDocs(analysis: Analysis, declaration: Declaration): Docs[] {
  const owner = ownerClass(declaration);
  if (!owner || declaration.kind !== "variable") return [];
  if (!declaration.receiver) return parameterEntry(classDocs(analysis, owner), declaration.name);
  const value = assignedValue(declaration);
  const parameter = declaration.scope.parameters.find(
    ({ name }) => value?.kind === "Name" && name === value.id,
  );
  return parameter ? parameterDocs(analysis, parameter) : [];
}

function classDocs(analysis: Analysis, cls: ClassDeclaration): Docs[] {
  const [init] = analysis
    .counterparts(cls)
    .flatMap((declaration) =>
      declaration.kind === "class" ? (ownMember(declaration, "__init__")?.declarations ?? []) : [],
    );
  const own = ownDocs(analysis, cls);
  const ofInit = init?.kind === "function" ? ownDocs(analysis, init) : [];
  const isNew = ({ docstring: { source } }: Docs): boolean =>
    source !== own[0]?.docstring.source && !source.includes("See help(type(self))");
  return [...own, ...ofInit.filter(isNew)];
}

/** The docs of a function, and for a constructor those of its class too: either may list the parameters. */
export function callableDocs(analysis: Analysis, declaration: FunctionDeclaration): Docs[] {
  const isConstructor = declaration.name === "__init__" || declaration.name === "__new__";
  const owner = isConstructor ? ownerClass(declaration) : undefined;
  return [
    ...ownDocs(analysis, declaration),
    ...(owner ? classDocs(analysis, owner) : []),
    ...inheritedDocs(analysis, declaration),
  ];
}

function parameterDocs(analysis: Analysis, { scope, name }: ParameterDeclaration): Docs[] {
  const owner = scope.declaration;
  if (owner?.kind !== "function") return [];
  const listed = parameterEntry(callableDocs(analysis, owner), name);
  const [source] = listed.length === 0 ? analysis.sourceOf(owner) : [];
  if (source?.kind !== "function") return listed;
  // A stub spells out keywords that the source passes on as `**kwargs`, to a function that describes them.
  const forwarded = analysis
    .forwardedKeywords(analysis.writtenSignature(source))
    .find((parameter) => parameter.name === name);
  const target = forwarded?.declaration?.scope.declaration;
  return target?.kind === "function" ? parameterEntry(callableDocs(analysis, target), name) : [];
}
