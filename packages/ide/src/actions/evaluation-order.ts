import {
  type Analysis,
  allDeclarations,
  isNamed,
  isProperty,
  isTarget,
  keywordValue,
  lastName,
  nodesAt,
  offsetsOfWord,
  ownerOf,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import {
  type Attribute,
  type Call,
  forEachChild,
  type Name,
  type Node,
  type Statement,
} from "@pylair/parser";
import { rootName } from "../references/syntax.ts";
import { contains } from "./layout.ts";

/** When an expression runs within its statement, and whether it can trade places with what runs before it. */

/**
 * What the statement evaluates before the node at the end of `path`.
 * Undefined unless the node is evaluated exactly once each time that the statement runs.
 */
export function evaluatedBefore(path: readonly Node[], statement: Statement): Node[] | undefined {
  const before: Node[] = [];
  for (let index = path.indexOf(statement); index < path.length - 1; index++) {
    const [parent, child] = [path[index], path[index + 1]];
    const order = parent && unconditionalParts(parent);
    const position = child && order ? order.indexOf(child) : -1;
    if (!order || position < 0) return undefined;
    before.push(...order.slice(0, position));
  }
  return before;
}

/** The parts of a node that always run, once, in the order in which they do. */
function unconditionalParts(node: Node): readonly Node[] {
  const parts = (...nodes: (Node | undefined)[]): Node[] => nodes.filter((part) => part !== undefined);
  switch (node.kind) {
    case "Assign":
      return parts(node.value, node.targets[0]?.kind === "Tuple" ? undefined : node.targets[0]);
    case "AnnAssign":
      return parts(node.value);
    case "If":
    case "IfExp":
      return [node.test];
    case "For":
    case "Comprehension":
      return [node.iter];
    case "With":
      return parts(node.items[0]);
    case "WithItem":
      return [node.context];
    case "Match":
      return [node.subject];
    case "BoolOp":
      return parts(node.values[0]);
    case "Compare":
      return parts(node.left, node.comparators[0]);
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
    case "DictComp":
      return parts(node.generators[0]);
    case "Call":
      return [
        node.func,
        ...node.arguments.toSorted((a, b) => Number(a.kind === "Keyword") - Number(b.kind === "Keyword")),
      ];
    // `python -O` drops an assertion, with all that it would evaluate.
    case "Assert":
    case "While":
    case "Try":
    case "Delete":
    case "Lambda":
    case "FunctionDef":
    case "ClassDef":
    case "TypeAlias":
      return [];
    default: {
      const children: Node[] = [];
      forEachChild(node, (child) => children.push(child));
      return children;
    }
  }
}

/** A value that is written out, which is the same wherever and however often it is evaluated. */
export function isLiteral(node: Node): boolean {
  if (node.kind === "Tuple") return node.elts.every(isLiteral);
  if (node.kind === "BinOp")
    return (
      /^[-+*]$/.test(node.op) &&
      [node.left, node.right].every(
        (side) => side.kind === "Number" || (side.kind === "BinOp" && isLiteral(side)),
      )
    );
  return (
    /^(Constant|Number|String)$/.test(node.kind) ||
    (node.kind === "UnaryOp" && node.operand.kind === "Number")
  );
}

const ACTS = /^(Call|Await|Yield|YieldFrom|NamedExpr|Starred|ListComp|SetComp|DictComp|GeneratorExp)$/;

/**
 * Whether evaluating it may change something. Operators and indexing are taken only to read, and so is an
 * attribute that is no property of the project's.
 */
export function hasEffects(analysis: Analysis, file: SourceFile, root: Node): boolean {
  return (
    contains(root, ({ kind }) => ACTS.test(kind)) ||
    contains(root, (node) => node.kind === "Attribute" && runsGetter(analysis, file, node))
  );
}

function runsGetter(analysis: Analysis, file: SourceFile, { attr }: Attribute): boolean {
  return (analysis.referenceAt(file, attr.start)?.definitions ?? []).some(
    (definition) =>
      definition.kind === "function" && !definition.scope.file.isLibrary && isProperty(definition),
  );
}

/** Whether a call could give the variable another value, through `global` or `nonlocal`. */
export function isSetElsewhere(file: SourceFile, { id, start }: Name): boolean {
  const owner = ownerOf(scopeAt(file, start), id);
  return owner !== undefined && allDeclarations(owner, id).some(({ scope }) => scope !== owner);
}

/** Whether its value is the same, and nothing else happens, on either side of the code `across`. */
function isInert(analysis: Analysis, file: SourceFile, node: Node, across: readonly Node[]): boolean {
  const check = (part: Node): boolean => isInert(analysis, file, part, across);
  switch (node.kind) {
    case "Constant":
    case "Number":
    case "String":
    case "Identifier":
      return true;
    case "Name":
      return !isSetElsewhere(file, node);
    case "UnaryOp":
      return node.operand.kind === "Number";
    case "Keyword":
      return node.name !== undefined && check(node.value);
    case "DictItem":
      return node.key !== undefined && check(node.key) && check(node.value);
    case "Tuple":
    case "List":
      return node.elts.every(check);
    case "Attribute":
      return (
        check(node.value) &&
        (isFixedMember(analysis, file, node) || keepsItsValue(analysis, file, node, across))
      );
    default:
      return false;
  }
}

/** Whether an attribute that holds data has the same after the code `across` has run. */
export function keepsItsValue(
  analysis: Analysis,
  file: SourceFile,
  node: Attribute,
  across: readonly Node[],
): boolean {
  const name = node.attr.id;
  const found = analysis.referenceAt(file, node.attr.start)?.definitions ?? [];
  if (found.some(({ kind }) => kind === "function")) return false;
  const root = rootName(node)?.id;
  const involvesRoot = (part: Node): boolean =>
    contains(part, (leaf) => leaf.kind === "Name" && leaf.id === root);
  const mayRunAnything = (part: Node): boolean =>
    part.kind === "Call"
      ? !isPlainBuiltin(analysis, file, part) ||
        (involvesRoot(part) && !READS_ONLY.test(lastName(part) ?? ""))
      : /^(Await|Yield|YieldFrom)$/.test(part.kind) ||
        (part.kind === "Attribute" && runsGetter(analysis, file, part));
  const isAssigned = (part: Node): boolean =>
    part.kind === "Attribute" && part.attr.id === name && isTarget(nodesAt(file, part.attr.start));
  if (across.some((part) => contains(part, isAssigned))) return false;
  if (!across.some((part) => contains(part, mayRunAnything))) return true;
  // This is asked last, as it looks at the whole project.
  const isOwn =
    found.length > 0 &&
    found.every((definition) => definition.kind === "variable" && !definition.scope.file.isLibrary);
  return isOwn && !analysis.pathsMentioning(name).some((path) => isReassignedIn(analysis.file(path), name));
}

const READS_ONLY = /^(print|len|str|repr|int|float|bool|isinstance|format|min|max|abs)$/;

/** A call of a builtin function, or of a method that the builtin types have, which is given nothing to call back. */
function isPlainBuiltin(analysis: Analysis, file: SourceFile, { func, arguments: given }: Call): boolean {
  const found = analysis.follow(analysis.referenceAt(file, func.end)?.definitions ?? []);
  const isBuiltin =
    found.length > 0
      ? found.every(
          (definition) => definition.kind !== "module" && definition.scope.file.moduleName === "builtins",
        )
      : func.kind === "Attribute" &&
        analysis.isCommonMember(func.attr.id) &&
        analysis.pathsDefining(func.attr.id).length === 0;
  return (
    isBuiltin &&
    !isNamed(func, /^(setattr|delattr|exec|eval|next|map|filter)$/) &&
    !keywordValue(given, "key")
  );
}

/** Whether the file sets an attribute of this name anywhere but on `self` in a constructor. */
function isReassignedIn(file: SourceFile | undefined, name: string): boolean {
  return (file ? offsetsOfWord(file.text, name) : []).some((start) => {
    const nodes = file ? nodesAt(file, start) : [];
    const [leaf, parent] = nodes;
    if (leaf?.kind === "String") return isNamed(parent, /attr$/);
    if (parent?.kind !== "Attribute" || parent.attr !== leaf || !isTarget(nodes)) return false;
    return (
      lastName(parent.value) !== "self" ||
      nodes.find((node) => node.kind === "FunctionDef")?.name.id !== "__init__"
    );
  });
}

/** A method, a class or a module, as opposed to data that a call may assign. */
function isFixedMember(analysis: Analysis, file: SourceFile, { attr, end }: Attribute): boolean {
  const found = analysis.follow(analysis.referenceAt(file, attr.start)?.definitions ?? []);
  if (found.length === 0) return file.text[end] === "(";
  return found.every(
    (definition) =>
      definition.kind === "module" ||
      definition.kind === "class" ||
      (definition.kind === "function" && !isProperty(definition)),
  );
}

/** Whether evaluating `moved` on the other side of `others` gives the same result. */
export function canTradePlaces(
  analysis: Analysis,
  file: SourceFile,
  moved: Node,
  others: readonly Node[],
): boolean {
  const binds = (root: Node): boolean => contains(root, ({ kind }) => kind === "NamedExpr");
  if (others.length > 0 && [moved, ...others].some(binds)) return false;
  const obstacles = others.filter((other) => !isInert(analysis, file, other, [moved]));
  if (obstacles.length === 0 || ![moved, ...obstacles].some((node) => hasEffects(analysis, file, node)))
    return true;
  return isInert(analysis, file, moved, obstacles);
}
