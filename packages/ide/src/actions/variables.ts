import { allDeclarations, ownerOf, type Scope, scopeAt } from "@pylair/inference";
import { forEachChild, type Node, type Range } from "@pylair/parser";

/** One place that reads, binds or deletes a variable. */
export interface Access extends Range {
  readonly name: string;
  readonly action: "read" | "write" | "delete";
  /** The scope that the variable belongs to. Builtins have none. */
  readonly owner: Scope | undefined;
  /** Whether it is in a function, a lambda or a generator, which may run at any later time. */
  readonly isDeferred: boolean;
  /** Whether a part of its own expression may skip it. */
  readonly isConditional: boolean;
}

const OPENS_SCOPE = /^(FunctionDef|ClassDef|Lambda|TypeAlias|ListComp|SetComp|DictComp|GeneratorExp)$/;
const DEFERS = /^(FunctionDef|Lambda|GeneratorExp|TypeAlias)$/;
const BRANCHES = /^(BoolOp|IfExp|Compare|ListComp|SetComp|DictComp|GeneratorExp|Assert)$/;

/** The accesses in `root`, which is code of `scope`, in source order. */
export function accessesIn(root: Node, scope: Scope): Access[] {
  const found: Access[] = [];
  const path: Node[] = [];
  const visit = (node: Node): void => {
    if (node.kind === "Name" || node.kind === "Identifier") found.push(...accessesAt(node, path, scope));
    path.push(node);
    forEachChild(node, visit);
    path.pop();
  };
  visit(root);
  return found;
}

function accessesAt(node: Node & { id: string }, path: readonly Node[], base: Scope): Access[] {
  const { id: name, start, end } = node;
  const parent = path.at(-1);
  const scope = path.some(({ kind }) => OPENS_SCOPE.test(kind)) ? scopeAt(base.file, start) : base;
  let owner = ownerOf(scope, name);
  const declared = owner && allDeclarations(owner, name).find((declaration) => declaration.node === node);
  if (node.kind === "Identifier" && !declared && parent?.kind !== "Nonlocal") return [];
  // A class body may read an outer variable before it binds the same name.
  if (owner?.kind === "class" && !declared) owner = ownerOf(owner.outer, name);
  let isDeferred = false;
  for (let inner = scope; inner !== base && inner.parent; inner = inner.parent)
    isDeferred ||= DEFERS.test(inner.node.kind);
  const isConditional = path.some(
    (part, index) => BRANCHES.test(part.kind) && !isFirstPart(part, path[index + 1]),
  );
  const access = { name, start, end, owner, isDeferred, isConditional };
  if (declared?.kind === "variable" && declared.statement.kind === "AugAssign")
    return [
      { ...access, action: "read" },
      { ...access, action: "write" },
    ];
  if (declared)
    return declared.kind === "variable" && !declared.source ? [] : [{ ...access, action: "write" }];
  const holder = path.findLast(({ kind }) => kind !== "Tuple" && kind !== "List");
  return [{ ...access, action: holder?.kind === "Delete" ? "delete" : "read" }];
}

function isFirstPart(node: Node, child: Node | undefined): boolean {
  if (node.kind === "BoolOp") return child === node.values[0];
  if (node.kind === "Compare") return child === node.left || child === node.comparators[0];
  return node.kind === "IfExp" && child === node.test;
}

export const SEES_ITS_VARIABLES =
  "The code here can see its variables by name, as with `locals()` or `eval`.";

/** Whether the scope's code can see its variables by name, so that adding or removing one shows. */
export function readsOwnNamespace({ file, node }: Scope): boolean {
  return /(?<![\w.])(?:(?:locals|vars|dir|globals)\(\)|(?:eval|exec)\()|\bf_locals\b/.test(file.textOf(node));
}
