import {
  type ClassDef,
  type Expression,
  type For,
  type FunctionDef,
  forEachChild,
  type If,
  type Import,
  type ImportFrom,
  type Match,
  type Pattern,
  type Statement,
  type Try,
  type While,
  type With,
} from "@pylair/parser";
import { limits } from "../limits.ts";
import { bindCondition, bindExpression, bindPattern, bindTarget } from "./bind-expressions.ts";
import { Binder, type LoopExits } from "./binder.ts";
import { newVariable, type ValueSource } from "./declaration.ts";
import { type FlowNode, UNREACHABLE } from "./flow.ts";
import { referenceKey, rootOf } from "./reference-key.ts";
import type { Scope } from "./scope.ts";
import { staticValue } from "./static-conditions.ts";

/** Fills the bindings of a module, class or function. The bodies of nested definitions are left for later. */
export function bindStatements(scope: Scope): void {
  const binder = new Binder(scope);
  const { node } = scope;
  for (const parameter of scope.parameters) binder.bind(parameter);
  if (node.kind === "Lambda") bindExpression(binder, node.body);
  else if ("body" in node) bindBlock(binder, node.body);
}

function bindBlock(binder: Binder, block: readonly Statement[]): void {
  for (const statement of block) bindStatement(binder, statement);
}

/** Binds one of several alternatives from `entry`, and returns the point at its end. */
function bindBranch(binder: Binder, entry: FlowNode, block: readonly Statement[], isTaken = true): FlowNode {
  const { flow, isLive } = binder;
  // A branch for another platform is still bound, so that the editor works inside it.
  binder.isLive = isLive && isTaken;
  flow.current = entry;
  bindBlock(binder, block);
  binder.isLive = isLive;
  if (!isTaken) return UNREACHABLE;
  const last = block.at(-1);
  const before = flow.current;
  if (last?.kind !== "Expr" || last.value.kind !== "Call") return before;
  return flow.after(before, [], { kind: "call", call: last.value, before });
}

function bindStatement(binder: Binder, node: Statement): void {
  const { flow, scope, bindings, isLive } = binder;
  switch (node.kind) {
    case "FunctionDef":
    case "ClassDef":
      bindDefinition(binder, node);
      break;
    case "Assign":
    case "AnnAssign": {
      const { value } = node;
      bindExpression(binder, value);
      const source: ValueSource | undefined = value && { kind: "value", scope, value };
      const [annotation, typeComment] =
        node.kind === "Assign" ? [undefined, node.typeComment] : [node.annotation, undefined];
      for (const target of node.kind === "Assign" ? node.targets : [node.target]) {
        bindTarget(binder, target, { statement: node, source, annotation, typeComment });
        noteExports(binder, node, target);
      }
      break;
    }
    case "AugAssign":
      bindExpression(binder, node.value);
      bindAugmented(binder, node.target, { kind: "augmented", scope, statement: node });
      noteExports(binder, node, node.target);
      break;
    case "TypeAlias":
      binder.bind({
        kind: "type-alias",
        name: node.name.id,
        node: node.name,
        scope,
        isLive,
        definition: node,
      });
      break;
    case "Import":
    case "ImportFrom":
      bindImport(binder, node);
      break;
    case "If":
      bindIf(binder, node);
      break;
    case "For":
    case "While":
      bindLoop(binder, node);
      break;
    case "Try":
      bindTry(binder, node);
      break;
    case "Match":
      bindMatch(binder, node);
      break;
    case "With":
      bindWith(binder, node);
      break;
    case "Assert": {
      const { whenTrue, whenFalse } = bindCondition(binder, node.test);
      flow.current = whenFalse;
      bindExpression(binder, node.msg);
      flow.current = node.test.kind === "Constant" && node.test.value === "False" ? UNREACHABLE : whenTrue;
      break;
    }
    case "Return":
    case "Raise":
      forEachChild(node, (child) => bindExpression(binder, child));
      if (node.kind === "Return" && isLive) bindings.returns.push(node);
      flow.pointOf.set(node, flow.current);
      flow.current = UNREACHABLE;
      break;
    case "Break":
    case "Continue":
      (node.kind === "Break" ? binder.loop?.breaks : binder.loop?.continues)?.push(flow.current);
      flow.current = UNREACHABLE;
      break;
    case "Global":
    case "Nonlocal":
      if (scope.kind === "module") break;
      bindings.outerNames ??= new Map();
      for (const name of node.names) bindings.outerNames.set(name.id, node.kind);
      break;
    case "Delete":
      for (const target of node.targets) {
        bindExpression(binder, target);
        if (target.kind !== "Name" || scope.file.text[node.start - 1] !== "\n") continue;
        bindings.deletedNames ??= new Set();
        bindings.deletedNames.add(target.id);
      }
      break;
    case "Expr":
      bindExpression(binder, node.value);
      if (node.value.kind === "Call") noteExports(binder, node, node.value.func);
      break;
  }
}

/** `x += 1` binds `x`, while `self.x += 1` declares nothing new. */
function bindAugmented(
  binder: Binder,
  target: Expression,
  source: ValueSource & { kind: "augmented" },
): void {
  bindExpression(binder, target);
  if (target.kind === "Name") bindTarget(binder, target, { statement: source.statement, source });
}

function noteExports(binder: Binder, statement: Statement, target: Expression): void {
  const root = rootOf(target);
  if (root.kind === "Name" && root.id === "__all__" && binder.isLive)
    binder.bindings.exportStatements.push(statement);
}

function bindDefinition(binder: Binder, definition: FunctionDef | ClassDef): void {
  const { scope, isLive, flow } = binder;
  const { name } = definition;
  if (!binder.isStub) {
    for (const decorator of definition.decorators) bindExpression(binder, decorator);
    if (definition.kind === "FunctionDef") {
      for (const parameter of definition.parameters) bindExpression(binder, parameter.default);
    } else if (definition.typeParams.length === 0) {
      for (const argument of definition.arguments) bindExpression(binder, argument);
    }
    flow.pointOf.set(definition, flow.current);
  }
  binder.bind(
    definition.kind === "FunctionDef"
      ? { kind: "function", name: name.id, node: name, scope, isLive, definition }
      : { kind: "class", name: name.id, node: name, scope, isLive, definition, synthetic: undefined },
  );
}

function bindImport(binder: Binder, statement: Import | ImportFrom): void {
  const { scope, isLive, bindings } = binder;
  for (const alias of statement.names) {
    const node = alias.asname ?? alias.path[0];
    if (!node) continue;
    if (node.id !== "*")
      binder.bind({ kind: "import", name: node.id, node, scope, isLive, statement, alias });
    else if (statement.kind === "ImportFrom" && isLive) bindings.starImports.push(statement);
    if (node.id === "__all__" && isLive) bindings.exportStatements.push(statement);
  }
}

function bindIf(binder: Binder, first: If): void {
  const { flow } = binder;
  const mark = flow.mark();
  const ends: FlowNode[] = [];
  let isDecided = false;
  // A chain of `elif` is as deep in the tree as it is long, so it is walked in a loop.
  for (let node: If | undefined = first; node; ) {
    const value = staticValue(node.test, binder.scope.file.target);
    const { whenTrue, whenFalse } = bindCondition(binder, node.test);
    ends.push(bindBranch(binder, whenTrue, node.body, !isDecided && value !== false));
    isDecided ||= value === true;
    const orelse: readonly Statement[] = node.orelse;
    const [next] = orelse;
    node = orelse.length === 1 && next?.kind === "If" ? next : undefined;
    if (node) flow.current = whenFalse;
    else ends.push(bindBranch(binder, whenFalse, orelse, !isDecided));
  }
  flow.current = flow.join(mark, ends);
  // After `if sys.platform != "win32": return`, the rest is for Windows and deserves its types.
  if (flow.current === UNREACHABLE && isDecided) flow.current = mark.entry;
}

function bindLoop(binder: Binder, node: For | While): void {
  const { flow, scope, loop: outerLoop } = binder;
  const exits: LoopExits = { breaks: [], continues: [] };
  if (node.kind === "For") bindExpression(binder, node.iter);
  const mark = flow.mark();
  const loop = flow.openLoop();
  let finished = flow.current;
  if (node.kind === "For") {
    const source: ValueSource = { kind: "iteration", scope, value: node.iter, isAsync: node.isAsync };
    bindTarget(binder, node.target, { statement: node, source, typeComment: node.typeComment });
  } else {
    const { whenTrue, whenFalse } = bindCondition(binder, node.test);
    finished = staticValue(node.test, scope.file.target) === true ? UNREACHABLE : whenFalse;
    flow.current = whenTrue;
  }
  binder.loop = exits;
  bindBlock(binder, node.body);
  binder.loop = outerLoop;
  flow.closeLoop(loop, [flow.current, ...exits.continues]);
  flow.current = flow.join(mark, [bindBranch(binder, finished, node.orelse), ...exits.breaks]);
}

function bindWith(binder: Binder, node: With): void {
  const { flow, scope } = binder;
  for (const { context, target } of node.items) {
    bindExpression(binder, context);
    const source: ValueSource = { kind: "context", scope, value: context, isAsync: node.isAsync };
    if (target) bindTarget(binder, target, { statement: node, source, typeComment: node.typeComment });
  }
  const mark = flow.mark();
  bindBlock(binder, node.body);
  flow.current = flow.interrupted(mark, flow.current);
  flow.mayResume ||= flow.current === UNREACHABLE;
}

function bindTry(binder: Binder, node: Try): void {
  const { flow, scope, isLive } = binder;
  const mark = flow.mark();
  const jumps = [binder.loop?.breaks ?? [], binder.loop?.continues ?? []].map((paths) => ({
    paths,
    from: paths.length,
  }));
  const interrupted = [flow.current];
  for (const statement of node.body) {
    interrupted.push(flow.current);
    bindStatement(binder, statement);
  }
  // A compound statement may raise half-way, after assignments of its own.
  if ("body" in (node.body.at(-1) ?? {})) interrupted.push(flow.current);
  const isFlat = node.body.every((statement) => !("body" in statement) && statement.kind !== "Match");
  const between = flow.join(mark, interrupted);
  const raised = isFlat ? between : flow.interrupted(mark, between);
  const ends = [bindBranch(binder, flow.current, node.orelse)];
  for (const handler of node.handlers) {
    const { type, name } = handler;
    flow.current = raised;
    bindExpression(binder, type);
    if (type && name) {
      const source: ValueSource = { kind: "exception", scope, value: type, isGroup: node.isStar };
      binder.bind(newVariable({ name: name.id, node: name, scope, isLive, statement: handler, source }));
    }
    ends.push(bindBranch(binder, flow.current, handler.body));
  }
  const completed = flow.join(mark, ends);
  const entry = flow.interrupted(mark, flow.join(mark, [completed, raised]));
  flow.current = entry;
  bindBlock(binder, node.finalbody);
  // A jump out of the statement goes through `finally` too.
  for (const { paths, from } of node.finalbody.length > 0 ? jumps : [])
    paths.push(...paths.splice(from).map((path) => flow.interrupted(mark, path)));
  // The paths that raised do not go on after `finally`, but they can be told apart only if it did nothing.
  if (flow.current === entry || completed === UNREACHABLE) flow.current = completed;
}

function bindMatch(binder: Binder, node: Match): void {
  const { flow } = binder;
  bindExpression(binder, node.subject);
  const key = referenceKey(node.subject);
  const mark = flow.mark();
  const ends: FlowNode[] = [];
  let unmatched = flow.current;
  let earlier: readonly Pattern[] = [];
  for (const { pattern, guard, body } of node.cases) {
    const before = unmatched;
    const branch = (holds: boolean): FlowNode =>
      key === undefined ? before : flow.after(before, [key], { kind: "case", key, pattern, holds, before });
    flow.current = branch(true);
    const captures = flow.mark();
    bindPattern(binder, pattern, node.subject, earlier);
    // The names stay bound when the guard fails.
    if (guard) unmatched = flow.interrupted(captures, unmatched);
    if (!guard && earlier.length < limits.unionSize) earlier = [...earlier, pattern];
    ends.push(bindBranch(binder, guard ? bindCondition(binder, guard).whenTrue : flow.current, body));
    if (!guard) unmatched = pattern.kind === "MatchAs" && !pattern.pattern ? UNREACHABLE : branch(false);
  }
  flow.current = flow.join(mark, [...ends, unmatched]);
}
