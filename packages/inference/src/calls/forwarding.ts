/** What a function's `**kwargs` stands for, going by what its body does with it. */
import { type Call, type Expression, isIdentifier, type Node } from "@pylair/parser";
import type { ParameterDeclaration } from "../binding/declaration.ts";
import { bodyOf } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { ownDeclarations, ownerOf } from "../binding/symbols.ts";
import { dottedName, hasDecorator, isNamed, isTarget, positionalArguments } from "../binding/syntax.ts";
import { isTypedDict, typedDictFields } from "../classes/records.ts";
import { sourceOf } from "../classes/stub-source.ts";
import { type Context, contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { force } from "../evaluation/slots.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { frameworkKeywords, keywordTargetOf } from "../frameworks/dispatch.ts";
import type { Keyword, KeywordUse } from "../frameworks/framework.ts";
import { limits } from "../limits.ts";
import { type FunctionType, type Slot, UNKNOWN } from "../types/type.ts";
import { argumentsOf, matchArguments, takesKeyword } from "./arguments.ts";
import { argumentFrame } from "./returns.ts";
import { openParameters, type Signature, signaturesOf } from "./signatures.ts";

export function optionalKeyword(name: string, type: Slot, declaration?: Keyword["declaration"]): Keyword {
  return { name, category: "keyword-only", type, defaultText: "...", declaration };
}

/** A framework's keywords, those of `Unpack[…]`, those of the calls that it is passed to, and the keys read from it. */
export function forwardedKeywords(
  ev: Evaluator,
  signature: Signature,
  use?: KeywordUse,
  depth = 0,
): Keyword[] {
  const kwargs = signature.parameters.find(({ category }) => category === "var-keyword");
  if (!kwargs || depth >= limits.forwardingDepth) return [];
  const { declaration } = kwargs;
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
    if (inSource) found.push(...keywordsInBody(ev, inSource, signature.function, use, depth));
  }
  const taken = new Set(signature.parameters.map(({ name }) => name));
  return found.filter(({ name }) => !taken.has(name) && taken.add(name));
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
  { scope, name }: ParameterDeclaration,
  callee: FunctionType | undefined,
  use: KeywordUse | undefined,
  depth: number,
): Keyword[] {
  const { file } = scope;
  // The receiver decides which override a call on `self` reaches.
  const frame = callee?.scope === scope ? { ...argumentFrame(ev, callee, []), values: undefined } : undefined;
  const passedOn: Keyword[] = [];
  const read: Keyword[] = [];
  for (const offset of offsetsOfWord(file.text, name, scope.node)) {
    const nodes = nodesAtName(file, offset);
    const [leaf, parent, site] = nodes;
    const inner = scopeAt(file, offset);
    if (leaf?.kind !== "Name" || ownerOf(inner, name) !== scope) continue;
    if (parent?.kind === "Keyword" && !parent.name && site?.kind === "Call")
      passedOn.push(...keywordsLeftOpen(ev, site, contextIn(inner, frame), use, depth));
    if (parent?.kind === "Call")
      passedOn.push(...keywordsInHelper(ev, parent, leaf, contextIn(inner, frame), use, depth));
    const key = keyRead(nodes);
    if (key?.kind === "String" && isIdentifier(key.value)) read.push(optionalKeyword(key.value, UNKNOWN));
  }
  return [...passedOn, ...read];
}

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
  const [target] = signaturesOf(ev, evaluate(ev, site.func, context));
  if (!target) return [];
  const given = argumentsOf(site, context).filter(({ unpack }) => !unpack);
  const filled = new Set(matchArguments(target.parameters, given).pairs.map(({ parameter }) => parameter));
  const open = [
    ...target.parameters.filter((parameter) => takesKeyword(parameter) && !filled.has(parameter)),
    ...forwardedKeywords(ev, target, { node: site, context, name: use?.name ?? "" }, depth + 1),
  ];
  return open
    .filter(({ name }) => !given.some((argument) => argument.name === name))
    .map((parameter) => ({ ...parameter, category: "keyword-only" }));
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
