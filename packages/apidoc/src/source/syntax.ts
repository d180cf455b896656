/** Small questions about syntax that need no inference. */

import { type Declaration, dottedName, lastName, type SourceFile } from "@pylair/inference";
import { type Expression, pathAt, type Range } from "@pylair/parser";

/** `lastName`, through subscripts and repeated calls too: `Optional` for `typing.Optional[int]`. */
export function headName(node: Expression | undefined): string {
  if (node?.kind === "Call") return headName(node.func);
  return node?.kind === "Subscript" ? headName(node.value) : (lastName(node) ?? "");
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

/** Whether it stands under `except ImportError`. */
export function isImportFallback({ scope: { file }, node }: Declaration): boolean {
  return pathAt(file.tree, node.start).some(
    (above) =>
      above.kind === "ExceptHandler" &&
      above.type !== undefined &&
      /ImportError|ModuleNotFoundError/.test(file.textOf(above.type)),
  );
}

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
