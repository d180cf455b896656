import { referenceIn, type Scope, type SourceFile, scopeAt } from "@pylair/inference";
import type { Call, Name, Node, Range } from "@pylair/parser";

/** The call of the reference that ends in the name at the head of `nodes`. */
export function callOf(nodes: readonly Node[]): Call | undefined {
  const { node, holders } = referenceIn(nodes);
  const [holder] = holders;
  return holder?.kind === "Call" && holder.func === node ? holder : undefined;
}

/** The `other` of `from … import name as other`, at `name`. */
export function otherNameAt([leaf, parent]: readonly Node[]): Range | undefined {
  return leaf?.kind === "Identifier" && parent?.kind === "Alias" && parent.asname?.id !== leaf.id
    ? parent.asname
    : undefined;
}

/** The scope from which the name at the head of `nodes` is looked up. A parameter's is its function's. */
export function scopeOfName(file: SourceFile, nodes: readonly Node[], start: number): Scope {
  const [leaf, parent, holder] = nodes;
  const isParameter = parent?.kind === "Parameter" && parent.name === leaf;
  return isParameter && (holder?.kind === "FunctionDef" || holder?.kind === "Lambda")
    ? scopeAt(file, holder.start).child(holder)
    : scopeAt(file, start);
}

/** The name that a chain of attributes, calls and subscripts starts from. */
export function rootName(node: Node | undefined): Name | undefined {
  if (node?.kind === "Attribute" || node?.kind === "Subscript") return rootName(node.value);
  if (node?.kind === "Call") return rootName(node.func);
  return node?.kind === "Name" ? node : undefined;
}
