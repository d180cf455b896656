import { type Analysis, membersOf, ownerOf, type Scope, type SourceFile, scopeAt } from "@pylair/inference";
import { walk } from "@pylair/parser";
import { classKey } from "../references/entities.ts";
import type { Occurrence } from "../references/occurrence.ts";
import type { Search } from "../references/search.ts";
import { filterSites, type Site, visitSites } from "../references/sites.ts";
import { mappingAsked } from "../references/strings.ts";
import type { Sweep, Work } from "../references/sweep.ts";
import { lastName, nodesAt, offsetsOfWord, scopeOfName } from "../references/syntax.ts";
import { refuse, where, whereAll } from "./refusal.ts";

/** Code that reaches a name through a string that it computes, which no edit can follow. */

/** A look-up of an attribute or a global by anything but a literal. */
const LOOKS_UP =
  /\b(?:get|set|has|del)attr\(\s*(?:[^,()]|\([^()]*\))+,(?!\s*(["'])\w*\1\s*[,)])|\b(?:attrgetter|methodcaller)\((?!["'])|__dict__|\bvars\(|\bglobals\(\)|def __(?:get|set)(?:attr|attribute|state)__/;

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

/** The code that runs together with the code in `scope`: its function, or its statement at the top level. */
function codeAround(file: SourceFile, offset: number): string {
  const nodes = nodesAt(file, offset);
  return file.textOf(nodes.find(({ kind }) => kind === "FunctionDef") ?? nodes.at(-2) ?? file.tree);
}

export function* checkComputedNames(sweep: Sweep, search: Search, classes: ReadonlySet<string>): Work<void> {
  const { name, family, occurrences } = search;
  yield* checkNamespaces(sweep, search);
  const isMember = family.all("member").length > 0;
  if (!isMember && family.all("global").length === 0) return;
  const texts = occurrences.filter(({ form }) => form === "text");
  const strings = yield* filterSites(sweep, texts, (site) => mayBeLookedUp(site, search));
  if (strings.length > 0)
    refuse(
      `The string at ${whereAll(sweep.analysis, strings)} spells \`${name}\`, and may be used to look it up.`,
    );
  for (const { word, pattern } of templatesOf(name)) {
    yield* sweep.files(sweep.analysis.pathsMentioning(word), (file) => {
      for (const { index } of file.text.matchAll(pattern)) {
        const code = codeAround(file, index);
        const cls = scopeAt(file, index).enclosingClass?.declaration;
        const isOnSelf = cls !== undefined && /attr\(\s*self,/.test(code) && !/attr\((?!\s*self,)/.test(code);
        if (!LOOKS_UP.test(code) || (isOnSelf && !classes.has(classKey(sweep.analysis, cls)))) continue;
        const place = where(sweep.analysis, { path: file.path, start: index });
        refuse(`The code at ${place} builds names like \`${name}\` and looks them up.`);
      }
    });
  }
}

function mayBeLookedUp(
  { analysis, file, nodes, place }: Site<Occurrence>,
  { name, family }: Search,
): boolean {
  const [literal, parent] = nodes;
  if (literal?.kind !== "String") return false;
  if (literal.value !== name) return family.all("member").length > 0;
  const isInFunction = scopeAt(file, place.start).kind === "function";
  // A constant may be used anywhere in its file.
  const isKey = mappingAsked(literal, parent) !== undefined;
  if (LOOKS_UP.test(isInFunction || isKey ? codeAround(file, place.start) : file.text)) return true;
  const call = nodes.slice(1).find(({ kind }) => !/^(Keyword|Tuple|List|Set)$/.test(kind));
  return !isKey && call?.kind === "Call" && looksUpItsArguments(analysis, file, call.func);
}

function looksUpItsArguments(
  analysis: Analysis,
  file: SourceFile,
  callee: Parameters<Analysis["typeOf"]>[1],
): boolean {
  return membersOf(analysis.typeOf(file, callee)).some((each) => {
    const code =
      each.kind === "function" ? each.scope.declaration : each.kind === "class" ? each.cls : undefined;
    return code?.definition !== undefined && LOOKS_UP.test(code.scope.file.textOf(code.definition));
  });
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
      const isLocal = owner.kind === "function" && /^(locals|vars)$/.test(lastName(call));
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
  const isEvaluated = /^(eval|exec)$/.test(lastName(nodes[1]));
  let isFound = false;
  walk(nodes.find(({ kind }) => kind === "FunctionDef") ?? nodes.at(-2) ?? file.tree, (node) => {
    if (node.kind === "Expr" && node.value.kind === "String") return false;
    const text = node.kind === "String" ? node.value : node.kind === "JoinedStr" ? file.textOf(node) : "";
    isFound ||= (isEvaluated || text !== name) && offsetsOfWord(text, name).length > 0;
    return true;
  });
  return isFound;
}
