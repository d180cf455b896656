import { type Docstring, type Entry, parseDocstring } from "@pylair/docstring";
import { docstringOf, isIdentifier, type StringLiteral } from "@pylair/parser";
import type { ClassDeclaration, Declaration, ParameterDeclaration } from "../binding/declaration.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { writtenDocs } from "../binding/written-docs.ts";
import { isProperty } from "../calls/decorators.ts";
import { generatorOf, isGenerator } from "../calls/returns.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { hasUnknown, isVague, type Type, UNKNOWN } from "../types/type.ts";
import { informalType } from "./informal-types.ts";
import { tupleOf } from "./standard-types.ts";
import { union } from "./union.ts";

/** The types that docstrings state. */

/** Only the types are kept, since whole docstring models would outweigh the trees. */
interface StatedTypes {
  readonly parameters: ReadonlyMap<string, string>;
  /** The parameters that it lists, with a type or without, and whether each is in the main list. */
  readonly listed: readonly { readonly name: string; readonly isMain: boolean }[];
  readonly attributes: ReadonlyMap<string, string>;
  readonly returns: readonly (string | undefined)[];
  readonly yields: readonly (string | undefined)[];
}

/** Most docstrings have no section or field that could state a type, and are not parsed at all. */
const MAY_STATE_TYPES =
  /(?:^|["'])[ \t]*(?:[:@](?:r?type|param|arg|key|[ic]?var|y)|(?:Args|Arguments|(?:Other )?Parameters|Params|Returns?|Yields?|Attributes|Keyword Arg\w+)\b:?[ \t]*\r?$)/im;
const statedTypes = new WeakMap<StringLiteral, StatedTypes | undefined>();
const listsAttributes = new WeakMap<StringLiteral, boolean>();
const parameterTypes = new Table<Type>(UNKNOWN);
const leadingTypes = new Table<Type>(UNKNOWN);
const attributeTypes = new Table<Type>(UNKNOWN);

function typesByName(entries: readonly Entry[]): Map<string, string> {
  return new Map(
    entries.flatMap(({ name, type }) =>
      name && type ? [[name.replace(/^\\?\*+\\?\*?/, ""), type] as const] : [],
    ),
  );
}

function summarize(docstring: Docstring): StatedTypes {
  const parameters = [...docstring.parameters, ...docstring.keywordParameters, ...docstring.otherParameters];
  return {
    parameters: typesByName(parameters),
    listed: parameters.map(({ name = "" }, index) => ({ name, isMain: index < docstring.parameters.length })),
    attributes: typesByName(docstring.attributes),
    returns: docstring.returns.map(({ type }) => type),
    yields: docstring.yields.map(({ type }) => type),
  };
}

function statedIn(scope: Scope | undefined): StatedTypes | undefined {
  const node = scope?.node;
  const literal = node?.kind === "FunctionDef" || node?.kind === "ClassDef" ? docstringOf(node) : undefined;
  if (!literal || scope?.file.isStub) return undefined;
  if (!statedTypes.has(literal)) {
    const mayStateTypes = MAY_STATE_TYPES.test(scope?.file.textOf(literal) ?? "");
    statedTypes.set(literal, mayStateTypes ? summarize(parseDocstring(literal.value)) : undefined);
  }
  return statedTypes.get(literal);
}

export function documentedParameter(ev: Evaluator, declaration: ParameterDeclaration): Type {
  const { scope, name } = declaration;
  const onClass =
    scope.declaration?.name === "__init__" || scope.declaration?.name === "__new__" ? scope.outer : undefined;
  const text = statedIn(scope)?.parameters.get(name) ?? statedIn(onClass)?.parameters.get(name);
  if (text === undefined) return UNKNOWN;
  return ev.infer(parameterTypes, declaration, undefined, scope.file.isLibrary, () =>
    informalType(ev, text, scope),
  );
}

/** The parameters that a docstring lists and its function lacks. */
export function documentedKeywords(scope: Scope): string[] {
  const isOwn = (name: string): boolean => scope.parameters.some((parameter) => parameter.name === name);
  // The main list may describe what `*args` takes.
  const hasArgs = scope.parameters.some(({ parameter }) => parameter.category === "var-positional");
  return (statedIn(scope)?.listed ?? [])
    .filter(({ name, isMain }) => isIdentifier(name) && !isOwn(name) && !(isMain && hasArgs))
    .map(({ name }) => name);
}

/** Most class docstrings that state types state those of parameters only. */
function statedAttributes(cls: ClassDeclaration): ReadonlyMap<string, string> | undefined {
  const { definition, scope } = cls;
  const literal = definition && !scope.file.isStub ? docstringOf(definition) : undefined;
  if (literal && !listsAttributes.has(literal))
    listsAttributes.set(literal, /Attributes|[:@][ic]?var/i.test(scope.file.textOf(literal)));
  return literal && listsAttributes.get(literal) ? statedIn(bodyOf(cls))?.attributes : undefined;
}

export function documentedAttribute(ev: Evaluator, cls: ClassDeclaration, name: string): Type | undefined {
  const body = bodyOf(cls);
  const text = statedAttributes(cls)?.get(name);
  if (!body || text === undefined) return undefined;
  return ev.infer(attributeTypes, cls, name, cls.scope.file.isLibrary, () => informalType(ev, text, body));
}

/** The names in a class docstring's list of attributes that have a type. */
export function documentedAttributeNames(cls: ClassDeclaration): Iterable<string> {
  return statedAttributes(cls)?.keys() ?? [];
}

/** Several entries describe the elements of a tuple. */
function combined(ev: Evaluator, texts: readonly (string | undefined)[], scope: Scope): Type {
  const types = texts.map((text) => (text === undefined ? UNKNOWN : informalType(ev, text, scope)));
  if (types.every(isVague)) return UNKNOWN;
  if (types.length === 1) return types[0] ?? UNKNOWN;
  // The later entries are often returned only on request.
  const isOptional = scope.bindings.returns.some(
    ({ value }) => value !== undefined && value.kind !== "Tuple",
  );
  return union([tupleOf(ev, types), ...(isOptional ? types.slice(0, 1) : [])]);
}

/** The type with which the docs of an attribute or property begin, as in `int: The size.` or `:type: int`. */
export function leadingType(ev: Evaluator, declaration: Declaration): Type {
  const { scope } = declaration;
  const text = scope.file.isStub ? undefined : writtenDocs(declaration)?.text;
  if (text === undefined || !/^\s*\S[^\n:]*: |:type:/.test(text)) return UNKNOWN;
  return ev.infer(leadingTypes, declaration, undefined, scope.file.isLibrary, () => {
    const { type } = parseDocstring(text, { attribute: true });
    const stated = type === undefined ? UNKNOWN : informalType(ev, type, scope);
    // Prose has colons too, so only what is understood in full counts.
    return hasUnknown(stated) ? UNKNOWN : stated;
  });
}

export function documentedReturn(ev: Evaluator, scope: Scope): Type {
  const { declaration } = scope;
  const leading =
    declaration?.kind === "function" && isProperty(declaration) ? leadingType(ev, declaration) : UNKNOWN;
  if (!isVague(leading)) return leading;
  const stated = statedIn(scope);
  if (!stated) return UNKNOWN;
  const yielded = combined(ev, stated.yields, scope);
  if (yielded.kind !== "unknown") return generatorOf(ev, scope, yielded, UNKNOWN);
  // What a generator's docstring says it "returns" may be the generator or its elements.
  return stated.returns.length === 0 || isGenerator(scope) ? UNKNOWN : combined(ev, stated.returns, scope);
}
