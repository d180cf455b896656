import { dirname } from "node:path";
import {
  type Analysis,
  isNamed,
  lastName,
  membersOf,
  nodesAt,
  offsetsOfWord,
  ownerOf,
  type Scope,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { type Call, type Node, walk } from "@pylair/parser";
import type { Location } from "../data.ts";
import { classKey } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { filterSites, type PlaceInFile, visitSites } from "../references/sites.ts";
import { mappingAsked } from "../references/strings.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { scopeOfName } from "../references/syntax.ts";
import { refuse, where, whereAll } from "./refusal.ts";

/** Code that reaches a name through a string that it computes, which no edit can follow. */

/** A call such as `getattr(x, name)` whose name is no plain literal. It captures the `x`. */
const COMPUTED_ATTRIBUTE =
  /\b(?:get|set|has|del)attr\(\s*((?:[^,()]|\([^()]*\))+),(?!\s*(["'])\w*\2\s*[,)])/g;
const OPENS_OBJECT =
  /\b(?:attrgetter|methodcaller)\((?!["'])|__dict__|\b(?:vars|_?asdict|model_dump)\(|def __(?:get|set)(?:attr|attribute|state)__/;
const OPENS_MODULE = /\bglobals\(\)|\bvars\(|^def __getattr__/m;
const SHOWS_MESSAGE = /^(print|debug|info|_)$|warn|error|exception|deprecat/i;
const PREFIX = /["'](\w+_)(?:["']\s*\+|%s["']|\{)/g;
const UNDERSCORE = { word: "_", pattern: /["']_(?:["']\s*\+|(?:%s|\{[^{}]*\})["'])/g };
const COLLECTS = /^(frozenset|set|list|tuple|dict|sorted)$/;

/** Whether a piece of code may look up one of the family by a name that it computes. */
function looksUp(code: string, { family }: Search): boolean {
  const receivers = [...code.matchAll(COMPUTED_ATTRIBUTE)].map(([, receiver]) => receiver);
  if (family.all("member").length > 0) return receivers.length > 0 || OPENS_OBJECT.test(code);
  return receivers.some((each) => each !== "self" && each !== "cls") || OPENS_MODULE.test(code);
}

/** Strings such as `"visit_" + kind`, `f"on_{event}"` or `"%s_handler"` that can give the name. */
export function templatesOf(name: string): { readonly word: string; readonly pattern: RegExp }[] {
  return [...name.matchAll(/(?<=[^_])_(?=[^_])/g)].flatMap(({ index }) => {
    const [prefix, suffix] = [name.slice(0, index + 1), name.slice(index)];
    return [
      { word: prefix, pattern: new RegExp(`["']${prefix}(?:["']\\s*\\+|(?:%s|\\{[^{}]*\\})["'])`, "g") },
      { word: suffix, pattern: new RegExp(`(?:\\+\\s*["']|["']\\{[^{}]*\\})${suffix}["']`, "g") },
      { word: `s${suffix}`, pattern: new RegExp(`["']%s${suffix}["']`, "g") },
    ];
  });
}

/** The function that holds `offset`, or else its statement in a class or a module. */
function nodeAround(file: SourceFile, offset: number): Node | undefined {
  const nodes = nodesAt(file, offset);
  const isWhole = ({ kind }: Node, index: number): boolean =>
    kind === "FunctionDef" || /^(ClassDef|Module)$/.test(nodes[index + 1]?.kind ?? "");
  return nodes.find(isWhole);
}

function codeAround(file: SourceFile, offset: number): string {
  const node = nodeAround(file, offset);
  return node ? file.textOf(node) : "";
}

export function* checkComputedNames(sweep: Sweep, search: Search, classes: ReadonlySet<string>): Work<void> {
  const { name, family, occurrences } = search;
  yield* checkNamespaces(sweep, search);
  const isMember = family.all("member").length > 0;
  if (!isMember && family.all("global").length === 0) return;
  const texts = occurrences.filter(
    ({ form, isOpen }) => form === "text" || (isMember && form === "keyword" && isOpen),
  );
  const strings = yield* filterSites(sweep, texts, (site) => mayBeLookedUp(site, search));
  if (strings.length > 0)
    refuse(
      `The code at ${whereAll(sweep.analysis, strings)} spells \`${name}\`, and may use that to look it up.`,
    );
  yield* checkGeneratedCode(sweep, search);
  const homes = search.matches.filter(({ isDefinition }) => isDefinition).map(({ path }) => path);
  for (const { word, pattern } of [...templatesOf(name), ...(name.startsWith("_") ? [UNDERSCORE] : [])]) {
    // So short a prefix says little, and counts only beside the definition.
    const paths = word === UNDERSCORE.word ? homes : sweep.analysis.pathsMentioning(word);
    yield* sweep.files(paths, (file) => {
      for (const { index } of file.text.matchAll(pattern)) {
        const code = codeAround(file, index);
        const cls = scopeAt(file, index).enclosingClass?.declaration;
        const isOnSelf = cls !== undefined && /attr\(\s*self,/.test(code) && !/attr\((?!\s*self,)/.test(code);
        if (!looksUp(code, search) || (isOnSelf && !classes.has(classKey(sweep.analysis, cls)))) continue;
        const place = where(sweep.analysis, { path: file.path, start: index });
        refuse(`The code at ${place} builds names like \`${name}\` and looks them up.`);
      }
    });
  }
}

function mayBeLookedUp({ analysis, file, nodes, place }: PlaceInFile<Occurrence>, search: Search): boolean {
  const [literal, parent, call] = nodes;
  // The callee may turn its `**kwargs` into attributes.
  if (place.form === "keyword" && call?.kind === "Call")
    return (
      file.textOf(call.func).endsWith("__dict__.update") || looksUpItsArguments(analysis, file, call, search)
    );
  if (literal?.kind !== "String") return false;
  if (literal.value !== search.name) return search.family.all("member").length > 0;
  if (looksUp(codeAround(file, place.start), search)) return true;
  if (mappingAsked(literal, parent)) return false;
  const holder = nodes
    .slice(1)
    .find(({ kind }) => !/^(Keyword|Tuple|List|Set|Dict|DictItem|BinOp)$/.test(kind));
  if (holder?.kind === "Call" && !isNamed(holder, COLLECTS))
    return looksUpItsArguments(analysis, file, holder, search);
  if (scopeAt(file, place.start).kind === "function") return false;
  return (
    (holder?.kind === "Assign" && isListOfGlobals(file, parent, search)) ||
    isConstantLookedUp(analysis, nodes, search)
  );
}

/** A list of nothing but the module's own names is a list of exports, whoever reads it. */
function isListOfGlobals(file: SourceFile, list: Node | undefined, { family }: Search): boolean {
  const isHome = family.all("global").some(({ path }) => path === file.path);
  const elements = isHome && list && "elts" in list ? list.elts : [];
  return (
    elements.length > 1 && elements.every((node) => node.kind === "String" && ownerOf(file.scope, node.value))
  );
}

/** Whether the string is in a constant that is used, in any file, by code that looks names up. */
function isConstantLookedUp(analysis: Analysis, nodes: readonly Node[], search: Search): boolean {
  const statement = nodes.find((node) => node.kind === "Assign" || node.kind === "AnnAssign");
  const constant = lastName(statement?.kind === "Assign" ? statement.targets[0] : statement?.target) ?? "";
  return (constant ? analysis.pathsMentioning(constant) : []).some((path) => {
    const file = looksUp(analysis.readText(path) ?? "", search) ? analysis.file(path) : undefined;
    return file && offsetsOfWord(file.text, constant).some((at) => looksUp(codeAround(file, at), search));
  });
}

function looksUpItsArguments(analysis: Analysis, file: SourceFile, { func }: Call, search: Search): boolean {
  return membersOf(analysis.typeOf(file, func)).some((member) => {
    const code =
      member.kind === "function"
        ? member.scope.declaration
        : member.kind === "class"
          ? member.cls
          : undefined;
    return code?.definition !== undefined && looksUp(code.scope.file.textOf(code.definition), search);
  });
}

/** A visitor finds `visit_Shape` by the name of the class `Shape`. */
export function checkDispatchByName(analysis: Analysis, name: string): void {
  const prefixes = analysis.pathsMentioning("__name__").flatMap((path) => {
    const text = analysis.readText(path) ?? "";
    return text.includes("getattr(") ? [...text.matchAll(PREFIX)].map(([, prefix]) => prefix) : [];
  });
  for (const word of new Set(prefixes.flatMap((prefix) => [prefix + name, prefix + name.toLowerCase()]))) {
    const place = findWordInProject(analysis, word);
    if (place) refuse(`\`${word}\` at ${where(analysis, place)} may be found by the name of this class.`);
  }
}

export function findWordInProject(analysis: Analysis, word: string): Location | undefined {
  for (const path of analysis.pathsMentioning(word)) {
    const [start] = offsetsOfWord(analysis.readText(path) ?? "", word);
    if (start !== undefined) return { path, start, end: start + word.length };
  }
  return undefined;
}

/** A package that runs source text may write that text itself, as a template engine does. */
function* checkGeneratedCode(sweep: Sweep, { name, occurrences, family }: Search): Work<void> {
  const isMember = family.all("member").length > 0;
  const snippets = occurrences.filter(({ form }) => form === "snippet");
  const isForPeople = (node: Node): boolean =>
    node.kind === "FunctionDef"
      ? /^__(repr|str)__$/.test(node.name.id)
      : node.kind === "Raise" ||
        node.kind === "Assert" ||
        (node.kind === "Call" && isNamed(node, SHOWS_MESSAGE));
  const candidates = yield* filterSites(
    sweep,
    snippets,
    ({ file, nodes, place }) =>
      (isMember ? file.text[place.start - 1] === "." : file.text[place.end] === "(") &&
      !nodes.some(isForPeople),
  );
  if (candidates.length === 0) return;
  const runners = sweep.analysis
    .pathsMentioning("exec")
    .filter((path) => /^\s+exec\((?!["'])/m.test(sweep.analysis.readText(path) ?? ""));
  const found = candidates.filter(({ path }) => runners.some((runner) => dirname(runner) === dirname(path)));
  if (found.length > 0)
    refuse(
      `The string at ${whereAll(sweep.analysis, found)} uses \`${name}\`, and may be code that is run with \`exec\`.`,
    );
}

/** `locals()` and `eval` see a scope's variables by name. */
function* checkNamespaces(sweep: Sweep, { name, matches }: Search): Work<void> {
  const seen = new WeakSet<Scope>();
  const writes = matches.filter(({ isWrite, form }) => isWrite && form !== "attribute");
  yield* visitSites(sweep, writes, ({ analysis, file, nodes, place }) => {
    const owner = ownerOf(scopeOfName(file, nodes, place.start), name);
    if (!owner || seen.has(owner)) return;
    seen.add(owner);
    const code = file.textOf(owner.node);
    for (const { index } of code.matchAll(/(?<![\w.])(?:(?:locals|vars|globals)\(\)|(?:eval|exec)\()/g)) {
      const start = owner.node.start + index;
      const [callee, call] = nodesAt(file, start);
      if (callee?.kind !== "Name" || call?.kind !== "Call") continue;
      const isLocal = owner.kind === "function" && isNamed(call, /^(locals|vars)$/);
      const isSeen = isLocal ? ownerOf(scopeAt(file, start), name) === owner : isInString(file, start, name);
      if (isSeen)
        refuse(
          `\`${callee.id}()\` at ${where(analysis, { path: file.path, start })} can reach \`${name}\` by its name.`,
        );
    }
  });
}

/** Whether a string in the code around `offset` spells the name among other text. */
function isInString(file: SourceFile, offset: number, name: string): boolean {
  const nodes = nodesAt(file, offset);
  const isEvaluated = isNamed(nodes[1], /^(eval|exec)$/);
  let isFound = false;
  walk(nodeAround(file, offset) ?? file.tree, (node) => {
    if (node.kind === "Expr" && node.value.kind === "String") return false;
    const text = node.kind === "String" ? node.value : node.kind === "JoinedStr" ? file.textOf(node) : "";
    isFound ||= (isEvaluated || text !== name) && offsetsOfWord(text, name).length > 0;
    return true;
  });
  return isFound;
}
