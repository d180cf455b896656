import {
  type ClassDeclaration,
  type FunctionDeclaration,
  isDunder,
  isNamed,
  offsetsOfWord,
  referenceIn,
} from "@pylair/inference";
import type { Call, Node } from "@pylair/parser";
import type { Location } from "../data.ts";
import { CONSTRUCTORS, classKey, holderOf } from "../references/entities.ts";
import { unclaimed } from "../references/rivals.ts";
import { Search } from "../references/search.ts";
import { type PlaceInFile, visitSites } from "../references/sites.ts";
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
  /** Where it is named in a string or assigned to, as a test does to replace it. */
  readonly patches: Location[];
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
  const uses: Uses = { calls: [], receivers: [], escapes: [], patches: [] };
  const callables = holder ? callablesThatRun(sweep, holder) : [];
  uses.calls.push(...callables.flatMap(callsOfItself));
  const names = callables.map(({ scope, node }) => ({ path: scope.file.path, start: node.start }));
  // An import may give it another name, which joins the list.
  for (const { path, start } of names) {
    const file = sweep.analysis.file(path);
    const search = file && Search.at(sweep.analysis, file, start, "references");
    if (!search) continue;
    yield* search.readProject(sweep);
    // Installed code calls what overrides its own.
    if ([...search.family.members.values()].some(({ isInstalled }) => isInstalled))
      uses.escapes.push(search.origin);
    const mayBeIt = search.family.all("member").length > 0 && !isDunder(search.name) ? unclaimed(search) : [];
    yield* visitSites(sweep, [...search.matches, ...mayBeIt], (site) => {
      const { place, nodes } = site;
      const alias = otherNameAt(nodes);
      if (alias) names.push({ path: place.path, start: alias.start });
      else if (
        nodes[0]?.kind === "String" ? !isReadAsCode(site) : place.form === "attribute" && place.isWrite
      )
        uses.patches.push(place);
      else if (callReaching(site)) uses.calls.push(place);
      else if (referenceIn(nodes).holders[0]?.kind === "Attribute") uses.receivers.push(place);
      else if (!place.isDefinition && !mayBeIt.includes(place) && escapes(nodes)) uses.escapes.push(place);
    });
  }
  return uses;
}

/** A string in `__all__` or in an annotation is read as code. */
const isReadAsCode = ({ analysis, file, place }: PlaceInFile<Location>): boolean =>
  analysis.referenceAt(file, place.start) !== undefined;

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
