import { type Analysis, hasDecorator, lastName, offsetsOfWord, type SourceFile } from "@pylair/inference";
import { type Expression, type Node, walk } from "@pylair/parser";
import { type Entity, holderOf } from "../references/entities.ts";
import type { Search } from "../references/search.ts";
import { refuse, where } from "./refusal.ts";

/** Refuses where pytest or a decorator fills a parameter by its name. */
export function checkParameter(analysis: Analysis, search: Search, entity: Entity): void {
  const { name, family } = search;
  const holder = holderOf(analysis, entity);
  if (holder?.kind !== "function") return;
  const { file } = holder.scope;
  const { decorators, parameters } = holder.definition;
  const renamed = search.matches.filter(({ path }) => path === file.path);
  const spelled = new RegExp(`(?<![\\w])${name.replaceAll("_", "[-_]")}(?![\\w])`);
  let isFilled =
    family.members.size > 1 ||
    parameters.some((parameter) => parameter.name.id === name && parameter.default);
  for (const decorator of decorators) {
    const isEdited = (node: Node): boolean =>
      renamed.some(({ start }) => node.start <= start && start < node.end);
    isFilled ||= isEdited(decorator) || /\bpatch\b/.test(file.textOf(decorator));
    if (lastName(decorator) === "parametrize" || /\bmark\./.test(file.textOf(decorator))) continue;
    let isSpelled = mentionsInCode(analysis, file, decorator, name);
    walk(decorator, (node) => {
      isSpelled ||= node.kind === "String" && !/\s/.test(node.value) && spelled.test(node.value);
      isSpelled ||= node.kind === "Keyword" && node.name?.id === name && !isEdited(node);
    });
    if (isSpelled)
      refuse(
        `The decorator at ${where(analysis, { path: file.path, start: decorator.start })} refers to \`${name}\` by its name.`,
      );
  }
  const isTest =
    holder.name.startsWith("test") &&
    holder.scope.kind !== "function" &&
    /(^|[\\/])(test_[^\\/]*|[^\\/]*_test)\.py$/.test(file.path);
  if ((isTest || hasDecorator(holder.definition, "fixture")) && !isFilled)
    refuse(`pytest fills \`${name}\` by its name, and the project has no such fixture.`);
}

/** Whether one of the project's own decorators passes or takes the name as a keyword or a key. */
function mentionsInCode(analysis: Analysis, file: SourceFile, decorator: Expression, name: string): boolean {
  const callee = decorator.kind === "Call" ? decorator.func : decorator;
  const reference = analysis.referenceAt(file, callee.end);
  return analysis.follow(reference?.definitions ?? []).some((definition) => {
    if (
      (definition.kind !== "function" && definition.kind !== "class") ||
      !definition.definition ||
      definition.scope.file.isLibrary
    )
      return false;
    if (offsetsOfWord(definition.scope.file.text, name, definition.definition).length === 0) return false;
    let isFound = false;
    walk(definition.definition, (node) => {
      isFound ||=
        node.kind === "String" ? node.value === name : node.kind === "Keyword" && node.name?.id === name;
      const isWrapper =
        node.kind === "FunctionDef" && node !== definition.definition && node.parameters.length > 1;
      isFound ||=
        isWrapper &&
        node.parameters.slice(1).some((one) => one.name.id === name && !one.category.startsWith("var-"));
    });
    return isFound;
  });
}
