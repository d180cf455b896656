/** Cuts one class or function out of the file or cell in which it was written. */
import {
  type ClassDef,
  type FunctionDef,
  fullStart,
  type Lambda,
  LineMap,
  type Node,
  parse,
  walk,
} from "@pylair/parser";
import type { Origin } from "./protocol.ts";

const MAX_NAMES = 200;

export type Definition = ClassDef | FunctionDef | Lambda;

const startOf = (text: string, node: Definition): number =>
  node.kind === "Lambda" ? node.start : fullStart(text, node);

/** Of several with the same name, the last that begins by the known line. */
export function definitionIn({ name, text, line, bases }: Origin): Definition | undefined {
  if (text === null) return undefined;
  const found: Definition[] = [];
  walk(parse(text).module, (node) => {
    if (node.kind === "Lambda" && name === "<lambda>") found.push(node);
    if (node.kind !== "ClassDef" && node.kind !== "FunctionDef") return true;
    if (node.name.id === name && (node.kind === "ClassDef") === (bases !== null)) found.push(node);
    return true;
  });
  const lines = new LineMap(text);
  const lineOf = (node: Definition): number => lines.positionAt(startOf(text, node)).line + 1;
  if (name !== "<lambda>") return found.findLast((node) => line === null || lineOf(node) <= line) ?? found[0];
  // Nothing tells two lambdas on one line apart.
  const onLine = found.filter((node) => lineOf(node) === line);
  return onLine.length === 1 ? onLine[0] : undefined;
}

/** The definition as a statement at the top level. Its indentation stays, since strings may span its lines. */
export function statementOf(text: string, node: Definition, lambdaName: string): string {
  const start = startOf(text, node);
  const source = text.slice(start, node.end);
  if (node.kind === "Lambda") return `${lambdaName} = (${source})`;
  const indent = /[ \t]*$/.exec(text.slice(text.lastIndexOf("\n", start) + 1, start))?.[0];
  return indent ? `if True:\n${indent}${source}` : source;
}

/** The names that a piece of code may take from its module, the last written first. */
export function namesUsedIn(root: Node): string[] {
  const names: string[] = [];
  walk(root, (node) => {
    if (node.kind === "Name") names.push(node.id);
    const annotation =
      node.kind === "FunctionDef" ? node.returns : "annotation" in node ? node.annotation : undefined;
    if (annotation) {
      walk(annotation, (part) => {
        if (part.kind === "String") names.push(...(part.value.match(/\p{ID_Start}\p{ID_Continue}*/gu) ?? []));
      });
    }
  });
  return [...new Set(names.reverse())].slice(0, MAX_NAMES);
}
