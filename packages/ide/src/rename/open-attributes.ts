import { assignedValue, isNamed, lastName, scopeAt } from "@pylair/inference";
import type { Entity } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import { knownRivals, unclaimed } from "../references/rivals.ts";
import type { Search } from "../references/search.ts";
import { filterSites, type PlaceInFile, receiverAt, visitSites } from "../references/sites.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { rootName } from "../references/syntax.ts";
import { isSettledByCallers } from "./callers.ts";
import { isDictKey } from "./dict-keys.ts";
import { findInstalledClass, importedPackages } from "./libraries.ts";
import { isLoadedModule, isUsedAsValue } from "./module-values.ts";
import { refuse, whereAll } from "./refusal.ts";

const MAKES_ATTRIBUTES = /^(\w*Namespace|\w*Mock|Bunch|type)$/;

/**
 * Decides about `x.name` where the type of `x` is not fully known. If nothing else in the project or its libraries
 * has the name, it can only be ours, and is returned to be renamed too. Otherwise the rename is refused.
 */
export function* settleOpenAttributes(sweep: Sweep, search: Search): Work<Occurrence[]> {
  const { family, occurrences, name } = search;
  const isMember = family.all("member").length > 0;
  if (!isMember && family.all("global").every(({ path }) => !definesIn(search, path))) return [];
  const isOnModule = ({ entities }: Occurrence): boolean => entities.some(({ kind }) => kind === "global");
  const spare = new Set(unclaimed(search).filter((occurrence) => !isMember || !isOnModule(occurrence)));
  const candidates = occurrences.filter(
    (occurrence) =>
      occurrence.form === "attribute" &&
      (spare.has(occurrence) || (occurrence.isOpen && (!isMember || !isOnModule(occurrence)))),
  );
  const possible = yield* filterSites(sweep, candidates, (site) => !comesFromLibrary(site));
  // Documentation leaves out imports, so there an unknown name may be any module.
  const isAlone = knownRivals(search).length === 0;
  const mentions = occurrences.filter(
    (occurrence) =>
      isAlone && occurrence.form === "mention" && occurrence.isOpen && !family.includes(occurrence),
  );

  if (possible.length + mentions.length === 0) return [];

  const rival = yield* findRival(sweep, search, possible);
  if (!rival) return [...possible, ...mentions];
  let doubtful = possible.filter(({ isOpen }) => isOpen);
  if (!isMember && !(yield* someUsedAsValue(sweep, search, family.all("global"))))
    doubtful = yield* filterSites(sweep, doubtful, (site) => isOnModule(site.place) || isLoadedModule(site));
  if (isMember && doubtful.length > 0 && (yield* staysInTests(sweep, search)))
    doubtful = yield* filterSites(sweep, doubtful, ({ nodes }) =>
      isNamed(receiverAt(nodes), /^(self|cls|instance)$/),
    );
  for (const [index, occurrence] of doubtful.entries()) {
    if (yield* isSettledByCallers(sweep, search, occurrence)) continue;
    refuse(
      `Cannot tell whether \`.${name}\` at ${whereAll(sweep.analysis, doubtful.slice(index))} is this one: ` +
        `the type before the dot is unknown, and ${rival}. Annotate that value and try again.`,
    );
  }
  return [];
}

function definesIn({ occurrences }: Search, path: string): boolean {
  return occurrences.some(
    (occurrence) =>
      occurrence.isDefinition && occurrence.path === path && occurrence.entities[0]?.kind === "global",
  );
}

/** A test runner alone makes instances of a test class, so no other code has one unless a test passes `self` on. */
function* staysInTests(sweep: Sweep, search: Search): Work<boolean> {
  let [hasTests, mayLeave] = [false, false];
  yield* search.classes(sweep, (cls) => {
    const own = sweep.analysis.mro(cls).filter(({ scope }) => !scope.file.isLibrary);
    const texts = own.map(({ scope, definition, node }) => scope.file.textOf(definition ?? node));
    hasTests ||= texts.some((text) => /\bdef test/.test(text));
    const isMade = new RegExp(`(?<!class )\\b${cls.name}\\(`).test(cls.scope.file.text);
    mayLeave ||= isMade || texts.some((text) => /(?<!def \w+\(\s*)\b(self|cls)\b(?!\.)/.test(text));
  });
  return hasTests && !mayLeave;
}

/** Whether the receiver is a module that is not installed or is imported on demand, or a part of one. */
function comesFromLibrary({ analysis, file, nodes, place }: PlaceInFile<Occurrence>): boolean {
  let receiver = receiverAt(nodes);
  while (receiver?.kind === "Attribute") receiver = receiver.value;
  const root = receiver?.kind === "Name" && rootName(receiver);
  const found = root ? analysis.lookUp(root.id, scopeAt(file, place.start)) : [];
  return (
    found.length > 0 &&
    found.every((definition) =>
      definition.kind === "import"
        ? definition.statement.kind === "Import" && analysis.follow([definition]).length === 0
        : definition.kind === "variable" && lastName(assignedValue(definition)) === "importorskip",
    )
  );
}

function* someUsedAsValue(
  sweep: Sweep,
  search: Search,
  globals: readonly Entity[],
): Work<Entity | undefined> {
  for (const entity of globals) {
    const isHome = definesIn(search, entity.path) || /__init__\.pyi?$/.test(entity.path);
    if (isHome && (yield* isUsedAsValue(sweep, entity.path))) return entity;
  }
  return undefined;
}

/** What else an unknown value could have the name from, as the end of a sentence. The cheapest is tried first. */
function* findRival(sweep: Sweep, search: Search, uses: readonly Occurrence[]): Work<string | undefined> {
  const { name, occurrences, family } = search;
  const rivals = knownRivals(search);
  const member = rivals.find((entity) => entity.kind === "member" && !isDictKey(sweep.analysis, entity));
  if (member) return `\`${member.holder}\` has that name too`;
  if (occurrences.some(({ isForeign }) => isForeign) || (yield* isMadeAtRunTime(sweep, search)))
    return "objects get an attribute of that name at run time";
  const globals = rivals.filter(({ path }) => definesIn(search, path));
  const isLoaded = (yield* filterSites(sweep, uses, isLoadedModule)).length > 0;
  const module = isLoaded ? globals[0] : yield* someUsedAsValue(sweep, search, globals);
  if (module) return `the module \`${module.holder}\` has that name too`;
  // A library's private names are not the project's to use.
  if (name.startsWith("_")) return undefined;
  let missing: string | undefined;
  const unknown = uses.filter((use) => !family.includes(use));
  yield* sweep.files(
    unknown.map(({ path }) => path),
    (file) => {
      const imports = file.tree.body.filter(({ kind }) => kind === "Import" || kind === "ImportFrom");
      const packages = imports.flatMap((statement) => importedPackages(file.textOf(statement)));
      missing ??= packages.find((each) => !sweep.analysis.module(each, file));
    },
  );
  if (missing) return `it may come from \`${missing}\`, which is not installed`;
  const installed = yield* findInstalledClass(sweep, name);
  return installed && `\`${installed}\` has that name too`;
}

/** Whether a namespace, a mock or a command-line parser is given the name. */
function* isMadeAtRunTime(sweep: Sweep, { name, occurrences }: Search): Work<boolean> {
  let isMade = false;
  const candidates = occurrences.filter(
    ({ form, isOpen }) => form === "text" || (form === "keyword" && isOpen),
  );
  yield* visitSites(sweep, candidates, ({ nodes }) => {
    const callee = lastName(nodes.slice(1, 4).find(({ kind }) => kind === "Call")) ?? "";
    isMade ||= MAKES_ATTRIBUTES.test(callee) || /^add_(argument|option)$/.test(callee);
  });
  const option = new RegExp(`["']--${name.replaceAll("_", "[-_]")}["']`);
  const parsers = ["add_argument", "add_option"].flatMap((each) => sweep.analysis.pathsMentioning(each));
  return isMade || parsers.some((path) => option.test(sweep.analysis.readText(path) ?? ""));
}
