import { allDeclarations, lastName, type Scope, scopeAt } from "@pylair/inference";
import { forEachChild, type Node, type Range, type Statement } from "@pylair/parser";
import { boundBefore, Flow, neededAfter } from "./data-flow.ts";
import { contains } from "./layout.ts";
import { statementOf } from "./selection.ts";
import { type Access, accessesIn, readsOwnNamespace } from "./variables.ts";

/** Code that is to become a function: statements, or one expression. */
export interface Region extends Range {
  readonly nodes: readonly Node[];
  /** Empty for an expression. */
  readonly statements: readonly Statement[];
  /** From the module down to the first node. */
  readonly path: readonly Node[];
  /** The function or module whose statement it is, or is a part of. */
  readonly scope: Scope;
}

/** What a function must take and give back to stand in for a region. */
export interface Interface {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** The module's variables that it assigns. */
  readonly globals: readonly string[];
  /** Whether the caller must return what it returns. */
  readonly returns: boolean;
  readonly isAsync: boolean;
}

/** Code that looks at its own frame, or whose objects must live as long as the frame does. */
const TIED_TO_FRAME = /\b(_getframe|currentframe|stacklevel|stack\(|weakref|\w*Temporary(File|Directory))/;

const unique = (accesses: readonly Access[]): string[] => [...new Set(accesses.map(({ name }) => name))];

/** Whether the region's own code, and not a function in it, has a node that passes the test. */
function has({ nodes }: Region, test: (node: Node, isInLoop: boolean) => boolean): boolean {
  let isFound = false;
  const visit = (node: Node, isInLoop: boolean): void => {
    isFound ||= test(node, isInLoop);
    if (node.kind === "FunctionDef" || node.kind === "Lambda") return;
    const body: readonly Node[] = node.kind === "For" || node.kind === "While" ? node.body : [];
    forEachChild(node, (child) => visit(child, isInLoop || body.includes(child)));
  };
  for (const node of nodes) visit(node, false);
  return isFound;
}

function cannotMove(region: Region): boolean {
  const { scope, statements } = region;
  const atTopLevel = /^(FunctionDef|ClassDef|Import|ImportFrom|AnnAssign|TypeAlias|Return|Await)$/;
  return (
    readsOwnNamespace(scope) ||
    TIED_TO_FRAME.test(scope.file.textOf(region)) ||
    has(
      region,
      ({ kind }, isInLoop) =>
        /^(Yield|YieldFrom|Global|Nonlocal)$/.test(kind) ||
        ((kind === "Break" || kind === "Continue") && !isInLoop) ||
        (kind === "NamedExpr" && statements.length === 0) ||
        (scope.kind === "module" && atTopLevel.test(kind)),
    )
  );
}

/** Undefined where no function could do exactly what the region does. */
export function interfaceOf(region: Region): Interface | undefined {
  const { scope, statements, path } = region;
  if (cannotMove(region)) return undefined;
  const isOutside = ({ node }: Scope): boolean =>
    !region.nodes.some((part) => part.start <= node.start && node.end <= part.end && node.kind !== "Module");
  const accesses = region.nodes
    .flatMap((node) => accessesIn(node, statements.length > 0 ? scope : scopeAt(scope.file, node.start)))
    .filter(({ owner }) => owner && isOutside(owner));
  const writes = accesses.filter(({ action }) => action !== "read");
  if (
    writes.some(
      ({ action, owner, isDeferred }) =>
        action === "delete" || (owner?.kind !== "module" && (owner !== scope || isDeferred)),
    )
  )
    return undefined;
  const flow = new Flow(scope);
  const bound = flow.block(statements, new Set());
  const isAsync = has(
    region,
    (node) => node.kind === "Await" || (node.kind !== "FunctionDef" && "isAsync" in node && node.isAsync),
  );
  const returns = has(region, ({ kind }) => kind === "Return");
  const body = scope.node.kind === "FunctionDef" ? scope.node.body : [];
  if (returns && bound && body.at(-1) !== statements.at(-1)) return undefined;
  const last = statements.at(-1);
  const written = unique(writes.filter(({ owner, isDeferred }) => owner === scope && !isDeferred));
  const foreign = accesses.filter(({ owner }) => owner?.kind !== "module" && owner !== scope);
  if (!foreign.every((access) => canPassFromOutside(region, access))) return undefined;
  if (scope.kind === "module") {
    // A variable is handed back only if nothing could tell that it is assigned a little later.
    const isPrivate = (name: string): boolean =>
      bound?.has(name) === true &&
      !flow.needed.has(name) &&
      !accesses.some((access) => access.name === name && access.isDeferred);
    const outputs =
      isGuarded(region) || !written.every(isPrivate) || isSeenByFunctions(scope, written) ? [] : written;
    return { inputs: unique(foreign), outputs, globals: outputs.length > 0 ? [] : written, returns, isAsync };
  }
  const later = last ? neededAfter(scope, path.slice(0, -1), last) : new Set<string>();
  const outputs = written.filter(
    (name) =>
      later.has(name) && (bound !== undefined || isGuarded(region)) && !(returns && !isGuarded(region)),
  );
  if (outputs.length > 0 && (returns || (isGuarded(region) && !bindsOnlyAtEnd(region, outputs))))
    return undefined;
  const own = accesses.filter(({ owner }) => owner === scope);
  const needed = unique(own).filter(
    (name) => !last || flow.needed.has(name) || (outputs.includes(name) && !bound?.has(name)),
  );
  const ready = boundBefore(scope, statementOf(path) ?? scope.node);
  if (!needed.every((name) => ready.has(name)) || sharesWithClosure(region, own)) return undefined;
  const inputs = unique(
    accesses.filter(
      (access) => foreign.includes(access) || (access.owner === scope && needed.includes(access.name)),
    ),
  );
  const globals = unique(writes.filter(({ owner, isDeferred }) => owner?.kind === "module" && !isDeferred));
  return { inputs, outputs, globals, returns, isAsync };
}

/** A variable of a comprehension, a lambda or an outer function can be passed if it is bound and stays the same. */
function canPassFromOutside({ path, scope }: Region, { name, owner, isDeferred }: Access): boolean {
  if (!owner || owner.kind === "type-parameters" || owner.kind === "class") return false;
  if (owner.node.kind !== "FunctionDef") return !isDeferred || !hasClosureInside(path);
  const declarations = allDeclarations(owner, name);
  const holder = statementOf(path.slice(0, path.indexOf(innerScopeOf(scope, owner).node) + 1));
  const isOwnName = declarations.every(
    (declaration) => declaration.kind === "function" && path.includes(declaration.definition),
  );
  const isBound = isOwnName || (holder !== undefined && boundBefore(owner, holder).has(name));
  return (
    isBound &&
    declarations.every((declaration) => declaration.scope === owner) &&
    (!isDeferred || declarations.length === 1)
  );
}

function hasClosureInside(path: readonly Node[]): boolean {
  const node = path.at(-1);
  return node !== undefined && contains(node, ({ kind }) => kind === "Lambda" || kind === "GeneratorExp");
}

/** The scope directly in `owner` that holds `scope`. */
function innerScopeOf(scope: Scope, owner: Scope): Scope {
  return scope.outer === owner || !scope.parent ? scope : innerScopeOf(scope.outer, owner);
}

/** Whether code of the same scope may go on after an exception in the region, and see what it had assigned. */
function isGuarded({ path, scope }: Region): boolean {
  return path
    .slice(path.indexOf(scope.node), -1)
    .some(
      (node) =>
        node.kind === "Try" ||
        (node.kind === "With" && node.items.some(({ context }) => lastName(context) !== "open")),
    );
}

function bindsOnlyAtEnd({ statements, scope }: Region, names: readonly string[]): boolean {
  const binds = (node: Node): boolean =>
    accessesIn(node, scope).some(({ name, action }) => action === "write" && names.includes(name));
  const last = statements.at(-1);
  const isPlain =
    last?.kind === "Assign" && last.targets.every(({ kind }) => kind === "Name") && !binds(last.value);
  return isPlain && !statements.slice(0, -1).some(binds);
}

function isSeenByFunctions(module: Scope, names: readonly string[]): boolean {
  const { body } = module.file.tree;
  const mayMention = (node: Node): boolean => names.some((name) => module.file.textOf(node).includes(name));
  return body
    .filter(mayMention)
    .flatMap((node) => accessesIn(node, module))
    .some(({ name, owner, isDeferred }) => isDeferred && owner === module && names.includes(name));
}

/** Whether a closure and the region share a variable that one of them would then no longer see change. */
function sharesWithClosure(region: Region, inside: readonly Access[]): boolean {
  const { scope, path, start, end } = region;
  const body = scope.node.kind === "FunctionDef" ? scope.node.body : [];
  const all = body.flatMap((node) => accessesIn(node, scope)).filter(({ owner }) => owner === scope);
  const outside = all.filter((access) => access.start < start || access.start >= end);
  const loop = path
    .slice(path.indexOf(scope.node), -1)
    .find(({ kind }) => kind === "For" || kind === "While");
  const isLater = (access: Access): boolean =>
    access.action !== "read" && (access.start >= (loop?.start ?? end) || isBoundAfterValue(access));
  // In `f = lambda: f()`, the target stands first and is bound last.
  const isBoundAfterValue = (access: Access): boolean =>
    region.statements.length === 0 && access.start >= (statementOf(path)?.start ?? 0);
  return inside.some(({ name, action, isDeferred }) => {
    const others = outside.filter((access) => access.name === name);
    if (others.some((other) => other.isDeferred && (action !== "read" || other.action !== "read")))
      return true;
    return isDeferred && all.some((access) => access.name === name && isLater(access));
  });
}
