import {
  type Expression,
  parseExpression,
  type StringLiteral,
  type Subscript,
  type TypeComment,
} from "@pylair/parser";
import type { Declaration, TypeParameterDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { lastName } from "../binding/syntax.ts";
import { attributeOf } from "../classes/attributes.ts";
import { hierarchyOf, selfOf } from "../classes/hierarchy.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { insideQuotes } from "../files/text.ts";
import { canonicalName } from "../types/names.ts";
import {
  type CallableType,
  NEVER,
  NONE,
  SELF,
  type SignatureParameter,
  type Slot,
  type Type,
  type TypeVariable,
  toInstance,
  UNKNOWN,
} from "../types/type.ts";
import { typeVariablesIn } from "../types/variables.ts";
import { type Context, contextIn } from "./context.ts";
import { typeOfDefinitions } from "./declarations.ts";
import { evaluate } from "./expressions.ts";
import { definitionsInAnnotation } from "./names.ts";
import { force, lazy } from "./slots.ts";
import { standardClass, standardInstance, tupleOf } from "./standard-types.ts";
import { classesOf, solutionFor, substitute } from "./substitute.ts";
import { mapUnion, union } from "./union.ts";

const SPECIAL_FORMS = new Set(
  "Any Union Optional Literal Callable Type ClassVar Final Annotated Required NotRequired ReadOnly Unpack Concatenate TypeGuard TypeIs Self Never NoReturn LiteralString TypeAlias TypedDict Protocol Generic TypeForm".split(
    " ",
  ),
);
/** Forms that say something about a declaration, and whose first argument is the type. */
const QUALIFIERS = new Set([
  "ClassVar",
  "Final",
  "Annotated",
  "Required",
  "NotRequired",
  "ReadOnly",
  "Unpack",
  "InitVar",
]);
const CLASS_ALIASES: Readonly<Record<string, string>> = {
  List: "list",
  Dict: "dict",
  Set: "set",
  FrozenSet: "frozenset",
  Tuple: "tuple",
  DefaultDict: "collections.defaultdict",
  OrderedDict: "collections.OrderedDict",
  Counter: "collections.Counter",
  Deque: "collections.deque",
  ChainMap: "collections.ChainMap",
};
const parsedText = new WeakMap<StringLiteral | TypeComment, Expression>();

/** The value of a name that `typing` defines by magic. */
export function specialFormOf(ev: Evaluator, { scope, name }: Declaration): Type | undefined {
  if (scope.kind !== "module" || !scope.file.isStub) return undefined;
  const { moduleName } = scope.file;
  if (moduleName === "dataclasses" && name === "InitVar") return { kind: "special-form", name };
  if (moduleName !== "typing" && moduleName !== "typing_extensions") return undefined;
  if (SPECIAL_FORMS.has(name)) return { kind: "special-form", name };
  const cls = Object.hasOwn(CLASS_ALIASES, name) ? standardClass(ev, CLASS_ALIASES[name] ?? "") : undefined;
  return cls && { kind: "class", cls, args: [] };
}

/** The expression that a string annotation holds, with ranges in the file. */
export function parseStringAnnotation(file: SourceFile, node: StringLiteral): Expression {
  let parsed = parsedText.get(node);
  if (!parsed) {
    const { start, end } = insideQuotes(file.text, node);
    const isPlain =
      !/["']\s*["']/.test(file.text.slice(start, end)) || file.text.slice(start, end) === node.value;
    parsed = (isPlain ? parseExpression(file.text, start, end) : parseExpression(node.value)).expression;
    parsedText.set(node, parsed);
  }
  return parsed;
}

export function typeCommentType(ev: Evaluator, comment: TypeComment, context: Context): Type {
  let parsed = parsedText.get(comment);
  if (!parsed) {
    parsed = parseExpression(context.scope.file.text, comment.start, comment.end).expression;
    parsedText.set(comment, parsed);
  }
  const { kind } = parsed;
  return kind === "Tuple"
    ? tupleOf(
        ev,
        parsed.elts.map((element) => annotationType(ev, element, context)),
      )
    : annotationType(ev, parsed, context);
}

/** The type that an annotation describes. */
export function annotationType(ev: Evaluator, node: Expression, context: Context): Type {
  if (!ev.enter()) return UNKNOWN;
  ev.lower("declared");
  const type = readAnnotation(ev, node, context);
  ev.leave();
  return type;
}

function readAnnotation(ev: Evaluator, node: Expression, context: Context): Type {
  switch (node.kind) {
    case "Constant":
      return node.value === "None" ? NONE : UNKNOWN;
    case "String":
      return annotationType(ev, parseStringAnnotation(context.scope.file, node), context);
    case "BinOp":
      return node.op === "|"
        ? union([annotationType(ev, node.left, context), annotationType(ev, node.right, context)])
        : UNKNOWN;
    case "Starred":
      return annotationType(ev, node.value, context);
    case "Subscript":
      return mapUnion(namedValue(ev, node.value, context), (head) =>
        specializedType(ev, head, node, context),
      );
    case "List":
      return parameterList(ev, node, context);
    default:
      return asAnnotation(ev, namedValue(ev, node, context), context.scope);
  }
}

/** The value of a dotted name in an annotation, which is not read at any one point of the code's flow. */
export function namedValue(ev: Evaluator, node: Expression, context: Context): Type {
  if (node.kind === "Attribute")
    return attributeOf(ev, namedValue(ev, node.value, context), node.attr.id) ?? UNKNOWN;
  if (node.kind !== "Name")
    return node.kind === "Subscript" ? { kind: "alias", target: annotationType(ev, node, context) } : UNKNOWN;
  const value = typeOfDefinitions(ev, definitionsInAnnotation(ev, node, context.scope));
  return value.kind === "never" ? UNKNOWN : value;
}

/** What a value means when it is used as an annotation with no arguments. */
export function asAnnotation(ev: Evaluator, value: Type, scope?: Scope): Type {
  return mapUnion(value, (member) => {
    switch (member.kind) {
      case "class":
        return member.args.length > 0
          ? applyAlias(ev, toInstance(member), undefined, [])
          : toInstance(member);
      case "alias":
        return member.target.kind === "type-variable" && !member.parameters
          ? member.target
          : applyAlias(ev, member.target, member.parameters, []);
      case "none":
        // A name that is `None` where an import failed stands for the class where it did not.
        return value.kind === "union" ? NEVER : NONE;
      case "type-variable":
        return member.isClass ? { ...member, isClass: false } : UNKNOWN;
      case "special-form":
        return bareForm(ev, member.name, scope);
      default:
        return UNKNOWN;
    }
  });
}

function bareForm(ev: Evaluator, name: string, scope: Scope | undefined): Type {
  switch (name) {
    case "Never":
    case "NoReturn":
      return NEVER;
    case "LiteralString":
      return standardInstance(ev, "str");
    case "Type":
      return standardInstance(ev, "type");
    case "Callable":
      return { kind: "callable", parameters: [], rest: "any", returns: UNKNOWN };
    case "Self": {
      const cls = scope?.kind === "class" ? scope.declaration : scope?.enclosingClass?.declaration;
      const bound = cls?.kind === "class" ? lazy((asker) => selfOf(asker, cls)) : UNKNOWN;
      return { kind: "type-variable", id: SELF, name, category: "TypeVar", bound, default: bound };
    }
    default:
      return UNKNOWN;
  }
}

function argumentNodes({ slice }: Subscript): readonly Expression[] {
  return slice.kind === "Tuple" ? slice.elts : [slice];
}

const isEllipsis = (node: Expression | undefined): boolean =>
  node?.kind === "Constant" && node.value === "...";

export function typeArgumentsOf(ev: Evaluator, node: Subscript, context: Context): Type[] {
  return argumentNodes(node).flatMap((part) => {
    const type = annotationType(ev, part, context);
    const isUnpacked =
      part.kind === "Starred" || (part.kind === "Subscript" && lastName(part.value) === "Unpack");
    if (!isUnpacked || type.kind !== "instance" || canonicalName(type.cls) !== "tuple") return type;
    // `*tuple[X, ...]` takes any number of items, as a variable of its own would.
    const name = "tuple[...]";
    return (
      type.items?.map((item) => force(ev, item)) ??
      ({
        kind: "type-variable",
        id: part,
        name,
        category: "TypeVarTuple",
        bound: UNKNOWN,
        default: undefined,
      } as const)
    );
  });
}

/** The type that `head[…]` describes. */
export function specializedType(ev: Evaluator, head: Type, node: Subscript, context: Context): Type {
  if (head.kind === "special-form") return specializedForm(ev, head.name, node, context);
  if (head.kind !== "class" && head.kind !== "alias") return UNKNOWN;
  const args = typeArgumentsOf(ev, node, context);
  if (head.kind === "alias") return applyAlias(ev, head.target, head.parameters, args);
  const name = canonicalName(head.cls);
  if (name === "type") return classType(ev, args[0]);
  if (head.args.length > 0) return applyAlias(ev, toInstance(head), undefined, args);
  if (name === "tuple")
    return isEllipsis(argumentNodes(node)[1])
      ? standardInstance(ev, "tuple", args.slice(0, 1))
      : tupleOf(ev, args);
  // Only a class with type variables of a special kind needs its parameters looked up.
  return {
    kind: "instance",
    cls: head.cls,
    args:
      head.cls.scope.file.text.includes("TypeVarTuple") || head.cls.definition?.typeParams.length
        ? packed(ev, hierarchyOf(ev, head.cls).typeParameters, args)
        : args,
  };
}

function classType(ev: Evaluator, instance: Type | undefined): Type {
  return !instance || instance.kind === "unknown" ? standardInstance(ev, "type") : classesOf(instance);
}

/** Gathers the arguments that belong to a `*Ts` into one tuple. */
function packed(ev: Evaluator, parameters: readonly TypeVariable[], args: readonly Slot[]): readonly Slot[] {
  const at = parameters.findIndex(({ category }) => category === "TypeVarTuple");
  if (at < 0 || args.length < parameters.length - 1) return args;
  const end = args.length - (parameters.length - at - 1);
  return [...args.slice(0, at), tupleOf(ev, args.slice(at, end)), ...args.slice(end)];
}

function applyAlias(
  ev: Evaluator,
  target: Type,
  declared: readonly TypeVariable[] | undefined,
  args: readonly Slot[],
): Type {
  const parameters = declared ?? typeVariablesIn([target]).filter(({ id }) => id !== SELF);
  return substitute(ev, target, solutionFor(ev, parameters, packed(ev, parameters, args)));
}

function specializedForm(ev: Evaluator, name: string, node: Subscript, context: Context): Type {
  const [first, second] = argumentNodes(node);
  const read = (part: Expression | undefined): Type => (part ? annotationType(ev, part, context) : UNKNOWN);
  if (QUALIFIERS.has(name)) return read(first);
  switch (name) {
    case "Union":
      return union(typeArgumentsOf(ev, node, context));
    case "Optional":
      return union([read(first), NONE]);
    case "Type":
    case "TypeForm":
      return classType(ev, read(first));
    case "Literal":
      return union(argumentNodes(node).map((part) => literalType(ev, part, context)));
    case "TypeGuard":
    case "TypeIs":
      // A `bool` with an argument, by which `filter` tells a guard from any other test.
      return standardInstance(ev, "bool", [read(first)]);
    case "Concatenate":
      return parameterList(ev, node, context);
    case "Callable":
      return { ...parameterList(ev, first, context), returns: read(second) };
    default:
      return UNKNOWN;
  }
}

function literalType(ev: Evaluator, node: Expression, context: Context): Type {
  if (node.kind === "Subscript") return annotationType(ev, node, context);
  const value =
    node.kind === "Name" || node.kind === "Attribute"
      ? namedValue(ev, node, context)
      : evaluate(ev, node, context);
  if (value.kind === "alias") return value.target;
  return value.kind === "instance" ? { ...value, isDeclared: value.literal !== undefined } : value;
}

/** The first argument of `Callable`: `[A, B]`, `...`, a `ParamSpec` or `Concatenate[A, P]`. */
function parameterList(ev: Evaluator, node: Expression | undefined, context: Context): CallableType {
  const listed =
    node?.kind === "List" ? node.elts : node?.kind === "Subscript" ? argumentNodes(node) : node ? [node] : [];
  const types = listed.map((part) => annotationType(ev, part, context));
  const last = types.at(-1);
  const isParamSpec = last?.kind === "type-variable" && last.category === "ParamSpec";
  const isOpen =
    node?.kind !== "List" || (last?.kind === "type-variable" && last.category === "TypeVarTuple");
  const parameters = (isOpen ? types.slice(0, -1) : types).map(
    (type, index): SignatureParameter => ({
      name: `p${index}`,
      category: "positional-only",
      type,
      defaultText: undefined,
      declaration: undefined,
    }),
  );
  return {
    kind: "callable",
    parameters,
    rest: isParamSpec ? last : isOpen ? "any" : undefined,
    returns: UNKNOWN,
  };
}

export function typeParameterOf({ name, definition, scope }: TypeParameterDeclaration): TypeVariable {
  const written = (node: Expression): Slot =>
    lazy((ev) =>
      union(
        (node.kind === "Tuple" ? node.elts : [node]).map((part) =>
          annotationType(ev, part, contextIn(scope)),
        ),
      ),
    );
  const { category, bound } = definition;
  return {
    kind: "type-variable",
    id: definition,
    name,
    category,
    bound: bound ? written(bound) : UNKNOWN,
    default: definition.default && written(definition.default),
  };
}

/** The variables of `class C[T]` or `type A[T] = …`. */
export function declaredTypeParameters(scope: Scope): TypeVariable[] {
  return [...scope.bindings.symbols.values()].flatMap(([found]) =>
    found?.kind === "type-parameter" ? typeParameterOf(found) : [],
  );
}

/** What a `TypeGuard[X]` or `TypeIs[X]` return annotation says. */
export function guardOf(
  ev: Evaluator,
  scope: Scope,
): { readonly type: Type; readonly isExact: boolean } | undefined {
  const written = scope.node.kind === "FunctionDef" ? scope.node.returns : undefined;
  const node = written?.kind === "String" ? parseStringAnnotation(scope.file, written) : written;
  if (node?.kind !== "Subscript") return undefined;
  const context = contextIn(scope.header);
  const head = namedValue(ev, node.value, context);
  if (head.kind !== "special-form" || (head.name !== "TypeGuard" && head.name !== "TypeIs")) return undefined;
  return { type: annotationType(ev, node.slice, context), isExact: head.name === "TypeIs" };
}
