/**
 * Whether importing one of the project's modules changes something that another could see, so that their order
 * matters. It looks through calls, decorators, base classes, further imports and the `__init__` of each package
 * on the way. An installed function is taken to act if its result is not used, or its name says so.
 */
import {
  type Analysis,
  assignedValue,
  bodyOf,
  type Definition,
  type FunctionDeclaration,
  isDeclaredOuter,
  isNamed,
  membersOf,
  ownDeclarations,
  ownerOf,
  ownMember,
  type Scope,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { type Expression, forEachChild, type Import, type ImportFrom, type Node } from "@pylair/parser";
import { rootName } from "../references/syntax.ts";
import { dottedPath } from "../syntax/nodes.ts";

/** Modules and functions that are read for one file. What lies beyond may act. */
const MAX_READ = 400;
const ACTS_BY_NAME =
  /^(print|input|load_dotenv|set_?default|putenv|chdir|seed|setup|basicConfig|use|patch\w*|register\w*|connect|pop|next|import_module)$/;
const DOES_NOTHING_SHARED = /^(warn|debug|info|isinstance|__init__|__init_subclass__)$/;

/** Ask about a file's imports in their order: a module that has run does not run again. */
export class ImportEffects {
  readonly #analysis: Analysis;
  readonly #file: SourceFile;
  readonly #imported = new Set<string>();
  readonly #functions = new Map<FunctionDeclaration, boolean>();

  constructor(analysis: Analysis, file: SourceFile) {
    this.#analysis = analysis;
    this.#file = file;
    // The packages around the file have been started before it.
    for (const source of this.#sourcesOf(file, [file.moduleName])) this.#imported.add(source.path);
    this.#imported.add(file.path);
  }

  acts(node: Import | ImportFrom, file = this.#file): boolean {
    return this.#sourcesOf(file, importedModules(node)).some((source) => {
      if (this.#imported.has(source.path)) return false;
      this.#imported.add(source.path);
      return this.#isSpent || this.#runs(source.tree, source.scope);
    });
  }

  get #isSpent(): boolean {
    return this.#imported.size + this.#functions.size > MAX_READ;
  }

  /** The project's files that run for these modules, each package before what is in it. */
  #sourcesOf(importer: SourceFile, names: readonly string[]): SourceFile[] {
    const steps = names.flatMap((name) =>
      [...name.matchAll(/\w+|^\.+$/g)].map(({ index, 0: part }) => name.slice(0, index + part.length)),
    );
    return [...new Set(steps)].flatMap((name) => {
      const module = this.#analysis.module(name, importer);
      const path = module?.isLibrary ? undefined : (module?.sourcePath ?? module?.path);
      return (path !== undefined && this.#analysis.file(path)) || [];
    });
  }

  /** Whether running the body of a module or a function acts. */
  #runs(root: Node, scope: Scope): boolean {
    let acts = false;
    const visit = (node: Node, parent: Node): void => {
      acts ||= this.#isEffect(node, parent, scope);
      const isSkipped = node.kind === "If" && /__main__|TYPE_CHECKING/.test(scope.file.textOf(node.test));
      if (acts || node.kind === "Lambda") return;
      if (node.kind === "FunctionDef") for (const decorator of node.decorators) visit(decorator, node);
      else if (isSkipped) for (const statement of node.orelse) visit(statement, node);
      else forEachChild(node, (child) => visit(child, node));
    };
    if (root.kind === "Module" || root.kind === "FunctionDef")
      for (const statement of root.body) visit(statement, root);
    return acts;
  }

  #isEffect(node: Node, parent: Node, scope: Scope): boolean {
    const { file } = scope;
    const decorator = "decorators" in parent ? parent.decorators.find((other) => other === node) : undefined;
    if (decorator) {
      const callee = decorator.kind === "Call" ? decorator.func : decorator;
      return this.#isMethodOfShared(callee, scope) || this.#calls(file, callee);
    }
    switch (node.kind) {
      case "Import":
      case "ImportFrom":
        return this.acts(node, file);
      case "Assign":
      case "Delete":
        return node.targets.some((target) => this.#isShared(target, scope));
      case "AugAssign":
        // `+=` changes a list in place.
        return this.#isShared(node.target, scope) || this.#isImported(node.target, scope);
      case "ClassDef":
        return node.arguments.some((base) =>
          this.#hooksOf(file, base.kind === "Keyword" ? base.value : base).some((hook) =>
            this.#isActing(hook),
          ),
        );
      case "Call": {
        const own = this.#functionsOf(file, node.func);
        if (own.length > 0) return own.some((callee) => this.#isActing(callee));
        const isOnOwn = node.func.kind === "Attribute" && !this.#isShared(node.func, scope);
        return (
          !isOnOwn &&
          !isNamed(node, DOES_NOTHING_SHARED) &&
          (parent.kind === "Expr" || isNamed(node, ACTS_BY_NAME))
        );
      }
      default:
        return false;
    }
  }

  /** Whether a target, or the receiver of a method, is reached from a name that other modules have too. */
  #isShared(target: Expression, scope: Scope): boolean {
    if (target.kind === "Name") return scope.kind === "function" && isDeclaredOuter(scope, target.id);
    const root = rootName(target);
    if (!root) return false;
    if (this.#isImported(root, scope)) return true;
    if (scope.kind === "module") return false;
    // A function runs for whoever calls it. Only a constructor's `self` is new.
    const isReceiver = /^(self|cls|mcs)$/.test(root.id) && scope.parameters[0]?.name === root.id;
    if (!isReceiver) return ownerOf(scopeAt(scope.file, root.start), root.id)?.kind === "module";
    const isNew = root.id === "self" && /^__(init|new|post_init)__$/.test(scope.declaration?.name ?? "");
    return !isNew || this.#goesThroughClass(scope.file, target);
  }

  #isImported(node: Expression, { file }: Scope): boolean {
    const owner = node.kind === "Name" ? ownerOf(scopeAt(file, node.start), node.id) : undefined;
    const found = owner && node.kind === "Name" ? ownDeclarations(owner, node.id) : [];
    return found.some(({ kind }) => kind === "import");
  }

  /** `self.instances.append`, where the list is the class's and not the new object's. */
  #goesThroughClass(file: SourceFile, target: Expression): boolean {
    const holder = target.kind === "Attribute" || target.kind === "Subscript" ? target.value : undefined;
    if (holder?.kind !== "Attribute" || holder.value.kind !== "Name")
      return holder !== undefined && this.#goesThroughClass(file, holder);
    const found = this.#analysis.referenceAt(file, holder.end)?.definitions ?? [];
    const isOfClass = (definition: Definition): boolean =>
      definition.kind === "variable" &&
      definition.scope.kind === "class" &&
      assignedValue(definition) !== undefined;
    return holder.attr.id === "__class__" || (found.length > 0 && found.every(isOfClass));
  }

  /** `@app.route(…)`, where `app` is an object of another module. */
  #isMethodOfShared(callee: Expression, scope: Scope): boolean {
    if (callee.kind !== "Attribute" || !this.#isShared(callee, scope)) return false;
    const receivers = membersOf(this.#analysis.typeOf(scope.file, callee.value));
    return isNamed(callee, ACTS_BY_NAME) || receivers.some(({ kind }) => kind !== "module");
  }

  /** A decorator may give back a function, which is then called too. */
  #calls(file: SourceFile, callee: Expression): boolean {
    const own = this.#functionsOf(file, callee);
    const inner = own.flatMap((outer) =>
      outer.definition.body.flatMap((node) =>
        node.kind === "FunctionDef" &&
        node.parameters.length === 1 &&
        node.parameters[0]?.category === "ordinary"
          ? bodyOf(outer).child(node).declaration
          : [],
      ),
    );
    return own.length === 0
      ? isNamed(callee, /^(register\w*|receiver|listens_for)$/)
      : [...own, ...inner].some((found) => found?.kind === "function" && this.#isActing(found));
  }

  #functionsOf(file: SourceFile, callee: Expression): FunctionDeclaration[] {
    return this.#analysis
      .signatures(this.#analysis.typeOf(file, callee))
      .flatMap(({ function: found }) =>
        found?.scope.declaration?.kind === "function" && !found.scope.file.isLibrary
          ? found.scope.declaration
          : [],
      );
  }

  /** What runs when a class is made from this base or metaclass. */
  #hooksOf(file: SourceFile, base: Expression): FunctionDeclaration[] {
    const analysis = this.#analysis;
    return membersOf(analysis.typeOf(file, base)).flatMap((type) => {
      if (type.kind !== "class") return [];
      const order = analysis.mro(type.cls);
      const metaclass = order.some(({ name }) => name === "type") ? type.cls : analysis.metaclassOf(type.cls);
      const members = [
        ...order.map((cls) => ownMember(cls, "__init_subclass__")),
        ...(metaclass ? analysis.mro(metaclass) : []).flatMap((cls) => [
          ownMember(cls, "__new__"),
          ownMember(cls, "__init__"),
        ]),
      ];
      return members
        .flatMap((member) => member?.declarations ?? [])
        .filter((hook) => hook.kind === "function")
        .filter(({ scope }) => !scope.file.isLibrary);
    });
  }

  #isActing(declaration: FunctionDeclaration): boolean {
    let acts = this.#functions.get(declaration);
    if (acts === undefined) {
      this.#functions.set(declaration, false);
      acts = this.#isSpent || this.#runs(declaration.definition, bodyOf(declaration));
      this.#functions.set(declaration, acts);
    }
    return acts;
  }
}

/** The modules that a statement may import, as they are written. */
export function importedModules(node: Import | ImportFrom): string[] {
  const names = node.names.map(({ path }) => dottedPath(path));
  if (node.kind === "Import") return names;
  const source = ".".repeat(node.level) + dottedPath(node.module);
  return [source, ...names.map((name) => source + (source.endsWith(".") ? "" : ".") + name)];
}
