/** What a member's declaration says about it, by its text alone: a list is too long to infer the type of each. */

import { assignedValue, type Declaration, type Member, takesKeyword, takesPosition } from "@pylair/inference";
import type { Call, Parameter } from "@pylair/parser";
import type { SymbolKind } from "../../data.ts";
import { kindByName, kindOf } from "../../declarations.ts";
import { wordsOf } from "./place.ts";

export interface Traits {
  readonly kind: SymbolKind | undefined;
  readonly declaration: Declaration | undefined;
  readonly words: readonly string[];
  /** The class that it has or returns, where that is written. `None` for a function that returns nothing. */
  readonly gives: string | undefined;
  /** A function's, less `self`. */
  readonly parameters: readonly Parameter[] | undefined;
}

const CLASS_OF_DISPLAY: Readonly<Record<string, string>> = {
  List: "list",
  ListComp: "list",
  Tuple: "tuple",
  Dict: "dict",
  Set: "set",
  String: "str",
  Number: "int",
  Compare: "bool",
};
const known = new WeakMap<object, Traits>();

function givenBy(declaration: Declaration): string | undefined {
  const { file } = declaration.scope;
  const isFunction = declaration.kind === "function";
  const annotation = isFunction
    ? declaration.definition.returns
    : declaration.kind === "variable"
      ? declaration.annotation
      : undefined;
  if (annotation)
    return /^['"]?(?:[\w.]*(?:Optional|ClassVar|Final)\[)?['"]?(?:\w+\.)*(\w+)/.exec(
      file.textOf(annotation),
    )?.[1];
  if (isFunction) {
    const body = file.text.slice(declaration.definition.bodyStart, declaration.definition.end);
    if (file.isStub || body.includes("NotImplemented")) return undefined;
    if (/^\s*yield\b/m.test(body)) return "Iterator";
    if (/^\s*return (True|False|not |isinstance|bool|any|all)/m.test(body)) return "bool";
    return /\breturn +\S/.test(body) ? undefined : "None";
  }
  const value = assignedValue(declaration);
  if (value?.kind === "Call") return /(\w+)$/.exec(file.textOf(value.func))?.[1];
  if (value?.kind === "Constant") return /^(True|False)$/.test(file.textOf(value)) ? "bool" : undefined;
  return value && CLASS_OF_DISPLAY[value.kind];
}

export function traitsOf({ name, definitions: [first] }: Member): Traits {
  const declaration = first?.kind === "module" ? undefined : first;
  const kept = declaration && known.get(declaration);
  if (kept) return kept;
  const kind = first ? kindOf(first) : /^[A-Z]/.test(name) ? kindByName(name) : undefined;
  const isCalled = declaration?.kind === "function" && kind !== "property";
  const traits = {
    kind,
    declaration,
    words: wordsOf(name),
    gives: declaration && givenBy(declaration),
    parameters: isCalled
      ? declaration.definition.parameters.filter(({ name: { id } }) => id !== "self" && id !== "cls")
      : undefined,
  };
  if (declaration) known.set(declaration, traits);
  return traits;
}

/** Whether the parameters have room for a call's arguments, and all that they require is given. */
export function suitsCall(parameters: readonly Parameter[], call: Call): boolean {
  const has = (category: string): boolean => parameters.some((parameter) => parameter.category === category);
  const keywords = call.arguments.flatMap((argument) =>
    argument.kind === "Keyword" ? (argument.name?.id ?? []) : [],
  );
  const count = call.arguments.filter(({ kind }) => kind !== "Keyword" && kind !== "Starred").length;
  const isUnpacked = count + keywords.length < call.arguments.length;
  const positional = parameters.filter(takesPosition);
  const isGiven = (parameter: Parameter, index: number): boolean =>
    index < count || parameter.default !== undefined || keywords.includes(parameter.name.id);
  const isTaken = (keyword: string): boolean =>
    parameters.some((parameter) => takesKeyword(parameter) && parameter.name.id === keyword);
  return (
    (count <= positional.length || has("var-positional")) &&
    (has("var-keyword") || keywords.every(isTaken)) &&
    (isUnpacked || positional.every(isGiven))
  );
}
