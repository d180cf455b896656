import { basename } from "node:path";
import {
  type Analysis,
  type ClassDeclaration,
  type FunctionDeclaration,
  qualifiedName,
  type SourceFile,
} from "@pylair/inference";
import { fullStart } from "@pylair/parser";
import type { Location, Range, SymbolKind } from "../data.ts";
import { inSource, kindOf } from "../declarations.ts";

/** A function, class or module in a hierarchy. Ask about it again at `path` and the start of `nameRange`. */
export interface HierarchyItem extends Location {
  readonly name: string;
  readonly kind: SymbolKind;
  /** The dotted name of what holds it. */
  readonly detail: string;
  readonly nameRange: Range;
}

export type Callable = FunctionDeclaration | ClassDeclaration;

export function itemOf(declaration: Callable): HierarchyItem {
  const { name, node, definition, scope } = declaration;
  return {
    name,
    kind: kindOf(declaration),
    detail: qualifiedName(declaration).slice(0, -name.length - 1),
    path: scope.file.path,
    start: definition ? fullStart(scope.file.text, definition) : node.start,
    end: (definition ?? node).end,
    nameRange: { start: node.start, end: node.end },
  };
}

/** The code at the top level of a file. Its name's range is empty. */
export function moduleItem({ path, text, moduleName }: SourceFile): HierarchyItem {
  const nameRange = { start: 0, end: 0 };
  return {
    name: basename(path),
    kind: "module",
    detail: moduleName,
    path,
    start: 0,
    end: text.length,
    nameRange,
  };
}

/** The functions and classes that the name at `offset` stands for, in their source where they have one. */
export function callablesAt(analysis: Analysis, file: SourceFile, offset: number): Callable[] {
  const reference = analysis.referenceAt(file, offset);
  const found = analysis
    .follow(reference?.definitions ?? [])
    .flatMap((definition) => inSource(analysis, definition));
  return [...new Set(found)].filter(
    (definition) => definition.kind === "function" || definition.kind === "class",
  );
}
