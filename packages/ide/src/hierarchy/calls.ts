import {
  type Analysis,
  isProperty,
  membersOf,
  ownMember,
  type Program,
  referenceIn,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { type Expression, forEachChild, type Node } from "@pylair/parser";
import type { Location, Range } from "../data.ts";
import { inSource } from "../declarations.ts";
import { CONSTRUCTORS } from "../references/entities.ts";
import { searchReferences } from "../references/references.ts";
import { visitSites } from "../references/sites.ts";
import { directSubclasses } from "../references/subclasses.ts";
import { Sweep, type Work } from "../references/sweep.ts";
import { callOf, otherNameAt } from "../references/syntax.ts";
import { type Callable, callablesAt, type HierarchyItem, itemOf, moduleItem } from "./items.ts";

export interface HierarchyCall {
  readonly item: HierarchyItem;
  /** The names that are called, in the caller's file. */
  readonly ranges: readonly Range[];
}

class Calls {
  readonly #byItem = new Map<string, { item: HierarchyItem; ranges: Range[] }>();

  add(item: HierarchyItem, { start, end }: Range): void {
    const key = `${item.path} ${item.nameRange.start}`;
    const call = this.#byItem.get(key) ?? { item, ranges: [] };
    call.ranges.push({ start, end });
    this.#byItem.set(key, call);
  }

  list(): HierarchyCall[] {
    return [...this.#byItem.values()];
  }
}

export function callHierarchyItems(analysis: Analysis, file: SourceFile, offset: number): HierarchyItem[] {
  return callablesAt(analysis, file, offset).map(itemOf);
}

/** The functions, classes and modules whose code calls what is at `offset`. Reading a property counts. */
export function* incomingCalls(program: Program, path: string, offset: number): Work<HierarchyCall[]> {
  const sweep = new Sweep(program);
  const file = sweep.analysis.file(path);
  const [callee] = file ? callablesAt(sweep.analysis, file, offset) : [];
  if (!callee) return [];
  const isRead = callee.kind === "function" && isProperty(callee);
  const calls = new Calls();
  const names: Pick<Location, "path" | "start">[] = namesThatRun(sweep.analysis, callee);
  // An import may give it another name, which joins the list.
  for (const name of names) {
    const references = yield* searchReferences(sweep, name.path, name.start);
    yield* visitSites(sweep, references, ({ analysis, file, nodes, place }) => {
      const { node, holders } = referenceIn(nodes);
      const [holder] = holders;
      const alias = otherNameAt(nodes);
      if (alias) names.push({ path: file.path, start: alias.start });
      const isDecorator =
        holder && "decorators" in holder && holder.decorators.some((decorator) => decorator === node);
      const isCall = isRead ? node?.kind === "Attribute" : callOf(nodes) !== undefined || isDecorator;
      const runsIt = !CONSTRUCTORS.has(callee.name) || isCalleeAt(analysis, file, place.start, callee);
      if (isCall && runsIt) calls.add(callerAt(file, place.start), place);
    });
  }
  return calls.list();
}

/** A constructor also runs where its class, or a subclass that inherits it, is called. */
function namesThatRun(analysis: Analysis, callee: Callable): Pick<Location, "path" | "start">[] {
  const cls = CONSTRUCTORS.has(callee.name) ? callee.scope.declaration : undefined;
  const classes = new Set(cls?.kind === "class" ? [cls] : []);
  for (const ancestor of classes)
    for (const subclass of directSubclasses(analysis, ancestor))
      if (!ownMember(subclass, callee.name)) classes.add(subclass);
  return [callee, ...classes].map(({ scope, node }) => ({ path: scope.file.path, start: node.start }));
}

function isCalleeAt(analysis: Analysis, file: SourceFile, offset: number, { name, node }: Callable): boolean {
  return callablesAt(analysis, file, offset).some(
    (callable) => callable.name !== name || callable.node.start === node.start,
  );
}

function callerAt(file: SourceFile, offset: number): HierarchyItem {
  for (let scope = scopeAt(file, offset); scope.parent; scope = scope.parent)
    if (scope.declaration) return itemOf(scope.declaration);
  return moduleItem(file);
}

/** What the function or class at `offset` calls in its own code. At a module's item, what its top level calls. */
export function outgoingCalls(analysis: Analysis, file: SourceFile, offset: number): HierarchyCall[] {
  const caller = callablesAt(analysis, file, offset).find(({ scope }) => scope.file.path === file.path);
  const calls = new Calls();
  const note = (callee: Expression, isWanted: (callable: Callable) => boolean = () => true): void => {
    const name = callee.kind === "Attribute" ? callee.attr : callee;
    if (name.kind !== "Name" && name.kind !== "Identifier") return;
    const named = callablesAt(analysis, file, name.start);
    const found = named.length > 0 ? named : calledThrough(analysis, file, callee);
    for (const callable of found.filter(isWanted)) calls.add(itemOf(callable), name);
  };
  const isGetter = (callable: Callable): boolean =>
    callable.kind === "function" && isProperty(callable) && !callable.scope.file.isLibrary;
  const visit = (node: Node): void => {
    if (node.kind === "FunctionDef" || node.kind === "ClassDef") {
      for (const decorator of node.decorators) if (decorator.kind !== "Call") note(decorator);
      forEachChild(node, (child) => (child.start < node.bodyStart ? visit(child) : undefined));
      return;
    }
    if (node.kind === "Call") note(node.func, (callable) => !isGetter(callable));
    if (node.kind === "Attribute") note(node, isGetter);
    forEachChild(node, visit);
  };
  const body = offset === 0 ? file.tree.body : caller?.definition?.body;
  body?.forEach(visit);
  return calls.list();
}

/** What a variable that is called holds. */
function calledThrough(analysis: Analysis, file: SourceFile, callee: Expression): Callable[] {
  return membersOf(analysis.typeOf(file, callee))
    .flatMap((member) =>
      member.kind === "function"
        ? (member.scope.declaration ?? [])
        : member.kind === "class"
          ? member.cls
          : [],
    )
    .flatMap((declaration) => inSource(analysis, declaration))
    .filter((definition) => definition.kind === "function" || definition.kind === "class");
}
