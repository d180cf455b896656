/**
 * A parameter that no call in the project names, because a decorator or a library makes the call. Their code is not
 * read for it. What gives it away is the name in a route or an option, or a signature that is made for keywords.
 */
import {
  type Analysis,
  bodyOf,
  type FunctionDeclaration,
  offsetsOfWord,
  ownerClass,
  ownMember,
  type SourceFile,
} from "@pylair/inference";
import { type Expression, type Node, walk } from "@pylair/parser";
import type { Location } from "../data.ts";
import { canBeNamed, classOf, type Entity } from "../references/entities.ts";
import { filterSites } from "../references/sites.ts";
import type { Work } from "../references/sweep.ts";
import type { Uses } from "./callers.ts";
import { declarationsOf, homesOfCallee, installedBases, isOpinionated } from "./contracts.ts";
import { type Inquiry, placeIn } from "./verdicts.ts";

export function* judgeCallbacks(inquiry: Inquiry, uses: Uses): Work<void> {
  const { sweep, verdicts } = inquiry;
  const handed = yield* filterSites(sweep, uses.escapes, ({ analysis, file, nodes }) => {
    const call = nodes.slice(1).find(({ kind }) => kind !== "Attribute" && kind !== "Keyword");
    return call?.kind === "Call" && homesOfCallee(analysis, file, call).some(isOpinionated);
  });
  const { analysis } = sweep;
  let isCalledFromOutside = uses.escapes.length > 0;
  for (const [place, declaration] of declarationsOf(inquiry)) {
    const holder = declaration.scope.declaration;
    if (declaration.kind !== "parameter" || holder?.kind !== "function") continue;
    judgeDecorators(inquiry, holder);
    const contract = analysis.contractOf(
      declaration,
      uses.escapes.flatMap(({ path }) => analysis.file(path) ?? []),
    );
    if (contract) verdicts.warn(place, contract);
    const cls = ownerClass(holder);
    isCalledFromOutside ||= cls !== undefined && installedBases(analysis, cls).length > 0;
    const isHanded =
      handed.length > 0 ||
      (uses.calls.length === 0 &&
        holder.definition.decorators.some((decorator) =>
          homesOfCallee(analysis, holder.scope.file, decorator).some(isOpinionated),
        ));
    if (isHanded && expectsKeyword(inquiry, holder))
      verdicts.warn(place, "Installed code calls this, and may pass the parameter by its name.");
  }
  judgeOptions(inquiry, uses);
  judgeCallbackProtocols(inquiry, uses);
  for (const place of isCalledFromOutside ? yield* placeholders(inquiry) : [])
    verdicts.doubt(place, "This route may fill the parameter by its name.");
}

/** Any function may stand for a protocol's `__call__`, and then gets its keywords. */
function judgeCallbackProtocols(inquiry: Inquiry, { calls, escapes }: Uses): void {
  const {
    sweep: { analysis },
    search: { entities, family, occurrences },
    verdicts,
  } = inquiry;
  const isOfProtocol = (entity: Entity): boolean => {
    const cls = entity.method === "__call__" && !entity.isInstalled ? classOf(analysis, entity) : undefined;
    return cls !== undefined && analysis.isProtocol(cls);
  };
  const hasNamesake = [...entities.byKey.values()].some(
    ({ kind, key, isInstalled }) => kind === "parameter" && !isInstalled && !family.members.has(key),
  );
  const mayBeCallback = escapes.length > 0 || calls.length === 0;
  for (const place of occurrences)
    if (
      place.form === "keyword" &&
      (family.includes(place) ? hasNamesake : mayBeCallback) &&
      place.entities.some(isOfProtocol)
    )
      verdicts.warn(place, "Every function that stands for this protocol gets the keyword.");
}

/** A receiver of signals takes `**kwargs` and picks some by name. A constructor is called as its base's is. */
function expectsKeyword(
  { sweep: { analysis }, search: { name } }: Inquiry,
  callee: FunctionDeclaration,
): boolean {
  const cls = callee.name === "__init__" ? ownerClass(callee) : undefined;
  if (!cls) return callee.definition.parameters.some(({ category }) => category === "var-keyword");
  return installedBases(analysis, cls)
    .flatMap((base) => ownMember(base, "__init__")?.declarations ?? [])
    .flatMap((inherited) => (inherited.kind === "function" ? bodyOf(inherited).parameters : []))
    .some((parameter) => parameter.name === name && canBeNamed(parameter));
}

/** The name in `"users/<int:name>/"` or `"(?P<name>…)"`, where that is the first of several arguments. */
function placeholders({ sweep, search: { occurrences } }: Inquiry): Work<Location[]> {
  const words = occurrences.filter(({ form }) => form === "snippet");
  return filterSites(sweep, words, ({ file: { text }, nodes: [leaf, call], place }) => {
    const isPattern = call?.kind === "Call" && call.arguments[0] === leaf && call.arguments.length > 1;
    return isPattern && text[place.end] === ">" && /<(\w+:)?$/.test(text.slice(leaf?.start, place.start));
  });
}

/** A parser of command lines that is handed the function may fill `dry_run` from its option `--dry-run`. */
function judgeOptions({ sweep: { analysis }, search: { name }, verdicts }: Inquiry, { escapes }: Uses): void {
  const option = new RegExp(`(?<=["'])--${name.replaceAll("_", "[-_]")}(?=["'])`, "g");
  for (const path of new Set(escapes.map((place) => place.path)))
    for (const { index: start, 0: text } of (analysis.readText(path) ?? "").matchAll(option))
      verdicts.warn(
        { path, start, end: start + text.length },
        "This option may fill the parameter by its name.",
      );
}

/** A decorator may fill a parameter by its name: that of a route's `<user>`, of an option `--dry-run`, or one in its own code. */
function judgeDecorators(
  { sweep: { analysis }, search: { name }, verdicts }: Inquiry,
  { definition, scope: { file } }: FunctionDeclaration,
): void {
  const spelled = new RegExp(`(?<!\\w)${name.replaceAll("_", "[-_]")}(?!\\w)`, "gi");
  const reason = "The decorator may fill the parameter by this name.";
  for (const decorator of definition.decorators) {
    walk(decorator, (node) => {
      const word =
        node.kind === "Keyword"
          ? node.name
          : node.kind === "String" && !/\s/.test(node.value)
            ? node
            : undefined;
      for (const { index, 0: text } of word ? file.textOf(word).matchAll(spelled) : []) {
        const place = {
          path: file.path,
          start: (word?.start ?? 0) + index,
          end: (word?.start ?? 0) + index + text.length,
        };
        if (!verdicts.isEdited(place)) verdicts[text === name ? "doubt" : "warn"](place, reason);
      }
    });
    if (spellsInItsCode(analysis, file, decorator, name)) verdicts.warn(placeIn(file, decorator), reason);
  }
}

/** Whether one of the project's own decorators passes or takes the name as a keyword or a key. */
function spellsInItsCode(analysis: Analysis, file: SourceFile, decorator: Expression, name: string): boolean {
  const callee = decorator.kind === "Call" ? decorator.func : decorator;
  return analysis.follow(analysis.referenceAt(file, callee.end)?.definitions ?? []).some((found) => {
    const code =
      (found.kind === "function" || found.kind === "class") && !found.scope.file.isLibrary
        ? found.definition
        : undefined;
    if (!code || found.kind === "module" || offsetsOfWord(found.scope.file.text, name, code).length === 0)
      return false;
    const spells = (node: Node): boolean => {
      if (node.kind === "String") return node.value === name;
      if (node.kind === "Keyword") return node.name?.id === name;
      return (
        node.kind === "FunctionDef" &&
        node !== code &&
        node.parameters.slice(1).some((one) => one.name.id === name && !one.category.startsWith("var-"))
      );
    };
    let isFound = false;
    walk(code, (node) => {
      isFound ||= spells(node);
    });
    return isFound;
  });
}
