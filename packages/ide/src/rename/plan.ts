import { type Analysis, isDunder, lineStart } from "@pylair/inference";
import { parse } from "@pylair/parser";
import type { TextEdit } from "../data.ts";
import { classKey, type Entity, isMangled } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { filterSites, groupByPath } from "../references/sites.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { checkComputedNames, checkDispatchByName, findWordInProject } from "./computed-names.ts";
import { checkConflicts, checkMemberClash } from "./conflicts.ts";
import { checkDictKeys, isDictKey } from "./dict-keys.ts";
import { settleFixtureRequests } from "./fixtures.ts";
import { checkBases, checkDuckTyping, checkListedNames, checkSetting, checkToolHook } from "./frameworks.ts";
import { settleOpenAttributes } from "./open-attributes.ts";
import { settleOpenKeywords } from "./open-keywords.ts";
import { checkParameter } from "./parameters.ts";
import { refuse, where } from "./refusal.ts";

/** Refuses unless the project owns all of the family as it is known so far. */
export function checkOwnership(analysis: Analysis, { name, family, origin, occurrences }: Search): void {
  if (analysis.file(origin.path)?.isLibrary) refuse("This file belongs to an installed package.");
  for (const entity of family.members.values()) {
    const { kind, holder, isInstalled } = entity;
    if (kind === "unresolved")
      refuse(
        holder ? `\`${name}\` comes from an import that cannot be resolved.` : `\`${name}\` is not defined.`,
      );
    if (isInstalled && (origin.entities.includes(entity) || kind === "global" || kind === "module"))
      refuse(`\`${name}\` is defined in ${describeInstalled(entity)}.`);
    if (isInstalled) refuse(`\`${name}\` must keep the name that it has in the installed \`${holder}\`.`);
    if (isDunder(name) && kind !== "module") refuse(`Python gives \`${name}\` its meaning by that name.`);
    checkToolHook(name, entity);
  }
  for (const { path, start } of [origin, ...occurrences].filter(
    (place) => place.isDefinition && family.includes(place),
  )) {
    const file = analysis.file(path);
    const [declaration] = (file && analysis.referenceAt(file, start)?.definitions) ?? [];
    const contract = declaration && declaration.kind !== "module" && analysis.contractOf(declaration);
    if (contract) refuse(`\`${name}\` is found by its name. ${contract}`);
  }
}

function describeInstalled({ kind, holder }: Entity): string {
  return kind === "module" ? "an installed package" : `the installed \`${holder}\``;
}

/** Every edit that gives the family a new name, once a search has read the project. It refuses or it is complete. */
export function* planEdits(sweep: Sweep, search: Search, newName: string): Work<Map<string, TextEdit[]>> {
  const { family } = search;
  checkOwnership(sweep.analysis, search);
  yield* checkSyntax(sweep, search);
  yield* checkUnresolvedImports(sweep, search);
  const classes = yield* checkClasses(sweep, search, newName);
  for (const entity of family.all("parameter")) checkParameter(sweep.analysis, search, entity);
  checkDerivedNames(sweep.analysis, search);
  yield* checkSetting(sweep, search);
  yield* checkComputedNames(sweep, search, classes);
  const isKey = family.all("member").some((entity) => isDictKey(sweep.analysis, entity));
  if (isKey) yield* checkDictKeys(sweep, search);
  const adopted = [
    ...(isKey ? [] : yield* settleOpenAttributes(sweep, search)),
    ...(yield* settleOpenKeywords(sweep, search)),
    ...(yield* settleFixtureRequests(sweep, search)),
  ];
  const renamed = [...new Set<Occurrence>([...search.matches, ...adopted])];
  yield* checkConflicts(sweep, search, renamed, newName);
  const edits = new Map<string, TextEdit[]>();
  for (const [path, group] of groupByPath(renamed)) {
    const sorted = group.toSorted((a, b) => a.start - b.start);
    edits.set(
      path,
      sorted.map(({ start, end }) => ({ start, end, text: newName })),
    );
  }
  return edits;
}

/** Code that changes `sys.path` may import our module in a way that cannot be followed. */
function* checkUnresolvedImports(sweep: Sweep, { name, family, occurrences }: Search): Work<void> {
  const modules = new Set(family.all("global").map(({ holder }) => holder.split(".").at(-1)));
  const isLost = ({ form, entities }: Occurrence): boolean =>
    (form === "imported" && entities.some(({ kind }) => kind === "unresolved")) ||
    (form === "attribute" && entities.length === 0);
  const candidates = modules.size > 0 ? occurrences.filter(isLost) : [];
  const [lost] = yield* filterSites(sweep, candidates, ({ analysis, file, nodes: [, parent, statement] }) => {
    if (statement?.kind === "ImportFrom") return modules.has(statement.module.at(-1)?.id);
    const receiver = parent?.kind === "Attribute" ? analysis.referenceAt(file, parent.value.end) : undefined;
    return (
      receiver?.definitions.some(
        (definition) => definition.kind === "import" && modules.has(definition.alias.path.at(-1)?.id),
      ) === true
    );
  });
  if (lost)
    refuse(
      `The import that ${where(sweep.analysis, lost)} relies on cannot be resolved, and may mean this \`${name}\`.`,
    );
}

/** What a name means on a line with a syntax error is the parser's guess. Errors on other lines do no harm. */
function* checkSyntax(sweep: Sweep, { name, occurrences }: Search): Work<void> {
  const groups = groupByPath(occurrences.filter(({ form }) => form !== "mention"));
  yield* sweep.files(groups.keys(), ({ path, text }) => {
    const broken = new Set(parse(text).errors.map(({ start }) => lineStart(text, start)));
    const hidden = groups
      .get(path)
      ?.find(({ form, start }) => form === "unreadable" || broken.has(lineStart(text, start)));
    if (hidden)
      refuse(`A syntax error at ${where(sweep.analysis, hidden)} hides what \`${name}\` means there.`);
  });
}

/** Checks each class that has the member, and returns their keys with those of their ancestors in the project. */
function* checkClasses(sweep: Sweep, search: Search, newName: string): Work<Set<string>> {
  const keys = new Set<string>();
  if (search.family.all("member").length === 0) return keys;
  yield* search.classes(sweep, (cls) => {
    checkMemberClash(sweep.analysis, cls, newName);
    checkBases(sweep.analysis, cls, search);
    for (const ancestor of sweep.analysis.mro(cls))
      if (!ancestor.scope.file.isLibrary) keys.add(classKey(sweep.analysis, ancestor));
  });
  yield* checkListedNames(sweep, search, keys);
  yield* checkDuckTyping(sweep, search, keys);
  return keys;
}

/** `_Shop__stock` and `visit_Shop` have the name in them. */
function checkDerivedNames(analysis: Analysis, { name, family, matches }: Search): void {
  const words = isMangled(name) ? family.all("member").map(({ holder }) => mangled(holder, name)) : [];
  for (const { path, start } of matches.filter(({ isDefinition }) => isDefinition)) {
    const text = analysis.file(path)?.text ?? "";
    if (!/class\s+$/.test(text.slice(Math.max(0, start - 20), start))) continue;
    checkDispatchByName(analysis, name);
    words.push(...[...new Set(text.match(/\b__\w*[^\W_]\b/g))].map((each) => mangled(name, each)));
  }
  for (const word of words) {
    const place = findWordInProject(analysis, word);
    if (place) refuse(`\`${word}\` at ${where(analysis, place)} spells this name as Python mangles it.`);
  }
}

const mangled = (cls: string, member: string): string => `_${cls.replace(/^_+/, "")}${member}`;
