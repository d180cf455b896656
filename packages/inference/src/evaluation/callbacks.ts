import { type Expression, pathAt } from "@pylair/parser";
import type { ParameterDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { keywordValue } from "../binding/syntax.ts";
import { argumentsOf, matchArguments } from "../calls/arguments.ts";
import { undecorated } from "../calls/decorators.ts";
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

/** What a parameter gets when its function is passed to another, or put in a list, and is called from there. */
export function typeAsCallback(ev: Evaluator, parameter: ParameterDeclaration): Type {
  for (const [callback, args] of indirectCalls(ev, parameter.scope)) {
    const { pairs } = matchArguments(openParameters(callback), args);
    const pair = pairs.find((pairing) => pairing.parameter.name === parameter.name);
    const type = widen(force(ev, pair?.argument.value));
    if (!isVague(type)) return type;
  }
  return UNKNOWN;
}

/** Each call of a function that does not spell its name: what is called there, and with what. */
function* indirectCalls(ev: Evaluator, scope: Scope): Generator<[FunctionType, readonly Argument[]]> {
  const { declaration, file } = scope;
  const decorator = declaration?.kind === "function" ? declaration.definition.decorators.at(-1) : undefined;
  for (const node of mentionsOf(ev, scope)) {
    const callback = membersOf(evaluate(ev, node, contextIn(scopeAt(file, node.start))))
      .filter((member) => member.kind === "function")
      .find((member) => member.scope === scope || (decorator && member.scope.outer.kind === "function"));
    if (callback) yield [callback, argumentsInLoop(file, node) ?? argumentsGiven(ev, file, node)];
  }
  if (!decorator || declaration?.kind !== "function") return;
  const caller = evaluate(ev, decorator, contextIn(scope.outer));
  const plain = undecorated(declaration);
  if (caller.kind === "function" && !caller.scope.file.isStub)
    yield [plain, argumentsInBody(ev, caller, [{ value: plain, node: decorator }], decorator)];
}

/** As in `for step in [parse, check]: step(source)`. */
function argumentsInLoop(file: SourceFile, node: Expression): readonly Argument[] | undefined {
  const loop = pathAt(file.tree, node.start).findLast((part) => part.kind === "For");
  if (loop?.target.kind !== "Name" || !("elts" in loop.iter) || !loop.iter.elts.includes(node))
    return undefined;
  const [call] = callsIn(file, loop.target.id, scopeAt(file, loop.start));
  return call && argumentsOf(call.node, call.context);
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
