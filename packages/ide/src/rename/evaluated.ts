/** Text that is evaluated as code while the program runs, and sees its variables. */
import {
  isNamed,
  nodesAt,
  offsetsOfWord,
  ownerOf,
  type Scope,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { walk } from "@pylair/parser";
import { filterSites, visitSites } from "../references/sites.ts";
import type { Work } from "../references/sweep.ts";
import { scopeOfName } from "../references/syntax.ts";
import { type Inquiry, placeIn } from "./verdicts.ts";

/** `locals()` and `eval` see a function's variables by name. */
export function* judgeScopes({ sweep, search: { name, matches }, verdicts }: Inquiry): Work<void> {
  const seen = new WeakSet<Scope>();
  const writes = matches.filter(({ isWrite, form }) => isWrite && form !== "attribute");
  yield* visitSites(sweep, writes, ({ file, nodes, place }) => {
    const owner = ownerOf(scopeOfName(file, nodes, place.start), name);
    if (owner?.kind !== "function" || seen.has(owner)) return;
    seen.add(owner);
    for (const { index } of file
      .textOf(owner.node)
      .matchAll(/(?<![\w.])(?:(?:locals|vars)\(\)|(?:eval|exec)\()/g)) {
      const start = owner.node.start + index;
      const [callee, call] = nodesAt(file, start);
      if (callee?.kind !== "Name" || call?.kind !== "Call" || ownerOf(scopeAt(file, start), name) !== owner)
        continue;
      if (isNamed(call, /^(locals|vars)$/) || isInStringOf(file, owner, name))
        verdicts.warn(placeIn(file, callee), `\`${callee.id}()\` can reach it by its name.`);
    }
  });
}

/** `frame.query("size > @limit")` reads a variable of its caller. */
export function* judgeQueries({ sweep, search: { family, occurrences }, verdicts }: Inquiry): Work<void> {
  if (family.all("member").length > 0) return;
  const words = occurrences.filter(({ form }) => form === "snippet");
  const read = yield* filterSites(
    sweep,
    words,
    ({ file, nodes: [, call], place }) =>
      file.text[place.start - 1] === "@" && isNamed(call, /^(query|eval)$/),
  );
  for (const place of read) verdicts.doubt(place, "This expression reads a variable by its name.");
}

/** The text of a `__repr__` is for people, unless the project turns it back into an object. */
export function* judgeReprs({ sweep, search, verdicts }: Inquiry): Work<void> {
  const { analysis } = sweep;
  const words = search.occurrences.filter(({ form }) => form === "text" || form === "snippet");
  const inRepr = yield* filterSites(sweep, words, ({ nodes }) =>
    nodes.some((node) => node.kind === "FunctionDef" && node.name.id === "__repr__"),
  );
  const evaluates = (path: string): boolean => /\beval\(\s*repr\(/.test(analysis.readText(path) ?? "");
  if (inRepr.length === 0 || !analysis.pathsMentioning("eval").some(evaluates)) return;
  for (const place of inRepr) verdicts.doubt(place, "The project gives the text of a `repr` to `eval`.");
}

function isInStringOf(file: SourceFile, scope: Scope, name: string): boolean {
  let isFound = false;
  walk(scope.node, (node) => {
    const text = node.kind === "String" ? node.value : node.kind === "JoinedStr" ? file.textOf(node) : "";
    isFound ||= offsetsOfWord(text, name).length > 0;
    return node.kind !== "Expr" || node.value.kind !== "String";
  });
  return isFound;
}
