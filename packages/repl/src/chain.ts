/** The part of an expression that the live session can walk: a name, then attributes and keys. */
import { ownDeclarations, ownerOf, type SourceFile, scopeAt } from "@pylair/inference";
import { type Call, type Expression, type Name, type Node, pathAt, walk } from "@pylair/parser";
import type { Step } from "./protocol.ts";

export interface Chain {
  readonly root: Name;
  readonly steps: readonly Step[];
  /** The name, and the expression up to each step. */
  readonly prefixes: readonly Expression[];
}

/** It ends at a call, and before anything to which the cell itself gives a new value. */
export function liveChain(file: SourceFile, expression: Expression): Chain | undefined {
  const links: Expression[] = [];
  for (let link: Expression | undefined = expression; link; link = innerLink(link)) links.unshift(link);
  const [root, ...rest] = links;
  if (root?.kind !== "Name" || isBoundInCell(file, root)) return undefined;
  const assigned = assignedBefore(file, root);
  const chain = { root, steps: [] as Step[], prefixes: [root] as Expression[] };
  for (const [index, link] of rest.entries()) {
    if (isGet(rest[index + 1])) continue;
    const step = assigned.has(file.textOf(link)) ? undefined : stepOf(file, link);
    if (!step) break;
    chain.steps.push(step);
    chain.prefixes.push(link);
  }
  return chain;
}

function innerLink(link: Expression): Expression | undefined {
  if (link.kind === "Call") return link.func;
  return link.kind === "Attribute" || link.kind === "Subscript" || link.kind === "Await"
    ? link.value
    : undefined;
}

function stepOf(file: SourceFile, link: Expression): Step | undefined {
  if (link.kind === "Attribute") return { attribute: link.attr.id };
  const key = link.kind === "Subscript" ? link.slice : isGet(link) ? link.arguments[0] : undefined;
  if (!key || (key.kind === "Name" && isBoundInCell(file, key))) return undefined;
  return link.kind === "Subscript" ? { key: file.textOf(key) } : { get: file.textOf(key) };
}

/** `mapping.get(key)`, which for a dict is no more a call than `mapping[key]` is. */
const isGet = (link: Expression | undefined): link is Call =>
  link?.kind === "Call" &&
  link.func.kind === "Attribute" &&
  link.func.attr.id === "get" &&
  link.arguments.length > 0;

const isAssignment = ({ kind }: Node): boolean =>
  kind === "Assign" || kind === "AnnAssign" || kind === "AugAssign";

/** What is bound from here on has not been bound when `name` is read. In `df = df.`, that is the whole line. */
function readAt(file: SourceFile, name: Name): number {
  return (pathAt(file.tree, name.start).findLast(isAssignment) ?? name).start;
}

function isBoundInCell(file: SourceFile, name: Name): boolean {
  const owner = ownerOf(scopeAt(file, name.start), name.id);
  if (owner !== file.scope) return owner !== undefined;
  const limit = readAt(file, name);
  return ownDeclarations(owner, name.id).some(({ node }) => node.start < limit);
}

/** The targets of the assignments that come before `root`, as they are written. */
function assignedBefore(file: SourceFile, root: Name): Set<string> {
  const limit = readAt(file, root);
  const targets = new Set<string>();
  walk(file.tree, (node) => {
    if (node.kind === "Assign" && node.end <= limit)
      for (const target of node.targets) targets.add(file.textOf(target));
    return node.start < limit;
  });
  return targets;
}
