import {
  type Analysis,
  allDeclarations,
  assignedValue,
  type Scope,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import {
  type Expression,
  forEachChild,
  type Node,
  type Range,
  type Statement,
  type With,
} from "@pylair/parser";
import { refuse } from "../refusal.ts";
import { boundBefore, Flow, neededAfter, neededAfterFailure } from "./data-flow.ts";
import { contains } from "./layout.ts";
import { endsWhenDropped, hasWeakReferences } from "./lifetimes.ts";
import { statementOf } from "./selection.ts";
import { type Access, accessesIn, readsOwnNamespace, SEES_ITS_VARIABLES } from "./variables.ts";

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

const LOOKS_AT_FRAME = /\b(_getframe|currentframe|stacklevel|stack\()/;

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

function checkMovable(region: Region): void {
  const { scope, statements } = region;
  const atTopLevel = /^(FunctionDef|ClassDef|Import|ImportFrom|AnnAssign|TypeAlias|Return|Await)$/;
  if (readsOwnNamespace(scope)) refuse(SEES_ITS_VARIABLES);
  if (LOOKS_AT_FRAME.test(scope.file.textOf(region)))
    refuse("The code looks at the stack, which would be one call deeper.");
  if (has(region, ({ kind }) => /^(Yield|YieldFrom)$/.test(kind)))
    refuse("A `yield` cannot move to another function.");
  if (has(region, ({ kind }, isInLoop) => (kind === "Break" || kind === "Continue") && !isInLoop))
    refuse("It has a `break` or `continue` of a loop around it.");
  const bindsInPlace = ({ kind }: Node): boolean =>
    /^(Global|Nonlocal)$/.test(kind) ||
    (kind === "NamedExpr" && statements.length === 0) ||
    (scope.kind === "module" && atTopLevel.test(kind));
  if (has(region, bindsInPlace)) refuse("It declares or binds a name that has to stay in this scope.");
}

/** Refuses where no function could do exactly what the region does. */
export function interfaceOf(analysis: Analysis, region: Region): Interface {
  const { scope, statements, path } = region;
  checkMovable(region);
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
    refuse("It deletes a variable, or assigns one that it shares with another function.");
  const flow = new Flow(scope);
  const bound = flow.block(statements, new Set());
  const isAsync = has(
    region,
    (node) => node.kind === "Await" || (node.kind !== "FunctionDef" && "isAsync" in node && node.isAsync),
  );
  const returns = has(region, ({ kind }) => kind === "Return");
  const body = scope.node.kind === "FunctionDef" ? scope.node.body : [];
  if (returns && bound && body.at(-1) !== statements.at(-1))
    refuse("It returns on some paths, and goes on on others.");
  const last = statements.at(-1);
  const written = unique(writes.filter(({ owner, isDeferred }) => owner === scope && !isDeferred));
  const foreign = accesses.filter(({ owner }) => owner?.kind !== "module" && owner !== scope);
  if (!foreign.every((access) => canPassFromOutside(region, access)))
    refuse("It reads an outer variable that may be unbound, or change.");
  const swallows = (node: With): boolean =>
    node.items.some(({ context }) => maySwallow(analysis, scope.file, context));
  if (scope.kind === "module") {
    // A variable is handed back only if nothing could tell that it is assigned a little later.
    const isGuarded = path
      .slice(0, -1)
      .some((node) => node.kind === "Try" || (node.kind === "With" && swallows(node)));
    const isPrivate = (name: string): boolean =>
      bound?.has(name) === true &&
      !flow.needed.has(name) &&
      !accesses.some((access) => access.name === name && access.isDeferred);
    const outputs =
      isGuarded || !written.every(isPrivate) || isSeenByFunctions(scope, written) ? [] : written;
    return { inputs: unique(foreign), outputs, globals: outputs.length > 0 ? [] : written, returns, isAsync };
  }
  const later = last ? neededAfter(scope, path.slice(0, -1), last) : new Set<string>();
  const exposed = neededAfterFailure(scope, path, swallows);
  const seenOnFailure = written.filter((name) => exposed.has(name));
  if (seenOnFailure.length > 0 && (returns || !bindsOnlyAtEnd(region, seenOnFailure)))
    refuse(
      `After an exception in it, other code would miss what it has assigned to \`${seenOnFailure[0]}\`.`,
    );
  // An object that only a variable keeps alive is handed back too.
  const isResource = (name: string): boolean =>
    allDeclarations(scope, name).some((declaration) => {
      const value =
        region.start <= declaration.node.start &&
        declaration.node.end <= region.end &&
        assignedValue(declaration);
      return (
        value &&
        ((value.kind === "Call" && hasWeakReferences(scope.file)) ||
          endsWhenDropped(analysis, scope.file, value))
      );
    });
  const outputs =
    bound && !returns
      ? written.filter(
          (name) => later.has(name) || exposed.has(name) || (body.at(-1) !== last && isResource(name)),
        )
      : [];
  const own = accesses.filter(({ owner }) => owner === scope);
  const needed = unique(own).filter(
    (name) => !last || flow.needed.has(name) || (outputs.includes(name) && !bound?.has(name)),
  );
  const ready = boundBefore(scope, statementOf(path) ?? scope.node);
  const unbound = needed.find((name) => !ready.has(name));
  if (unbound) refuse(`\`${unbound}\` would have to be passed or handed back, and may be unbound.`);
  if (sharesWithClosure(region, own))
    refuse("It shares a variable with a closure, which would no longer see it change.");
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

/** Whether a context manager is known to end some exceptions. One of unknown type is taken to pass them on. */
function maySwallow(analysis: Analysis, file: SourceFile, manager: Expression): boolean {
  if (/suppress|[rR]aises|ExitStack/.test(file.textOf(manager))) return true;
  const made =
    manager.kind === "Call"
      ? analysis.follow(analysis.referenceAt(file, manager.func.end)?.definitions ?? [])
      : [];
  const exits = ["__exit__", "__aexit__"].flatMap((name) =>
    analysis.attributeDefinitions(analysis.typeOf(file, manager), name),
  );
  return [...made, ...exits].some((found) => {
    const code =
      found.kind === "function" && !found.scope.file.isLibrary
        ? found.scope.file.textOf(found.definition)
        : "";
    return made.includes(found)
      ? /\byield\b[\s\S]*\bexcept\b/.test(code)
      : /\breturn +(?!None|False)\S/.test(code);
  });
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
