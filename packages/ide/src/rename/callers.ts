import {
  allDeclarations,
  type ClassDeclaration,
  type FunctionDeclaration,
  isDunder,
  isNamed,
  isSure,
  nodesAt,
  offsetsOfWord,
  ownerOf,
  positionalArguments,
  referenceIn,
  scopeAt,
} from "@pylair/inference";
import type { Call, Node } from "@pylair/parser";
import type { Location } from "../data.ts";
import { attributeMeaning } from "../references/attributes.ts";
import { CONSTRUCTORS, classKey, holderOf } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import { unclaimed } from "../references/rivals.ts";
import { Search } from "../references/search.ts";
import { type PlaceInFile, receiverAt, visitSites } from "../references/sites.ts";
import { directSubclasses } from "../references/subclasses.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { otherNameAt } from "../references/syntax.ts";

/** How the project uses a function or a class. */
export interface Uses {
  readonly calls: Location[];
  /** Where an attribute is taken from it, as in `task.delay(…)`. */
  readonly receivers: Location[];
  /** Where it is passed or stored, and so may be called from anywhere. */
  readonly escapes: Location[];
}

/** The call that gives its keywords to the reference at the head of `nodes`. */
export function callReaching({ analysis, file, nodes }: PlaceInFile<Location>): Call | undefined {
  const { node, holders } = referenceIn(nodes);
  const [holder] = holders;
  return holder?.kind === "Call" && (holder.func === node || analysis.keywordTarget(file, holder) === node)
    ? holder
    : undefined;
}

function escapes(nodes: readonly Node[]): boolean {
  const { node, holders } = referenceIn(nodes);
  if (node?.kind === "Identifier") return false;
  const holder = holders.find(({ kind }) => kind !== "Tuple" && kind !== "BinOp");
  if (holder?.kind === "Call") return !isNamed(holder, /^(isinstance|issubclass|super|cast|raises)$/);
  if (holder?.kind === "Parameter") return holder.default === node;
  if (holder?.kind === "AnnAssign") return holder.value === node;
  const isHarmless = /^(Subscript|Compare|FunctionDef|ClassDef|ExceptHandler|Raise|MatchClass|Expr)$/;
  return node?.kind !== "String" && !isHarmless.test(holder?.kind ?? "");
}

/** Every place that may use the function or class whose name is at `place`. A constructor is used through classes. */
export function* usesOf(sweep: Sweep, place: Pick<Location, "path" | "start">): Work<Uses> {
  sweep.refresh();
  const holder = holderOf(sweep.analysis, { path: place.path, offset: place.start });
  const uses: Uses = { calls: [], receivers: [], escapes: [] };
  const callables = holder ? callablesThatRun(sweep, holder) : [];
  uses.calls.push(...callables.flatMap(callsOfItself));
  const names = callables.map(({ scope, node }) => ({ path: scope.file.path, start: node.start }));
  // An import may give it another name, which joins the list.
  for (const { path, start } of names) {
    const file = sweep.analysis.file(path);
    const search = file && Search.at(sweep.analysis, file, start, "references");
    if (!search) continue;
    yield* search.readProject(sweep);
    const mayBeIt = search.family.all("member").length > 0 && !isDunder(search.name) ? unclaimed(search) : [];
    yield* visitSites(sweep, [...search.matches, ...mayBeIt], (site) => {
      const { place, nodes } = site;
      const alias = otherNameAt(nodes);
      if (alias) names.push({ path: place.path, start: alias.start });
      else if (callReaching(site)) uses.calls.push(place);
      else if (referenceIn(nodes).holders[0]?.kind === "Attribute") uses.receivers.push(place);
      else if (!place.isDefinition && !mayBeIt.includes(place) && escapes(nodes)) uses.escapes.push(place);
    });
  }
  return uses;
}

type Callable = FunctionDeclaration | ClassDeclaration;

/** A class's own `cls(…)` and `self.__class__(…)`. */
function callsOfItself({ kind, definition, scope: { file } }: Callable): Location[] {
  const words = kind === "class" && definition ? ["cls", "__class__"] : [];
  return words
    .flatMap((word) =>
      offsetsOfWord(file.text, word, definition).map((start) => ({
        path: file.path,
        start,
        end: start + word.length,
      })),
    )
    .filter(({ end }) => file.text[end] === "(");
}

function callablesThatRun({ analysis }: Sweep, holder: Callable): Callable[] {
  const cls = holder.kind === "function" && CONSTRUCTORS.has(holder.name) ? holder.scope.declaration : holder;
  const named = new Map([["", holder]]);
  if (cls?.kind === "class") named.set(classKey(analysis, cls), cls);
  for (const callable of named.values())
    for (const subclass of callable.kind === "class" ? directSubclasses(analysis, callable) : [])
      named.set(classKey(analysis, subclass), subclass);
  return [...new Set(named.values())];
}

/**
 * Whether the receiver is an untyped parameter that every call in the project fills with a value of known type,
 * and those agree with what the occurrence is taken for. Inference looks at a few calls only, so this reads them all.
 */
export function* isSettledByCallers(sweep: Sweep, search: Search, occurrence: Occurrence): Work<boolean> {
  const file = sweep.analysis.file(occurrence.path);
  const receiver = file && receiverAt(nodesAt(file, occurrence.start));
  if (!file || receiver?.kind !== "Name" || occurrence.entities.length === 0) return false;
  const owner = ownerOf(scopeAt(file, receiver.start), receiver.id);
  const [parameter, ...others] = owner ? allDeclarations(owner, receiver.id) : [];
  const holder = owner?.declaration;
  if (parameter?.kind !== "parameter" || others.length > 0 || holder?.kind !== "function") return false;
  const provider = sweep.analysis.providerOf(parameter);
  if (provider) return isSure(sweep.analysis.returnType(provider).certainty);
  if (holder.definition.decorators.length > 0 || isDunder(holder.name)) return false;
  const position = parameter.index - Number(holder.scope.kind === "class");
  const uses = yield* usesOf(sweep, { path: file.path, start: holder.node.start });
  const isOurs = search.family.includes(occurrence);
  let agrees = uses.calls.length > 0 && uses.escapes.length === 0;
  yield* visitSites(sweep, agrees ? uses.calls : [], (site) => {
    const { analysis, file, nodes } = site;
    const call = callReaching(site);
    const keyword = call?.arguments.find(
      (argument) => argument.kind === "Keyword" && argument.name?.id === parameter.name,
    );
    const isPlain =
      call?.func === referenceIn(nodes).node && !call?.arguments.some(({ kind }) => kind === "Starred");
    const value = keyword?.kind === "Keyword" ? keyword.value : call && positionalArguments(call)[position];
    const reader = { analysis, file, entities: search.entities, skipped: new Set<never>() };
    const meaning = isPlain && value ? attributeMeaning(reader, analysis.typeOf(file, value)) : undefined;
    agrees &&=
      meaning !== undefined &&
      !meaning.isOpen &&
      meaning.entities.every((entity) => search.family.includes({ entities: [entity] }) === isOurs);
  });
  return agrees;
}
