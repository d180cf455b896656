/** Functions such as `partial` and `to_thread`, which take another function and then its arguments. */
import type { Call } from "@pylair/parser";
import type { Context } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { force } from "../evaluation/slots.ts";
import type { Evaluator } from "../evaluator.ts";
import { membersOf, type SignatureParameter } from "../types/type.ts";
import { argumentsOf, matchArguments, takesPosition } from "./arguments.ts";
import { type Signature, signaturesOf } from "./signatures.ts";

/** The parameter that is called with `*args`, and how many arguments of its own the function puts before them. */
function calledParameter(
  ev: Evaluator,
  parameters: readonly SignatureParameter[],
  rest: SignatureParameter,
): { parameter: SignatureParameter; skipped: number } | undefined {
  const positional = parameters.filter(takesPosition);
  for (const parameter of positional) {
    const declared = membersOf(force(ev, parameter.type)).find((type) => type.kind === "callable");
    const takesRest =
      typeof declared?.rest === "object" || (declared?.rest === "any" && parameter === positional.at(-1));
    if (declared && takesRest) return { parameter, skipped: declared.parameters.length };
    const scope = parameter.declaration?.scope;
    if (
      scope &&
      !scope.file.isStub &&
      new RegExp(`(?<![\\w.])${parameter.name}\\(\\s*\\*${rest.name}\\b`).test(scope.file.textOf(scope.node))
    )
      return { parameter, skipped: 0 };
  }
  return undefined;
}

function withTarget(ev: Evaluator, signature: Signature, node: Call, context: Context): Signature[] {
  const { parameters } = signature;
  const rest = parameters.find(({ category }) => category === "var-positional");
  const called = rest && node.arguments.length > 0 ? calledParameter(ev, parameters, rest) : undefined;
  const pair =
    called &&
    matchArguments(parameters, argumentsOf(node, context)).pairs.find(
      ({ parameter }) => parameter === called.parameter,
    );
  const targets = pair ? signaturesOf(ev, force(ev, pair.argument.value)) : [];
  if (!called || targets.length === 0) return [signature];
  const takesKeywords = parameters.some(({ category }) => category === "var-keyword");
  const ownKeywords = parameters.filter(({ category }) => category === "keyword-only");
  return targets.map((target) => {
    const passed = target.parameters.slice(called.skipped).flatMap((parameter): SignatureParameter | [] => {
      if (takesKeywords || parameter.category === "var-positional") return parameter;
      return takesPosition(parameter) ? { ...parameter, category: "positional-only" } : [];
    });
    const end = passed.length - Number(passed.at(-1)?.category === "var-keyword");
    return {
      ...signature,
      parameters: [...parameters.filter(takesPosition), ...passed.toSpliced(end, 0, ...ownKeywords)],
    };
  });
}

/** The callee's signatures, with the parameters of the function that it is given in the place of `*args, **kwargs`. */
export function signaturesAt(ev: Evaluator, node: Call, context: Context): Signature[] {
  return signaturesOf(ev, evaluate(ev, node.func, context)).flatMap((signature) =>
    withTarget(ev, signature, node, context),
  );
}
