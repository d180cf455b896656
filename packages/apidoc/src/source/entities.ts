/**
 * What modules and classes hold, as importing them would show it.
 *
 * This folder is the reference's view of the engine. An editor asks what a name may be at one place, and here the
 * question is what it is once the module has run. So the hard cases are names that are bound more than once: a
 * fallback after a failed import, `f = wrap(f)`, a property's setter, an alias, and code for type checkers only.
 * `names.ts` resolves a written name, `code.ts` cuts annotations at their names, and `locate.ts` finds the packages.
 */
import {
  allDeclarations,
  assignedValue,
  bodyOf,
  type ClassDeclaration,
  type Declaration,
  type Definition,
  dottedName,
  type ImportDeclaration,
  isAccessor,
  isProperty,
  type Module,
  ownDeclarations,
  ownMember,
  ownMemberNames,
  ownNames,
  type Scope,
  type SourceFile,
  type VariableDeclaration,
} from "@pylair/inference";
import type { Call, Expression } from "@pylair/parser";
import { stdlibStubs } from "@pylair/typeshed";
import type { ObjectKind } from "../model.ts";
import { declarationOnImport, type Names } from "./names.ts";
import { firstArgument, guardAt, headName, passesName } from "./syntax.ts";
import type { Workspace } from "./workspace.ts";

/** A name in a module or class, and what it stands for. */
export interface Entity {
  readonly name: string;
  readonly kind: ObjectKind;
  /** Where the name is bound, once imports are followed. */
  readonly declaration: Declaration;
  /** The `def` or `class` behind it, which for `b = a` is that of `a`. Otherwise it is `declaration`. */
  readonly subject: Declaration;
  /** Every assignment to a variable. Any of them may carry its docs or its annotation. */
  readonly assignments: readonly Declaration[];
  /** The class that declares it. */
  readonly owner?: ClassDeclaration;
  /** Whether it is only ever assigned to `self`. */
  readonly isOnInstance?: boolean;
}

export interface PartialCall {
  readonly call: Call;
  readonly file: SourceFile;
}

const CLASS_FACTORY = /^(?:namedtuple|NamedTuple|TypedDict|(?:Int|Str)?Enum|(?:Int)?Flag)$/;
const FUNCTION_WRAPPER = /^(?:staticmethod|classmethod|partial|partialmethod)$|[Pp]roperty$/;
/** Decorators of the standard library that keep a function's docs and signature, and how others do it. */
const KEEPS_FUNCTION = /^(?:lru_cache|cache|(?:async)?contextmanager|singledispatch|deprecated)$/;
const COPIES_DOCS = /(?<!def )\b(?:wraps|update_wrapper)\(/;
const TYPE_FACTORY = /^(?:TypeVar|ParamSpec|TypeVarTuple|NewType|TypeAliasType)$/;
const TYPE_FORM =
  /^(?:Union|Optional|Callable|Literal|Annotated|Type|type|[Tt]uple|[Ll]ist|[Dd]ict|[Ss]et|(?:Mutable)?(?:Mapping|Sequence)|Itera(?:ble|tor))$/;
/** Of `c = b` and `b = a`. */
const MAX_ALIASES = 8;

export const isSpecial = (name: string): boolean => /^__.+__$/.test(name);

const isOnSelf = (declaration: Declaration): boolean =>
  declaration.kind === "variable" && declaration.scope.kind === "function";

export function isExplicitAlias(declaration: Declaration): boolean {
  return declaration.kind === "variable"
    ? headName(declaration.annotation) === "TypeAlias"
    : declaration.kind === "type-alias";
}

/** The calls such as `partial(…)` and `staticmethod(…)` around a value, innermost first, and that value. */
function wrappers(value: Expression | undefined): { calls: Call[]; wrapped: Expression | undefined } {
  const calls: Call[] = [];
  let wrapped = value;
  for (
    ;
    wrapped?.kind === "Call" && FUNCTION_WRAPPER.test(headName(wrapped));
    wrapped = firstArgument(wrapped)
  )
    calls.unshift(wrapped);
  return { calls, wrapped };
}

function looksLikeType(value: Expression | undefined): boolean {
  if (value?.kind === "Subscript") return TYPE_FORM.test(headName(value));
  if (value?.kind === "Call") return TYPE_FACTORY.test(headName(value));
  if (value?.kind !== "BinOp" || value.op !== "|") return false;
  // Flags are joined with `|` too, but are written in capitals.
  const isPart = (part: Expression): boolean =>
    looksLikeType(part) ||
    part.kind === "Constant" ||
    /^(?:[A-Z]\w*[a-z]|(?:int|str|float|bytes|bool)$)/.test(headName(part));
  return isPart(value.left) && isPart(value.right);
}

/** The `__init__` that a decorator writes for a dataclass. It has no declaration but the class's. */
function generatedInit(cls: ClassDeclaration): Entity | undefined {
  const decorator = cls.definition?.decorators.find((applied) =>
    /^(?:dataclass|define|frozen)$/.test(headName(applied)),
  );
  if (!decorator || /\binit\s*=\s*False/.test(cls.scope.file.textOf(decorator))) return undefined;
  return { name: "__init__", kind: "method", declaration: cls, subject: cls, assignments: [], owner: cls };
}

/** A class body may drop a helper with `del` once it has used it. */
function isDeleted({ definition }: ClassDeclaration, { name, node }: Declaration): boolean {
  return (definition?.body ?? []).some(
    (statement) =>
      statement.kind === "Delete" &&
      statement.start > node.start &&
      statement.targets.some((target) => dottedName(target) === name),
  );
}

export class Entities {
  readonly #workspace: Workspace;
  readonly #names: Names;
  readonly #ancestries = new Map<ClassDeclaration, readonly ClassDeclaration[]>();
  readonly #ownMembers = new Map<ClassDeclaration, Map<string, Entity>>();

  constructor(workspace: Workspace, names: Names) {
    this.#workspace = workspace;
    this.#names = names;
  }

  /** The names that a module binds, in source order. Those from star imports come last. */
  namesIn(module: Module, file: SourceFile, withStars: boolean): string[] {
    const starred =
      withStars && /import\s*\*/.test(file.text) ? this.#workspace.analysis.members(module) : [];
    const isDeclared = ({ kind }: Definition): boolean => kind !== "module";
    const names = starred.filter(({ definitions }) => definitions.some(isDeclared)).map(({ name }) => name);
    return [...new Set([...ownNames(file.scope), ...names])];
  }

  /** How a module comes by a name. Undefined if it does not, or only through a star import. */
  binding(file: SourceFile, name: string): Declaration | undefined {
    return declarationOnImport(file.scope, name);
  }

  /** Undefined for a submodule, and for an import that leads nowhere. */
  inModule(module: Module, file: SourceFile, name: string): Entity | undefined {
    const bound = this.binding(file, name);
    if (!bound && ownDeclarations(file.scope, name).length > 0) return undefined;
    const [first] = bound ? [bound] : this.#workspace.analysis.attributeDefinitions(module, name);
    const declaration = first?.kind === "import" ? this.#imported(first) : first;
    if (!declaration || declaration.kind === "module" || declaration.scope.kind !== "module")
      return undefined;
    return this.#entity(name, declaration, allDeclarations(declaration.scope, declaration.name), undefined);
  }

  #imported(declaration: ImportDeclaration, depth = 0): Definition | undefined {
    const { analysis } = this.#workspace;
    const [found] = analysis.follow([declaration]);
    if (!found || found.kind === "module") return found;
    const [source = found] = this.#workspace.isOwn(found.scope.file) ? [] : analysis.sourceOf(found);
    if (source.kind === "module" || source.scope.kind !== "module") return source;
    const onImport = declarationOnImport(source.scope, source.name);
    if (onImport?.kind !== "import") return onImport;
    // `Name = None` only stands in for an import that may fail.
    const isStandIn = source.kind === "variable" && depth < MAX_ALIASES;
    return (isStandIn ? this.#imported(onImport, depth + 1) : undefined) ?? source;
  }

  /** What the class itself declares, in source order. */
  ownMembers(cls: ClassDeclaration): ReadonlyMap<string, Entity> {
    let members = this.#ownMembers.get(cls);
    if (!members) {
      members = new Map();
      this.#ownMembers.set(cls, members);
      const all = [...new Set([...ownMemberNames(cls), "__init__"])].flatMap(
        (name) => this.#ownMember(cls, name) ?? [],
      );
      const startOf = ({ name }: Entity): number => ownMember(cls, name)?.declarations[0]?.node.start ?? 0;
      for (const entity of all.sort((a, b) => startOf(a) - startOf(b))) members.set(entity.name, entity);
    }
    return members;
  }

  #ownMember(cls: ClassDeclaration, name: string): Entity | undefined {
    const declarations = ownMember(cls, name)?.declarations ?? [];
    const [first] = declarations;
    const declaration = first?.kind === "import" ? this.#imported(first) : first;
    if (!first) return name === "__init__" ? generatedInit(cls) : undefined;
    if (!declaration || declaration.kind === "module" || isDeleted(cls, first)) return undefined;
    const body = bodyOf(cls);
    const assignments = [...new Set([...(body ? allDeclarations(body, name) : []), ...declarations])];
    return { ...this.#entity(name, declaration, assignments, cls), isOnInstance: isOnSelf(first) };
  }

  /** The class and its ancestors. Those of other packages come from their source where there is one. */
  ancestry(cls: ClassDeclaration): readonly ClassDeclaration[] {
    let ancestry = this.#ancestries.get(cls);
    if (!ancestry) {
      ancestry = [...new Set(this.#workspace.analysis.mro(cls).map((ancestor) => this.#inSource(ancestor)))];
      this.#ancestries.set(cls, ancestry);
    }
    return ancestry;
  }

  #inSource(cls: ClassDeclaration): ClassDeclaration {
    const { analysis } = this.#workspace;
    const { isStub, moduleName } = cls.scope.file;
    if (!isStub || moduleName === "builtins") return cls;
    if (moduleName !== "typing") return analysis.sourceOf(cls).find((found) => found.kind === "class") ?? cls;
    // Stubs declare the abstract collections in `typing`, where the source has only aliases of them.
    const module = this.#workspace.module("_collections_abc");
    const file = module && this.#workspace.fileOf(module);
    const found = file && declarationOnImport(file.scope, cls.name === "AbstractSet" ? "Set" : cls.name);
    return found?.kind === "class" ? found : cls;
  }

  /** Each declaration of `name` in the class and its ancestors, nearest first. */
  *inClass(cls: ClassDeclaration, name: string): Generator<Entity> {
    for (const owner of this.ancestry(cls)) {
      const known = this.#ownMembers.get(owner);
      const entity = known ? known.get(name) : this.#ownMember(owner, name);
      if (entity) yield entity;
    }
  }

  #entity(
    name: string,
    declaration: Declaration,
    all: readonly Declaration[],
    owner: ClassDeclaration | undefined,
  ): Entity {
    const assignments = all.filter((other) => other.kind === "variable" || other.kind === "type-alias");
    const subject = this.#subjectOf(declaration, 0);
    // After `f = wrap(f)` the name still means the `def`.
    const isRebound = subject.name === declaration.name && subject.scope === declaration.scope;
    const own = isRebound ? subject : declaration;
    return { name, kind: this.#kindOf(own, subject, owner), declaration: own, subject, assignments, owner };
  }

  #subjectOf(declaration: Declaration, depth: number): Declaration {
    if (declaration.kind === "function" && isAccessor(declaration)) {
      const all = allDeclarations(declaration.scope, declaration.name);
      return (
        all.findLast((other) => other.kind === "function" && other.isLive && !isAccessor(other)) ??
        declaration
      );
    }
    if (declaration.kind !== "variable" || isOnSelf(declaration) || depth > MAX_ALIASES) return declaration;
    const behind = this.#behind(declaration);
    const subject = behind && behind !== declaration ? this.#subjectOf(behind, depth + 1) : undefined;
    return subject?.kind === "function" || subject?.kind === "class" ? subject : declaration;
  }

  /** The `partial` calls between a name and its subject, in the order in which they are applied. */
  partialCalls(declaration: Declaration): PartialCall[] {
    const found: PartialCall[] = [];
    let link: Declaration | undefined = declaration;
    for (let depth = 0; link?.kind === "variable" && depth <= MAX_ALIASES; depth++) {
      const { file } = link.scope;
      const calls = wrappers(assignedValue(link)).calls.filter((call) =>
        headName(call).startsWith("partial"),
      );
      found.unshift(...calls.map((call) => ({ call, file })));
      link = this.#behind(link);
    }
    return found;
  }

  /** What a variable is another name for. */
  #behind(variable: VariableDeclaration): Declaration | undefined {
    const { analysis } = this.#workspace;
    const { scope, name } = variable;
    const value = assignedValue(variable);
    if (value?.kind === "Call" && CLASS_FACTORY.test(headName(value))) {
      const made = analysis.typeOf(scope.file, value);
      return made.kind === "class" ? made.cls : undefined;
    }
    if (passesName(value, name)) {
      const original = allDeclarations(scope, name).findLast((other) => other.kind !== "variable");
      const imported = original?.kind === "import" ? this.#imported(original) : original;
      if (imported) return imported.kind === "module" ? undefined : imported;
    }
    const decorated = this.#decorated(value, scope);
    if (decorated) return decorated;
    const written = dottedName(wrappers(value).wrapped);
    if (!written || isExplicitAlias(variable)) return undefined;
    // `name = name` in a class means the module's.
    const definition = this.#names.definitionInScope(written, written === name ? scope.file.scope : scope);
    return definition?.kind === "module" ? undefined : definition;
  }

  /** The function `new` of `old = deprecated(new)`, if the decorator passes its docs on. */
  #decorated(value: Expression | undefined, scope: Scope): Declaration | undefined {
    const functionAt = (node: Expression | undefined): Declaration | undefined => {
      const name = dottedName(node);
      const found = name ? this.#names.definitionInScope(name, scope) : undefined;
      return found?.kind === "function" ? found : undefined;
    };
    const argument = functionAt(firstArgument(value));
    if (!argument || value?.kind !== "Call") return undefined;
    const decorator = functionAt(value.func.kind === "Call" ? value.func.func : value.func);
    const source =
      decorator?.kind === "function" && decorator.definition
        ? decorator.scope.file.textOf(decorator.definition)
        : "";
    return KEEPS_FUNCTION.test(headName(value)) || COPIES_DOCS.test(source) ? argument : undefined;
  }

  #kindOf(declaration: Declaration, subject: Declaration, owner: ClassDeclaration | undefined): ObjectKind {
    const value = assignedValue(declaration);
    const isMadeProperty = owner && value?.kind === "Call" && /property$/i.test(headName(value));
    if (isMadeProperty) return "property";
    if (subject.kind === "function") return !owner ? "function" : isProperty(subject) ? "property" : "method";
    if (subject.kind === "class") {
      if (this.partialCalls(declaration).length > 0) return owner ? "method" : "function";
      if (subject !== declaration && !subject.synthetic) return owner ? "attribute" : "type";
      return this.#isException(subject) ? "exception" : "class";
    }
    if (value?.kind === "Lambda" && !isOnSelf(declaration)) return owner ? "method" : "function";
    if (isExplicitAlias(declaration) || (!owner && looksLikeType(value))) return "type";
    if (!owner) return "data";
    const mayBeMember = !declaration.name.startsWith("_") && !isOnSelf(declaration);
    const hasValue =
      declaration.kind === "variable" && (declaration.source !== undefined || !!owner.synthetic);
    return mayBeMember && hasValue && this.#workspace.analysis.isEnum(owner) ? "enum-member" : "attribute";
  }

  #isException(cls: ClassDeclaration): boolean {
    const { analysis } = this.#workspace;
    const mro = analysis.mro(cls);
    if (mro.some(({ name }) => name === "BaseException")) return true;
    // A base from a package that is not installed can be judged only by its name.
    const bases = analysis.hasUnknownBase(cls)
      ? mro.flatMap((ancestor) => ancestor.definition?.arguments ?? [])
      : [];
    return bases.some(
      (base) => base.kind !== "Keyword" && /(?:Error|Exception|Warning)$/.test(headName(base)),
    );
  }
}

/** Whether a declaration exists only for type checkers. */
export const isForCheckers = ({ scope, node }: Declaration): boolean =>
  guardAt(scope.file, node.start) === "type-checking";

/** Whether a class of the standard library is known from its stub alone. */
export const isCompiled = ({ scope: { file } }: ClassDeclaration): boolean =>
  file.path.startsWith(stdlibStubs);
