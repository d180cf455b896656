import type { Call, Expression } from "@pylair/parser";
import { scopeAt } from "../binding/scope-at.ts";
import { isNamed, positionalArguments } from "../binding/syntax.ts";
import { isTypedDict, typedDictFields } from "../classes/records.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { force } from "../evaluation/slots.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { ENDS_ARGUMENT, nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { frameworkKeywords, keywordTargetOf } from "../frameworks/dispatch.ts";
import { limits } from "../limits.ts";
import type { SignatureParameter } from "../types/type.ts";
import { argumentsOf, matchArguments, takesKeyword } from "./arguments.ts";
import { type Signature, signaturesOf } from "./signatures.ts";

/** The keywords that a signature's `**kwargs` stands for: a framework's, those of `Unpack[…]`, or those of the calls that it is passed to. */
export function forwardedKeywords(ev: Evaluator, signature: Signature, depth = 0): SignatureParameter[] {
  const kwargs = signature.parameters.find(({ category }) => category === "var-keyword");
  const declaration = kwargs?.declaration;
  if (!kwargs || declaration?.kind !== "parameter" || depth >= limits.callDepth) return [];
  const { file, node } = declaration.scope;
  const declared = force(ev, kwargs.type);
  const found = frameworkKeywords(ev, signature);
  if (
    declared.kind === "instance" &&
    isTypedDict(ev, declared.cls) &&
    file.textOf(declaration.parameter).includes("Unpack")
  ) {
    for (const [name, field] of typedDictFields(ev, declared)) {
      found.push({
        name,
        category: "keyword-only",
        type: field.type,
        defaultText: "...",
        declaration: field.declaration,
      });
    }
  } else if (!file.isStub) {
    for (const offset of offsetsOfWord(file.text, kwargs.name, node, ENDS_ARGUMENT)) {
      const [, keyword, site] = nodesAtName(file, offset);
      if (keyword?.kind === "Keyword" && !keyword.name && site?.kind === "Call")
        found.push(...keywordsLeftOpen(ev, site, file, depth));
    }
  }
  const taken = new Set(signature.parameters.map(({ name }) => name));
  return found.filter(({ name }) => !taken.has(name) && taken.add(name));
}

function keywordsLeftOpen(ev: Evaluator, site: Call, file: SourceFile, depth: number): SignatureParameter[] {
  const context = contextIn(scopeAt(file, site.open));
  const [target] = signaturesOf(ev, evaluate(ev, site.func, context));
  if (!target) return [];
  const given = argumentsOf(site, context).filter(({ unpack }) => !unpack);
  const filled = new Set(matchArguments(target.parameters, given).pairs.map(({ parameter }) => parameter));
  const open = [
    ...target.parameters.filter((parameter) => takesKeyword(parameter) && !filled.has(parameter)),
    ...forwardedKeywords(ev, target, depth + 1),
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
