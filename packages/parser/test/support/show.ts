import { forEachChild, type Node, parse } from "../../src/index.ts";

/** A tree in one line: names and literals as written, `?` for what is missing, and other nodes as `Kind(…)`. */
export function show(node: Node, text: string): string {
  const children: string[] = [];
  forEachChild(node, (child) => children.push(show(child, text)));
  if (node.kind === "Module") return children.join("; ");
  if (node.kind === "Expr") return children[0];
  if (children.length > 0) return `${node.kind}(${children.join(" ")})`;
  return text.slice(node.start, node.end) || "?";
}

export const treeOf = (text: string) => show(parse(text).module, text);

/** Each error as the text that it marks and its message. */
export const marked = (text: string, errors: readonly { start: number; end: number; message: string }[]) =>
  errors.map(({ start, end, message }) => `[${text.slice(start, end)}] ${message}`);
