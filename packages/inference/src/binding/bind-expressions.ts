import {
  type Call,
  type Comp,
  type DictComp,
  type Expression,
  forEachChild,
  type IfExp,
  type Node,
  type Pattern,
  type Range,
  type TypeComment,
} from "@pylair/parser";
import type { Binder } from "./binder.ts";
import { newVariable, type Unpacking, type ValueSource, type VariableDeclaration } from "./declaration.ts";
import type { FlowNode } from "./flow.ts";
import { narrowedKeys, referenceKey } from "./reference-key.ts";
import { dottedName } from "./syntax.ts";

export interface Branches {
  readonly whenTrue: FlowNode;
  readonly whenFalse: FlowNode;
}

/** What all the targets of one assignment share. */
export interface Assignment {
  readonly statement: Node;
  readonly source: ValueSource | undefined;
  readonly annotation?: Expression;
  readonly typeComment?: TypeComment | undefined;
}

export function bindExpression(binder: Binder, node: Node | undefined): void {
  if (!node || binder.isStub) return;
  const { flow, scope } = binder;
  switch (node.kind) {
    case "Name":
      flow.pointOf.set(node, flow.current);
      return;
    case "Attribute":
      bindExpression(binder, node.value);
      return;
    case "BoolOp": {
      const mark = flow.mark();
      const { whenTrue, whenFalse } = bindCondition(binder, node);
      flow.current = flow.join(mark, [whenTrue, whenFalse]);
      return;
    }
    case "IfExp":
      bindConditional(binder, node);
      return;
    case "NamedExpr": {
      bindExpression(binder, node.value);
      const { target, value } = node;
      binder.walrusCount++;
      const source: ValueSource = { kind: "value", scope, value };
      binder.bind(
        newVariable({
          name: target.id,
          node: target,
          scope: binder.owner,
          isLive: binder.isLive,
          statement: node,
          source,
        }),
      );
      flow.pointOf.set(target, flow.current);
      return;
    }
    case "Lambda":
      for (const parameter of node.parameters) bindExpression(binder, parameter.default);
      flow.pointOf.set(node, flow.current);
      return;
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
    case "DictComp":
      bindComprehension(binder, node);
      return;
    case "Yield":
    case "YieldFrom":
      binder.bindings.yields.push({ node, scope });
      break;
    case "Call":
      bindSetattr(binder, node);
      break;
  }
  forEachChild(node, (child) => bindExpression(binder, child));
}

/** Binds a test, and returns the points at which it is known to hold and to fail. */
export function bindCondition(binder: Binder, test: Expression): Branches {
  const { flow } = binder;
  if (binder.isStub) return { whenTrue: flow.current, whenFalse: flow.current };
  if (test.kind === "UnaryOp" && test.op === "not") {
    const { whenTrue, whenFalse } = bindCondition(binder, test.operand);
    return { whenTrue: whenFalse, whenFalse: whenTrue };
  }
  if (test.kind === "BoolOp") {
    const mark = flow.mark();
    const shortCuts: FlowNode[] = [];
    for (const value of test.values) {
      const { whenTrue, whenFalse } = bindCondition(binder, value);
      shortCuts.push(test.op === "and" ? whenFalse : whenTrue);
      flow.current = test.op === "and" ? whenTrue : whenFalse;
    }
    const cut = flow.join(mark, shortCuts);
    return test.op === "and"
      ? { whenTrue: flow.current, whenFalse: cut }
      : { whenTrue: cut, whenFalse: flow.current };
  }
  bindExpression(binder, test);
  const before = flow.current;
  const keys = narrowedKeys(test);
  const branch = (holds: boolean): FlowNode =>
    keys.length === 0 ? before : flow.after(before, keys, { kind: "condition", keys, test, holds, before });
  return { whenTrue: branch(true), whenFalse: branch(false) };
}

function bindConditional(binder: Binder, node: IfExp): void {
  const { flow } = binder;
  const mark = flow.mark();
  const { whenTrue, whenFalse } = bindCondition(binder, node.test);
  flow.current = whenTrue;
  bindExpression(binder, node.body);
  const afterBody = flow.current;
  flow.current = whenFalse;
  bindExpression(binder, node.orelse);
  flow.current = flow.join(mark, [afterBody, flow.current]);
}

function bindComprehension(binder: Binder, node: Comp | DictComp): void {
  const { flow, scope: around } = binder;
  const mark = flow.mark();
  const { walrusCount } = binder;
  for (const clause of node.generators) {
    // The first iterable belongs to the scope around the comprehension.
    bindExpression(binder, clause.iter);
    const source: ValueSource = {
      kind: "iteration",
      scope: binder.scope,
      value: clause.iter,
      isAsync: clause.isAsync,
    };
    binder.scope = around.child(node);
    bindTarget(binder, clause.target, { statement: clause, source });
    for (const test of clause.ifs) flow.current = bindCondition(binder, test).whenTrue;
  }
  if (node.kind === "DictComp") bindExpression(binder, node.key);
  bindExpression(binder, node.kind === "DictComp" ? node.value : node.elt);
  binder.scope = around;
  // Only a name that `:=` binds is seen afterwards.
  const leaks = binder.walrusCount > walrusCount;
  flow.current = leaks ? flow.interrupted(mark, flow.join(mark, [mark.entry, flow.current])) : mark.entry;
}

/** `setattr(self, "name", value)` declares an attribute, as does its `object.__setattr__` form. */
function bindSetattr(binder: Binder, call: Call): void {
  const [receiver, name, value] = call.arguments;
  if (receiver?.kind !== "Name" || name?.kind !== "String" || !value || value.kind === "Keyword") return;
  const callee = dottedName(call.func);
  if (callee !== "setattr" && callee !== "object.__setattr__") return;
  const { scope, isLive } = binder;
  const node = { start: name.start + 1, end: name.end - 1 };
  const source: ValueSource = { kind: "value", scope, value };
  binder.bindings.attributes.push(
    newVariable({ name: name.value, node, scope, isLive, statement: call, source, receiver }),
  );
}

export function bindTarget(
  binder: Binder,
  target: Expression,
  assignment: Assignment,
  unpacking: readonly Unpacking[] = [],
): void {
  const { scope, isLive } = binder;
  const { statement, source, annotation, typeComment } = assignment;
  const variableAt = (name: string, node: Range, receiver?: Expression): VariableDeclaration =>
    newVariable({
      name,
      node,
      scope,
      isLive,
      statement,
      source,
      unpacking,
      annotation,
      typeComment,
      receiver,
    });
  if (target.kind === "Name") {
    if (source) binder.bind(variableAt(target.id, target));
    else binder.declare(variableAt(target.id, target));
  } else if (target.kind === "Tuple" || target.kind === "List") {
    const star = target.elts.findIndex((element) => element.kind === "Starred");
    for (const [index, element] of target.elts.entries()) {
      const inner = element.kind === "Starred" ? element.value : element;
      bindTarget(binder, inner, assignment, [...unpacking, { index, count: target.elts.length, star }]);
    }
  } else {
    bindExpression(binder, target);
    if (target.kind !== "Attribute" && target.kind !== "Subscript") return;
    const [name, node] = target.kind === "Attribute" ? [target.attr.id, target.attr] : ["", target.slice];
    const variable = variableAt(name, node, target.value);
    if (name !== "") binder.bindings.attributes.push(variable);
    const key = referenceKey(target);
    if (key !== undefined && source) binder.assign(key, variable);
  }
}

/** Binds the names that `pattern` captures from `subject`. */
export function bindPattern(
  binder: Binder,
  pattern: Pattern,
  subject: Expression,
  earlier: readonly Pattern[],
): void {
  const { scope, isLive } = binder;
  const source: ValueSource = { kind: "capture", scope, value: subject, pattern, earlier };
  const visit = (node: Node): void => {
    if (node.kind === "Name") bindExpression(binder, node);
    forEachChild(node, visit);
    const name =
      node.kind === "MatchMapping"
        ? node.rest
        : node.kind === "MatchAs" || node.kind === "MatchStar"
          ? node.name
          : undefined;
    if (name) binder.bind(newVariable({ name: name.id, node: name, scope, isLive, statement: node, source }));
  };
  visit(pattern);
}
