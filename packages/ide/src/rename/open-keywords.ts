import {
  type Analysis,
  assignedValue,
  bodyOf,
  type ClassDeclaration,
  type Definition,
  hasUnknown,
  isNamed,
  lastName,
  membersOf,
  ownMember,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import type { Call, Expression } from "@pylair/parser";
import type { Location } from "../data.ts";
import { classOf, type Entity } from "../references/entities.ts";
import { forwardingCalls, parametersOf } from "../references/keywords.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { filterSites, type PlaceInFile } from "../references/sites.ts";
import { mappingAsked } from "../references/strings.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { callReaching, type Uses, usesOf } from "./callers.ts";
import { findInstalledClass } from "./libraries.ts";
import { refuse, where, whereAll } from "./refusal.ts";

const SPREADS = /[(,]\s*\*\*\w/;

/** The ways in which keywords can reach the functions of the family. */
interface Reach extends Uses {
  readonly names: ReadonlySet<string>;
  /** The calls with `**`. */
  readonly spreads: readonly Location[];
}

/**
 * Decides about `name=` in calls whose callee is unknown or takes `**kwargs`, and about dicts that may become
 * keywords. It returns those that can only be ours, and refuses where one may or may not be.
 */
export function* settleOpenKeywords(sweep: Sweep, search: Search): Work<Occurrence[]> {
  const { name, family, occurrences } = search;
  const takers = [
    ...family.all("parameter"),
    ...family.all("member").filter((entity) => isField(sweep, search, entity)),
  ];
  const open = occurrences.filter(({ form, isOpen }) => form === "keyword" && isOpen);
  if (takers.length === 0) return [];
  const reach = yield* reachOf(sweep, search, takers);
  const wrapped = yield* filterSites(sweep, open, (site) => isCallThroughDecorator(site, search));
  const rest = open.filter((occurrence) => !wrapped.includes(occurrence));
  const byName = yield* filterSites(sweep, rest, (site) => isCallByName(site, reach));
  const others = rest.filter((occurrence) => !byName.includes(occurrence));
  const doubtful = yield* filterSites(
    sweep,
    others,
    (site) => family.includes(site.place) || mayReach(site, reach),
  );
  if (doubtful.length > 0)
    refuse(
      `Cannot tell whether \`${name}=\` at ${whereAll(sweep.analysis, doubtful)} is passed on to this function.`,
    );
  const texts = occurrences.filter(({ form }) => form === "text");
  const keys = yield* filterSites(sweep, texts, (site) => mayBecomeKeyword(site, reach));
  if (keys.length > 0)
    refuse(`The key "${name}" at ${whereAll(sweep.analysis, keys)} may reach this function through \`**\`.`);
  return byName.length === 0
    ? wrapped
    : [...wrapped, ...(yield* settleCallsByName(sweep, search, reach, byName))];
}

/** Whether the class's generated constructor takes the member as a keyword. */
function isField({ analysis }: Sweep, { entities, family }: Search, entity: Entity): boolean {
  const cls = classOf(analysis, entity);
  if (!cls) return true;
  const reader = { analysis, file: cls.scope.file, entities, skipped: new Set<never>() };
  return family.includes(parametersOf(reader, analysis.typeOfDefinitions([cls])));
}

function* reachOf(sweep: Sweep, { name }: Search, takers: readonly Entity[]): Work<Reach> {
  const uses: Uses = { calls: [], receivers: [], escapes: [] };
  const seen = new Set<string>();
  for (const { path, offset, method, holder } of takers) {
    // Overrides share their uses.
    if (method !== undefined && seen.has(method)) continue;
    seen.add(method ?? holder);
    const found = holder === "lambda" ? undefined : yield* usesOf(sweep, { path, start: offset });
    uses.calls.push(...(found?.calls ?? []));
    uses.receivers.push(...(found?.receivers ?? []));
    uses.escapes.push(...(found?.escapes ?? [{ path, start: offset, end: offset }]));
  }
  const spreads = yield* filterSites(sweep, uses.calls, (site) => {
    const values = spreadValues(callReaching(site));
    if (values.some((value) => !hasWrittenKeys(site, value)))
      refuse(
        `The call at ${where(site.analysis, site.place)} may pass \`${name}\` in a dict whose keys are not known.`,
      );
    return values.some(({ kind }) => kind !== "Dict");
  });
  return { ...uses, names: seen, spreads };
}

function spreadValues(call: Call | undefined): Expression[] {
  return (call?.arguments ?? []).flatMap((argument) =>
    argument.kind === "Keyword" && !argument.name ? argument.value : [],
  );
}

/** Whether a dict's keys are spelled in the code: it is a `**kwargs`, a display or a call of `dict`. */
function hasWrittenKeys({ analysis, file }: PlaceInFile<Location>, value: Expression): boolean {
  const isWritten = (node: Expression | undefined): boolean =>
    node?.kind === "Dict"
      ? node.items.every(({ key }) => key?.kind === "String")
      : node?.kind === "Call" &&
        lastName(node) === "dict" &&
        node.arguments.every((argument) => "name" in argument && argument.name);
  if (value.kind !== "Name") return isWritten(value);
  const found = analysis.lookUp(value.id, scopeAt(file, value.start));
  return found.every((definition) =>
    definition.kind === "parameter"
      ? definition.parameter.category === "var-keyword"
      : definition.kind === "variable" && isWritten(assignedValue(definition)),
  );
}

function callAround({ nodes }: PlaceInFile<Location>): Call | undefined {
  return nodes.find((node) => node.kind === "Call");
}

/** A call that names our function itself, whose decorator hides its signature. */
function isCallThroughDecorator(site: PlaceInFile<Occurrence>, { family, entities, name }: Search): boolean {
  const { analysis, file } = site;
  const call = callAround(site);
  const reference = call && analysis.referenceAt(file, analysis.keywordTarget(file, call).end);
  const found =
    reference && !(reference.receiver && hasUnknown(reference.receiver))
      ? analysis.follow(reference.definitions)
      : [];
  const isOurs = (definition: Definition): boolean =>
    definition.kind === "function" &&
    bodyOf(definition).parameters.some(
      (one) => one.name === name && family.includes({ entities: [entities.of(analysis, one)] }),
    );
  return found.length > 0 && found.every(isOurs);
}

/** `x.f(name=…)`, where `f` is our function's name and `x` is unknown. */
function isCallByName(site: PlaceInFile<Occurrence>, { names }: Reach): boolean {
  const call = callAround(site);
  const callee = call && site.analysis.keywordTarget(site.file, call);
  return (
    callee?.kind === "Attribute" &&
    names.has(callee.attr.id) &&
    hasUnknown(site.analysis.typeOf(site.file, callee))
  );
}

function mayReach(site: PlaceInFile<Occurrence>, reach: Reach): boolean {
  const { spreads, receivers, escapes } = reach;
  const call = callAround(site);
  if (!call) return false;
  const isHere = ({ path }: Location): boolean => path === site.place.path;
  const { func } = call;
  if (
    func.kind === "Attribute" &&
    receivers.some((location) => isHere(location) && location.end === func.value.end)
  )
    return true;
  if (spreads.length + escapes.length === 0) return false;
  if (isNamed(call, /^(dict|update)$/))
    return (
      spreads.some(isHere) || escapes.some(isHere) || (spreads.length > 0 && SPREADS.test(site.file.text))
    );
  return mayPassOn(site.analysis, site.file, call, reach, new Set());
}

/** Whether the keywords of a call may end up at our function, directly or from one `**kwargs` to the next. */
function mayPassOn(analysis: Analysis, file: SourceFile, call: Call, reach: Reach, seen: Set<Call>): boolean {
  if (seen.has(call)) return false;
  seen.add(call);
  const callee = analysis.keywordTarget(file, call);
  const isAmongArguments = ({ path, start }: Location): boolean =>
    path === file.path && call.open < start && start < call.end;
  const isCallee = ({ path, end }: Location): boolean => path === file.path && end === callee.end;
  if (reach.escapes.some(isAmongArguments) || reach.spreads.some(isCallee)) return true;
  return membersOf(analysis.typeOf(file, callee)).some((member) => {
    if (member.kind === "unknown" || member.kind === "callable") {
      // A method of another name on an unknown value is no callback.
      const isMethod = callee.kind === "Attribute" && hasUnknown(analysis.typeOf(file, callee.value));
      return reach.escapes.length > 0 && !isMethod;
    }
    return analysis.signatures(member).some((signature) => {
      const home = signature.function?.scope.file;
      return (
        home?.isLibrary === false &&
        forwardingCalls(signature).some((next) => mayPassOn(analysis, home, next, reach, seen))
      );
    });
  });
}

function mayBecomeKeyword(
  { file, nodes, place }: PlaceInFile<Occurrence>,
  { names, spreads, escapes }: Reach,
): boolean {
  const [literal, parent] = nodes;
  const isHere = ({ path }: Location): boolean => path === place.path;
  const mapping = literal && mappingAsked(literal, parent);
  const around = nodes.find((node) => node.kind === "FunctionDef");
  const kwargs = around?.parameters.find(({ category }) => category === "var-keyword");
  // An override may take the keyword into its own `**kwargs`.
  if (around && names.has(around.name.id) && kwargs && lastName(mapping) === kwargs.name.id) return true;
  const isSpread = mapping !== undefined && file.text.includes(`**${file.textOf(mapping)}`);
  if (isSpread) return spreads.length > 0 || escapes.some(isHere);
  if (parent?.kind !== "DictItem" || parent.key !== literal) return false;
  // `Thread(target=f, kwargs={…})` spreads without a `**` in sight.
  return escapes.some(isHere) || (spreads.length > 0 && SPREADS.test(file.text));
}

function* settleCallsByName(
  sweep: Sweep,
  search: Search,
  { names }: Reach,
  calls: Occurrence[],
): Work<Occurrence[]> {
  const { name, entities, family } = search;
  const [method = ""] = names;
  const isMethod = family.all("parameter").some((entity) => entity.method !== undefined);
  const takesIt = (cls: ClassDeclaration): boolean =>
    (ownMember(cls, method)?.declarations ?? []).some(
      (declaration) =>
        declaration.kind !== "function" ||
        bodyOf(declaration).parameters.some(
          (one) => one.name === name || one.parameter.category === "var-keyword",
        ),
    );
  const own = [...entities.byKey.values()].find(
    (entity) => entity.method === method && !family.members.has(entity.key),
  );
  const rival = own?.holder ?? (yield* findInstalledClass(sweep, method, takesIt));
  if (rival === undefined) return calls;
  if (!isMethod) return [];
  return refuse(
    `Cannot tell whether \`.${method}(${name}=…)\` at ${whereAll(sweep.analysis, calls)} calls this method: ` +
      `the type before the dot is unknown, and \`${rival}\` takes that keyword too. Annotate that value and try again.`,
  );
}
