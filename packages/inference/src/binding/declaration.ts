import type {
  Alias,
  AugAssign,
  ClassDef,
  Expression,
  FunctionDef,
  Import,
  ImportFrom,
  Node,
  Parameter,
  Pattern,
  Range,
  TypeAlias,
  TypeComment,
  TypeParam,
} from "@pylair/parser";
import type { Scope } from "./scope.ts";

interface Declared {
  readonly name: string;
  /** Where the name is written. */
  readonly node: Range;
  /** The scope in whose code it stands. */
  readonly scope: Scope;
  /** False in a branch that is not taken for this Python version and platform. */
  readonly isLive: boolean;
}

/** Where a variable's value comes from. `scope` is where its expressions are evaluated. */
export type ValueSource =
  | { readonly kind: "value"; readonly scope: Scope; readonly value: Expression }
  | {
      readonly kind: "iteration" | "context";
      readonly scope: Scope;
      readonly value: Expression;
      readonly isAsync: boolean;
    }
  | {
      readonly kind: "exception";
      readonly scope: Scope;
      readonly value: Expression;
      readonly isGroup: boolean;
    }
  | { readonly kind: "augmented"; readonly scope: Scope; readonly statement: AugAssign }
  | {
      readonly kind: "capture";
      readonly scope: Scope;
      readonly value: Expression;
      readonly pattern: Pattern /** The patterns of the cases before it that have no guard. */;
      readonly earlier: readonly Pattern[];
    };

/** One level of unpacking: the target's place among `count` targets, of which number `star` is starred. */
export interface Unpacking {
  readonly index: number;
  readonly count: number;
  readonly star: number;
}

export interface VariableDeclaration extends Declared {
  readonly kind: "variable";
  readonly statement: Node;
  /** Absent for a bare annotation or a slot. */
  readonly source: ValueSource | undefined;
  readonly unpacking: readonly Unpacking[];
  readonly annotation: Expression | undefined;
  readonly typeComment: TypeComment | undefined;
  /** For an attribute, the `self` of `self.name = …`. */
  readonly receiver: Expression | undefined;
}

export interface ParameterDeclaration extends Declared {
  readonly kind: "parameter";
  readonly parameter: Parameter;
  readonly index: number;
}

export interface FunctionDeclaration extends Declared {
  readonly kind: "function";
  readonly definition: FunctionDef;
}

/** What a call such as `namedtuple("Point", "x y")` declares. */
export interface SyntheticBody {
  /** An expression, or the qualified name of a standard class. */
  readonly base: Expression | string;
  /** The dotted name of an installed class. */
  readonly metaclass?: string;
  readonly fields: readonly VariableDeclaration[];
}

/** Also the identity of the class. It has either a `definition` or a `synthetic` body. */
export interface ClassDeclaration extends Declared {
  readonly kind: "class";
  readonly definition: ClassDef | undefined;
  readonly synthetic: SyntheticBody | undefined;
}

export interface ImportDeclaration extends Declared {
  readonly kind: "import";
  readonly statement: Import | ImportFrom;
  readonly alias: Alias;
}

export interface TypeAliasDeclaration extends Declared {
  readonly kind: "type-alias";
  readonly definition: TypeAlias;
}

export interface TypeParameterDeclaration extends Declared {
  readonly kind: "type-parameter";
  readonly definition: TypeParam;
}

/** One place that binds a name. */
export type Declaration =
  | VariableDeclaration
  | ParameterDeclaration
  | FunctionDeclaration
  | ClassDeclaration
  | ImportDeclaration
  | TypeAliasDeclaration
  | TypeParameterDeclaration;

const NOT_UNPACKED: readonly Unpacking[] = [];

type VariableDetails = Pick<VariableDeclaration, "name" | "node" | "scope" | "statement"> &
  Partial<VariableDeclaration>;

export function newVariable(details: VariableDetails): VariableDeclaration {
  return {
    kind: "variable",
    name: details.name,
    node: details.node,
    scope: details.scope,
    isLive: details.isLive ?? true,
    statement: details.statement,
    source: details.source,
    unpacking: details.unpacking ?? NOT_UNPACKED,
    annotation: details.annotation,
    typeComment: details.typeComment,
    receiver: details.receiver,
  };
}

/** The right-hand side of a plain assignment to this variable alone. */
export function assignedValue(declaration: Declaration): Expression | undefined {
  if (declaration.kind !== "variable" || declaration.unpacking.length > 0) return undefined;
  return declaration.source?.kind === "value" ? declaration.source.value : undefined;
}

/** The dotted name, such as `pathlib.Path.read_text`. */
export function qualifiedName(declaration: Declaration): string {
  let name = declaration.name;
  let scope: Scope | undefined = declaration.scope;
  if (declaration.kind === "variable" && declaration.receiver) scope = scope.enclosingClass?.body ?? scope;
  for (; scope; scope = scope.parent) {
    if (scope.declaration) name = `${scope.declaration.name}.${name}`;
  }
  return `${declaration.scope.file.moduleName}.${name}`;
}

/** The class of which this is an attribute, be it in the class's body or assigned to `self`. */
export function ownerClass(declaration: Declaration): ClassDeclaration | undefined {
  const { scope } = declaration;
  if (declaration.kind === "variable" && declaration.receiver) return scope.enclosingClass?.declaration;
  const owner = scope.kind === "class" ? scope.declaration : undefined;
  return owner?.kind === "class" ? owner : undefined;
}
