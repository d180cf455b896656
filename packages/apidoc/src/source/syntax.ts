/** Small questions about syntax that need no inference. */
import type { Declaration, SourceFile } from "@pylair/inference";
import { type Expression, type Range, tokenize } from "@pylair/parser";

/** `a.b.c` for a chain of names. */
export function dottedName(node: Expression | undefined): string | undefined {
  if (node?.kind === "Name") return node.id;
  const base = node?.kind === "Attribute" ? dottedName(node.value) : undefined;
  return base && node?.kind === "Attribute" ? `${base}.${node.attr.id}` : undefined;
}

/** The last name of a reference, or of what it calls or subscripts: `wraps` for `functools.wraps(f)`. */
export function headName(node: Expression | undefined): string {
  if (node?.kind === "Call") return headName(node.func);
  if (node?.kind === "Subscript") return headName(node.value);
  return node?.kind === "Attribute" ? node.attr.id : node?.kind === "Name" ? node.id : "";
}

export function firstArgument(node: Expression | undefined): Expression | undefined {
  const [first] = node?.kind === "Call" ? node.arguments : [];
  return first?.kind === "Keyword" ? undefined : first;
}

/** Whether a call is given `name`, however deep in other calls, as decorators that are applied by hand are. */
export function passesName(node: Expression | undefined, name: string): boolean {
  if (node?.kind !== "Call") return false;
  return node.arguments.some((argument) => {
    const value = argument.kind === "Keyword" ? argument.value : argument;
    return dottedName(value) === name || passesName(value, name);
  });
}

export function decoratorNames(declaration: Declaration | undefined): string[] {
  const isDefinition = declaration?.kind === "function" || declaration?.kind === "class";
  return (isDefinition && declaration.definition?.decorators.map(headName)) || [];
}

/** Code as written, without the comments, line breaks and final commas of code that spans lines. */
export function oneLine(code: string): string {
  if (!/[\r\n]/.test(code)) return code;
  const text = `(${code})`;
  const tokens = tokenize(text).filter(({ kind }) => kind !== "comment" && kind !== "newline");
  let line = "";
  let end = 1;
  for (const token of tokens.slice(1, -1)) {
    const word = text.slice(token.start, token.end);
    const gap = text.slice(end, token.start);
    end = token.end;
    if (!/[\r\n]/.test(gap)) line += gap;
    else if (/^[)\]}]$/.test(word)) line = word === ")" && isLoneItem(line) ? line : line.replace(/,$/, "");
    else if (!/[([{]$/.test(line) && word !== ".") line += " ";
    line += word.replace(/\r\n?|\n/g, "\\n");
  }
  return line;
}

/** Whether the text ends in `(item,`, where the comma is what makes a tuple. */
const isLoneItem = (line: string): boolean => /(?:^|[^\w\])])\([^(),]*,$/.test(line.slice(-200));

export type Guard = "main" | "type-checking";

const guardsByFile = new WeakMap<SourceFile, (Range & { readonly guard: Guard })[]>();

/** The top-level block around `offset` that does not run on import, if there is one. */
export function guardAt(file: SourceFile, offset: number): Guard | undefined {
  let guards = guardsByFile.get(file);
  if (!guards) {
    guards = file.tree.body.flatMap((node) => {
      if (node.kind !== "If") return [];
      const isMain = /__name__\s*==\s*.__main__.|.__main__.\s*==\s*__name__/.test(file.textOf(node.test));
      const guard = isMain ? "main" : headName(node.test) === "TYPE_CHECKING" ? "type-checking" : undefined;
      return guard ? [{ guard, start: node.start, end: node.body.at(-1)?.end ?? node.start } as const] : [];
    });
    guardsByFile.set(file, guards);
  }
  return guards.find(({ start, end }) => start <= offset && offset < end)?.guard;
}
