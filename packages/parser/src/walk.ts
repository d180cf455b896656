import type { ClassDef, FunctionDef, Node } from "./ast.ts";

type Visit = (child: Node) => void;

function visitAll(nodes: readonly Node[], visit: Visit): void {
  for (const node of nodes) visit(node);
}

/** For fields that take turns in the source, as a mapping pattern's keys and values do. */
function visitInOrder(nodes: Node[], visit: Visit): void {
  nodes.sort((a, b) => a.start - b.start || a.end - b.end);
  visitAll(nodes, visit);
}

/** Calls `visit` on each child, in source order. It parses a skipped body. */
export function forEachChild(node: Node, visit: Visit): void {
  switch (node.kind) {
    case "Name":
    case "Identifier":
    case "String":
    case "Number":
    case "Constant":
    case "Pass":
    case "Break":
    case "Continue":
      break;
    case "Attribute":
      visit(node.value);
      visit(node.attr);
      break;
    case "Call":
      visit(node.func);
      visitAll(node.arguments, visit);
      break;
    case "Assign":
      visitAll(node.targets, visit);
      visit(node.value);
      break;
    case "Expr":
    case "Return":
    case "Starred":
    case "Await":
    case "Yield":
    case "YieldFrom":
    case "MatchValue":
      if (node.value) visit(node.value);
      break;
    case "Keyword":
      if (node.name) visit(node.name);
      visit(node.value);
      break;
    case "Parameter":
      visit(node.name);
      if (node.annotation) visit(node.annotation);
      if (node.default) visit(node.default);
      break;
    case "If":
    case "While":
      visit(node.test);
      visitAll(node.body, visit);
      visitAll(node.orelse, visit);
      break;
    case "Subscript":
      visit(node.value);
      visit(node.slice);
      break;
    case "BinOp":
      visit(node.left);
      visit(node.right);
      break;
    case "Compare":
      visit(node.left);
      visitAll(node.comparators, visit);
      break;
    case "Tuple":
    case "List":
    case "Set":
      visitAll(node.elts, visit);
      break;
    case "FunctionDef":
    case "ClassDef":
      forEachInHeader(node, visit);
      visitAll(node.body, visit);
      break;
    case "Module":
      visitAll(node.body, visit);
      break;
    case "Delete":
      visitAll(node.targets, visit);
      break;
    case "AugAssign":
    case "NamedExpr":
      visit(node.target);
      visit(node.value);
      break;
    case "AnnAssign":
      visit(node.target);
      visit(node.annotation);
      if (node.value) visit(node.value);
      break;
    case "TypeAlias":
      visit(node.name);
      visitAll(node.typeParams, visit);
      visit(node.value);
      break;
    case "TypeParam":
      visit(node.name);
      if (node.bound) visit(node.bound);
      if (node.default) visit(node.default);
      break;
    case "For":
      visit(node.target);
      visit(node.iter);
      visitAll(node.body, visit);
      visitAll(node.orelse, visit);
      break;
    case "With":
      visitAll(node.items, visit);
      visitAll(node.body, visit);
      break;
    case "WithItem":
      visit(node.context);
      if (node.target) visit(node.target);
      break;
    case "Raise":
      if (node.exc) visit(node.exc);
      if (node.cause) visit(node.cause);
      break;
    case "Try":
      visitAll(node.body, visit);
      visitAll(node.handlers, visit);
      visitAll(node.orelse, visit);
      visitAll(node.finalbody, visit);
      break;
    case "ExceptHandler":
      if (node.type) visit(node.type);
      if (node.name) visit(node.name);
      visitAll(node.body, visit);
      break;
    case "Assert":
      visit(node.test);
      if (node.msg) visit(node.msg);
      break;
    case "ImportFrom":
      visitAll(node.module, visit);
      visitAll(node.names, visit);
      break;
    case "Import":
    case "Global":
    case "Nonlocal":
      visitAll(node.names, visit);
      break;
    case "Alias":
      visitAll(node.path, visit);
      if (node.asname) visit(node.asname);
      break;
    case "Slice":
      if (node.lower) visit(node.lower);
      if (node.upper) visit(node.upper);
      if (node.step) visit(node.step);
      break;
    case "BoolOp":
      visitAll(node.values, visit);
      break;
    case "UnaryOp":
      visit(node.operand);
      break;
    case "Lambda":
      visitAll(node.parameters, visit);
      visit(node.body);
      break;
    case "IfExp":
      visit(node.body);
      visit(node.test);
      visit(node.orelse);
      break;
    case "Dict":
      visitAll(node.items, visit);
      break;
    case "DictItem":
      if (node.key) visit(node.key);
      visit(node.value);
      break;
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
      visit(node.elt);
      visitAll(node.generators, visit);
      break;
    case "DictComp":
      if (!node.isUnpacking) visit(node.key);
      visit(node.value);
      visitAll(node.generators, visit);
      break;
    case "Comprehension":
      visit(node.target);
      visit(node.iter);
      visitAll(node.ifs, visit);
      break;
    case "JoinedStr":
    case "TemplateStr":
      visitAll(node.fields, visit);
      break;
    case "FormattedValue":
      visit(node.value);
      visitAll(node.specFields, visit);
      break;
    case "Error":
      visitAll(node.parts, visit);
      break;
    case "Match":
      visit(node.subject);
      visitAll(node.cases, visit);
      break;
    case "MatchCase":
      visit(node.pattern);
      if (node.guard) visit(node.guard);
      visitAll(node.body, visit);
      break;
    case "MatchSequence":
    case "MatchOr":
      visitAll(node.patterns, visit);
      break;
    case "MatchMapping":
      visitInOrder([...node.keys, ...node.patterns, ...(node.rest ? [node.rest] : [])], visit);
      break;
    case "MatchClass":
      visitInOrder([node.cls, ...node.patterns, ...node.kwdAttrs, ...node.kwdPatterns], visit);
      break;
    case "MatchStar":
      if (node.name) visit(node.name);
      break;
    case "MatchAs":
      if (node.pattern) visit(node.pattern);
      if (node.name) visit(node.name);
      break;
    default:
      node satisfies never;
  }
}

function forEachInHeader(node: FunctionDef | ClassDef, visit: Visit): void {
  visitAll(node.decorators, visit);
  visit(node.name);
  visitAll(node.typeParams, visit);
  visitAll(node.kind === "ClassDef" ? node.arguments : node.parameters, visit);
  if (node.kind === "FunctionDef" && node.returns) visit(node.returns);
}

/** Visits `root` and all below it, parents first, in source order. `visit` returns false to skip a node's children. */
export function walk(root: Node, visit: (node: Node) => unknown): void {
  const enter = (node: Node): void => {
    if (visit(node) !== false) forEachChild(node, enter);
  };
  enter(root);
}

function isDefinition(node: Node): node is FunctionDef | ClassDef {
  return node.kind === "FunctionDef" || node.kind === "ClassDef";
}

function holds(node: Node, offset: number): boolean {
  if (offset > node.end) return false;
  return ((isDefinition(node) ? node.decorators[0] : undefined) ?? node).start <= offset;
}

function startsWithName(path: readonly Node[]): boolean {
  const kind = path[0]?.kind;
  return kind === "Name" || kind === "Identifier";
}

/**
 * The nodes that hold `offset`, outermost first. A node holds both of its ends, and a definition its decorators.
 * Where two touch the offset, a name wins, and otherwise the later one. Only bodies on the path are parsed.
 */
export function pathAt(root: Node, offset: number): Node[] {
  return holds(root, offset) ? pathUpTo(root, offset).reverse() : [];
}

/** Innermost first. */
function pathUpTo(node: Node, offset: number): Node[] {
  let best: Node[] = [];
  const consider = (child: Node): void => {
    if (!holds(child, offset)) return;
    const path = pathUpTo(child, offset);
    if (startsWithName(path) || !startsWithName(best)) best = path;
  };
  if (isDefinition(node) && offset <= node.bodyStart) forEachInHeader(node, consider);
  if (isDefinition(node)) forEachNear(offset < node.bodyStart ? [] : node.body, offset, consider);
  else if (node.kind === "Module") forEachNear(node.body, offset, consider);
  else if ("elts" in node) forEachNear(node.elts, offset, consider);
  else if (node.kind === "Dict") forEachNear(node.items, offset, consider);
  else forEachChild(node, consider);
  best.push(node);
  return best;
}

/** Visits the few of a long list that can hold `offset`, so that a lookup for each name of a file is not quadratic. */
function forEachNear(nodes: readonly Node[], offset: number, visit: Visit): void {
  let low = 0;
  let high = nodes.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((nodes[middle]?.end ?? 0) < offset) low = middle + 1;
    else high = middle;
  }
  for (let node = nodes[low]; node && holds(node, offset); node = nodes[++low]) visit(node);
}
