/** Small questions about syntax, which need neither scopes nor types. */
import type { Argument, Call, Expression, Node, StringLiteral } from "@pylair/parser";

/** `a.b.c` for a chain of names, else undefined. */
export function dottedName(node: Expression | undefined): string | undefined {
  const parts: string[] = [];
  let link = node;
  for (; link?.kind === "Attribute"; link = link.value) parts.push(link.attr.id);
  return link?.kind === "Name" ? [link.id, ...parts.reverse()].join(".") : undefined;
}

/** The last name of a reference or of what it calls: `setter` for `@x.setter`, `wraps` for `@functools.wraps(f)`. */
export function lastName(node: Node | undefined): string | undefined {
  const callee = node?.kind === "Call" ? node.func : node;
  if (callee?.kind === "Attribute") return callee.attr.id;
  return callee?.kind === "Name" ? callee.id : undefined;
}

export function keywordValue(args: readonly Argument[], name: string): Expression | undefined {
  return args.filter((argument) => argument.kind === "Keyword").find((argument) => argument.name?.id === name)
    ?.value;
}

/** The strings in a literal such as `("a", "b")`, `{"a": …}` or `"a"`. */
export function stringsIn(node: Expression | undefined): StringLiteral[] {
  if (node?.kind === "String") return [node];
  if (node?.kind === "Dict") return node.items.flatMap(({ key }) => stringsIn(key));
  if (node?.kind === "BinOp") return [...stringsIn(node.left), ...stringsIn(node.right)];
  return node && "elts" in node ? node.elts.filter((element) => element.kind === "String") : [];
}

export function positionalArguments(call: Call): Expression[] {
  return call.arguments.filter((argument) => argument.kind !== "Keyword");
}

/** The whole reference that ends in the name at the head of `nodes`, and what holds that. */
export function referenceIn(nodes: readonly Node[]): { node: Node | undefined; holders: readonly Node[] } {
  const [leaf, parent] = nodes;
  const depth = parent?.kind === "Attribute" && parent.attr === leaf ? 1 : 0;
  return { node: nodes[depth], holders: nodes.slice(depth + 1) };
}

/** Whether the reference that ends at the head of `nodes` is assigned or deleted. */
export function isTarget(nodes: readonly Node[]): boolean {
  let { node, holders } = referenceIn(nodes);
  for (const holder of holders) {
    if ("targets" in holder) return holder.targets.some((target) => target === node);
    if ("target" in holder) return holder.target === node;
    if (holder.kind !== "Tuple" && holder.kind !== "List" && holder.kind !== "Starred") break;
    node = holder;
  }
  return false;
}

export function hasDecorator(node: { readonly decorators: readonly Expression[] }, name: string): boolean {
  return node.decorators.some((decorator) => lastName(decorator) === name);
}

/** Whether the `lastName` of a node matches. */
export function isNamed(node: Node | undefined, pattern: RegExp): boolean {
  return pattern.test(lastName(node) ?? "");
}

export const isDunder = (name: string): boolean => name.startsWith("__") && name.endsWith("__");
