/** `name=` in a call whose callee is unknown or takes `**kwargs`, and the dict keys that may become such keywords. */
import {
  type Analysis,
  bodyOf,
  type ClassDeclaration,
  type Definition,
  hasUnknown,
  isDunder,
  isNamed,
  isSure,
  lastName,
  lineStart,
  membersOf,
  nodesAt,
  offsetsOfWord,
  ownMember,
  positionalArguments,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import type { Call, Expression } from "@pylair/parser";
import type { Location } from "../data.ts";
import { classOf, type Entity } from "../references/entities.ts";
import { parametersOf, spreadsIn } from "../references/keywords.ts";
import type { Occurrence } from "../references/occurrence.ts";
import { type PlaceInFile, visitSites } from "../references/sites.ts";
import { mappingAsked } from "../references/strings.ts";
import type { Work } from "../references/sweep.ts";
import { judgeCallbacks } from "./callbacks.ts";
import { callReaching, type Uses, usesOf } from "./callers.ts";
import {
  type Carrier,
  callTaking,
  follow,
  isFilledByDecorator,
  parametersFor,
  usesOfHolder,
} from "./flow.ts";
import { isRecordedBySpy } from "./mocks.ts";
import { type Inquiry, placeIn } from "./verdicts.ts";

const IN_TEMPLATE_CALL = /(\{[{%]|\$\{)[^}]*[(,]\s*$/;
const DISPATCH = /\b(?:getattr|__getattribute__)\(\s*(?:self|cls),(?!\s*(["'])\w*\1\s*[,)])/;
const READS_SIGNATURES = /\b(signature|getfullargspec)\(|\bco_varnames\b/;

/** The ways in which keywords can reach the functions of the family. */
interface Reach extends Uses {
  /** Of the functions. */
  readonly names: ReadonlySet<string>;
  /** Worked out at the first need. */
  getsUnknownKeys?: boolean;
}

export function* judgeKeywords(inquiry: Inquiry): Work<void> {
  const { sweep, search, verdicts } = inquiry;
  const { name, family, occurrences } = search;
  const takers = [
    ...family.all("parameter"),
    ...family.all("member").filter((entity) => isField(inquiry, entity)),
  ];
  if (takers.length === 0) return;
  const reach = yield* reachOf(inquiry, takers);
  const byName: Occurrence[] = [];
  const candidates = occurrences.filter(
    ({ form, isOpen }) => form === "text" || (form === "keyword" && isOpen),
  );
  yield* visitSites(sweep, candidates, (site) => {
    const { place } = site;
    const call = place.form === "keyword" ? site.nodes.find((node) => node.kind === "Call") : undefined;
    if (call && isCallThroughDecorator(inquiry, site.file, call)) verdicts.edit(place);
    else if (call && isCallByName(site, call, reach)) byName.push(place);
    else if (family.includes(place) || mayBecomeKeyword(site, reach, name))
      verdicts.doubt(place, `This may be passed on as the keyword \`${name}\`.`);
  });
  const snippets = reach.escapes.length > 0 ? occurrences.filter(({ form }) => form === "snippet") : [];
  yield* visitSites(sweep, snippets, ({ file: { text }, place }) => {
    if (
      text[place.end] === "=" &&
      IN_TEMPLATE_CALL.test(text.slice(lineStart(text, place.start), place.start))
    )
      verdicts.doubt(place, "A template may call the function with this keyword.");
  });
  yield* judgeCallbacks(inquiry, reach);
  yield* judgeCallsByName(inquiry, reach, byName);
  yield* visitSites(sweep, reach.calls, (site) => {
    const call = callReaching(site);
    if (!call) return;
    for (const argument of call.arguments)
      if (argument.kind === "Keyword" && argument.name?.id === inquiry.newName)
        verdicts.warn(
          placeIn(site.file, argument.name),
          "This keyword has the new name, and would go to the parameter.",
        );
    // A key of that name would be a second value for it.
    const [signature] = site.analysis.signatures(site.analysis.typeOf(site.file, call.func));
    const isGiven = call.arguments.some(
      (argument) =>
        argument.kind !== "Starred" &&
        (argument.kind !== "Keyword" || argument.name) &&
        parametersFor(signature?.parameters ?? [], call, argument)
          .map((taker) => taker.name)
          .join() === name,
    );
    for (const argument of isGiven ? [] : call.arguments)
      if (argument.kind === "Keyword" && !argument.name && !hasWrittenKeys(site, argument.value))
        verdicts.warn(
          placeIn(site.file, argument),
          `The keys of this dict are not known, and one may be \`${name}\`.`,
        );
  });
  // A function that takes the place of ours is called with the same keywords.
  if (!search.matches.some(({ form }) => form === "keyword")) return;
  const givesEffect = ({ path, end }: Location): boolean =>
    sweep.analysis.readText(path)?.startsWith(".side_effect", end) === true;
  const replacements = [...reach.patches, ...reach.receivers.filter(givesEffect)];
  const isBesidePatch = (place: Occurrence): boolean =>
    place.entities[0]?.kind === "parameter" &&
    !family.includes(place) &&
    replacements.some(({ path }) => path === place.path);
  for (const place of occurrences.filter(isBesidePatch))
    verdicts.doubt(place, "This file replaces the function, perhaps with this one.");
}

/** Whether the class's generated constructor takes the member as a keyword. */
function isField({ sweep: { analysis }, search: { entities, family } }: Inquiry, entity: Entity): boolean {
  const cls = classOf(analysis, entity);
  if (!cls) return true;
  const reader = { analysis, file: cls.scope.file, entities, skipped: new Set<never>() };
  return family.includes(parametersOf(reader, analysis.typeOfDefinitions([cls])));
}

/** Whether a class gets its own methods by names that it computes. */
const dispatches = (analysis: Analysis, cls: ClassDeclaration): boolean =>
  analysis
    .mro(cls)
    .some(
      ({ scope: { file }, definition }) =>
        !file.isLibrary && definition && DISPATCH.test(file.textOf(definition)),
    );

function* reachOf({ sweep, classes }: Inquiry, takers: readonly Entity[]): Work<Reach> {
  const uses: Uses = { calls: [], receivers: [], escapes: [], patches: [] };
  const names = new Set<string>();
  for (const { path, offset, method, holder } of takers) {
    // Overrides share their uses.
    if (method !== undefined && names.has(method)) continue;
    names.add(method ?? holder);
    const found =
      holder === "lambda"
        ? { escapes: [{ path, start: offset, end: offset }] }
        : yield* usesOf(sweep, { path, start: offset });
    if (
      method !== undefined &&
      !isDunder(method) &&
      [...classes.values()].some((cls) => dispatches(sweep.analysis, cls))
    )
      uses.escapes.push({ path, start: offset, end: offset });
    for (const [kind, places] of Object.entries(found)) uses[kind as keyof Uses].push(...places);
  }
  return { ...uses, names };
}

/** Whether a dict's keys are spelled in the code: it is a `**kwargs`, a display or a call of `dict`, or a name or a function for one. */
export function hasWrittenKeys(
  { analysis, file }: Pick<PlaceInFile<Location>, "analysis" | "file">,
  value: Expression,
  depth = 0,
): boolean {
  const isWritten = (node: Expression): boolean => hasWrittenKeys({ analysis, file }, node, depth + 1);
  if (depth > 4) return false;
  if (value.kind === "Dict")
    return value.items.every(({ key, value: spread }) => (key ? key.kind === "String" : isWritten(spread)));
  if (value.kind === "BoolOp") return value.values.every(isWritten);
  if (
    value.kind === "Call" &&
    lastName(value) === "copy" &&
    value.func.kind === "Attribute" &&
    value.arguments.length === 0
  )
    return isWritten(value.func.value);
  if (value.kind === "Call" && lastName(value) !== "dict") return isWritten(value.func);
  if (value.kind === "Call")
    return value.arguments.every((argument) =>
      argument.kind === "Keyword" ? argument.name || isWritten(argument.value) : isWritten(argument),
    );
  const found =
    value.kind === "Name"
      ? analysis.lookUp(value.id, scopeAt(file, value.start))
      : value.kind === "Attribute"
        ? analysis.referenceAt(file, value.end)?.definitions
        : [];
  const hasThem = (definition: Definition): boolean => {
    if (definition.kind === "parameter")
      return definition.parameter.category === "var-keyword" || isFilledByDecorator(definition);
    if (definition.kind === "function") {
      const home = definition.scope.file;
      const returns = offsetsOfWord(home.text, "return", definition.definition).flatMap((start) =>
        nodesAt(home, start)
          .filter((node) => node.kind === "Return")
          .slice(0, 1),
      );
      return (
        returns.length > 0 &&
        returns.every(
          ({ value: result }) => result && hasWrittenKeys({ analysis, file: home }, result, depth + 1),
        )
      );
    }
    const source =
      definition.kind === "variable" && definition.source?.kind === "value" ? definition.source : undefined;
    return (
      source !== undefined && hasWrittenKeys({ analysis, file: source.scope.file }, source.value, depth + 1)
    );
  };
  return found !== undefined && found.length > 0 && analysis.follow(found).every(hasThem);
}

/** A call that names our function itself, whose decorator hides its signature. */
function isCallThroughDecorator(
  { sweep: { analysis }, search: { family, entities, name } }: Inquiry,
  file: SourceFile,
  call: Call,
): boolean {
  const reference = analysis.referenceAt(file, analysis.keywordTarget(file, call).end);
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
function isCallByName({ analysis, file }: PlaceInFile<Occurrence>, call: Call, { names }: Reach): boolean {
  const callee = analysis.keywordTarget(file, call);
  return (
    callee.kind === "Attribute" && names.has(callee.attr.id) && hasUnknown(analysis.typeOf(file, callee))
  );
}

function mayBecomeKeyword(site: PlaceInFile<Occurrence>, reach: Reach, name: string): boolean {
  const { analysis, file, nodes, place } = site;
  const [leaf, parent] = nodes;
  const mapping = leaf && mappingAsked(leaf, parent);
  const around = nodes.find((node) => node.kind === "FunctionDef");
  const kwargs = around?.parameters.find(({ category }) => category === "var-keyword");
  // An override may take the keyword into its own `**kwargs`, and a test may ask a mock what it was given.
  if (mapping && around && reach.names.has(around.name.id) && lastName(mapping) === kwargs?.name.id)
    return true;
  if (mapping && /\bcall_args/.test(file.textOf(around ?? file.tree)) && isReplacedIn(file, reach))
    return true;
  // A framework of the project's own may fill a function by the names in its signature.
  if (leaf?.kind === "String" && reach.escapes.length > 0 && READS_SIGNATURES.test(file.text)) return true;
  if (isBesidePath(file, place, reach) || isRecordedBySpy(site, reach)) return true;
  const holder = mapping && { file, nodes: referenceNodes(file, mapping), wrapping: "k" };
  const starts =
    place.form === "keyword" && parent?.kind === "Keyword"
      ? [{ file, nodes: nodes.slice(1), wrapping: "k" }]
      : [{ file, nodes, wrapping: "" }, ...(holder ? usesOfHolder(analysis, holder) : [])];
  const { carriers, isComplete } = follow(analysis, starts, name);
  if (carriers.some((carrier) => carrier.wrapping === "k" && mayCallOurs(analysis, carrier, reach)))
    return true;
  return (
    !isComplete && carriers.some(({ wrapping }) => wrapping.endsWith("k")) && getsUnknownKeys(analysis, reach)
  );
}

/** `{"class": "app.Handler", "options": {"level": 1}}` and `enqueue("app.job", level=1)` describe a call. */
function isBesidePath(file: SourceFile, { start }: Location, { patches }: Reach): boolean {
  const [leaf, parent] = nodesAt(file, start);
  const isKey =
    parent?.kind === "DictItem" ? parent.key === leaf : parent?.kind === "Keyword" && parent.name === leaf;
  return (
    isKey &&
    patches.some((patch) => {
      const nodes = patch.path === file.path ? nodesAt(file, patch.start) : [];
      const holder = nodes.find(({ kind }) => kind === "Dict" || kind === "Call");
      return (
        nodes[0]?.kind === "String" && holder !== undefined && holder.start < start && start < holder.end
      );
    })
  );
}

/** Whether the function is passed around, and some callback is called with a dict whose keys cannot be told. */
function getsUnknownKeys(analysis: Analysis, reach: Reach): boolean {
  const unknownSpreadsIn = (file: SourceFile): Carrier[] =>
    spreadsIn(file).flatMap((nodes) => {
      const [spread] = nodes;
      return spread?.kind === "Keyword" && !hasWrittenKeys({ analysis, file }, spread.value)
        ? { file, nodes, wrapping: "k" }
        : [];
    });
  reach.getsUnknownKeys ??=
    reach.escapes.length > 0 &&
    analysis
      .pathsMentioning("def")
      .flatMap((path) => (analysis.readText(path)?.includes("**") && analysis.file(path)) || [])
      .some((file) => unknownSpreadsIn(file).some((spread) => mayCallOurs(analysis, spread, reach)));
  return reach.getsUnknownKeys;
}

function referenceNodes(file: SourceFile, reference: Expression): Carrier["nodes"] {
  const nodes = nodesAt(file, reference.end - 1);
  return nodes.slice(Math.max(0, nodes.indexOf(reference)));
}

const isReplacedIn = ({ path }: SourceFile, { patches, receivers }: Reach): boolean =>
  [...patches, ...receivers].some((place) => place.path === path);

/** Whether the keys that a carrier holds may be given to one of our functions by the call around it. */
function mayCallOurs(analysis: Analysis, carrier: Carrier, reach: Reach): boolean {
  const {
    file,
    nodes: [node],
  } = carrier;
  const call = callTaking(carrier);
  if (!call) return false;
  const here = (places: readonly Location[]): Location[] => places.filter(({ path }) => path === file.path);
  // `Thread(target=f, kwargs={…})` spreads without a `**` in sight.
  if (here(reach.escapes).some(({ start }) => call.open < start && start < call.end)) return true;
  if (node?.kind !== "Keyword") return false;
  const callee = analysis.keywordTarget(file, call);
  if (here(reach.calls).some(({ end }) => end === callee.end)) return true;
  // `(Fast if quick else Slow)(**options)`
  if (here(reach.escapes).some(({ start }) => callee.start <= start && start < callee.end)) return true;
  // `task.delay(…)`, and `send.assert_called_with(…)`.
  if (callee.kind === "Attribute" && here(reach.receivers).some(({ end }) => end === callee.value.end))
    return true;
  if (isReplacedIn(file, reach) && isNamed(call, /^(assert_\w*(call|await)\w*|call)$/)) return true;
  if (reach.escapes.length === 0) return false;
  // A method of another name on an unknown value is no callback.
  if (callee.kind === "Attribute" && hasUnknown(analysis.typeOf(file, callee.value))) return false;
  const type = analysis.typeOf(file, callee);
  const held = analysis.follow(analysis.referenceAt(file, callee.end)?.definitions ?? []);
  const isHeld = held.length === 0 || held.some(({ kind }) => kind === "variable" || kind === "parameter");
  return (
    (isHeld && (!isSure(type.certainty) || type.kind === "union")) ||
    membersOf(type).some(({ kind }) => kind === "unknown" || kind === "callable")
  );
}

function* judgeCallsByName(
  { search, verdicts, installed }: Inquiry,
  { names }: Reach,
  calls: readonly Occurrence[],
): Work<void> {
  const { name, entities, family } = search;
  const [method = ""] = names;
  if (calls.length === 0) return;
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
  const rival = own?.holder ?? (yield* installed.find(method, takesIt));
  const isMethod = family.all("parameter").some((entity) => entity.method !== undefined);
  for (const place of calls) {
    if (rival === undefined) verdicts.edit(place);
    else if (isMethod)
      verdicts.doubt(
        place,
        `The type before the dot is not certain, and \`${rival}\` takes this keyword too.`,
      );
  }
}

/** A field `_token` may be given to its constructor as `token=`. */
export function* judgeFieldAliases({ sweep, search, newName, verdicts }: Inquiry): Work<void> {
  const { name, family, entities } = search;
  const isOurs = (definition: Definition | undefined): boolean =>
    definition?.name === name && family.includes({ entities: [entities.of(sweep.analysis, definition)] });
  const [cls] = family.all("member").flatMap((entity) => classOf(sweep.analysis, entity) ?? []);
  const text = cls && sweep.analysis.keywordOfField(cls, newName);
  const alias = cls && sweep.analysis.keywordOfField(cls, name);
  if (text === undefined || alias === undefined || (alias === name && text === newName)) return;
  const places = sweep.analysis.pathsMentioning(alias).flatMap((path) =>
    offsetsOfWord(sweep.analysis.readText(path) ?? "", alias).map((start) => ({
      path,
      start,
      end: start + alias.length,
    })),
  );
  yield* visitSites(sweep, places, ({ analysis, file, nodes, place }) => {
    const [leaf, keyword, call] = nodes;
    if (keyword?.kind !== "Keyword" || keyword.name !== leaf || call?.kind !== "Call") return;
    const found = analysis.referenceAt(file, place.start)?.definitions ?? [];
    const [copied] = isNamed(call, /^(evolve|replace)$/) ? positionalArguments(call) : [];
    const fields = copied ? analysis.attributeDefinitions(analysis.typeOf(file, copied), name) : [];
    if ([...found, ...fields].some(isOurs)) verdicts.edit(place, text);
    else if (found.length === 0 && mayConstruct(call))
      verdicts.doubt(place, `This may be the constructor's keyword for \`${name}\`.`, text);
  });
}

/** A method in lower case makes no instance, unless it passes its keywords on as these do. */
const mayConstruct = (call: Call): boolean =>
  call.func.kind === "Attribute"
    ? isNamed(call, /^(_*[A-Z]|__|evolve$|replace$|create$|from_|cls$)/)
    : lastName(call) !== "dict";
