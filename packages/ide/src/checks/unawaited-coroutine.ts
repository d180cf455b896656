/**
 * A coroutine that is never awaited, and so never runs: its call is a statement, a condition, or the value of a
 * local variable that is used only in such ways. One that is passed on or returned may be awaited elsewhere.
 */
import { nodesAt, offsetsOfWord, type Signature, scopeAt } from "@pylair/inference";
import type { Call, FunctionDef, Node } from "@pylair/parser";
import type { Check } from "./check.ts";
import { isExpected } from "./guards.ts";
import type { Inspection } from "./inspection.ts";
import { callsOnly, variableOf } from "./results.ts";

export const unawaitedCoroutine: Check = {
  code: "unawaited-coroutine",
  option: "unawaitedCoroutines",
  pylint: [],
  kinds: ["Call"],
  *find(place, inspection) {
    const { node: call, parent } = place;
    if (call.kind !== "Call" || !parent || parent.node.kind === "Await") return [];
    const { file } = inspection;
    const [signature] = inspection.signaturesOf(call);
    const callee = signature?.function?.scope.node;
    if (callee?.kind !== "FunctionDef" || !callee.isAsync || !isDropped(inspection, parent.node, call))
      return [];
    if (!(yield* callsOnly(inspection, call, makesCoroutine)) || isExpected(file, place, "RuntimeWarning"))
      return [];
    const { start, end } = call;
    const message = `The coroutine ${signature?.name}() is never awaited, so it does not run`;
    const { node } = scopeAt(file, start);
    const canAwait = node.kind === "FunctionDef" && node.isAsync && !needsBrackets(parent.node);
    const fix = canAwait ? { title: "Add `await`", edit: { start, end: start, text: "await " } } : undefined;
    return [{ start, end, severity: "warning", message, fix }];
  },
};

const needsBrackets = ({ kind }: Node): boolean => kind === "Attribute" || kind === "Subscript";

const makesCoroutine = (definition: FunctionDef, { function: callee }: Signature): boolean =>
  definition.isAsync && offsetsOfWord(callee?.scope.file.text ?? "", "yield", definition).length === 0;

/** Whether what holds a value neither awaits it nor keeps it. */
function isLostIn(holder: Node | undefined, value: Node | undefined): boolean {
  if (!holder || !value) return false;
  if (holder.kind === "Expr" || ("test" in holder && holder.test === value)) return true;
  if (holder.kind === "UnaryOp" || holder.kind === "BinOp") return true;
  if (holder.kind === "Subscript") return holder.value === value;
  return holder.kind === "Attribute" && !/^(send|throw|close|cr_\w+|__\w+)$/.test(holder.attr.id);
}

function isDropped({ file }: Inspection, holder: Node, call: Call): boolean {
  if (isLostIn(holder, call)) return true;
  const variable = variableOf(holder, call);
  const scope = variable && scopeAt(file, variable.start);
  if (!variable || scope?.kind !== "function") return false;
  return offsetsOfWord(file.text, variable.id, scope.node).every((offset) => {
    const [use, around] = nodesAt(file, offset);
    return offset === variable.start || (use?.kind === "Name" && isLostIn(around, use));
  });
}
