import type { Call, Expression } from "@pylair/parser";
import type { FlowNode } from "../binding/flow.ts";
import { lastName } from "../binding/syntax.ts";
import { annotatedReturn } from "../calls/signatures.ts";
import type { Evaluator } from "../evaluator.ts";
import { hasUnknown, membersOf, type Type } from "../types/type.ts";
import type { Context } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { admitted, isInstanceOf } from "./narrowing.ts";
import { force } from "./slots.ts";

/** Whether the callee is declared `NoReturn`, or is a function that can only raise. */
export function neverReturns(ev: Evaluator, call: Call, context: Context): boolean {
  const verdict = ev.weigh(() => onlyRaises(ev, call, context));
  // Keeping a path that is not taken does no harm.
  return verdict.value && ev.accept(verdict);
}

function onlyRaises(ev: Evaluator, call: Call, context: Context): boolean {
  // Looking up the callee of every branch's last call would cost more than the rest of the walk.
  if (
    !/exit|abort|raise|throw|fail|error|die|fatal|panic|never|unreachable|skip|bail|stop|halt|quit|exec/i.test(
      lastName(call) ?? "",
    ) &&
    call.func.kind !== "Name"
  )
    return false;
  const callee = evaluate(ev, call.func, context);
  if (callee.kind === "instance") return lastName(call) === "exit" || lastName(call) === "quit";
  if (callee.kind !== "function" || callee.scope.node.kind !== "FunctionDef") return false;
  const { scope } = callee;
  const { returns, body } = callee.scope.node;
  if (returns)
    return /Never|NoReturn/.test(scope.file.textOf(returns)) && annotatedReturn(ev, scope).kind === "never";
  const last = scope.file.isStub ? undefined : body.at(-1);
  if (last?.kind !== "Raise" || (last.exc && lastName(last.exc) === "NotImplementedError")) return false;
  return scope.bindings.returns.length === 0 && scope.bindings.yields.length === 0;
}

/** Whether the end of a body can be reached, given the calls in it that never return. */
export function canBeReached(ev: Evaluator, end: FlowNode, context: Context): boolean {
  if (end.kind === "interruption") return canBeReached(ev, end.before, context);
  const { node } = context.scope;
  const last = node.kind === "FunctionDef" ? node.body.at(-1) : undefined;
  if (last?.kind === "Expr" && last.value.kind === "Call") return !neverReturns(ev, last.value, context);
  const paths = end.kind === "join" ? end.antecedents : [end];
  return paths.some((path) => path.kind !== "call" || !neverReturns(ev, path.call, context));
}

/** Whether the arguments of the current call make a condition on the way to `point` impossible. */
export function isRuledOut(ev: Evaluator, point: FlowNode | undefined, context: Context): boolean {
  for (
    let node = point;
    node && node.kind !== "start";
    node = "before" in node ? node.before : "entry" in node ? node.entry : undefined
  ) {
    if (node.kind !== "condition") continue;
    const { test, holds } = node;
    const verdict = ev.weigh(() => outcomeOf(ev, test, context) === !holds);
    if (verdict.value) return ev.accept(verdict);
  }
  return false;
}

/** What was passed for the parameter that `node` names, if the function never assigns to it. */
function passedFor(ev: Evaluator, node: Expression | undefined, { scope, frame }: Context): Type | undefined {
  const [parameter, ...others] = (node?.kind === "Name" && scope.bindings.symbols.get(node.id)) || [];
  const value =
    parameter?.kind === "parameter" && others.length === 0 ? frame?.values?.get(parameter) : undefined;
  const type = value && force(ev, value);
  return type &&
    type.kind !== "union" &&
    type.kind !== "never" &&
    type.kind !== "type-variable" &&
    !hasUnknown(type)
    ? type
    : undefined;
}

/** The value of `flag`, `x is None` or `isinstance(x, C)`, where the argument decides it. */
function outcomeOf(ev: Evaluator, test: Expression, context: Context): boolean | undefined {
  if (test.kind === "Compare") {
    const [op] = test.ops;
    const [right] = test.comparators;
    const isNoneTest =
      (op === "is" || op === "is not") && right?.kind === "Constant" && right.value === "None";
    const passed = isNoneTest ? passedFor(ev, test.left, context) : undefined;
    return passed && (passed.kind === "none") === (op === "is");
  }
  if (test.kind === "Call") {
    const [subject, classes] =
      lastName(test) === "isinstance" ? test.arguments.filter((argument) => argument.kind !== "Keyword") : [];
    const passed = passedFor(ev, subject, context);
    if (!passed || !classes) return undefined;
    const options = membersOf(admitted(ev, evaluate(ev, classes, context)));
    if (options.some((option) => isInstanceOf(ev, passed, option))) return true;
    // Only for a literal is it certain that the value is of no subclass.
    const isExact = passed.kind === "none" || (passed.kind === "instance" && passed.literal !== undefined);
    return isExact && !options.some(hasUnknown) ? false : undefined;
  }
  const passed = passedFor(ev, test, context);
  if (passed?.kind === "none") return false;
  return passed?.kind === "instance" && typeof passed.literal === "boolean" ? passed.literal : undefined;
}
