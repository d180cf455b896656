/**
 * Using the result of a function that only returns `None`, as in `names = names.sort()`.
 *
 * It is an error where `None` fails on the spot, and a warning where it is kept in a variable that is then used as
 * if it held something. Returning it, comparing it and passing it on all work, and a placeholder body says nothing
 * about what the real function returns.
 */
import type { Signature } from "@pylair/inference";
import { type FunctionDef, type Node, type Statement, walk } from "@pylair/parser";
import type { Check } from "./check.ts";
import { isGuarded } from "./guards.ts";
import { callsOnly, usesAfter, variableOf } from "./results.ts";

const verdicts = new WeakMap<FunctionDef, boolean>();

export const noneResult: Check = {
  code: "none-result",
  option: "noneResults",
  pylint: ["assignment-from-no-return", "E1111", "assignment-from-none", "E1128"],
  kinds: ["Call"],
  *find(place, inspection) {
    const { node: call, parent } = place;
    if (call.kind !== "Call" || !parent) return [];
    const variable = variableOf(parent.node, call);
    if (!variable && !failsOnNone(parent.node, call)) return [];
    if (!(yield* callsOnly(inspection, call, returnsOnlyNone))) return [];
    const { file } = inspection;
    if (isGuarded(file, place, "TypeError") || isGuarded(file, place, "AttributeError")) return [];
    const [signature] = inspection.signaturesOf(call);
    if (variable) {
      const uses = usesAfter(inspection, variable, parent.node);
      const fails = ([use, holder]: Node[]): boolean => !!use && !!holder && failsOnNone(holder, use);
      // The methods of lists and dicts that work in place are the usual trap.
      const isInPlace = signature?.function?.scope.file.moduleName === "builtins" && variable.id !== "_";
      if (uses.some(allowsForNone) || !(isInPlace || uses.some(fails))) return [];
    }
    const { start } = call.func.kind === "Attribute" ? call.func.attr : call.func;
    const message = `${signature?.name}() always returns None, but its result is used`;
    return [{ start, end: call.end, severity: variable ? "warning" : "error", message }];
  },
};

function failsOnNone(holder: Node, value: Node): boolean {
  switch (holder.kind) {
    case "Attribute":
      return !holder.attr.id.startsWith("__");
    case "Subscript":
      return holder.value === value;
    case "Call":
      return (
        holder.func === value ||
        (holder.func.kind === "Name" && NEEDS_VALUE.test(holder.func.id) && holder.arguments[0] === value)
      );
    case "For":
    case "Comprehension":
      return holder.iter === value;
    case "Assign":
      return holder.value === value && holder.targets.some(({ kind }) => kind === "Tuple" || kind === "List");
    case "BinOp":
      return holder.op !== "|" && !(holder.op === "%" && holder.right === value);
    case "UnaryOp":
      return holder.op !== "not";
    case "Compare":
      return holder.ops.some(
        (op, index) => /^[<>]/.test(op) || (op.endsWith("in") && holder.comparators[index] === value),
      );
    case "WithItem":
      return holder.context === value;
    default:
      return ["Await", "Starred", "YieldFrom"].includes(holder.kind);
  }
}

const NEEDS_VALUE = /^(len|sorted|reversed|enumerate|list|set|tuple|sum|int|float|iter|next)$/;

/** Whether a use tests the value, so that its author knows that it may be nothing. */
function allowsForNone([use, holder]: Node[]): boolean {
  if (!holder || ("test" in holder && holder.test === use)) return true;
  if (holder.kind === "Compare") return holder.ops.every((op) => /^(is|is not|==|!=)$/.test(op));
  if (holder.kind === "Call")
    return holder.func.kind === "Attribute" && holder.func.attr.id.startsWith("assert");
  return holder.kind === "BoolOp" || (holder.kind === "UnaryOp" && holder.op === "not");
}

function returnsOnlyNone(definition: FunctionDef, { function: callee }: Signature): boolean {
  const { returns, isAsync } = definition;
  const isNone = (node: Node | undefined): boolean => node?.kind === "Constant" && node.value === "None";
  if (isAsync || !callee || (returns && !isNone(returns))) return false;
  const { file } = callee.scope;
  if (file.isStub) return returns !== undefined;
  let verdict = verdicts.get(definition);
  if (verdict === undefined) {
    // Most bodies need not be parsed.
    verdict =
      !/^\s*return +(?!None\b)[^\s#]/m.test(file.textOf(definition)) && !isPlaceholder(definition.body);
    for (const statement of verdict ? definition.body : []) {
      walk(statement, (node) => {
        const gives = node.kind === "Return" ? node.value && !isNone(node.value) : /^Yield/.test(node.kind);
        if (gives) verdict = false;
        return node.kind !== "FunctionDef" && node.kind !== "Lambda";
      });
    }
    verdicts.set(definition, verdict);
  }
  return verdict;
}

/** Whether it does nothing, or ends by raising. */
function isPlaceholder(body: readonly Statement[]): boolean {
  const doesNothing = (statement: Statement): boolean =>
    statement.kind === "Pass" ||
    statement.kind === "Return" ||
    (statement.kind === "Expr" && /^(String|Constant)$/.test(statement.value.kind));
  return endsByRaising(body) || body.every(doesNothing);
}

function endsByRaising(body: readonly Statement[]): boolean {
  const last = body.at(-1);
  if (last?.kind === "Try" || last?.kind === "With") return endsByRaising(last.body);
  if (last?.kind === "If") return endsByRaising(last.body) && endsByRaising(last.orelse);
  return last?.kind === "Raise" || last?.kind === "Assert";
}
