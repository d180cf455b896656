import { type Scope, type SourceFile, scopeAt } from "@pylair/inference";
import { type Call, type Expression, type Name, type Node, pathAt, type Range } from "@pylair/parser";

const WORD_CHARACTER = /\p{ID_Continue}/u;

/** The offsets at which `word` stands whole. */
export function offsetsOfWord(text: string, word: string, range?: Range): number[] {
  const offsets: number[] = [];
  const end = range?.end ?? text.length;
  for (
    let at = text.indexOf(word, range?.start);
    word && at >= 0 && at < end;
    at = text.indexOf(word, at + 1)
  ) {
    const around = text.charAt(at - 1) + text.charAt(at + word.length);
    if (!WORD_CHARACTER.test(around)) offsets.push(at);
  }
  return offsets;
}

/** The nodes around the word that starts at `start`, innermost first. */
export function nodesAt(file: SourceFile, start: number): Node[] {
  const nodes = pathAt(file.tree, start + 1);
  // After a one-letter word, the next token touches that offset too.
  return ((nodes.at(-1)?.start ?? 0) > start ? pathAt(file.tree, start) : nodes).reverse();
}

export function positionalArguments(call: Call): Expression[] {
  return call.arguments.filter((each) => each.kind !== "Keyword");
}

/** The whole reference that ends in the name at the head of `nodes`, and what holds that. */
export function referenceIn(nodes: readonly Node[]): { node: Node | undefined; holders: readonly Node[] } {
  const [leaf, parent] = nodes;
  const depth = parent?.kind === "Attribute" && parent.attr === leaf ? 1 : 0;
  return { node: nodes[depth], holders: nodes.slice(depth + 1) };
}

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

/** Whether the reference that ends at the head of `nodes` is assigned or deleted. */
export function isTarget(nodes: readonly Node[]): boolean {
  let { node, holders } = referenceIn(nodes);
  for (const holder of holders) {
    if ("targets" in holder) return holder.targets.some((each) => each === node);
    if ("target" in holder) return holder.target === node;
    if (holder.kind !== "Tuple" && holder.kind !== "List" && holder.kind !== "Starred") break;
    node = holder;
  }
  return false;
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
