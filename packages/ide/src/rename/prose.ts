/** What code does with a string: shows it to a person, or makes another word of it. */
import { isNamed } from "@pylair/inference";
import type { Node } from "@pylair/parser";

const SHOWS_MESSAGE = /^(print|debug|info|_)$|warn|error|exception|deprecat/i;
export const RESPELLS = /^([lr]?strip|remove(pre|suf)fix|replace|lower|upper|title|capitalize)$/;

export function isForPeople(node: Node): boolean {
  if (node.kind === "FunctionDef") return /^__(repr|str)__$/.test(node.name.id);
  return (
    node.kind === "Raise" || node.kind === "Assert" || (node.kind === "Call" && isNamed(node, SHOWS_MESSAGE))
  );
}
