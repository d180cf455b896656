import { type ClassDeclaration, lineStart } from "@pylair/inference";
import { parse } from "@pylair/parser";
import { classKey, isDictKey } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { filterSites, groupByPath } from "../references/sites.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { judgeAttributes } from "./attributes.ts";
import { judgeComputedNames } from "./computed.ts";
import { checkConflicts, checkMemberClash } from "./conflicts.ts";
import { judgeContracts } from "./contracts.ts";
import { judgeQueries, judgeReprs, judgeScopes } from "./evaluated.ts";
import { judgeTypedKeys } from "./keys.ts";
import { judgeFieldAliases, judgeKeywords } from "./keywords.ts";
import { InstalledClasses } from "./libraries.ts";
import { Lookups } from "./lookups.ts";
import { judgeMockedNames } from "./mocks.ts";
import { keepOldNameWhereTaken } from "./module-names.ts";
import { judgeOtherFiles } from "./other-files.ts";
import { checkOwnership } from "./ownership.ts";
import type { RenameOptions } from "./rename.ts";
import { judgeStandIns } from "./stand-ins.ts";
import { judgeStrings } from "./strings.ts";
import { type Inquiry, Verdicts } from "./verdicts.ts";

/** Decides about every place that spells the name, once a search has read the project. */
export function* judge(
  sweep: Sweep,
  search: Search,
  newName: string,
  options: RenameOptions,
): Work<Verdicts> {
  const { family, occurrences } = search;
  checkOwnership(sweep.analysis, search);
  const isMember = family.all("member").length > 0;
  const classes = new Map<string, ClassDeclaration>();
  yield* search.classes(sweep, (cls) => {
    if (isMember) checkMemberClash(sweep.analysis, cls, newName);
    classes.set(classKey(sweep.analysis, cls), cls);
  });
  const verdicts = new Verdicts(newName);
  const inquiry = { sweep, search, newName, classes, installed: new InstalledClasses(sweep), verdicts };
  for (const place of search.matches) verdicts.edit(place);

  yield* judgeSyntaxErrors(inquiry);
  yield* judgeScopes(inquiry);
  yield* judgeQueries(inquiry);
  if (family.all("member").some((entity) => isDictKey(sweep.analysis, entity)))
    yield* judgeTypedKeys(inquiry);
  else yield* judgeAttributes(inquiry);
  yield* judgeKeywords(inquiry);
  yield* judgeFieldAliases(inquiry);
  yield* judgeStandIns(inquiry);
  yield* judgeContracts(inquiry);
  if (isMember || family.all("global").length + family.all("module").length > 0) {
    const lookups = yield* Lookups.of(inquiry);
    yield* judgeUnresolvedImports(inquiry);
    yield* judgeStrings(inquiry, lookups);
    yield* judgeComputedNames(inquiry, lookups);
    yield* judgeMockedNames(inquiry);
  }
  if (family.all("local").length < family.members.size) {
    yield* judgeReprs(inquiry);
    yield* judgeOtherFiles(inquiry, options.listOtherFiles?.() ?? []);
  }

  const aliased = keepOldNameWhereTaken(inquiry);
  const renamed = occurrences.filter((place) => verdicts.isSure(place) && !aliased.has(place));
  yield* checkConflicts(sweep, search, renamed, newName);
  return verdicts;
}

/** A module that moves to another folder has its imports rewritten whole. This finds what else spells its name. */
export function* judgeRelocation(sweep: Sweep, search: Search, options: RenameOptions): Work<Verdicts> {
  const verdicts = new Verdicts(search.name);
  const inquiry = {
    sweep,
    search,
    newName: search.name,
    classes: new Map(),
    installed: new InstalledClasses(sweep),
    verdicts,
  };
  yield* judgeStrings(inquiry, yield* Lookups.of(inquiry));
  yield* judgeOtherFiles(inquiry, options.listOtherFiles?.() ?? []);
  return verdicts;
}

/** Code that changes `sys.path` may import our module in a way that cannot be followed. */
function* judgeUnresolvedImports({ sweep, search: { family, occurrences }, verdicts }: Inquiry): Work<void> {
  const modules = new Set(family.all("global").map(({ holder }) => holder.split(".").at(-1)));
  const isLost = ({ form, entities }: Occurrence): boolean =>
    (form === "imported" && entities.some(({ kind }) => kind === "unresolved")) ||
    (form === "attribute" && entities.length === 0);
  const lost = yield* filterSites(
    sweep,
    occurrences.filter(isLost),
    ({ analysis, file, nodes: [, parent, statement] }) => {
      if (statement?.kind === "ImportFrom") return modules.has(statement.module.at(-1)?.id);
      const receiver =
        parent?.kind === "Attribute" ? analysis.referenceAt(file, parent.value.end) : undefined;
      return (
        receiver?.definitions.some(
          (definition) => definition.kind === "import" && modules.has(definition.alias.path.at(-1)?.id),
        ) === true
      );
    },
  );
  // A module may fill its `__all__` in a way that cannot be followed.
  const isStarred = ({ path }: Occurrence): boolean =>
    [...(sweep.analysis.readText(path) ?? "").matchAll(/(\w+) import \*/g)].some(([, module]) =>
      modules.has(module),
    );
  lost.push(
    ...occurrences.filter(
      (place) =>
        place.form === "name" &&
        place.entities.every(({ kind }) => kind === "unresolved") &&
        isStarred(place),
    ),
  );
  // What a lost import binds is used further on in its file.
  const bound = new Set(lost.flatMap(({ entities }) => entities));
  for (const place of occurrences)
    if (lost.includes(place) || place.entities.some((entity) => bound.has(entity)))
      verdicts.doubt(place, "The import that this relies on cannot be resolved, and may mean this name.");
}

/** What a name means on a line with a syntax error is the parser's guess. Errors on other lines do no harm. */
function* judgeSyntaxErrors({ sweep, search, verdicts }: Inquiry): Work<void> {
  const groups = groupByPath(
    search.occurrences.filter(({ form }) => form !== "mention" && form !== "snippet"),
  );
  yield* sweep.files(groups.keys(), ({ path, text }) => {
    const broken = new Set(parse(text).errors.map(({ start }) => lineStart(text, start)));
    for (const place of groups.get(path) ?? [])
      if (place.form === "unreadable" || broken.has(lineStart(text, place.start)))
        verdicts.doubt(place, "A syntax error hides what the name means here.");
  });
}
