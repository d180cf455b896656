import {
  type Analysis,
  bodyOf,
  type ClassDeclaration,
  type Declaration,
  type Definition,
  type FunctionDeclaration,
  isDunder,
  type Module,
  nodesAt,
  ownerOf,
  ownMember,
  type ParameterDeclaration,
  type Scope,
  type SourceFile,
  takesKeyword,
} from "@pylair/inference";

/**
 * One slot that a name can stand for: a variable of a scope, a member of a class, a module. It is plain data
 * with a key made of paths and names, so it outlives the trees it came from, and a stub shares its source's.
 */
export interface Entity {
  readonly key: string;
  /** A `parameter` is one that callers can name. The others are `local`. */
  readonly kind: "local" | "parameter" | "global" | "member" | "module" | "unresolved";
  /** What holds it, for messages: a class, a function or a module. */
  readonly holder: string;
  /** For a module, its file, or its folder if it is a package. */
  readonly path: string;
  /** The name of the class or function that holds it. */
  readonly offset: number;
  readonly isInstalled: boolean;
  /** For a parameter that overrides share, the name of the method. */
  readonly method?: string;
}

/** Subclasses do not have to agree with their bases about these. */
export const CONSTRUCTORS: ReadonlySet<string> = new Set(["__init__", "__new__", "__init_subclass__"]);

/** Whether Python puts the name of the class around it in front. */
export const isMangled = (name: string): boolean => name.startsWith("__") && !name.endsWith("__");

export const withoutExtension = (path: string): string => path.replace(/\.pyi?$/, "");

/** Classes and functions go by name, so that overloads, alternatives and stubs agree. */
function scopeKey(scope: Scope): string {
  const { node, kind } = scope;
  if (kind === "module") return `${withoutExtension(scope.file.path)}:`;
  const hasName = kind !== "type-parameters" && (node.kind === "ClassDef" || node.kind === "FunctionDef");
  return `${scopeKey(scope.outer)}.${hasName && node.name.id !== "_" ? node.name.id : node.start}`;
}

/** What a declaration in one of the project's stubs describes, or else itself. */
function describedBy<D extends ClassDeclaration | FunctionDeclaration>(
  analysis: Analysis,
  declaration: D,
): D {
  const { isStub, isLibrary } = declaration.scope.file;
  const sources = isStub && !isLibrary ? analysis.sourceOf(declaration) : [];
  return sources.find((source): source is D => source.kind === declaration.kind) ?? declaration;
}

export function classKey(analysis: Analysis, written: ClassDeclaration): string {
  const cls = describedBy(analysis, written);
  const body = bodyOf(cls);
  return body ? scopeKey(body) : `${scopeKey(cls.scope)}.${cls.node.start}`;
}

/** The key of what a class would hold for `entity`: the member, or the parameter of the same method. */
function keyIn(analysis: Analysis, cls: ClassDeclaration, { method }: Pick<Entity, "method">): string {
  return classKey(analysis, cls) + (method === undefined ? "" : `.${method}()`);
}

/** Whether a caller would pass it as a keyword. */
export function canBeNamed({ parameter, scope, index, name }: ParameterDeclaration): boolean {
  if (index === 0 && scope.outer.kind === "class" && ["self", "cls", "mcs"].includes(name)) return false;
  return takesKeyword(parameter);
}

/** Where a module lies: its folder if it is a package. */
export function placeOf({ path, sourcePath, folders }: Module): string {
  return folders.at(-1) ?? sourcePath ?? path ?? "";
}

/** False for a field that `Enum("Wind", NAMES)` takes from a variable, which is data that other code may read too. */
function isInItsClass(member: Declaration): boolean {
  return (
    member.kind !== "variable" ||
    (member.statement.start <= member.node.start && member.node.end <= member.statement.end)
  );
}

/** The entities of one name. */
export class Entities {
  readonly name: string;
  readonly byKey = new Map<string, Entity>();
  /** For a member or a method's parameter, the keys that the same would have in each ancestor. */
  readonly lineages = new Map<string, readonly string[]>();
  /** The keys of the members that a class declares, as opposed to those that are only read from it. */
  readonly declared = new Set<string>();

  constructor(name: string) {
    this.name = name;
  }

  of(analysis: Analysis, definition: Definition): Entity {
    if (definition.kind === "module") return this.module(definition);
    const { scope } = definition;
    const cls = definition.kind === "variable" && definition.receiver && scope.enclosingClass?.declaration;
    return cls ? this.member(analysis, cls) : this.inScope(analysis, ownerOf(scope, this.name) ?? scope);
  }

  module(module: Module): Entity {
    return this.moduleAt(placeOf(module), module.name, module.isLibrary);
  }

  moduleAt(path: string, holder: string, isInstalled: boolean): Entity {
    const key = `module ${withoutExtension(path) || holder}`;
    return this.#keep({ key, kind: "module", holder, path, offset: 0, isInstalled });
  }

  /** A name that is not defined, or whose import leads nowhere. */
  unresolved({ path }: SourceFile, holder: string): Entity {
    const key = `unresolved ${holder || path}`;
    return this.#keep({ key, kind: "unresolved", holder, path, offset: 0, isInstalled: false });
  }

  inScope(analysis: Analysis, scope: Scope): Entity {
    const { file, declaration, node } = scope;
    const place = { path: file.path, isInstalled: file.isLibrary };
    if (scope.kind === "module")
      return this.#keep({
        ...place,
        key: scopeKey(scope),
        kind: "global",
        holder: file.moduleName,
        offset: 0,
      });
    if (declaration?.kind === "class") return this.member(analysis, declaration);
    const parameter = scope.parameters.find((other) => other.name === this.name);
    if (!parameter || !canBeNamed(parameter)) {
      const key = `${file.path}:${scope.kind} ${node.start}`;
      return this.#keep({
        ...place,
        key,
        kind: "local",
        holder: declaration?.name ?? "",
        offset: node.start,
      });
    }
    if (declaration) return this.#parameter(analysis, declaration);
    const key = `${scopeKey(scope)}()`;
    return this.#keep({ ...place, key, kind: "parameter", holder: "lambda", offset: node.start });
  }

  member(analysis: Analysis, cls: ClassDeclaration): Entity {
    const key = classKey(analysis, cls);
    if (ownMember(cls, this.name)?.declarations.some(isInItsClass)) this.declared.add(key);
    const known = this.byKey.get(key);
    if (known) return known;
    const entity = this.#keep({ key, kind: "member", holder: cls.name, ...placeOfName(cls) });
    const isShared = !isMangled(this.name) && !CONSTRUCTORS.has(this.name);
    if (isShared && !entity.isInstalled) this.lineages.set(key, this.lineageOf(analysis, cls, entity));
    return entity;
  }

  /** The keys of `entity`'s counterparts in `cls` and its ancestors. Those in installed classes are recorded. */
  lineageOf(analysis: Analysis, cls: ClassDeclaration, entity: Pick<Entity, "method">): string[] {
    return analysis.mro(cls).map((ancestor) => {
      const inherited = ancestor.scope.file.isLibrary && ownMember(ancestor, entity.method ?? this.name);
      if (inherited && entity.method === undefined) this.member(analysis, ancestor);
      for (const declaration of inherited && entity.method !== undefined ? inherited.declarations : []) {
        if (declaration.kind !== "function") continue;
        const same = bodyOf(declaration).parameters.find(({ name }) => name === this.name);
        if (same && canBeNamed(same)) this.#parameter(analysis, declaration);
      }
      return keyIn(analysis, ancestor, entity);
    });
  }

  #parameter(analysis: Analysis, written: FunctionDeclaration): Entity {
    const declaration = describedBy(analysis, written);
    const { name, scope } = declaration;
    const key = `${scopeKey(bodyOf(declaration))}()`;
    const known = this.byKey.get(key);
    if (known) return known;
    const cls = scope.declaration?.kind === "class" ? scope.declaration : undefined;
    const isShared = cls && !isMangled(name) && (!isDunder(name) || name === "__call__");
    const entity = this.#keep({
      key,
      kind: "parameter",
      holder: cls ? `${cls.name}.${name}` : name,
      ...placeOfName(declaration),
      ...(isShared && { method: name }),
    });
    if (isShared && !entity.isInstalled) this.lineages.set(key, this.lineageOf(analysis, cls, entity));
    return entity;
  }

  #keep(entity: Entity): Entity {
    const known = this.byKey.get(entity.key);
    if (!known) this.byKey.set(entity.key, entity);
    return known ?? entity;
  }
}

/** Where the name of a class or a function is written. */
export type Place = Pick<Entity, "path" | "offset">;

export function placeOfName({
  scope,
  node,
}: ClassDeclaration | FunctionDeclaration): Place & Pick<Entity, "isInstalled"> {
  return { path: scope.file.path, offset: node.start, isInstalled: scope.file.isLibrary };
}

/** The class or function that holds a member or a parameter. */
export function holderOf(
  analysis: Analysis,
  { path, offset }: Place,
): ClassDeclaration | FunctionDeclaration | undefined {
  const file = analysis.file(path);
  const [leaf, call] = file ? nodesAt(file, offset) : [];
  // A class such as `namedtuple("Point", …)` has its name in a string.
  const made =
    file && leaf?.kind === "String" && call?.kind === "Call" ? analysis.typeOf(file, call) : undefined;
  if (made?.kind === "class") return made.cls;
  const reference = file && analysis.referenceAt(file, offset);
  return reference?.definitions.find(
    (definition): definition is ClassDeclaration | FunctionDeclaration =>
      (definition.kind === "class" || definition.kind === "function") && definition.node.start === offset,
  );
}

/** The class of a member, or of the method that has a parameter. */
export function classOf(analysis: Analysis, entity: Entity): ClassDeclaration | undefined {
  const holder =
    entity.kind === "member" || entity.kind === "parameter" ? holderOf(analysis, entity) : undefined;
  const cls = holder?.kind === "function" ? holder.scope.declaration : holder;
  return cls?.kind === "class" ? cls : undefined;
}

/** Whether it is a key of a typed dict, which is declared like an attribute but never read as one. */
export function isDictKey(analysis: Analysis, entity: Entity): boolean {
  const cls = entity.kind === "member" ? classOf(analysis, entity) : undefined;
  return cls !== undefined && analysis.dictKeys({ kind: "instance", cls, args: [] }).length > 0;
}
