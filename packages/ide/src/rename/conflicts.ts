import {
  type Analysis,
  allDeclarations,
  type ClassDeclaration,
  type Declaration,
  isDeclaredOuter,
  type Module,
  membersOf,
  nodesAt,
  offsetsOfWord,
  ownDeclarations,
  ownerOf,
  ownMember,
  type Scope,
  type SourceFile,
  scopeAt,
  visibleScopes,
} from "@pylair/inference";
import type { Node } from "@pylair/parser";
import { isMangled, placeOf } from "../references/entities.ts";
import {
  isAlwaysBound,
  isStarExported,
  moduleImportedBy,
  starDefinitions,
  starImportsOf,
} from "../references/names.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { groupByPath } from "../references/sites.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { rootName, scopeOfName } from "../references/syntax.ts";
import { refuse } from "../refusal.ts";
import { where } from "./refusal.ts";

/** The ways in which the new name could come to mean something else, or something else come to mean it. */

interface Context {
  readonly analysis: Analysis;
  readonly file: SourceFile;
  readonly search: Search;
  readonly newName: string;
}

const at = ({ analysis, file }: Context, start: number): string =>
  where(analysis, { path: file.path, start });

export function checkMemberClash(analysis: Analysis, cls: ClassDeclaration, newName: string): void {
  const owner = analysis.mro(cls).find((ancestor) => ownMember(ancestor, newName));
  if (owner) refuse(`\`${owner.name}\` already has a member named \`${newName}\`.`);
}

export function* checkConflicts(
  sweep: Sweep,
  search: Search,
  renamed: Occurrence[],
  newName: string,
): Work<void> {
  const groups = groupByPath(renamed.filter(({ form }) => form !== "mention"));
  const classes = new Set<string>();
  yield* sweep.files(groups.keys(), (file) => {
    const context = { analysis: sweep.analysis, file, search, newName };
    const owners = new Set<Scope>();
    for (const occurrence of groups.get(file.path) ?? []) {
      const nodes = nodesAt(file, occurrence.start);
      const isBare =
        occurrence.form === "name" || (occurrence.isWrite && /^(imported|module)$/.test(occurrence.form));
      if (isBare) owners.add(checkShadowing(context, occurrence, nodes));
      if (occurrence.form === "keyword") checkKeywords(context, nodes);
      for (const module of modulesAsked(context, nodes)) checkModule(context, module, occurrence.start);
      const cls = nodes.slice(2).find(({ kind }) => kind === "ClassDef");
      classes.add(
        cls && occurrence.form !== "keyword" && nodes[0]?.kind !== "String"
          ? `${file.path} ${cls.start}`
          : "",
      );
    }
    if (owners.size > 0) checkCapture(context, owners);
  });
  if (isMangled(newName) && !isMangled(search.name) && classes.size > 1)
    refuse(
      `Inside a class Python would change \`${newName}\` to a private name, which the other uses cannot reach.`,
    );
  if (search.family.all("global").length === 0) return;
  yield* sweep.files(sweep.analysis.pathsMentioning(newName), (file) =>
    checkImporter({ analysis: sweep.analysis, file, search, newName }),
  );
}

/** Refuses if the new name is bound between a use and the scope that it belongs to, which is returned. */
function checkShadowing(context: Context, { start, entities }: Occurrence, nodes: readonly Node[]): Scope {
  const { analysis, file, search, newName } = context;
  const scope = scopeOfName(file, nodes, start);
  let owner = ownerOf(scope, search.name);
  if (owner?.kind === "class" && !entities.some(({ kind }) => kind === "member"))
    owner = ownerOf(owner.outer, search.name);
  for (const visible of visibleScopes(scope)) {
    const [taken] = allDeclarations(visible, newName);
    if (taken) refuse(`\`${newName}\` is already defined at ${at(context, taken.node.start)}.`);
    if (isDeclaredOuter(visible, newName))
      refuse(`\`${newName}\` is already in use at ${at(context, start)}.`);
    if (visible === owner) break;
  }
  if (!owner && starDefinitions(analysis, file, newName).length > 0)
    refuse(`A star import in ${at(context, start)} already brings a \`${newName}\`.`);
  if (!owner) checkStaysPublic(context, start);
  const builtins =
    owner?.kind === "module" && !isAlwaysBound(file, search.name) && analysis.module("builtins");
  const statement = nodes.at(-2);
  const isBeside = ({ node }: Declaration): boolean =>
    statement !== undefined && statement.start <= node.start && node.end <= statement.end;
  if (
    builtins &&
    !allDeclarations(file.scope, search.name).some(isBeside) &&
    analysis.attributeDefinitions(builtins, search.name).length > 0
  )
    refuse(
      `\`${search.name}\` is bound only in a branch, so at ${at(context, start)} it may be the builtin.`,
    );
  return owner ?? file.scope;
}

function checkStaysPublic(context: Context, start: number): void {
  const { newName, search } = context;
  if (newName.startsWith("_") && !search.matches.some(({ form }) => form === "literal"))
    refuse(`The star import that ${at(context, start)} relies on would not pass on \`${newName}\`.`);
}

/** Refuses if a use of the new name would find the renamed variable first. */
function checkCapture(context: Context, owners: ReadonlySet<Scope>): void {
  const { analysis, file, newName } = context;
  for (const start of offsetsOfWord(file.text, newName)) {
    const nodes = nodesAt(file, start);
    const [leaf, parent] = nodes;
    const isOther =
      leaf?.kind === "Identifier" && (parent?.kind === "Attribute" || parent?.kind === "Keyword");
    if (isOther || analysis.referenceAt(file, start)?.role !== "name") continue;
    for (const scope of visibleScopes(scopeOfName(file, nodes, start))) {
      if (owners.has(scope))
        refuse(`It would hide the \`${newName}\` that is used at ${at(context, start)}.`);
      if (ownDeclarations(scope, newName).length > 0) break;
    }
  }
}

function checkKeywords(context: Context, nodes: readonly Node[]): void {
  const call = nodes.find((node) => node.kind === "Call");
  if (
    call?.arguments.some((argument) => argument.kind === "Keyword" && argument.name?.id === context.newName)
  )
    refuse(`The call at ${at(context, call.start)} already passes \`${context.newName}\`.`);
}

/** The modules from which `module.name` or `from module import name` takes the name at the head of `nodes`. */
function modulesAsked({ analysis, file }: Context, [leaf, parent, holder]: readonly Node[]): Module[] {
  if (parent?.kind === "Alias" && holder?.kind === "ImportFrom" && leaf !== parent.asname)
    return [moduleImportedBy(analysis, file, holder) ?? []].flat();
  const root = parent?.kind === "Attribute" && parent.attr === leaf ? rootName(parent.value) : undefined;
  if (!root || parent?.kind !== "Attribute") return [];
  const isImported = analysis
    .lookUp(root.id, scopeAt(file, root.start))
    .some(({ kind }) => kind === "import");
  return isImported
    ? membersOf(analysis.typeOf(file, parent.value)).filter((member) => member.kind === "module")
    : [];
}

function checkModule(context: Context, module: Module, start: number): void {
  const { analysis, search, newName } = context;
  // A function may have the name of the submodule that defines it, as its import comes after the submodule's.
  const isOwnModule = (other: Module): boolean =>
    search.matches.some(({ isDefinition, path }) => isDefinition && path.startsWith(placeOf(other)));
  if (
    analysis
      .attributeDefinitions(module, newName)
      .some((definition) => definition.kind !== "module" || !isOwnModule(definition))
  )
    refuse(`The module \`${module.name}\` already has a \`${newName}\`.`);
  const [own] = analysis.attributeDefinitions(module, search.name);
  const isByStar =
    own && own.kind !== "module" && ![module.path, module.sourcePath].includes(own.scope.file.path);
  if (isByStar) checkStaysPublic(context, start);
}

/** Refuses if a file gets the new name from a module that would then give the renamed one. */
function checkImporter(context: Context): void {
  const { analysis, file, search, newName } = context;
  const hasOurs = (module: Module): boolean =>
    search.family.includes({
      entities: analysis
        .attributeDefinitions(module, search.name)
        .map((definition) => search.entities.of(analysis, definition)),
    });
  const getsOurs = starImportsOf(file).some((statement) => {
    const module = moduleImportedBy(analysis, file, statement);
    return (
      module &&
      [search.name, newName].some((name) => isStarExported(analysis, module, name)) &&
      hasOurs(module)
    );
  });
  if (getsOurs) checkCapture(context, new Set([file.scope]));
  for (const start of offsetsOfWord(file.text, newName)) {
    const module = modulesAsked(context, nodesAt(file, start)).find(hasOurs);
    if (module) refuse(`\`${module.name}.${newName}\` is already in use at ${at(context, start)}.`);
  }
}
