import type { Call, Expression, Pattern } from "@pylair/parser";
import type { FlowNode } from "../binding/flow.ts";
import { allDeclarations } from "../binding/symbols.ts";
import { lastName } from "../binding/syntax.ts";
import { annotatedReturn } from "../calls/signatures.ts";
import type { Evaluator } from "../evaluator.ts";
import { hasUnknown, membersOf, stringValue, type Type, UNKNOWN } from "../types/type.ts";
import type { Context } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { admitted, isInstanceOf } from "./narrowing.ts";
import { force } from "./slots.ts";
import { isSame } from "./union.ts";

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

/** Whether the arguments of the current call make a condition on the way from `since` to `point` impossible. */
export function isRuledOut(
  ev: Evaluator,
  point: FlowNode | undefined,
  context: Context,
  since?: FlowNode,
): boolean {
  for (
    let node = point;
    node && node !== since && node.kind !== "start" && !(since && node.kind === "interruption");
    node = "before" in node ? node.before : "entry" in node ? node.entry : undefined
  ) {
    if (node.kind !== "condition" && node.kind !== "case") continue;
    const test = node;
    const verdict = ev.weigh(
      () =>
        (test.kind === "case"
          ? matches(ev, test.key, test.pattern, context)
          : outcomeOf(ev, test.test, context)) === !test.holds,
    );
    if (verdict.value) return ev.accept(verdict);
  }
  return false;
}

/** The value of a test, where the arguments of the current call decide it. */
export function decidedOutcome(ev: Evaluator, test: Expression, context: Context): boolean | undefined {
  const outcome = context.frame?.values && ev.weigh(() => outcomeOf(ev, test, context));
  return outcome?.value === undefined ? undefined : ev.accept(outcome);
}

/** Whether a value is one of some others, where all are literals or members of one enum. */
function isAmong(
  ev: Evaluator,
  passed: Type | undefined,
  nodes: readonly Expression[],
  context: Context,
): boolean | undefined {
  if (passed?.kind === "none")
    return nodes.every(({ kind }) => kind === "String" || kind === "Number") ? false : undefined;
  if (passed?.kind !== "instance" || passed.literal === undefined) return undefined;
  const others = nodes.map((node) => evaluate(ev, node, context));
  // An enum may have two names for one value.
  if (passed.cls.scope.file.moduleName !== "builtins") ev.lower("likely");
  if (others.some((other) => isSame(passed, other))) return true;
  const isOther = (other: Type): boolean =>
    other.kind === "none" ||
    (other.kind === "instance" && other.cls === passed.cls && other.literal !== undefined);
  return others.every(isOther) ? false : undefined;
}

function matches(ev: Evaluator, name: string, pattern: Pattern, context: Context): boolean | undefined {
  const options = pattern.kind === "MatchOr" ? pattern.patterns : [pattern];
  const values = options.flatMap((option) => (option.kind === "MatchValue" ? option.value : []));
  return values.length === options.length
    ? isAmong(ev, passedAs(ev, name, context), values, context)
    : undefined;
}

/** What was passed for the parameter that `node` names, if the function never assigns to it. */
function passedFor(ev: Evaluator, node: Expression | undefined, context: Context): Type | undefined {
  return node?.kind === "Name" ? passedAs(ev, node.id, context) : undefined;
}

function passedAs(ev: Evaluator, name: string, { scope, frame }: Context): Type | undefined {
  const [parameter, ...others] = allDeclarations(scope, name);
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

/** The value of `count > 1` or `"b" in mode`. */
function comparedLiterals(
  ev: Evaluator,
  left: Expression,
  op: string,
  right: Expression,
  context: Context,
): boolean | undefined {
  if (left.kind === "String" && op.endsWith("in")) {
    const text = stringValue(passedFor(ev, right, context) ?? UNKNOWN);
    return text === undefined ? undefined : text.includes(left.value) === (op === "in");
  }
  const passed = right.kind === "Number" && /^[<>]/.test(op) ? passedFor(ev, left, context) : undefined;
  const value = passed?.kind === "instance" ? passed.literal : undefined;
  const difference =
    typeof value === "number" && right.kind === "Number" ? value - Number(right.text) : Number.NaN;
  if (Number.isNaN(difference)) return undefined;
  return difference === 0 ? op.endsWith("=") : difference > 0 === op.startsWith(">");
}

/** The value of `flag`, `x is None`, `x == "a"`, `x in (…)` or `isinstance(x, C)`, where the argument decides it. */
function outcomeOf(ev: Evaluator, test: Expression, context: Context): boolean | undefined {
  const negated = (outcome: boolean | undefined): boolean | undefined =>
    outcome === undefined ? undefined : !outcome;
  if (test.kind === "UnaryOp" && test.op === "not") return negated(outcomeOf(ev, test.operand, context));
  if (test.kind === "BoolOp") {
    const outcomes = test.values.map((value) => outcomeOf(ev, value, context));
    const decisive = test.op === "or";
    return outcomes.includes(decisive) ? decisive : outcomes.includes(undefined) ? undefined : !decisive;
  }
  if (test.kind === "Compare") {
    const [op = ""] = test.ops;
    const [right, ...chain] = test.comparators;
    const computed =
      right && chain.length === 0 ? comparedLiterals(ev, test.left, op, right, context) : undefined;
    if (computed !== undefined) return computed;
    const passed = /^[<>]/.test(op) || chain.length > 0 ? undefined : passedFor(ev, test.left, context);
    if (!passed || !right) return undefined;
    const isNoneTest = op.startsWith("is") && right.kind === "Constant" && right.value === "None";
    const listed = op.endsWith("in") ? ("elts" in right ? right.elts : undefined) : [right];
    const outcome = isNoneTest ? passed.kind === "none" : listed && isAmong(ev, passed, listed, context);
    // Equal strings and numbers need not be one object.
    if (op.startsWith("is") && !isNoneTest) ev.lower("likely");
    return op === "!=" || op.includes("not") ? negated(outcome) : outcome;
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
  return passed?.kind === "instance" &&
    passed.literal !== undefined &&
    passed.cls.scope.file.moduleName === "builtins"
    ? Boolean(passed.literal)
    : undefined;
}
