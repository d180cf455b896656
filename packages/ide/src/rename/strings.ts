/** Strings that spell the name and are not known to mean it. Each is prose, unless code may look it up or format it. */
import { basename, dirname } from "node:path";
import { dottedName, isNamed, lineStart, nodesAt, type SourceFile } from "@pylair/inference";
import type { Node } from "@pylair/parser";
import { isConstantName } from "../declarations.ts";
import type { Occurrence } from "../references/occurrence.ts";
import { type PlaceInFile, receiverAt, visitSites } from "../references/sites.ts";
import { mappingAsked, NAME_LIST } from "../references/strings.ts";
import type { Work } from "../references/sweep.ts";
import { isKnownToInstalledCode, isToldItsName, kindWithOwnName, mayRegisterItself } from "./contracts.ts";
import { isData, judgeData } from "./data.ts";
import { type Carrier, callTaking, follow } from "./flow.ts";
import type { Lookups } from "./lookups.ts";
import { isForPeople, RESPELLS } from "./prose.ts";
import { type Inquiry, placeIn } from "./verdicts.ts";

const FORMATS = /^(format|format_map|(safe_)?substitute|render\w*|execute\w*)$/;
/** Matches what stands before a name that is inside one. */
const TEMPLATE_TAG = /\{[{%](?!.*[}%]\})/;
const RUNS_CODE = /^(eval|exec|compile|timeit|Timer|runctx)$/;

export function* judgeStrings(inquiry: Inquiry, lookups: Lookups): Work<void> {
  const { sweep, search, verdicts } = inquiry;
  const { family, occurrences } = search;
  const isMember = family.all("member").length > 0;
  const candidates = occurrences.filter(
    (place) =>
      !verdicts.isEdited(place) &&
      (place.form === "text" ||
        place.form === "snippet" ||
        (isMember && place.form === "keyword" && place.isOpen)),
  );
  const isRegistered = candidates.length > 0 && isKnownToInstalledCode(inquiry);
  yield* visitSites(sweep, candidates, (site) => {
    const [leaf] = site.nodes;
    // A comment may stand between the parts of a string.
    if (
      leaf?.kind === "String" &&
      (leaf.isBytes || !leaf.value.includes(search.name) || isInLiteralType(site.nodes))
    )
      return;
    const isIdentifying =
      leaf?.kind === "String" &&
      (!/\s/.test(leaf.value) || new RegExp(`\\b${search.name}\\.\\w`).test(leaf.value));
    const reason =
      (site.place.form === "snippet"
        ? reasonInText(inquiry, lookups, site)
        : reasonAsValue(inquiry, lookups, site)) ??
      (isIdentifying && isRegistered && isGivenToInstalledCode(site)
        ? "Installed code knows it by name, and may be given this string."
        : undefined);
    if (reason) verdicts.doubt(site.place, reason);
  });
  if (isData(inquiry)) judgeData(inquiry, lookups);
  yield* judgeRespellings(inquiry);
}

/** A string that is edited, as in `__slots__`, may be what other words are made from: `[name[1:] for name in __slots__]`. */
function* judgeRespellings({ sweep, search, verdicts }: Inquiry): Work<void> {
  const literals = search.matches.filter(({ form }) => form === "literal");
  yield* visitSites(sweep, literals, ({ analysis, file, nodes }) => {
    for (const carrier of follow(analysis, [{ file, nodes, wrapping: "" }]).carriers) {
      const [node, holder] = carrier.nodes;
      const isRespelled =
        holder?.kind === "Subscript"
          ? holder.slice.kind === "Slice"
          : holder?.kind === "Attribute" && RESPELLS.test(holder.attr.id);
      if (node && isRespelled && carrier.wrapping === "")
        verdicts.warn(placeIn(carrier.file, node), "This makes another word from the name.");
    }
  });
}

function isInLiteralType(nodes: readonly Node[]): boolean {
  const holder = nodes.slice(1).find(({ kind }) => kind !== "Tuple");
  return holder?.kind === "Subscript" && isNamed(holder.value, /^Literal$/);
}

/** Whether a string is an argument of installed code, or an option in a class body. */
function isGivenToInstalledCode({ analysis, file, nodes }: PlaceInFile<Occurrence>): boolean {
  const index = nodes.findIndex(
    ({ kind }, level) => level > 0 && !/^(Keyword|Tuple|List|Set|Dict|DictItem)$/.test(kind),
  );
  const holder = nodes[index];
  if (holder?.kind !== "Call")
    return nodes[index + 1]?.kind === "ClassDef" || nodes[index + 1]?.kind === "Module";
  const callees = analysis
    .signatures(analysis.typeOf(file, holder.func))
    .map(({ function: callee }) => callee?.scope.file);
  return callees.length === 0 || callees.some((home) => home?.isLibrary && home.moduleName !== "builtins");
}

/** For a string that is the name and nothing else, and for a keyword that may end up as a key. */
function reasonAsValue(
  inquiry: Inquiry,
  lookups: Lookups,
  { analysis, file, nodes, place }: PlaceInFile<Occurrence>,
): string | undefined {
  const { name } = inquiry.search;
  const isKeyword = place.form === "keyword" && nodes[1]?.kind === "Keyword";
  const start = isKeyword ? { file, nodes: nodes.slice(1), wrapping: "k" } : { file, nodes, wrapping: "" };
  const { carriers, isComplete } = follow(analysis, [start], name);
  if (carriers.some((carrier) => lookups.isAt(carrier))) return "Code looks a name up by this.";
  const isComparedWithNamespace = ({ file: home, nodes: [node, holder] }: Carrier): boolean =>
    holder?.kind === "Compare" &&
    [holder.left, ...holder.comparators].some((side) => side !== node && lookups.isNamespace(home, side));
  if (carriers.some(isComparedWithNamespace))
    return "This is compared with the attributes of an object that may have the name.";
  if (isKeyword) return undefined;
  const mapping = nodes[0] && mappingAsked(nodes[0], nodes[1]);
  if (mapping && runsOurFile(inquiry, file))
    return "This file runs the module by its path, and may take the name from its globals.";
  if (isConstantName(name) && isNamed(mapping, /^(config|conf|settings)$/))
    return "These settings may be loaded from where the name is defined.";
  if (lookups.isListed(file)) return "Code lists names such as this one, and may match them with this.";
  const kind = kindWithOwnName(inquiry);
  if (kind && carriers.some((carrier) => isBesideDunderName(carrier, kind)))
    return "Code may compare this with its `__name__`.";
  if (isToldItsName(inquiry)) return "Its descriptor is told the name, and may use it as this key.";
  if (mayRegisterItself(inquiry)) return "The class may be registered under its name, and looked up by this.";
  return !isComplete && lookups.computed.length > 0
    ? "This goes where it cannot be followed, and the project looks names up."
    : undefined;
}

/** As a `setup.py` does, to read a version without importing the package. */
function runsOurFile({ search: { family } }: Inquiry, { text }: SourceFile): boolean {
  return (
    /\b(exec|run_path)\(/.test(text) && family.all("global").some(({ path }) => text.includes(basename(path)))
  );
}

/** Compared or used as a key, in a file whose code takes the `__name__` of what may be a class or a function like ours. */
function isBesideDunderName(
  { file, nodes: [node, holder], wrapping }: Carrier,
  kind: "class" | "function",
): boolean {
  const isKey =
    (holder?.kind === "Subscript" && holder.slice === node) ||
    (holder?.kind === "Call" && isNamed(holder, /^get$/));
  if (holder?.kind !== "Compare" && !(isKey && wrapping === "")) return false;
  return [...file.text.matchAll(/\.__(qual)?name__\b(?!\s*[}!])/g)].some(({ index }) => {
    const nodes = nodesAt(file, index + 1);
    const isOfClass = isNamed(receiverAt(nodes), /^(type|__class__|cls)$/);
    return (
      (kind === "class" || !isOfClass) &&
      !nodes.some((outer) => outer.kind !== "Assert" && isForPeople(outer))
    );
  });
}

/** For the name among other text. */
function reasonInText(inquiry: Inquiry, lookups: Lookups, site: PlaceInFile<Occurrence>): string | undefined {
  const { analysis, file, nodes, place } = site;
  const { family, name } = inquiry.search;
  const [leaf] = nodes;
  const isMember = family.all("member").length > 0;
  const before = file.text.slice(
    Math.max(leaf?.start ?? 0, lineStart(file.text, place.start), place.start - 200),
    place.start,
  );
  if (leaf?.kind === "String") {
    if (isMember && /\{\{?\s*[\w.[\]]*\.$/.test(before)) return "A field of a format string may read it.";
    if (TEMPLATE_TAG.test(before) && (isMember ? /[."']$/ : /(\||\{%-?)\s*$/).test(before))
      return "A template may use it.";
    const isJsonKey = before.endsWith('"') && /^\\?"\s*:/.test(file.text.slice(place.end, place.end + 8));
    if (isMember && isJsonKey && lookups.computed.length + lookups.namespaces.length > 0)
      return "This key may become the attribute.";
    const isFormatted = (): boolean =>
      lookups.namespaces.some(({ carriers }) =>
        carriers.some((carrier) => isFormatting(carrier) || callTaking(carrier) === nodes[1]),
      );
    if (/(\{\{? ?|%\(|[$:])$/.test(before) && isFormatted())
      return "A format string may be filled from a namespace that has it.";
    const isList = NAME_LIST.test(leaf.value) || (isMember && /^[-+]?[\w.]+$/.test(leaf.value));
    const listed = isList ? follow(analysis, [{ file, nodes, wrapping: "w" }], name).carriers : [];
    if (listed.some((carrier) => lookups.isAt(carrier))) return "Code looks a name up by a word of this.";
  }
  if (/`[~\w.]*$/.test(before)) return undefined;
  const modules = [
    ...family.all("global").map(({ holder }) => holder),
    ...family.all("module").map(({ holder }) => holder.replace(/\.?\w+$/, "")),
  ];
  const isQualified = modules.some((module) => {
    const last = module.replace(/.*\./, "");
    return last !== "" && new RegExp(`\\b${last}[.:]$|\\b${last} import [\\w, (]*$`).test(before);
  });
  const isModulePart = family.all("module").length > 0 && /(\bimport |\bfrom |["'}]\.)$/.test(before);
  if ((isQualified || isModulePart) && !nodes.some(isForPeople))
    return "This text names it in full, and may be imported or run.";
  // `f"load{suffix}"` may be the name itself, on its way into other text.
  const isStem = /^f["']$/.test(before) && file.text[place.end] === "{";
  const isCode = isMember ? isStem || /[\w)\]}]\.$/.test(before) : !before.endsWith(".");
  if (
    isCode &&
    follow(analysis, [{ file, nodes, wrapping: "w" }]).carriers.some(
      (carrier) =>
        isNamed(callTaking(carrier), RUNS_CODE) && !/^re\./.test(dottedName(callTaking(carrier)?.func) ?? ""),
    )
  )
    return "This text is run as code.";
  const isCalled = isMember || file.text[place.end] === "(";
  return isCode && isCalled && !nodes.some(isForPeople) && runsGeneratedCode(inquiry, file)
    ? "This text may be code that the package runs with `exec`."
    : undefined;
}

function isFormatting(carrier: Carrier): boolean {
  const [node, holder] = carrier.nodes;
  return (
    isNamed(callTaking(carrier), FORMATS) ||
    (holder?.kind === "BinOp" && holder.op === "%" && holder.right === node)
  );
}

/** A package that runs source text may write that text itself, as a template engine does. */
function runsGeneratedCode({ sweep: { analysis } }: Inquiry, { path }: SourceFile): boolean {
  return analysis
    .pathsMentioning("exec")
    .some(
      (runner) =>
        dirname(runner) === dirname(path) && /^\s+exec\((?!["'])/m.test(analysis.readText(runner) ?? ""),
    );
}
