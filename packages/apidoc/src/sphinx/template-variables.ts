/** The variables that autosummary gives a template. */
import type { ClassDeclaration, Module } from "@pylair/inference";
import { hasVariableDocs, saysSomething } from "../collect/docstrings.ts";
import { reachableMembers } from "../collect/members.ts";
import type { Reader } from "../collect/reader.ts";
import { fits } from "../member-options.ts";
import { compareText, isCallable, type ObjectKind, shortName } from "../model.ts";
import type { Options } from "../options.ts";
import { type Entity, isForCheckers, isSpecial } from "../source/entities.ts";
import type { Named } from "./lookup.ts";

type Variables = Record<string, unknown>;

/** The name of the directive and of the template for a kind of object. */
export function objectType({ kind, entity }: Named): string {
  if (kind === "type") return entity?.declaration.kind === "type-alias" ? "type" : "data";
  return kind === "enum-member" ? "attribute" : kind;
}

const sortedNames = (entities: readonly Entity[]): string[] =>
  entities.map(({ name }) => name).sort(compareText);

/** The skip callback, and napoleon's options as Sphinx applies them to tables, override a leading underscore. */
function isListed({ docstrings }: Reader, entity: Entity, parent: string, options: Options): boolean {
  const { name, kind } = entity;
  const docs = docstrings.own(entity);
  const withDoc = isSpecial(name) ? options.includeSpecialWithDoc : options.includePrivateWithDoc;
  const isOwn = entity.declaration.scope.file.moduleName !== "builtins";
  const isPublic =
    !name.startsWith("_") ||
    name === "__init__" ||
    (withDoc && isOwn && isCallable(entity) && saysSomething(docs));
  const wouldSkip = !isPublic || options.excludeMembers.includes(name);
  return !(
    options.skip?.({ name, fullName: `${parent}.${name}`, kind, docstring: docs?.text, wouldSkip }) ??
    wouldSkip
  );
}

function lists(
  reader: Reader,
  groups: Record<string, readonly Entity[]>,
  parent: string,
  options: Options,
): Variables {
  return Object.fromEntries(
    Object.entries(groups).flatMap(([name, all]) => [
      [name, sortedNames(all.filter((entity) => isListed(reader, entity, parent, options)))],
      [`all_${name}`, sortedNames(all)],
    ]),
  );
}

const ofKind = (entities: readonly Entity[], ...kinds: ObjectKind[]): Entity[] =>
  entities.filter(({ kind }) => kinds.includes(kind));

function moduleVariables(reader: Reader, module: Module, isRecursive: boolean, options: Options): Variables {
  const { workspace, entities } = reader;
  const file = workspace.fileOf(module);
  const exported =
    file && !options.summaryIgnoresAll ? workspace.analysis.exportList(file)?.names : undefined;
  const takesImports = options.summaryImportsMembers || exported !== undefined;
  const members = (exported ?? (file ? entities.namesIn(module, file, takesImports) : [])).flatMap((name) => {
    const binding = file && entities.binding(file, name);
    const isImported = !binding || binding.kind === "import";
    if (!file || (isImported && (!takesImports || (binding && isForCheckers(binding))))) return [];
    return entities.inModule(module, file, name) ?? [];
  });
  const groups = {
    functions: ofKind(members, "function"),
    classes: ofKind(members, "class"),
    exceptions: ofKind(members, "exception"),
    attributes: ofKind(members, "data", "type").filter(hasVariableDocs),
  };
  const taken = new Set(sortedNames(members));
  const modules = (isRecursive ? workspace.analysis.modulesIn(module) : [])
    .filter(({ name }) => !options.exclude.some((pattern) => fits(pattern, name)))
    .map(({ name }) => shortName(name))
    .filter((name) => !taken.has(name));
  return {
    members: sortedNames(members),
    ...lists(reader, groups, module.name, options),
    modules: modules.filter(
      (name) => exported?.includes(name) ?? (options.privateModules || !name.startsWith("_")),
    ),
    all_modules: modules,
  };
}

function classVariables(reader: Reader, cls: ClassDeclaration, name: string, options: Options): Variables {
  const reachable = reachableMembers(reader, cls, []);
  const [init] = reader.entities.inClass(cls, "__init__");
  if (init) reachable.set(init.name, init);
  const members = [...reachable.values()];
  const groups = {
    methods: ofKind(members, "method"),
    attributes: ofKind(members, "attribute", "property", "enum-member"),
  };
  return {
    members: sortedNames(members),
    inherited_members: sortedNames(members.filter(({ owner }) => owner !== cls)),
    ...lists(reader, groups, name, options),
  };
}

export function templateVariables(
  reader: Reader,
  named: Named,
  isRecursive: boolean,
  options: Options,
): Variables {
  const module = named.entity ? named.placement.module : named.name;
  const objname = named.name.slice(module.length + 1);
  const subject = named.entity?.subject;
  const isClass = subject?.kind === "class" && (named.kind === "class" || named.kind === "exception");
  return {
    ...Object.fromEntries(options.context),
    ...(named.entity ? {} : moduleVariables(reader, named.module, isRecursive, options)),
    ...(isClass ? classVariables(reader, subject, named.name, options) : {}),
    ...(named.entity?.owner ? { class: named.placement.parent.slice(module.length + 1) } : {}),
    fullname: named.name,
    module,
    objname,
    name: isClass ? objname : shortName(objname),
    objtype: objectType(named),
    underline: "=".repeat(named.name.length),
  };
}
