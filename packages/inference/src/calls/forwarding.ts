/** What a function's `**kwargs` stands for, going by what its body does with it. */

import type { Attribute } from "@pylair/parser";
import { type Call, type Expression, isIdentifier, type Node } from "@pylair/parser";
import type { Declaration, ParameterDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { bodyOf } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { ownDeclarations, ownerOf } from "../binding/symbols.ts";
import { dottedName, hasDecorator, isNamed, isTarget, positionalArguments } from "../binding/syntax.ts";
import { isTypedDict, typedDictFields } from "../classes/records.ts";
import { sourceOf } from "../classes/stub-source.ts";
import { type Context, contextIn } from "../evaluation/context.ts";
import { documentedKeywords } from "../evaluation/documented-types.ts";
import { expectedType } from "../evaluation/expected.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { force } from "../evaluation/slots.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { frameworkKeywords, keywordTargetOf } from "../frameworks/dispatch.ts";
import type { Keyword, KeywordUse } from "../frameworks/framework.ts";
import { limits } from "../limits.ts";
import { nameOf } from "../types/names.ts";
import { type FunctionType, membersOf, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { argumentsOf, matchArguments, takesKeyword } from "./arguments.ts";
import { signaturesAt } from "./passed-on.ts";
import { argumentFrame } from "./returns.ts";
import { openParameters, type Signature, signaturesOf } from "./signatures.ts";

export function optionalKeyword(name: string, type: Slot, declaration?: Keyword["declaration"]): Keyword {
  return { name, category: "keyword-only", type, defaultText: "...", declaration };
}

/** A framework's keywords, those of `Unpack[…]`, those of the calls that it is passed to, the keys read from it, and those that the docstring adds. */
export function forwardedKeywords(
  ev: Evaluator,
  signature: Signature,
  use?: KeywordUse,
  depth = 0,
): Keyword[] {
  const kwargs = signature.parameters.find(({ category }) => category === "var-keyword");
  if (!kwargs || depth >= limits.forwardingDepth) return [];
  const { declaration } = kwargs;
  if (use && signature.constructs && nameOf(signature.constructs) === "dict") return keysWanted(ev, use);
  const found = frameworkKeywords(ev, signature, use);
  if (found.length === 0 && declaration?.kind === "parameter") {
    const declared = force(ev, kwargs.type);
    const isUnpacked =
      declared.kind === "instance" &&
      isTypedDict(ev, declared.cls) &&
      declaration.scope.file.textOf(declaration.parameter).includes("Unpack");
    const inSource = isUnpacked ? undefined : implementationOf(ev, declaration);
    for (const [name, field] of isUnpacked ? typedDictFields(ev, declared) : [])
      found.push(optionalKeyword(name, field.type, field.declaration));
    if (inSource)
      found.push(
        ...keywordsInBody(ev, inSource, signature.function, use, depth),
        ...documentedKeywords(inSource.scope).map((name) => optionalKeyword(name, UNKNOWN)),
      );
  }
  const taken = new Set(signature.parameters.map(({ name }) => name));
  return found.filter(({ name }) => !taken.has(name) && taken.add(name));
}

/** Every keyword that a callable takes, for a framework's function that is known to pass its own on to it. */
export function keywordsOf(ev: Evaluator, callee: Type): Keyword[] {
  return signaturesOf(ev, callee)
    .flatMap((signature) => [
      ...signature.parameters.filter(takesKeyword),
      ...forwardedKeywords(ev, signature),
    ])
    .map((parameter) => ({
      ...parameter,
      category: "keyword-only",
      defaultText: parameter.defaultText ?? "...",
    }));
}

/** `dict(…)` where a typed dict is wanted takes its keys. */
function keysWanted(ev: Evaluator, { node, context }: KeywordUse): Keyword[] {
  return membersOf(expectedType(ev, context.scope.file, node))
    .flatMap((type) =>
      type.kind === "instance" && isTypedDict(ev, type.cls) ? [...typedDictFields(ev, type)] : [],
    )
    .map(([name, field]) => asShared(optionalKeyword(name, field.type, field.declaration)));
}

/** The `**kwargs` that has a body, for one of a stub or an overload. */
function implementationOf(ev: Evaluator, kwargs: ParameterDeclaration): ParameterDeclaration | undefined {
  const { declaration, file } = kwargs.scope;
  if (
    !declaration ||
    !(file.isStub || hasDecorator(declaration.definition ?? { decorators: [] }, "overload"))
  )
    return kwargs;
  const last = (
    file.isStub ? sourceOf(ev, declaration) : ownDeclarations(declaration.scope, declaration.name)
  ).at(-1);
  return last?.kind === "function"
    ? bodyOf(last).parameters.find(({ parameter }) => parameter.category === "var-keyword")
    : undefined;
}

function keywordsInBody(
  ev: Evaluator,
  { scope, name }: Pick<Declaration, "scope" | "name">,
  callee: FunctionType | undefined,
  use: KeywordUse | undefined,
  depth: number,
): Keyword[] {
  const { file } = scope;
  // The receiver decides which override a call on `self` reaches.
  const frame = callee?.scope === scope ? { ...argumentFrame(ev, callee, []), values: undefined } : undefined;
  const routes: Keyword[][] = [];
  const read: Keyword[] = [];
  for (const offset of offsetsOfWord(file.text, name, scope.node)) {
    const nodes = nodesAtName(file, offset);
    const [leaf] = nodes;
    const inner = scopeAt(file, offset);
    if (leaf?.kind !== "Name" || ownerOf(inner, name) !== scope) continue;
    const [parent, site] = aroundCopies(nodes);
    const copy = copyMadeBy(parent, nodes);
    if (copy && copy !== name && depth + 1 < limits.forwardingDepth)
      routes.push(keywordsInBody(ev, { scope: inner, name: copy }, callee, use, depth + 1));
    if (parent?.kind === "Keyword" && !parent.name && site?.kind === "Call")
      routes.push(keywordsLeftOpen(ev, site, contextIn(inner, frame), use, depth));
    const [kept] = parent?.kind === "Assign" ? parent.targets : [];
    if (kept?.kind === "Attribute") routes.push(keywordsKeptIn(ev, kept, scope, use, depth).map(asShared));
    const inHelper =
      parent?.kind === "Call" ? keywordsInHelper(ev, parent, leaf, contextIn(inner, frame), use, depth) : [];
    if (inHelper.length > 0) routes.push(inHelper);
    const key = keyRead(nodes);
    if (key?.kind === "String" && isIdentifier(key.value)) read.push(optionalKeyword(key.value, UNKNOWN));
  }
  return [...(routes.length > 1 ? routes.flat().map(asShared) : routes.flat()), ...read];
}

/** After `self.options = kwargs`, what the class's first `f(**self.options)` takes. */
function keywordsKeptIn(
  ev: Evaluator,
  attribute: Attribute,
  { file, outer }: Scope,
  use: KeywordUse | undefined,
  depth: number,
): Keyword[] {
  for (const offset of outer.kind === "class"
    ? offsetsOfWord(file.text, attribute.attr.id, outer.node)
    : []) {
    if (!file.text.endsWith("**self.", offset)) continue;
    const [, , , site] = nodesAtName(file, offset);
    if (site?.kind === "Call")
      return keywordsLeftOpen(ev, site, contextIn(scopeAt(file, offset)), use, depth);
  }
  return [];
}

/** The nodes around a dict, past those that copy it: `kwargs.copy()`, `dict(kwargs)`, `{**kwargs}` and `… | kwargs`. */
function aroundCopies(nodes: readonly Node[]): readonly Node[] {
  const isCopy = (node: Node | undefined): boolean =>
    node?.kind === "Call" ? isNamed(node, /^(dict|(deep)?copy)$/) : node?.kind === "BinOp" && node.op === "|";
  const [, parent, outer] = nodes;
  if (isCopy(parent)) return aroundCopies(nodes.slice(1));
  const isPart = parent?.kind === "Attribute" || (parent?.kind === "Keyword" && !parent.name);
  const isUnpacked = parent?.kind === "DictItem" && !parent.key;
  return isUnpacked || (isPart && isCopy(outer)) ? aroundCopies(nodes.slice(2)) : nodes.slice(1);
}

/** The variable that gets a dict's entries, in `options = …` or `options.update(kwargs)`. */
function copyMadeBy(holder: Node | undefined, [leaf, parent, outer]: readonly Node[]): string | undefined {
  const site = parent?.kind === "Keyword" ? outer : parent;
  const isUpdate = site?.kind === "Call" && isNamed(site, /^update$/) && site.func.kind === "Attribute";
  const [target] =
    holder?.kind === "Assign" ? holder.targets : isUpdate && "value" in site.func ? [site.func.value] : [];
  return typeof target === "object" && target.kind === "Name" && target !== leaf ? target.id : undefined;
}

const asShared = (keyword: Keyword): Keyword => ({ ...keyword, isShared: true });

/** Where the dict itself is an argument, what the function that gets it does with it. */
function keywordsInHelper(
  ev: Evaluator,
  site: Call,
  dict: Expression,
  context: Context,
  use: KeywordUse | undefined,
  depth: number,
): Keyword[] {
  const helper =
    depth + 1 < limits.forwardingDepth && /^(self\.)?\w+$/.test(dottedName(site.func) ?? "")
      ? evaluate(ev, site.func, context)
      : UNKNOWN;
  if (helper.kind !== "function" || helper.scope.file.isStub) return [];
  const { pairs } = matchArguments(openParameters(helper), argumentsOf(site, context));
  const parameter = pairs.find(({ argument }) => argument.node === dict)?.parameter.declaration;
  return parameter?.kind === "parameter" ? keywordsInBody(ev, parameter, helper, use, depth + 1) : [];
}

/** The key in `kwargs["key"]`, `kwargs.pop("key")` or `"key" in kwargs`. */
function keyRead(nodes: readonly Node[]): Node | undefined {
  const [leaf, parent, site] = nodes;
  if (parent?.kind === "Subscript") return isTarget(nodes.slice(1)) ? undefined : parent.slice;
  if (parent?.kind === "Compare") return parent.left === leaf ? undefined : parent.left;
  return parent?.kind === "Attribute" && site?.kind === "Call" && isNamed(site, /^(get|pop|setdefault)$/)
    ? site.arguments[0]
    : undefined;
}

function keywordsLeftOpen(
  ev: Evaluator,
  site: Call,
  context: Context,
  use: KeywordUse | undefined,
  depth: number,
): Keyword[] {
  const callee = evaluate(ev, site.func, context);
  const signatures = signaturesAt(ev, site, context);
  // The first overload of a decorator often takes nothing but the function.
  const target = signatures.find(({ parameters }) => parameters.length > 1) ?? signatures[0];
  if (!target) return [];
  const given = argumentsOf(site, context).filter(({ unpack }) => !unpack);
  const filled = new Set(matchArguments(target.parameters, given).pairs.map(({ parameter }) => parameter));
  const open = [
    ...target.parameters.filter((parameter) => takesKeyword(parameter) && !filled.has(parameter)),
    ...forwardedKeywords(ev, target, { node: site, context, name: use?.name ?? "" }, depth + 1),
  ];
  return open
    .filter(({ name }) => !given.some((argument) => argument.name === name))
    .map((parameter) => ({ ...parameter, category: "keyword-only" as const }))
    .map((keyword) => (callee.kind === "union" ? asShared(keyword) : keyword));
}

/** Standard functions that pass their keywords on to one of their arguments, by that argument's position. */
const FORWARDERS = [
  /^(partial|partialmethod|submit|to_thread|addCleanup)$/,
  /^(assertRaises|assertWarns|assert_raises)$/,
  /^(assertRaisesRegex|assertWarnsRegex|assertRaisesMessage)$/,
];

export function keywordTarget(ev: Evaluator, file: SourceFile, call: Call): Expression {
  const position = keywordTargetOf(ev, file, call) ?? FORWARDERS.findIndex((names) => isNamed(call, names));
  return positionalArguments(call)[position] ?? call.func;
}
