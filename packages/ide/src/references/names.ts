import {
  type Analysis,
  allDeclarations,
  type Definition,
  type ImportDeclaration,
  importedName,
  type Module,
  ownerOf,
  type Reference,
  type Scope,
  type SourceFile,
} from "@pylair/inference";
import { type ImportFrom, pathAt } from "@pylair/parser";
import { dottedPath } from "../syntax/nodes.ts";
import type { Entity } from "./entities.ts";
import type { Meaning, Reader } from "./occurrence.ts";

/** What a bare name means in `scope`. */
export function nameMeaning(reader: Reader, { definitions, node }: Reference, scope: Scope): Meaning {
  const { analysis, entities, file } = reader;
  const owner = ownerOf(scope, entities.name);
  const own =
    owner &&
    allDeclarations(owner, entities.name).find((declaration) => declaration.node.start === node.start);
  if (owner && own) {
    const found = [entities.inScope(analysis, owner)];
    if (own.kind === "import" && isImportedAsItself(own)) found.push(...importedEntities(reader, own));
    if (own.kind === "parameter") {
      const provider = analysis.providerOf(own);
      if (provider) found.push(entityUnderName(reader, provider));
    }
    // Where a module binds the name only in a branch, what a star import gave may remain.
    if (owner.kind === "module" && !isAlwaysBound(file, entities.name)) found.push(...starEntities(reader));
    const isAugmented = own.kind === "variable" && own.statement.kind === "AugAssign";
    const isDefinition = !isAugmented && !(own.kind === "import" && isImportedAsItself(own));
    return { form: "name", entities: found, isWrite: true, isDefinition };
  }
  // The code of a class or a module can read a name before it binds it, and then means an outer one.
  if (owner && (definitions.length === 0 || (owner.kind !== "class" && owner !== scope)))
    return { form: "name", entities: [entities.inScope(analysis, owner)] };
  const found = definitions.map((definition) => entities.of(analysis, definition));
  if (!owner) found.push(...starEntities(reader, (statement) => !file.tree.body.includes(statement)));
  return { form: "name", entities: found.length > 0 ? [...new Set(found)] : [entities.unresolved(file, "")] };
}

/** A framework may know a function by another name than its own, which then stands beside it in its scope. */
export function entityUnderName({ analysis, entities }: Reader, definition: Definition): Entity {
  return definition.kind === "module" || definition.name === entities.name
    ? entities.of(analysis, definition)
    : entities.inScope(analysis, definition.scope);
}

function isImportedAsItself({ alias }: ImportDeclaration): boolean {
  return !alias.asname || (alias.path.length === 1 && alias.asname.id === alias.path[0]?.id);
}

/** What an import names, one step away. */
export function importedEntities({ analysis, entities, file }: Reader, own: ImportDeclaration): Entity[] {
  const direct = analysis.importedBy(own).filter((definition) => definition !== own);
  const targets = direct.length > 0 ? direct : analysis.follow([own]);
  if (targets.length === 0) return [entities.unresolved(file, importedName(own))];
  return targets.map((target) => entities.of(analysis, target));
}

/** Whether a statement of the module that is in no branch binds `name`. */
export function isAlwaysBound(file: SourceFile, name: string): boolean {
  return allDeclarations(file.scope, name).some((declaration) => {
    const [, statement] = pathAt(file.tree, declaration.node.start);
    if (statement?.kind === "FunctionDef" || statement?.kind === "ClassDef")
      return statement.name === declaration.node;
    return statement !== undefined && !/^(If|Try|For|While|Match)$/.test(statement.kind);
  });
}

export function moduleImportedBy(analysis: Analysis, file: SourceFile, { level, module }: ImportFrom) {
  return analysis.module(".".repeat(level) + dottedPath(module), file);
}

/** Every `from … import *` of a file, also those for other platforms. */
export function starImportsOf(file: SourceFile): ImportFrom[] {
  return [...file.text.matchAll(/import\s*\*/g)].flatMap(
    ({ index }) => pathAt(file.tree, index).find((node) => node.kind === "ImportFrom") ?? [],
  );
}

/** Whether `from module import *` passes `name` on, given that the module has it. */
export function isStarExported(analysis: Analysis, { path }: Module, name: string): boolean {
  const file = path === undefined ? undefined : analysis.file(path);
  const list = file && analysis.exportList(file);
  return list?.names.includes(name) || (list?.isOpen !== false && !name.startsWith("_"));
}

/** What each of the file's star imports gives for `name`, even where a later binding hides it. */
export function starDefinitions(
  analysis: Analysis,
  file: SourceFile,
  name: string,
  isWanted: (statement: ImportFrom) => boolean = () => true,
): Definition[] {
  return starImportsOf(file)
    .filter(isWanted)
    .flatMap((statement) => {
      const module = moduleImportedBy(analysis, file, statement);
      return module && isStarExported(analysis, module, name)
        ? analysis.attributeDefinitions(module, name)
        : [];
    })
    .filter(({ kind }) => kind !== "module");
}

function starEntities({ analysis, file, entities }: Reader, isWanted?: (statement: ImportFrom) => boolean) {
  return starDefinitions(analysis, file, entities.name, isWanted).map((definition) =>
    entities.of(analysis, definition),
  );
}
