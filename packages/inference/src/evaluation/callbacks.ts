import { type Expression, pathAt } from "@pylair/parser";
import type { ParameterDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { keywordValue } from "../binding/syntax.ts";
import { argumentsOf, matchArguments } from "../calls/arguments.ts";
import { argumentFrame } from "../calls/returns.ts";
import { openParameters } from "../calls/signatures.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { ENDS_ARGUMENT, nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { type Argument, type FunctionType, isVague, membersOf, type Type, UNKNOWN } from "../types/type.ts";
import { callsIn } from "./call-sites.ts";
import { contextIn } from "./context.ts";
import { expectedType } from "./expected.ts";
import { deferred, evaluate } from "./expressions.ts";
import { force } from "./slots.ts";
import { widen } from "./union.ts";

/** What a parameter gets when its function is passed to another, which calls it. */
export function typeAsCallback(ev: Evaluator, parameter: ParameterDeclaration): Type {
  const { scope } = parameter;
  for (const node of mentionsOf(ev, scope)) {
    const context = contextIn(scopeAt(scope.file, node.start));
    const callback = membersOf(evaluate(ev, node, context))
      .filter((member) => member.kind === "function")
      .find((member) => member.scope === scope);
    const args = callback ? argumentsGiven(ev, scope.file, node) : [];
    const pair =
      callback &&
      matchArguments(openParameters(callback), args).pairs.find(
        (pairing) => pairing.parameter.declaration === parameter,
      );
    const type = widen(force(ev, pair?.argument.value));
    if (!isVague(type)) return type;
  }
  return UNKNOWN;
}

/** The places in its own file where a function may be an argument. A lambda is written at its one. */
function mentionsOf(ev: Evaluator, { node, file, declaration }: Scope): Expression[] {
  if (node.kind === "Lambda") return [node];
  const name = declaration?.name ?? "";
  return ev
    .cut(offsetsOfWord(file.text, name, undefined, ENDS_ARGUMENT), limits.knownCallSites)
    .flatMap((offset): Expression[] => {
      const [leaf, parent] = nodesAtName(file, offset);
      return leaf?.kind === "Name" ? [leaf] : parent?.kind === "Attribute" ? [parent] : [];
    });
}

/** The arguments with which the function that `node` is passed to will call it. */
function argumentsGiven(ev: Evaluator, file: SourceFile, node: Expression): readonly Argument[] {
  const expected = membersOf(expectedType(ev, file, node)).find((member) => member.kind === "callable");
  if (expected?.parameters.length) return expected.parameters.map(({ type }) => ({ value: type }));
  const site = pathAt(file.tree, node.start).findLast(
    (part) => part.kind === "Call" && part.open < node.start,
  );
  if (site?.kind !== "Call") return [];
  const context = contextIn(scopeAt(file, site.open));
  // As in `Thread(target=work, args=(queue,))`.
  const packed = keywordValue(site.arguments, "args");
  if (packed) return [{ value: deferred(packed, context), unpack: "*" }];
  const caller = evaluate(ev, site.func, context);
  return caller.kind === "function" && !caller.scope.file.isStub
    ? argumentsInBody(ev, caller, argumentsOf(site, context), node)
    : [];
}

function argumentsInBody(
  ev: Evaluator,
  caller: FunctionType,
  args: readonly Argument[],
  node: Expression,
): readonly Argument[] {
  const name = matchArguments(openParameters(caller), args).pairs.find(
    ({ argument }) => argument.node === node,
  )?.parameter.name;
  const [inner] = callsIn(caller.scope.file, name ?? "", caller.scope);
  return inner
    ? argumentsOf(inner.node, contextIn(inner.context.scope, argumentFrame(ev, caller, args)))
    : [];
}
