import type { Scope } from "@pylair/inference";
import type { Node, Pattern, Statement, Try, With } from "@pylair/parser";
import { blockHolding, contains } from "./layout.ts";
import { accessesIn } from "./variables.ts";

/** The variables that are certain to be bound at a point. Undefined where the point cannot be reached. */
export type Bound = ReadonlySet<string> | undefined;

function common(alternatives: readonly Bound[]): Bound {
  const [first, ...others] = alternatives.filter((set) => set !== undefined);
  return first && new Set([...first].filter((name) => others.every((other) => other.has(name))));
}

function matchesAnything(pattern: Pattern): boolean {
  if (pattern.kind === "MatchOr") return pattern.patterns.some(matchesAnything);
  return pattern.kind === "MatchAs" && (!pattern.pattern || matchesAnything(pattern.pattern));
}

/** A pass over statements of one scope, for that scope's own variables. It errs towards "may be unbound". */
export class Flow {
  /** The variables that may be read before the statements bind them. */
  readonly needed = new Set<string>();
  readonly #scope: Scope;
  readonly #stop: Node | undefined;
  /** What is bound when the statement `stop` is reached. */
  boundAtStop: Bound;

  constructor(scope: Scope, stop?: Node) {
    this.#scope = scope;
    this.#stop = stop;
  }

  block(statements: readonly Statement[], entry: Bound): Bound {
    let bound = entry;
    for (const statement of statements) {
      if (statement === this.#stop) this.boundAtStop = bound;
      bound = bound && this.#statement(statement, bound);
    }
    return bound;
  }

  #statement(node: Statement, entry: ReadonlySet<string>): Bound {
    switch (node.kind) {
      case "If": {
        const tested = this.#run([node.test], entry);
        return common([this.block(node.body, tested), this.block(node.orelse, tested)]);
      }
      case "For":
      case "While": {
        const head = this.#lessDeleted(this.#run([node.kind === "For" ? node.iter : node.test], entry), node);
        this.block(node.body, node.kind === "For" ? this.#run([node.target], head) : head);
        const finished = this.block(node.orelse, head);
        return contains(node, ({ kind }) => kind === "Break") ? head : finished;
      }
      case "With": {
        const entered = node.items.reduce((bound, item) => this.#run([item], bound), entry);
        const finished = this.block(node.body, entered);
        const maySwallow = /suppress|[rR]aises/.test(
          this.#scope.file.text.slice(node.start, node.items.at(-1)?.end),
        );
        return maySwallow ? this.#lessDeleted(entered, node) : finished;
      }
      case "Try":
        return this.#try(node, entry);
      case "Match": {
        const subject = this.#run([node.subject], entry);
        const ends = node.cases.map(({ body, guard, pattern }) =>
          this.block(body, this.#run([guard], this.#run([pattern], subject))),
        );
        const isExhaustive = node.cases.some(({ guard, pattern }) => !guard && matchesAnything(pattern));
        return common(isExhaustive ? ends : [subject, ...ends]);
      }
      default: {
        const bound = this.#run([node], entry);
        return /^(Return|Raise|Break|Continue)$/.test(node.kind) ? undefined : bound;
      }
    }
  }

  #try(node: Try, entry: ReadonlySet<string>): Bound {
    const interrupted = this.#lessDeleted(entry, node);
    const ends = [this.block(node.orelse, this.block(node.body, entry))];
    for (const { type, name, body } of node.handlers) {
      const caught = this.#run([type], interrupted);
      const end = this.block(body, name ? new Set([...caught, name.id]) : caught);
      ends.push(end && new Set([...end].filter((other) => other !== name?.id)));
    }
    const [completed, finished] = [common(ends), this.block(node.finalbody, interrupted)];
    const kept =
      completed &&
      node.finalbody.reduce((bound, statement) => this.#lessDeleted(bound, statement), completed);
    return kept && finished && new Set([...kept, ...finished]);
  }

  /** Code without branches of statements. Its reads count as coming before its writes. */
  #run(nodes: readonly (Node | undefined)[], entry: ReadonlySet<string>): ReadonlySet<string> {
    const accesses = nodes.flatMap((node) => (node ? accessesIn(node, this.#scope) : []));
    const bound = new Set(entry);
    for (const { name, owner, action, isDeferred, isConditional } of accesses) {
      if (owner !== this.#scope) continue;
      if (action !== "write" && !entry.has(name)) this.needed.add(name);
      if (action === "delete") bound.delete(name);
      if (action === "write" && !isDeferred && !isConditional) bound.add(name);
    }
    return bound;
  }

  #lessDeleted(bound: ReadonlySet<string>, root: Node): ReadonlySet<string> {
    const kept = new Set(bound);
    contains(root, (node) => {
      if (node.kind === "ExceptHandler" && node.name) kept.delete(node.name.id);
      for (const { name, action } of node.kind === "Delete" ? accessesIn(node, this.#scope) : [])
        if (action === "delete") kept.delete(name);
      return false;
    });
    return kept;
  }
}

/** The variables of a function that are certain to be bound when its statement `stop` begins. */
export function boundBefore(scope: Scope, stop: Node): ReadonlySet<string> {
  const flow = new Flow(scope, stop);
  const parameters = new Set(scope.parameters.map(({ name }) => name));
  if (scope.node.kind === "FunctionDef") flow.block(scope.node.body, parameters);
  return flow.boundAtStop ?? new Set();
}

/** The variables that may be read after the statement `last`, before they are bound again. `path` leads to its block. */
export function neededAfter(scope: Scope, path: readonly Node[], last: Statement): Set<string> {
  const flow = new Flow(scope);
  const nothing = new Set<string>();
  let child: Node = last;
  for (const parent of path.slice(path.indexOf(scope.node)).toReversed()) {
    const block = blockHolding(parent, child) ?? [];
    flow.block(
      block.filter(({ start }) => start >= child.end),
      nothing,
    );
    if (parent.kind === "For" || parent.kind === "While") flow.block([parent], nothing);
    if (parent.kind === "Try")
      for (const other of [parent.orelse, parent.finalbody, ...parent.handlers.map(({ body }) => body)])
        flow.block(other, nothing);
    child = parent;
  }
  return flow.needed;
}

/** The variables that may be read after an exception in the statement at the end of `path`, before they are bound again. */
export function neededAfterFailure(
  scope: Scope,
  path: readonly Node[],
  swallows: (node: With) => boolean,
): Set<string> {
  const needed = new Set<string>();
  for (const [level, node] of path.entries()) {
    if (level < path.indexOf(scope.node) || level === path.length - 1) continue;
    if (node.kind !== "Try" && (node.kind !== "With" || !swallows(node))) continue;
    const flow = new Flow(scope);
    const isCaught = node.kind === "Try" && node.body.some((statement) => statement === path[level + 1]);
    const ends =
      node.kind === "With"
        ? [new Set<string>()]
        : (isCaught ? node.handlers : []).map(({ body }) => flow.block(body, new Set()));
    if (node.kind === "Try") flow.block(node.finalbody, new Set());
    const later = neededAfter(scope, path.slice(0, level), node);
    for (const name of [
      ...flow.needed,
      ...[...later].filter((other) => ends.some((bound) => bound && !bound.has(other))),
    ])
      needed.add(name);
  }
  return needed;
}
