import type { ClassDef, FunctionDef, Node } from "@pylair/parser";
import type { Cursor } from "./item.ts";

/** Whether `offset` lies between a definition's name and its colon, which may still be missing. */
export function isInHeader(
  text: string,
  { name, bodyStart }: FunctionDef | ClassDef,
  offset: number,
): boolean {
  return name.end < offset && (offset < bodyStart || (offset === bodyStart && text[offset - 1] !== ":"));
}

const BRACKETS = new Set<Node["kind"]>(["Call", "Subscript", "List", "Tuple", "Set", "Dict", "Parameter"]);
const SIMPLE_STATEMENT = /^(Expr|Return|Raise|Assert|Delete|(Ann|Aug)?Assign)$/;

/** Whether the cursor is in the middle of a statement, even if it is at the start of a line. */
export function isMidStatement({ path, start }: Cursor): boolean {
  const isOpen = (node: Node): boolean =>
    BRACKETS.has(node.kind) || SIMPLE_STATEMENT.test(node.kind) || "generators" in node;
  return path.some((node) => isOpen(node) && node.start < start);
}

/** Whether the cursor is in an annotation or among a class's bases. */
export function isTypePlace({ file, path, offset }: Cursor): boolean {
  return path.some((node, index) => {
    const child: Node | undefined = path[index + 1];
    if (node.kind === "ClassDef") return isInHeader(file.text, node, offset);
    if (node.kind === "Parameter" || node.kind === "AnnAssign")
      return child !== undefined && child === node.annotation;
    return node.kind === "FunctionDef" && child !== undefined && child === node.returns;
  });
}

/** Whether a function that is written here wants parentheses after it. */
export function isCallPlace(cursor: Cursor): boolean {
  const { file, offset, lead } = cursor;
  return !/^[\w(]/.test(file.text.charAt(offset)) && !/^\s*@[\w.]*$/.test(lead) && !isTypePlace(cursor);
}

const BUILTIN_TYPE = /^(str|int|float|bool|bytes|list|dict|set|tuple|type|object|frozenset|None)$/;

/** How well a name suits the place, from 0 to 1. It goes by spelling, which needs no imported module to be read. */
export function wantedKind(cursor: Cursor): (name: string) => number {
  const { lead } = cursor;
  if (/\b(raise\s+|except\b[\s*(]*([\w.]+,\s*)*)[\w.]*$/.test(lead))
    return (name) =>
      /(Error|Exception|Exit|Interrupt|Iteration)$/.test(name) ? 1 : /^[A-Z][a-z]/.test(name) ? 0.5 : 0;
  if (isTypePlace(cursor) || /\bis(instance|subclass)\([^,()]*,[\s(]*([\w.]+,\s*)*[\w.]*$/.test(lead))
    return (name) =>
      Number(BUILTIN_TYPE.test(name) || (/^_?[A-Z]+[a-z]/.test(name) && !/(Error|Warning)$/.test(name)));
  if (/^\s*@$/.test(lead)) return (name) => Number(/^(property|classmethod|staticmethod)$/.test(name));
  return () => 0;
}
