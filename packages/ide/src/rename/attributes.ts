/** `x.name`, where the type of `x` is not sure. */
import { assignedValue, type ClassDeclaration, isNamed, nodesAt, scopeAt } from "@pylair/inference";
import { type Entity, isDictKey } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import { knownRivals, unclaimed } from "../references/rivals.ts";
import type { Search } from "../references/search.ts";
import { filterSites, type PlaceInFile, receiverAt } from "../references/sites.ts";
import { walkSubclasses } from "../references/subclasses.ts";
import type { Work } from "../references/sweep.ts";
import { rootName } from "../references/syntax.ts";
import { importedPackages } from "./libraries.ts";
import { isLoadedModule, isUsedAsValue } from "./module-values.ts";
import { mayMeet, type Needs, NO_NEEDS, needsAt } from "./needs.ts";
import { allValues, meaningOn } from "./receivers.ts";
import { makesAttributes } from "./stand-ins.ts";
import type { Inquiry } from "./verdicts.ts";

/**
 * Such a use is ours if nothing else that could be there has the name, and another's if nothing of ours could be
 * there. What could be there is told by all the values that reach it, or else by the names that it needs.
 */
export function* judgeAttributes(inquiry: Inquiry): Work<void> {
  const { sweep, search, verdicts, classes } = inquiry;
  const { family, occurrences } = search;
  const isMember = family.all("member").length > 0;
  const globals = family.all("global");
  if (!isMember && globals.every(({ path }) => !definesIn(search, path))) return;
  const isOnModule = ({ entities }: Occurrence): boolean => entities.some(({ kind }) => kind === "global");
  const spare = new Set(unclaimed(search));
  const candidates = occurrences.filter(
    (use) =>
      (spare.has(use) || (use.isOpen && (use.form === "attribute" || use.form === "literal"))) &&
      !(isMember && isOnModule(use)),
  );
  let uses = yield* filterSites(sweep, candidates, (site) => !comesFromLibrary(site));
  const mentions = occurrences.filter(
    ({ form, isOpen }) => form === "mention" && isOpen && knownRivals(search).length === 0,
  );
  if (uses.length + mentions.length === 0) return;

  const rivals = yield* Rivals.of(inquiry, uses);
  if (!(yield* rivals.fitting(NO_NEEDS))) {
    for (const place of [...uses, ...mentions]) verdicts.edit(place);
    return;
  }
  uses = uses.filter(({ isOpen }) => isOpen);
  if (!isMember && !(yield* someUsedAsValue(inquiry, globals)))
    uses = yield* filterSites(sweep, uses, (site) => isOnModule(site.place) || isOnLoadedModule(site));
  if (isMember && staysInTests(inquiry))
    uses = yield* filterSites(sweep, uses, ({ nodes }) =>
      isNamed(receiverAt(nodes), /^(self|cls|instance)$/),
    );

  for (const place of uses) {
    const file = sweep.analysis.file(place.path);
    if (!file) continue;
    const site = { place, analysis: sweep.analysis, file, nodes: nodesAt(file, place.start) };
    const needed = needsAt(site);
    const mayBeOurs =
      !isMember ||
      family.includes(place) ||
      [...classes.values()].some((cls) => mayMeet(sweep.analysis, cls, needed));
    if (!mayBeOurs) continue;
    const rival = yield* rivals.fitting(needed);
    const side = rival === undefined ? "ours" : yield* sideOfValues(inquiry, site);
    if (side === "ours") verdicts.edit(place);
    else if (!side || family.includes(place))
      verdicts.doubt(place, `The type before the dot is not certain, and ${rival}.`);
  }
}

function* sideOfValues(
  inquiry: Inquiry,
  { file, nodes }: PlaceInFile<Occurrence>,
): Work<"ours" | "other" | undefined> {
  const receiver = receiverAt(nodes);
  const values = (receiver && (yield* allValues(inquiry, file, receiver))) ?? [];
  const meanings = values.filter(({ kind }) => kind !== "none").map((type) => meaningOn(inquiry, file, type));
  const sides = meanings.flatMap(({ entities }) =>
    entities.map((entity) => inquiry.search.family.includes({ entities: [entity] })),
  );
  if (sides.length === 0 || meanings.some(({ isOpen }) => isOpen)) return undefined;
  return sides.every(Boolean) ? "ours" : sides.some(Boolean) ? undefined : "other";
}

/** What else an unknown value could have the name from. */
class Rivals {
  readonly #inquiry: Inquiry;
  /** The project's classes, with all that derive from them, and the names of those that declare it. */
  readonly #classes: readonly (readonly [ClassDeclaration, holder: string])[];
  /** One whose members cannot be listed. */
  readonly #shapeless: string | undefined;

  private constructor(
    inquiry: Inquiry,
    classes: (readonly [ClassDeclaration, string])[],
    shapeless: string | undefined,
  ) {
    this.#inquiry = inquiry;
    this.#classes = classes;
    this.#shapeless = shapeless;
  }

  static *of(inquiry: Inquiry, uses: readonly Occurrence[]): Work<Rivals> {
    const { sweep, search } = inquiry;
    const members = knownRivals(search).filter(
      (entity) => entity.kind === "member" && !isDictKey(sweep.analysis, entity),
    );
    const classes: (readonly [ClassDeclaration, string])[] = [];
    yield* walkSubclasses(sweep, members, (cls, { holder }) => classes.push([cls, holder]));
    return new Rivals(inquiry, classes, yield* shapelessRival(inquiry, uses));
  }

  /** One that may meet what is `needed`, as the end of a sentence. */
  *fitting(needed: Needs): Work<string | undefined> {
    const { sweep, search } = this.#inquiry;
    const fits = (cls: ClassDeclaration): boolean => mayMeet(sweep.analysis, cls, needed);
    const [, holder] = this.#classes.find(([cls]) => fits(cls)) ?? [];
    if (holder !== undefined) return `\`${holder}\` has this name too`;
    // A library's private names are not the project's to use.
    if (this.#shapeless !== undefined || search.name.startsWith("_")) return this.#shapeless;
    const installed = yield* this.#inquiry.installed.find(search.name, fits);
    return installed && `\`${installed}\` has this name too`;
  }
}

function* shapelessRival(inquiry: Inquiry, uses: readonly Occurrence[]): Work<string | undefined> {
  const { sweep, search } = inquiry;
  const isExportedLocal = ({ isDefinition, entities: [entity], path }: Occurrence): boolean =>
    isDefinition === true &&
    entity?.kind === "local" &&
    /\breturn locals\(\)/.test(sweep.analysis.readText(path) ?? "");
  if (
    search.occurrences.some((place) => place.isForeign || isExportedLocal(place)) ||
    (yield* isMadeAtRunTime(inquiry))
  )
    return "objects get an attribute of this name at run time";
  const globals = knownRivals(search).filter(
    ({ kind, path }) => kind === "global" && definesIn(search, path),
  );
  const isLoaded = (yield* filterSites(sweep, uses, isOnLoadedModule)).length > 0;
  const module = isLoaded ? globals[0] : yield* someUsedAsValue(inquiry, globals);
  if (module) return `the module \`${module.holder}\` has this name too`;
  let missing: string | undefined;
  const unknown = search.name.startsWith("_") ? [] : uses.filter((use) => !search.family.includes(use));
  yield* sweep.files(
    unknown.map(({ path }) => path),
    (file) => {
      const imports = file.tree.body.filter(({ kind }) => kind === "Import" || kind === "ImportFrom");
      const packages = imports.flatMap((statement) => importedPackages(file.textOf(statement)));
      missing ??= packages.find((name) => !sweep.analysis.module(name, file));
    },
  );
  return missing && `it may come from \`${missing}\`, which is not installed`;
}

/** Whether a namespace, a mock or a command-line option is given the name. */
function* isMadeAtRunTime({ sweep, search: { name, occurrences } }: Inquiry): Work<boolean> {
  const candidates = occurrences.filter(
    ({ form, isOpen }) => form === "text" || (form === "keyword" && isOpen),
  );
  const made = yield* filterSites(sweep, candidates, ({ nodes }) => {
    const call = nodes.slice(1, 4).find(({ kind }) => kind === "Call");
    return makesAttributes(call) || isNamed(call, /^add_(argument|option)$/);
  });
  const option = new RegExp(`["']--${name.replaceAll("_", "[-_]")}["']`);
  const parsers = ["add_argument", "add_option"].flatMap((word) => sweep.analysis.pathsMentioning(word));
  return made.length > 0 || parsers.some((path) => option.test(sweep.analysis.readText(path) ?? ""));
}

const isOnLoadedModule = ({ analysis, file, nodes }: PlaceInFile<Occurrence>): boolean =>
  isLoadedModule(analysis, file, receiverAt(nodes));

function definesIn({ occurrences }: Search, path: string): boolean {
  return occurrences.some(
    (place) => place.isDefinition && place.path === path && place.entities[0]?.kind === "global",
  );
}

/** A test runner alone makes instances of a test class, so no other code has one unless a test passes `self` on. */
function staysInTests({ sweep, classes }: Inquiry): boolean {
  let [hasTests, mayLeave] = [false, false];
  for (const cls of classes.values()) {
    const own = sweep.analysis.mro(cls).filter(({ scope }) => !scope.file.isLibrary);
    const texts = own.map(({ scope, definition, node }) => scope.file.textOf(definition ?? node));
    hasTests ||= texts.some((text) => /\bdef test/.test(text));
    const isMade = new RegExp(`(?<!class )\\b${cls.name}\\(`).test(cls.scope.file.text);
    mayLeave ||= isMade || texts.some((text) => /(?<!def \w+\(\s*)\b(self|cls)\b(?!\.)/.test(text));
  }
  return hasTests && !mayLeave;
}

/** Whether the receiver is a module that is not installed or is imported on demand, a part of one, or a `ParamSpec`. */
function comesFromLibrary({ analysis, file, nodes, place }: PlaceInFile<Occurrence>): boolean {
  // In a string annotation, only the text shows the receiver.
  if (nodes[0]?.kind === "String" && /^\w+\.(kw)?args$/.test(nodes[0].value)) return true;
  let receiver = receiverAt(nodes);
  while (receiver?.kind === "Attribute") receiver = receiver.value;
  const root = receiver?.kind === "Name" && rootName(receiver);
  const found = root ? analysis.lookUp(root.id, scopeAt(file, place.start)) : [];
  return (
    found.length > 0 &&
    found.every((definition) =>
      definition.kind === "import"
        ? definition.statement.kind === "Import" && analysis.follow([definition]).length === 0
        : definition.kind === "variable" && isNamed(assignedValue(definition), /^(importorskip|ParamSpec)$/),
    )
  );
}

/** One of the globals whose module is passed around, and so may be any value. */
export function* someUsedAsValue(
  { sweep, search }: Inquiry,
  globals: readonly Entity[],
): Work<Entity | undefined> {
  for (const entity of globals) {
    const isHome = definesIn(search, entity.path) || /__init__\.pyi?$/.test(entity.path);
    if (isHome && (yield* isUsedAsValue(sweep, entity.path))) return entity;
  }
  return undefined;
}
