import { type NamedEntry, parseDocstring } from "@pylair/docstring";
import { hasDecorator, insideQuotes } from "@pylair/inference";
import {
  docstringOf,
  type FunctionDef,
  isIdentifier,
  type Module,
  type Range,
  type Statement,
  type StringLiteral,
} from "@pylair/parser";
import { forEachStatement } from "../syntax/nodes.ts";
import type { Diagnostic } from "./diagnostic.ts";

/** Parameters that a docstring lists and the signature lacks, and those that its list leaves out. */
export function docstringMismatches(text: string, module: Module): Diagnostic[] {
  const found: Diagnostic[] = [];
  const visit = (
    body: readonly Statement[],
    classDocs: StringLiteral | undefined,
    isInClass: boolean,
  ): void =>
    forEachStatement(body, (node) => {
      if (node.kind === "ClassDef") visit(node.body, docstringOf(node), true);
      if (node.kind !== "FunctionDef") return;
      const literals = [docstringOf(node), node.name.id === "__init__" ? classDocs : undefined];
      const entries = literals.flatMap((literal) => (literal ? entriesIn(text, literal) : []));
      if (entries.length > 0 && !hasDecorator(node, "overload"))
        found.push(...compare(node, entries, isInClass));
      visit(node.body, undefined, false);
    });
  visit(module.body, undefined, false);
  return found;
}

interface Listed extends Range {
  readonly name: string;
}

/** It reads the literal as it is written, escapes and all, so that ranges in it are ranges in the file. */
function entriesIn(text: string, literal: StringLiteral): Listed[] {
  const { start: base, end: last } = insideQuotes(text, literal);
  const { parameters, keywordParameters, otherParameters } = parseDocstring(text.slice(base, last));
  const listed = ({ name, nameRanges, range }: NamedEntry): Listed => {
    const { start, end } = nameRanges?.[0] ?? range ?? { start: 0, end: 0 };
    return { name: name.replace(/^[\\*]+/, ""), start: base + start, end: base + end };
  };
  const entries = [...parameters, ...keywordParameters, ...otherParameters].map(listed);
  return entries.filter(({ name }) => isIdentifier(name) && name !== "None");
}

function compare(node: FunctionDef, entries: readonly Listed[], isInClass: boolean): Diagnostic[] {
  const warn = ({ start, end }: Range, message: string): Diagnostic => {
    return { start, end, severity: "warning", code: "docstring-parameter", message };
  };
  const { parameters } = node;
  const isVariadic = parameters.some(({ category }) => category.startsWith("var-"));
  const unknown = isVariadic
    ? []
    : entries.filter((entry) => !parameters.some(({ name }) => name.id === entry.name));
  const undocumented = parameters
    .slice(isInClass && !hasDecorator(node, "staticmethod") ? 1 : 0)
    .filter(({ name, category }) => !category.startsWith("var-") && !/^(_|$)/.test(name.id))
    .filter(({ name }) => !entries.some((entry) => entry.name === name.id));
  return [
    ...unknown.map((entry) =>
      warn(entry, `"${entry.name}" is documented, but is no parameter of "${node.name.id}"`),
    ),
    ...undocumented.map(({ name }) => warn(name, `The docstring lists parameters, but not "${name.id}"`)),
  ];
}
