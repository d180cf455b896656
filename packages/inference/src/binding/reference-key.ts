import type { Expression } from "@pylair/parser";
import { limits } from "../limits.ts";

/** The text by which flow analysis knows `x`, `x.y` or `x["k"]`. Other expressions have none. */
export function referenceKey(node: Expression, links = 0): string | undefined {
  if (node.kind === "Name") return node.id;
  if (node.kind === "NamedExpr") return node.target.id;
  if ((node.kind !== "Attribute" && node.kind !== "Subscript") || links >= limits.referenceLinks)
    return undefined;
  const base = referenceKey(node.value, links + 1);
  if (base === undefined) return undefined;
  if (node.kind === "Attribute") return `${base}.${node.attr.id}`;
  if (node.slice.kind === "String") return `${base}[${JSON.stringify(node.slice.value)}]`;
  return node.slice.kind === "Number" ? `${base}[${node.slice.text}]` : undefined;
}

/** The name at the start of a chain of attributes and subscripts. */
export function rootOf(node: Expression): Expression {
  let root = node;
  while (root.kind === "Attribute" || root.kind === "Subscript") root = root.value;
  return root.kind === "NamedExpr" ? root.target : root;
}

/** The references whose type a condition may say something about. */
export function narrowedKeys(test: Expression): string[] {
  const subjects: Expression[] = [];
  const add = (node: Expression): void => {
    subjects.push(node);
    if (node.kind === "NamedExpr") add(node.value);
    else if (node.kind === "Call") {
      const [first] = node.arguments;
      if (first && first.kind !== "Keyword") subjects.push(first);
    }
  };
  if (test.kind !== "Compare") add(test);
  else if (test.ops.length === 1) {
    add(test.left);
    // `shape.kind == "circle"` also tells which member of a union `shape` is.
    if (test.left.kind === "Attribute" || test.left.kind === "Subscript") subjects.push(test.left.value);
  }
  return subjects.flatMap((subject) => referenceKey(subject) ?? []);
}
