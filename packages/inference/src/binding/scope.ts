/**
 * `binding/` turns one file's syntax into scopes, declarations and a flow graph. It looks at no other file and
 * works out no types, so its results last as long as the file's text.
 *
 * Everything is lazy: a scope is parsed and bound when its `bindings` are first read, and `ClassAttributes` and
 * `innerAssignments` search the text to learn which few bodies to bind. The hard cases are Python's own: a class
 * body that its functions do not see, comprehensions that share the flow around them, `global` and `nonlocal`,
 * and branches for other platforms, which are bound but not live.
 *
 * Start here, then read `flow.ts` and `bind-statements.ts`. Other packages ask through `symbols.ts`.
 */

import type {
  ClassDef,
  Comp,
  DictComp,
  FunctionDef,
  ImportFrom,
  Lambda,
  Module,
  Return,
  Statement,
  TypeAlias,
  Yield,
  YieldFrom,
} from "@pylair/parser";
import type { SourceFile } from "../files/source-file.ts";
import { bindStatements } from "./bind-statements.ts";
import type {
  ClassDeclaration,
  Declaration,
  FunctionDeclaration,
  ParameterDeclaration,
  VariableDeclaration,
} from "./declaration.ts";
import { FlowGraph } from "./flow.ts";

export type ScopeKind = "module" | "class" | "function" | "comprehension" | "type-parameters";
export type ScopeNode = Module | ClassDef | FunctionDef | Lambda | Comp | DictComp | TypeAlias;

/** What one scope's own code declares and does. */
export class Bindings {
  readonly symbols = new Map<string, Declaration[]>();
  readonly flow: FlowGraph;
  /** Names declared `global` or `nonlocal`. */
  outerNames: Map<string, "Global" | "Nonlocal"> | undefined;
  /** Assignments to those names. */
  readonly outerAssignments: Declaration[] = [];
  /** Assignments to attributes, whatever the receiver. */
  readonly attributes: VariableDeclaration[] = [];
  readonly starImports: ImportFrom[] = [];
  /** Statements that build `__all__`. */
  readonly exportStatements: Statement[] = [];
  /** Names whose last mention is an unconditional `del`. */
  deletedNames: Set<string> | undefined;
  readonly returns: Return[] = [];
  readonly yields: { readonly node: Yield | YieldFrom; readonly scope: Scope }[] = [];

  constructor(flow = new FlowGraph()) {
    this.flow = flow;
  }

  add(declaration: Declaration): void {
    const earlier = this.symbols.get(declaration.name);
    if (earlier) earlier.push(declaration);
    else this.symbols.set(declaration.name, [declaration]);
    this.deletedNames?.delete(declaration.name);
  }
}

/** A namespace. Making one is cheap: its code is parsed and bound when `bindings` is first read. */
export class Scope<N extends ScopeNode = ScopeNode> {
  readonly kind: ScopeKind;
  readonly node: N;
  readonly parent: Scope | undefined;
  readonly file: SourceFile;
  #bindings: Bindings | undefined;
  #children: Map<ScopeNode, Scope> | undefined;
  #parameters: readonly ParameterDeclaration[] | undefined;

  constructor(kind: ScopeKind, node: N, parent: Scope | undefined, file: SourceFile) {
    this.kind = kind;
    this.node = node;
    this.parent = parent;
    this.file = file;
  }

  get bindings(): Bindings {
    if (this.#bindings) return this.#bindings;
    // A comprehension is bound with the code around it, whose flow it shares.
    const around = this.kind === "comprehension" ? this.parent?.bindings : undefined;
    this.#bindings ??= new Bindings(around?.flow);
    if (this.kind === "type-parameters") this.#bindTypeParameters(this.#bindings);
    else if (!around) bindStatements(this);
    return this.#bindings;
  }

  /** A function's parameters. Reading them does not parse its body. */
  get parameters(): readonly ParameterDeclaration[] {
    const node: ScopeNode = this.node;
    this.#parameters ??= (this.kind === "function" && "parameters" in node ? node.parameters : []).map(
      (parameter, index) => ({
        kind: "parameter",
        name: parameter.name.id,
        node: parameter.name,
        scope: this,
        isLive: true,
        parameter,
        index,
      }),
    );
    return this.#parameters;
  }

  /** The scope in which this function or class is defined. */
  get outer(): Scope {
    const parent = this.parent ?? this;
    return parent.kind === "type-parameters" ? (parent.parent ?? parent) : parent;
  }

  /** The scope in which this function's annotations, or this class's bases, are evaluated. */
  get header(): Scope {
    return this.parent ?? this;
  }

  /** The `def` or `class` of which this is the body. */
  get declaration(): FunctionDeclaration | ClassDeclaration | undefined {
    const node: ScopeNode = this.node;
    if (this.kind === "type-parameters" || (node.kind !== "FunctionDef" && node.kind !== "ClassDef"))
      return undefined;
    const { symbols, outerAssignments } = this.outer.bindings;
    const found = (symbols.get(node.name.id) ?? outerAssignments).find(
      (candidate) => candidate.node === node.name,
    );
    return found?.kind === "function" || found?.kind === "class" ? found : undefined;
  }

  /** The nearest class whose body holds this scope. */
  get enclosingClass(): { readonly body: Scope; readonly declaration: ClassDeclaration } | undefined {
    let body = this.parent;
    while (body && body.kind !== "class") body = body.parent;
    const declaration = body?.declaration;
    return body && declaration?.kind === "class" ? { body, declaration } : undefined;
  }

  /** The scope of a function, class, lambda, comprehension or type alias in this scope's code. */
  child(node: Exclude<ScopeNode, Module>): Scope {
    this.#children ??= new Map();
    let child = this.#children.get(node);
    if (!child) {
      child = this.#newChild(node);
      this.#children.set(node, child);
    }
    return child;
  }

  #newChild(node: Exclude<ScopeNode, Module>): Scope {
    if (node.kind === "TypeAlias") return new Scope("type-parameters", node, this, this.file);
    if ("generators" in node) return new Scope("comprehension", node, this, this.file);
    const isGeneric = node.kind !== "Lambda" && node.typeParams.length > 0;
    const parent = isGeneric ? new Scope("type-parameters", node, this, this.file) : this;
    return new Scope(node.kind === "ClassDef" ? "class" : "function", node, parent, this.file);
  }

  #bindTypeParameters(bindings: Bindings): void {
    const node: ScopeNode = this.node;
    for (const definition of "typeParams" in node ? node.typeParams : []) {
      const { name } = definition;
      bindings.add({
        kind: "type-parameter",
        name: name.id,
        node: name,
        scope: this,
        isLive: true,
        definition,
      });
    }
  }
}

/** The scope of a function's or class's body. A class made by a call has none. */
export function bodyOf(declaration: FunctionDeclaration): Scope;
export function bodyOf(declaration: FunctionDeclaration | ClassDeclaration): Scope | undefined;
export function bodyOf({ scope, definition }: FunctionDeclaration | ClassDeclaration): Scope | undefined {
  return definition && scope.child(definition);
}
