/**
 * `evaluation/`, `calls/` and `classes/` are the core: mutually recursive functions from syntax to types, over one
 * `Evaluator`. They start at the expression that was asked about and work backwards, so nothing is inferred that
 * the answer does not need.
 *
 * The hard cases are untyped parameters, which take the first evidence that there is (`parameters.ts`); untyped
 * calls, whose bodies are evaluated again with the arguments only if that can add something (`calls/returns.ts`);
 * and cycles, which give nothing the second time round. A rule that assumes more than Python guarantees says so
 * with `ev.lower`. The core names no framework, and asks `frameworks/dispatch.ts`.
 *
 * Start at `evaluate`. A name leads to `names.ts` and `flow-types.ts`, an attribute to `classes/attributes.ts`,
 * and a call to `calls/call.ts`.
 */

import type { Attribute, BoolOp, Call, Expression, Subscript } from "@pylair/parser";
import { referenceKey, rootOf } from "../binding/reference-key.ts";
import { argumentsOf } from "../calls/arguments.ts";
import { call } from "../calls/call.ts";
import { declaredReturn } from "../calls/returns.ts";
import { specialCall } from "../calls/special-calls.ts";
import { attachedToVariable, attachedType } from "../classes/attached.ts";
import { attributeOf } from "../classes/attributes.ts";
import { hasMember } from "../classes/members.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { frameworkStandIn } from "../frameworks/dispatch.ts";
import { hasUnknown, NEVER, NONE, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { collectionType, comprehensionType, dictType } from "./collections.ts";
import { type Context, contextIn, isLibraryContext } from "./context.ts";
import { narrowedMember } from "./flow-types.ts";
import { awaited, generatorArgument } from "./iteration.ts";
import { typeOfName } from "./names.ts";
import { narrowByTruth } from "./narrowing.ts";
import { binaryResult, comparisonResult, unaryResult } from "./operators.ts";
import { decidedOutcome } from "./reachability.ts";
import { force, lazy, noted } from "./slots.ts";
import { literalOf, standardInstance } from "./standard-types.ts";
import { subscriptType } from "./subscripts.ts";
import { mapUnion, union } from "./union.ts";

/** A cycle, as in `node = node.next`, adds nothing to what the other paths give. */
const expressionTypes = new Table<Type>(UNKNOWN, NEVER);
const deferredTypes = new Table<Type>(UNKNOWN, NEVER);

/** The type of an expression's value. */
export function evaluate(ev: Evaluator, node: Expression, context: Context): Type {
  const type = noted(ev, evaluateAny(ev, node, context));
  // What is made from it may drop the unknown member, and must not be surer for that.
  if (hasUnknown(type)) ev.lower("likely");
  return type;
}

function evaluateAny(ev: Evaluator, node: Expression, context: Context): Type {
  if (node.kind === "Name") return typeOfName(ev, node, context);
  if (node.kind === "Call")
    return ev.infer(expressionTypes, node, context.frame, isLibraryContext(context), () =>
      callType(ev, node, context),
    );
  if (!ev.enter()) return UNKNOWN;
  const type = evaluateOther(ev, node, context);
  ev.leave();
  return type;
}

/** The type of an expression, to be worked out when it is needed. */
export function deferred(node: Expression, context: Context): Slot {
  return lazy((ev) =>
    ev.infer(deferredTypes, node, context.frame, isLibraryContext(context), () =>
      evaluate(ev, node, context),
    ),
  );
}

function evaluateOther(ev: Evaluator, node: Expression, context: Context): Type {
  const inner = (part: Expression): Type => evaluate(ev, part, context);
  switch (node.kind) {
    case "Attribute":
    case "Subscript":
      return memberType(ev, node, context);
    case "Constant":
      if (node.value === "None") return NONE;
      return node.value === "..." ? UNKNOWN : literalOf(ev, "bool", node.value === "True");
    case "Number": {
      const value = Number(node.text.replaceAll("_", ""));
      return node.type === "int" && Number.isSafeInteger(value)
        ? literalOf(ev, "int", value)
        : standardInstance(ev, node.type);
    }
    case "String":
      return literalOf(ev, node.isBytes ? "bytes" : "str", node.value);
    case "JoinedStr":
      return standardInstance(ev, "str");
    case "TemplateStr":
      return standardInstance(ev, "string.templatelib.Template");
    case "Tuple":
    case "List":
    case "Set":
      return collectionType(ev, node, context);
    case "Dict":
      return dictType(ev, node, context);
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
    case "DictComp":
      return comprehensionType(ev, node, context);
    case "BinOp":
      return binaryResult(ev, node.op, inner(node.left), deferred(node.right, context));
    case "UnaryOp":
      return unaryResult(ev, node, context);
    case "Compare":
      return comparisonResult(ev, node, context);
    case "BoolOp":
      return boolOpType(ev, node, context);
    case "IfExp": {
      const outcome = decidedOutcome(ev, node.test, context);
      return outcome === undefined
        ? union([inner(node.body), inner(node.orelse)])
        : inner(outcome ? node.body : node.orelse);
    }
    case "NamedExpr":
      return inner(node.value);
    case "Lambda":
      return {
        kind: "function",
        scope: context.scope.child(node),
        closure: contextIn(context.scope, context.frame).frame,
        binding: "instance",
      };
    case "Await":
      return awaited(ev, inner(node.value));
    case "Yield":
      return generatorArgument(ev, declaredReturn(ev, context.scope), 1);
    case "YieldFrom":
      return generatorArgument(ev, inner(node.value), 2);
    case "Slice":
      return standardInstance(ev, "slice");
    default:
      return UNKNOWN;
  }
}

function callType(ev: Evaluator, node: Call, context: Context): Type {
  const args = argumentsOf(node, context);
  const callee = evaluate(ev, node.func, context);
  if (callee.kind === "none") return UNKNOWN;
  return mapUnion(callee, (member) =>
    member.kind === "none"
      ? NEVER
      : (specialCall(ev, node, context, member, args) ?? call(ev, member, args, { node, context })),
  );
}

/** An attribute or element, as the assignments and conditions before it leave it. */
function memberType(ev: Evaluator, node: Attribute | Subscript, context: Context): Type {
  const base = evaluate(ev, node.value, context);
  const type = flowingMember(ev, node, base, context);
  const standIn = node.kind === "Attribute" ? frameworkStandIn(ev, node, base, context.scope) : undefined;
  return standIn ? union([type, standIn]) : type;
}

function flowingMember(ev: Evaluator, node: Attribute | Subscript, base: Type, context: Context): Type {
  const unnarrowed = lazy(() => {
    if (base.kind === "never") return base;
    if (node.kind === "Subscript") return subscriptType(ev, base, node, context);
    const name = node.attr.id;
    const found = attributeOf(ev, base, name);
    // What is attached to the value comes before what its class's `__getattr__` makes up.
    const isMadeUp =
      found &&
      hasUnknown(found) &&
      base.kind === "instance" &&
      hasMember(ev, base.cls, "__getattr__") &&
      !hasMember(ev, base.cls, name);
    if (found && !isMadeUp) return found;
    return (
      attachedType(ev, attachedToVariable(ev, node.value, base, context.scope), name) ?? found ?? UNKNOWN
    );
  });
  const key = context.scope.file.isStub ? undefined : referenceKey(node);
  const { flow } = context.scope.bindings;
  const point = key !== undefined && flow.eventCount(key) > 0 ? flow.pointOf.get(rootOf(node)) : undefined;
  if (key === undefined || !point) return force(ev, unnarrowed);
  return ev.infer(expressionTypes, node, context.frame, isLibraryContext(context), () =>
    narrowedMember(ev, { node, key, point, base, unnarrowed }, context),
  );
}

function boolOpType(ev: Evaluator, { op, values }: BoolOp, context: Context): Type {
  const types = values.map((value) => evaluate(ev, value, context));
  return union(
    types.map((type, index) => (index === types.length - 1 ? type : narrowByTruth(ev, type, op === "or"))),
  );
}
