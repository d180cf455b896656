import {
  type Analysis,
  assignedValue,
  bodyOf,
  type ClassDeclaration,
  type Definition,
  hasUnknown,
  membersOf,
  ownMember,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import type { Call, Expression } from "@pylair/parser";
import type { Location } from "../data.ts";
import { classOf, type Entity } from "../references/entities.ts";
import { forwardingCalls, parametersOf, receiverOfKeywords } from "../references/keywords.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { filterSites, type Site } from "../references/sites.ts";
import { mappingAsked } from "../references/strings.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { lastName } from "../syntax/nodes.ts";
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
    ...family.all("member").filter((each) => isField(sweep, search, each)),
  ];
  const open = occurrences.filter(({ form, isOpen }) => form === "keyword" && isOpen);
  if (takers.length === 0) return [];
  const reach = yield* reachOf(sweep, search, takers);
  const wrapped = yield* filterSites(sweep, open, (site) => isCallThroughDecorator(site, search));
  const rest = open.filter((each) => !wrapped.includes(each));
  const byName = yield* filterSites(sweep, rest, (site) => isCallByName(site, reach));
  const others = rest.filter((each) => !byName.includes(each));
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
    const values = spreadValues(callReaching(site.nodes));
    if (values.some((value) => !hasWrittenKeys(site, value)))
      refuse(
        `The call at ${where(site.analysis, site.place)} may pass \`${name}\` in a dict whose keys are not known.`,
      );
    return values.some(({ kind }) => kind !== "Dict");
  });
  return { ...uses, names: seen, spreads };
}

function spreadValues(call: Call | undefined): Expression[] {
  return (call?.arguments ?? []).flatMap((each) => (each.kind === "Keyword" && !each.name ? each.value : []));
}

/** Whether a dict's keys are spelled in the code: it is a `**kwargs`, a display or a call of `dict`. */
function hasWrittenKeys({ analysis, file }: Site<Location>, value: Expression): boolean {
  const isWritten = (node: Expression | undefined): boolean =>
    node?.kind === "Dict"
      ? node.items.every(({ key }) => key?.kind === "String")
      : node?.kind === "Call" &&
        lastName(node) === "dict" &&
        node.arguments.every((each) => "name" in each && each.name);
  if (value.kind !== "Name") return isWritten(value);
  const found = analysis.lookUp(value.id, scopeAt(file, value.start));
  return found.every((each) =>
    each.kind === "parameter"
      ? each.parameter.category === "var-keyword"
      : each.kind === "variable" && isWritten(assignedValue(each)),
  );
}

function callAround({ nodes }: Site<Location>): Call | undefined {
  return nodes.find((each) => each.kind === "Call");
}

/** A call that names our function itself, whose decorator hides its signature. */
function isCallThroughDecorator(site: Site<Occurrence>, { family, entities, name }: Search): boolean {
  const { analysis, file } = site;
  const call = callAround(site);
  const reference = call && analysis.referenceAt(file, receiverOfKeywords(call).end);
  const found =
    reference && !(reference.receiver && hasUnknown(reference.receiver))
      ? analysis.follow(reference.definitions)
      : [];
  const isOurs = (each: Definition): boolean =>
    each.kind === "function" &&
    bodyOf(each).parameters.some(
      (one) => one.name === name && family.includes({ entities: [entities.of(analysis, one)] }),
    );
  return found.length > 0 && found.every(isOurs);
}

/** `x.f(name=…)`, where `f` is our function's name and `x` is unknown. */
function isCallByName(site: Site<Occurrence>, { names }: Reach): boolean {
  const call = callAround(site);
  const callee = call && receiverOfKeywords(call);
  return (
    callee?.kind === "Attribute" &&
    names.has(callee.attr.id) &&
    hasUnknown(site.analysis.typeOf(site.file, callee))
  );
}

function mayReach(site: Site<Occurrence>, reach: Reach): boolean {
  const { spreads, receivers, escapes } = reach;
  const call = callAround(site);
  if (!call) return false;
  const isHere = ({ path }: Location): boolean => path === site.place.path;
  const { func } = call;
  if (func.kind === "Attribute" && receivers.some((each) => isHere(each) && each.end === func.value.end))
    return true;
  if (spreads.length + escapes.length === 0) return false;
  if (/^(dict|update)$/.test(lastName(call)))
    return (
      spreads.some(isHere) || escapes.some(isHere) || (spreads.length > 0 && SPREADS.test(site.file.text))
    );
  return mayPassOn(site.analysis, site.file, call, reach, new Set());
}

/** Whether the keywords of a call may end up at our function, directly or from one `**kwargs` to the next. */
function mayPassOn(analysis: Analysis, file: SourceFile, call: Call, reach: Reach, seen: Set<Call>): boolean {
  if (seen.has(call)) return false;
  seen.add(call);
  const callee = receiverOfKeywords(call);
  const isAmongArguments = ({ path, start }: Location): boolean =>
    path === file.path && call.open < start && start < call.end;
  const isCallee = ({ path, end }: Location): boolean => path === file.path && end === callee.end;
  if (reach.escapes.some(isAmongArguments) || reach.spreads.some(isCallee)) return true;
  return membersOf(analysis.typeOf(file, callee)).some((each) => {
    if (each.kind === "unknown" || each.kind === "callable") {
      // A method of another name on an unknown value is no callback.
      const isMethod = callee.kind === "Attribute" && hasUnknown(analysis.typeOf(file, callee.value));
      return reach.escapes.length > 0 && !isMethod;
    }
    return analysis.signatures(each).some((signature) => {
      const home = signature.function?.scope.file;
      return (
        home?.isLibrary === false &&
        forwardingCalls(signature).some((next) => mayPassOn(analysis, home, next, reach, seen))
      );
    });
  });
}

function mayBecomeKeyword(
  { file, nodes, place }: Site<Occurrence>,
  { names, spreads, escapes }: Reach,
): boolean {
  const [literal, parent] = nodes;
  const isHere = ({ path }: Location): boolean => path === place.path;
  const mapping = literal && mappingAsked(literal, parent);
  const around = nodes.find((each) => each.kind === "FunctionDef");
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
  const isMethod = family.all("parameter").some((each) => each.method !== undefined);
  const takesIt = (cls: ClassDeclaration): boolean =>
    (ownMember(cls, method)?.declarations ?? []).some(
      (each) =>
        each.kind !== "function" ||
        bodyOf(each).parameters.some((one) => one.name === name || one.parameter.category === "var-keyword"),
    );
  const own = [...entities.byKey.values()].find(
    (each) => each.method === method && !family.members.has(each.key),
  );
  const rival = own?.holder ?? (yield* findInstalledClass(sweep, method, takesIt));
  if (rival === undefined) return calls;
  if (!isMethod) return [];
  return refuse(
    `Cannot tell whether \`.${method}(${name}=…)\` at ${whereAll(sweep.analysis, calls)} calls this method: ` +
      `the type before the dot is unknown, and \`${rival}\` takes that keyword too. Annotate that value and try again.`,
  );
}
