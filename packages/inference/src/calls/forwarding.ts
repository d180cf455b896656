import type { Call } from "@pylair/parser";
import { scopeAt } from "../binding/scope-at.ts";
import { isTypedDict, typedDictFields } from "../classes/records.ts";
import { contextIn } from "../evaluation/context.ts";
import type { Evaluator } from "../evaluation/evaluator.ts";
import { evaluate } from "../evaluation/expressions.ts";
import type { SourceFile } from "../files/source-file.ts";
import { ENDS_ARGUMENT, findWord, nodesAtWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { force, type SignatureParameter } from "../types/type.ts";
import { argumentsOf, matchArguments, takesKeyword } from "./arguments.ts";
import { type Signature, signaturesOf } from "./signatures.ts";

/** The keywords that a signature's `**kwargs` stands for: those of `Unpack[…]`, or of the calls that it is passed to. */
export function forwardedKeywords(ev: Evaluator, signature: Signature, depth = 0): SignatureParameter[] {
  const kwargs = signature.parameters.find(({ category }) => category === "var-keyword");
  const declaration = kwargs?.declaration;
  if (!kwargs || declaration?.kind !== "parameter" || depth >= limits.callDepth) return [];
  const { file, node } = declaration.scope;
  const declared = force(ev, kwargs.type);
  const found: SignatureParameter[] = [];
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
    for (const offset of findWord(file, kwargs.name, ENDS_ARGUMENT, node)) {
      const [, keyword, site] = nodesAtWord(file, offset + kwargs.name.length);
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
    ...target.parameters.filter((each) => takesKeyword(each) && !filled.has(each)),
    ...forwardedKeywords(ev, target, depth + 1),
  ];
  return open
    .filter(({ name }) => !given.some((each) => each.name === name))
    .map((each) => ({ ...each, category: "keyword-only" }));
}
