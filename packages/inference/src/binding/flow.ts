import type { Call, Expression, Node, Pattern } from "@pylair/parser";
import type { Declaration } from "./declaration.ts";

/** The flow nodes numbered from `firstId` to `lastId`. */
interface FlowSpan {
  readonly firstId: number;
  lastId: number;
}

/** Where paths meet. Its span lies between `entry` and it. */
export interface FlowJoin extends FlowSpan {
  readonly kind: "join";
  readonly antecedents: FlowNode[];
  readonly entry: FlowNode;
  readonly isLoop: boolean;
}

/** A point in a scope's code. It links to the points before it, since questions are asked backwards. */
export type FlowNode =
  | { readonly kind: "start" | "unreachable" }
  | {
      readonly kind: "assignment";
      readonly key: string;
      readonly declaration: Declaration;
      readonly before: FlowNode;
    }
  | {
      readonly kind: "condition";
      readonly keys: readonly string[];
      readonly test: Expression;
      readonly holds: boolean;
      readonly before: FlowNode;
    }
  | {
      readonly kind: "case";
      readonly key: string;
      readonly pattern: Pattern;
      readonly holds: boolean;
      readonly before: FlowNode;
    }
  /** A call at the end of a branch, which may turn out never to return. */
  | { readonly kind: "call"; readonly call: Call; readonly before: FlowNode }
  /** Paths that the graph lacks arrive here, from anywhere in the span. */
  | ({ readonly kind: "interruption"; readonly before: FlowNode } & FlowSpan)
  | FlowJoin;

const START: FlowNode = { kind: "start" };
export const UNREACHABLE: FlowNode = { kind: "unreachable" };

/** A place in the graph while it is built, from which a later join can be bypassed. */
export interface FlowMark {
  readonly entry: FlowNode;
  readonly firstId: number;
}

/** The control flow of one function, class body or module, with its comprehensions. */
export class FlowGraph {
  /** The point at which each name is read, each nested scope is defined and each `return` stands. */
  readonly pointOf = new Map<Node, FlowNode>();
  /** While the graph is built this is the current point, and afterwards the end of the scope. */
  current: FlowNode = START;
  /** For each reference, the ascending numbers of the flow nodes that assign or narrow it. */
  readonly #events = new Map<string, number[]>();
  #nextId = 0;
  /** Whether a `with` block ends in a jump. If its context manager swallows an exception, the code after it runs. */
  mayResume = false;

  /** Appends a node that assigns or narrows `keys`. */
  after(before: FlowNode, keys: readonly string[], node: FlowNode): FlowNode {
    if (before === UNREACHABLE) return before;
    for (const key of keys) {
      const events = this.#events.get(key);
      if (events) events.push(this.#nextId);
      else this.#events.set(key, [this.#nextId]);
    }
    this.#nextId++;
    return node;
  }

  mark(): FlowMark {
    return { entry: this.current, firstId: this.#nextId };
  }

  join(mark: FlowMark, paths: readonly FlowNode[]): FlowNode {
    const antecedents = [...new Set(paths)].filter((path) => path !== UNREACHABLE);
    if (antecedents.length <= 1) return antecedents[0] ?? UNREACHABLE;
    return {
      kind: "join",
      antecedents,
      entry: mark.entry,
      isLoop: false,
      firstId: mark.firstId,
      lastId: this.#nextId - 1,
    };
  }

  /** Opens a loop at the current point. `closeLoop` adds the paths that lead back to it. */
  openLoop(): FlowJoin {
    const entry = this.current;
    const loop: FlowJoin = {
      kind: "join",
      antecedents: [entry],
      entry,
      isLoop: true,
      firstId: this.#nextId,
      lastId: 0,
    };
    if (entry !== UNREACHABLE) this.current = loop;
    return loop;
  }

  closeLoop(loop: FlowJoin, paths: readonly FlowNode[]): void {
    loop.antecedents.push(...paths.filter((path) => path !== UNREACHABLE));
    loop.lastId = this.#nextId - 1;
  }

  /** The point `before`, marked as one that the code since `mark` may also reach after being left half-way. */
  interrupted({ firstId }: FlowMark, before: FlowNode): FlowNode {
    const isEventless = before === UNREACHABLE || this.#nextId === firstId;
    return isEventless ? before : { kind: "interruption", firstId, lastId: this.#nextId - 1, before };
  }

  /** How often `key` is assigned or narrowed in the scope. */
  eventCount(key: string): number {
    return this.#events.get(key)?.length ?? 0;
  }

  /** Whether anything in the span assigns or narrows `key`. */
  affects(span: FlowSpan, key: string): boolean {
    const events = this.#events.get(key) ?? [];
    let low = 0;
    let high = events.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((events[middle] ?? 0) < span.firstId) low = middle + 1;
      else high = middle;
    }
    return (events[low] ?? Number.POSITIVE_INFINITY) <= span.lastId;
  }

  /** The assignments to `key` that can be the last one before `point`, in source order. */
  reaching(point: FlowNode, key: string, accepts: (declaration: Declaration) => boolean): Reaching {
    const found = new Set<Declaration>();
    const seen = new Set<FlowNode>();
    const pending = [point];
    let reachesStart = false;
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.kind === "assignment" && node.key === key && accepts(node.declaration))
        found.add(node.declaration);
      else if ("before" in node) pending.push(node.before);
      else if (node.kind === "start") reachesStart = true;
      else if (node.kind === "join" && !seen.has(node)) {
        seen.add(node);
        pending.push(...(this.affects(node, key) ? node.antecedents : [node.entry]));
      }
    }
    return { declarations: [...found].sort((a, b) => a.node.start - b.node.start), reachesStart };
  }
}

export interface Reaching {
  readonly declarations: readonly Declaration[];
  /** Whether some path has no assignment. */
  readonly reachesStart: boolean;
}
