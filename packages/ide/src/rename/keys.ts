/** The name as a key: of a typed dict, or of the dict that `vars`, `asdict` or `globals` makes of our names. */
import {
  type Analysis,
  isNamed,
  lastName,
  membersOf,
  positionalArguments,
  scopeAt,
  type Type,
} from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import { filterSites } from "../references/sites.ts";
import { mappingAsked } from "../references/strings.ts";
import type { Work } from "../references/sweep.ts";
import { type Carrier, follow, referencesTo } from "./flow.ts";
import type { Inquiry } from "./verdicts.ts";

const MAKES_NAMESPACE = ["__dict__", "vars", "asdict", "_asdict", "model_dump", "getmembers", "globals"];

/** A typed dict is a plain dict at run time, so a dict of unknown type may be one, and so may JSON. */
export function* judgeTypedKeys({ sweep, search, verdicts }: Inquiry): Work<void> {
  const { name, occurrences } = search;
  const candidates = occurrences.filter(
    ({ form, isOpen }) => form === "text" || form === "snippet" || (form === "keyword" && isOpen),
  );
  const keys = yield* filterSites(sweep, candidates, ({ analysis, file, nodes, place }) => {
    const [leaf, parent, holder] = nodes;
    if (place.form === "snippet") return /^\\?"\s*:/.test(file.text.slice(place.end, place.end + 8));
    if (parent?.kind === "Keyword") return parent.name === leaf && isNamed(holder, /^(dict|update)$/);
    if (parent?.kind === "DictItem" && holder?.kind === "Dict")
      return parent.key === leaf && !isOtherRecord(analysis, analysis.expectedType(file, holder));
    const mapping = leaf && mappingAsked(leaf, parent);
    return mapping !== undefined && !isOtherRecord(analysis, analysis.typeOf(file, mapping));
  });
  for (const place of keys)
    verdicts.doubt(place, `This dict may be one of those that have the key "${name}".`);
}

/** Whether a mapping is declared as some other typed dict. */
function isOtherRecord(analysis: Analysis, type: Type): boolean {
  return membersOf(type).every((member) => analysis.dictKeys(member).some(({ declaration }) => declaration));
}

/** A dict that has our name as a key because that is an attribute or a global, and where it goes. */
export interface Namespace {
  readonly origin: Carrier;
  /** The object whose attributes it holds. */
  readonly owner: Expression | undefined;
  readonly carriers: readonly Carrier[];
}

export function namespacesOf(
  { sweep: { analysis }, search }: Inquiry,
  mayHaveIt: (carrier: Carrier, object: Expression) => boolean,
): Namespace[] {
  const homes = search.family.all("global").map(({ path }) => path);
  return MAKES_NAMESPACE.flatMap((word) => [...referencesTo(analysis, word)]).flatMap((reference) => {
    const [node, call] = reference.nodes;
    const isCalled = call?.kind === "Call" && call.func === node;
    if (!node || (!isCalled && lastName(node) !== "__dict__")) return [];
    const [argument] = isCalled ? positionalArguments(call) : [];
    const owner = argument ?? (node.kind === "Attribute" ? node.value : undefined);
    const isOfModule = lastName(node) === "globals" || scopeAt(reference.file, node.start).kind === "module";
    if (owner ? !mayHaveIt(reference, owner) : !isOfModule || !homes.includes(reference.file.path)) return [];
    const origin = { ...reference, nodes: reference.nodes.slice(Number(isCalled)), wrapping: "k" };
    return { origin, owner, carriers: follow(analysis, [origin], search.name).carriers };
  });
}
