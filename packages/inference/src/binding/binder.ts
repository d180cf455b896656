import type { Declaration } from "./declaration.ts";
import type { FlowGraph, FlowNode } from "./flow.ts";
import type { Bindings, Scope } from "./scope.ts";

export interface LoopExits {
  readonly breaks: FlowNode[];
  readonly continues: FlowNode[];
}

/** The state of one pass over one scope's code. */
export class Binder {
  /** The function, class or module that is being bound. */
  readonly owner: Scope;
  readonly bindings: Bindings;
  readonly flow: FlowGraph;
  /** A stub has no order of execution, so its expressions are never visited. */
  readonly isStub: boolean;
  /** The owner, or the comprehension being visited in it. */
  scope: Scope;
  isLive = true;
  walrusCount = 0;
  loop: LoopExits | undefined;

  constructor(owner: Scope) {
    this.owner = owner;
    this.scope = owner;
    this.bindings = owner.bindings;
    this.flow = this.bindings.flow;
    this.isStub = owner.file.isStub;
  }

  /** Records a name without giving it a value, as a bare annotation does. */
  declare(declaration: Declaration): void {
    if (declaration.name === "") return;
    const { bindings } = declaration.scope;
    if (bindings.outerNames?.has(declaration.name)) bindings.outerAssignments.push(declaration);
    else bindings.add(declaration);
  }

  /** Records a name and makes it the current value. */
  bind(declaration: Declaration): void {
    this.declare(declaration);
    this.assign(declaration.name, declaration);
  }

  assign(key: string, declaration: Declaration): void {
    if (this.isStub) return;
    const before = this.flow.current;
    this.flow.current = this.flow.after(before, [key], { kind: "assignment", key, declaration, before });
  }
}
