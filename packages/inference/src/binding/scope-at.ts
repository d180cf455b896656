import { forEachChild, type Node, pathAt, type Range } from "@pylair/parser";
import type { SourceFile } from "../files/source-file.ts";
import { lineStart } from "../files/text.ts";
import type { Scope } from "./scope.ts";

const holds = (range: Range | undefined, offset: number): boolean =>
  range !== undefined && range.start <= offset && offset <= range.end;

/** The scope in which the code at `offset` is evaluated. */
export function scopeAt(file: SourceFile, offset: number): Scope {
  let scope: Scope = file.scope;
  for (const node of pathAt(file.tree, offset)) scope = enter(scope, node, offset);
  return scope;
}

function enter(scope: Scope, node: Node, offset: number): Scope {
  switch (node.kind) {
    case "FunctionDef":
    case "ClassDef": {
      if (offset >= node.bodyStart) return scope.child(node);
      const isDefault =
        node.kind === "FunctionDef" && node.parameters.some((parameter) => holds(parameter.default, offset));
      return offset <= node.name.end || isDefault ? scope : scope.child(node).header;
    }
    case "Lambda":
      return offset >= node.body.start ? scope.child(node) : scope;
    case "TypeAlias":
      return offset > node.name.end ? scope.child(node) : scope;
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
    case "DictComp":
      return offset === node.start || holds(node.generators[0]?.iter, offset) ? scope : scope.child(node);
    default:
      return scope;
  }
}

function indentationAt(text: string, offset: number): number {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0].length ?? 0;
}

/** Like `scopeAt`, but on a new line after a body the cursor's indentation says whether it is still inside. */
export function scopeAtCursor(file: SourceFile, offset: number): Scope {
  const indentation = indentationAt(file.text, offset);
  let scope = scopeAt(file, offset);
  for (let node: Node | undefined = scope.node; node; ) {
    let last: Node | undefined;
    forEachChild(node, (child) => {
      if (child.start < offset) last = child;
    });
    node = last;
    if (node?.kind !== "FunctionDef" && node?.kind !== "ClassDef") continue;
    if (offset < node.bodyStart || indentation <= indentationAt(file.text, node.start)) break;
    scope = scope.child(node);
  }
  return scope;
}
