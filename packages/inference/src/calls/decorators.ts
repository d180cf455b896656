import type { Expression } from "@pylair/parser";
import type { FunctionDeclaration } from "../binding/declaration.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { hasDecorator, isNamed, lastName } from "../binding/syntax.ts";
import { derivesFrom } from "../classes/hierarchy.ts";
import { findMember } from "../classes/members.ts";
import { type Context, contextIn, type Frame } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import type { Evaluator } from "../evaluator.ts";
import {
  type ClassType,
  type FunctionType,
  hasUnknown,
  type InstanceType,
  membersOf,
  type Type,
} from "../types/type.ts";
import { call } from "./call.ts";
import { annotatedReturn } from "./signatures.ts";

/** Decorators that only mark a function. Knowing them by name spares evaluating most decorators in stubs. */
const MARKERS = new Set([
  "overload",
  "abstractmethod",
  "final",
  "override",
  "deprecated",
  "type_check_only",
  "no_type_check",
  "wraps",
  "dataclass_transform",
]);
const ACCESSORS = new Set(["setter", "deleter", "getter"]);
const IMPLICIT_CLASS_METHODS = new Set(["__init_subclass__", "__class_getitem__"]);
/** `property` and the many home-made decorators that are named after it. */
const PROPERTY =
  /^(abstract|cached_?|lazy_?|memoized_?|class_?|cached_class_?|_?enum_|_magic_enum_attr|_builtins_)?property$|^reify$|^cache_readonly$|^DynamicClassAttribute$|^_magic_enum_attr$/i;

/** Whether a `def` is the setter or deleter of a property that an earlier one made. */
export function isAccessor({ definition, name }: FunctionDeclaration): boolean {
  return definition.decorators.some(
    (decorator) =>
      decorator.kind === "Attribute" &&
      ACCESSORS.has(decorator.attr.id) &&
      lastName(decorator.value) === name,
  );
}

/** Whether a `def` is read as an attribute, going by the names of its decorators. */
export function isProperty(declaration: FunctionDeclaration): boolean {
  return (
    isAccessor(declaration) ||
    declaration.definition.decorators.some(
      (decorator) => /property$/i.test(lastName(decorator) ?? "") || PROPERTY.test(lastName(decorator) ?? ""),
    )
  );
}

/** The live definitions of the same name up to and including this one. */
function definitionsUpTo(declaration: FunctionDeclaration): FunctionDeclaration[] {
  const all = declaration.scope.bindings.symbols.get(declaration.name) ?? [];
  return all
    .slice(0, all.indexOf(declaration) + 1)
    .filter((declared) => declared.kind === "function")
    .filter((declared) => declared.isLive || declared === declaration);
}

/** The `@overload` definitions that belong to this one. */
export function overloadsBefore(declaration: FunctionDeclaration): FunctionDeclaration[] {
  const upTo = definitionsUpTo(declaration);
  const lastPlain = upTo.findLastIndex(
    (declared) => declared !== declaration && !hasDecorator(declared.definition, "overload"),
  );
  return upTo.slice(lastPlain + 1).filter((declared) => hasDecorator(declared.definition, "overload"));
}

/** The function as its `def` makes it, before any decorator that could replace it. */
export function undecorated(declaration: FunctionDeclaration, frame?: Frame): FunctionType {
  const { name, scope } = declaration;
  const isClassMethod =
    hasDecorator(declaration.definition, "classmethod") ||
    hasDecorator(declaration.definition, "abstractclassmethod") ||
    IMPLICIT_CLASS_METHODS.has(name);
  const isStatic =
    hasDecorator(declaration.definition, "staticmethod") ||
    name === "__new__" ||
    (scope.file.isStub && scope.kind !== "class");
  const overloads = overloadsBefore(declaration).map((declared) => bodyOf(declared));
  return {
    kind: "function",
    scope: bodyOf(declaration),
    closure: contextIn(scope, frame).frame,
    binding: isClassMethod ? "class" : isStatic ? "static" : "instance",
    overloads: overloads.length > 0 ? overloads : undefined,
  };
}

/** What the name of a `def` is bound to. */
export function decoratedFunction(
  ev: Evaluator,
  declaration: FunctionDeclaration,
  frame: Frame | undefined,
): Type {
  const getter = isAccessor(declaration)
    ? definitionsUpTo(declaration).findLast((declared) => !isAccessor(declared))
    : undefined;
  if (getter) return decoratedFunction(ev, getter, frame);
  const context = contextIn(declaration.scope, frame);
  const plain = undecorated(declaration, frame);
  return declaration.definition.decorators.reduceRight<Type>(
    (type, decorator) => decorate(ev, type, decorator, context),
    plain,
  );
}

function decorate(ev: Evaluator, type: Type, decorator: Expression, context: Context): Type {
  const name = lastName(decorator) ?? "";
  if (name === "classmethod" && type.kind === "property") return { ...type, isOnClass: true };
  if (MARKERS.has(name) || name === "classmethod" || name === "staticmethod" || type.kind === "property")
    return type;
  if (name !== "property") ev.lower("declared");
  const asProperty: Type = {
    kind: "property",
    getter: type,
    isOnClass: /class/i.test(name) && name !== "DynamicClassAttribute",
  };
  if (PROPERTY.test(name)) return asProperty;
  if (decorator.kind === "Attribute" && ACCESSORS.has(name)) {
    // `@Base.size.setter` keeps the getter that it inherits.
    const inherited = name === "getter" ? undefined : evaluate(ev, decorator.value, context);
    return inherited?.kind === "property" ? inherited : asProperty;
  }
  const callee = evaluate(ev, decorator, context);
  if (callee.kind === "class" && actsAsProperty(ev, callee)) return asProperty;
  const returned = call(ev, callee, [{ value: type }]);
  const result = membersOf(returned).filter(({ kind }) => kind !== "unknown" && kind !== "none");
  if (result.length !== 1 || hasUnknown(returned)) ev.lower("likely");
  if (result.length === 0 && /property$/i.test(name)) return asProperty;
  // An untyped decorator that also works with arguments returns either its wrapper or another decorator.
  const [replacement] = result;
  return replacement && result.length === 1 ? keepWrapped(ev, type, replacement) : type;
}

/** A subclass of `property`, or a descriptor that is not callable and whose `__get__` has no types. */
function actsAsProperty(ev: Evaluator, { cls }: ClassType): boolean {
  if (derivesFrom(ev, cls, "property")) return true;
  const [get] = findMember(ev, cls, "__get__")?.declarations ?? [];
  return (
    get?.kind === "function" &&
    annotatedReturn(ev, bodyOf(get)).kind === "unknown" &&
    !findMember(ev, cls, "__call__") &&
    !givesFunction(bodyOf(get))
  );
}

/** Whether a `__get__` hands out a function, bound or as it is, and does not call it. */
function givesFunction({ bindings: { returns, symbols, attributes } }: Scope): boolean {
  return returns.some(({ value }) => {
    if (value?.kind === "Name") return symbols.get(value.id)?.[0]?.kind === "function";
    if (value?.kind === "Attribute") return attributes.length === 0 && returns.length === 1;
    return value?.kind === "Lambda" || (value?.kind === "Call" && isNamed(value, /^(partial|MethodType)$/));
  });
}

/** The `def` behind a value that decorators have made of it. */
function originOf(type: Type): FunctionType | undefined {
  if (type.kind === "instance") return type.wrapped && originOf(type.wrapped);
  return type.kind === "function" ? type : type.kind === "callable" ? type.origin : undefined;
}

/** The decorated value, which keeps the original's signature and docs wherever it only passes calls on. */
function keepWrapped(ev: Evaluator, original: Type, replacement: Type): Type {
  const origin = originOf(original);
  switch (replacement.kind) {
    case "function":
      if (replacement.scope === origin?.scope || original.kind !== "function") return original;
      return isWrapper(replacement) ? { ...original, wrapper: replacement } : replacement;
    case "callable":
      // `Callable[..., T]` may well return something else.
      if (replacement.rest === "any") ev.lower("likely");
      return replacement.rest === "any" ? original : { ...replacement, origin };
    case "instance":
      return origin && passesCallsOn(ev, replacement) ? { ...replacement, wrapped: origin } : replacement;
    case "property":
    case "class":
      return replacement;
    default:
      return original;
  }
}

function isWrapper({ scope }: FunctionType): boolean {
  const isMarked =
    scope.node.kind === "FunctionDef" &&
    scope.node.decorators.some((decorator) => lastName(decorator) === "wraps");
  return isMarked || scope.parameters.some(({ parameter }) => parameter.category.startsWith("var-"));
}

/** Whether an object is callable with whatever it is given, or is a descriptor that gives such a callable. */
function passesCallsOn(ev: Evaluator, { cls }: InstanceType): boolean {
  const [method] = (findMember(ev, cls, "__call__") ?? findMember(ev, cls, "__get__"))?.declarations ?? [];
  if (method?.kind !== "function") return false;
  const given = method.name === "__get__" ? annotatedReturn(ev, bodyOf(method)) : undefined;
  return given ? given.kind === "callable" && given.rest === "any" : isWrapper(undecorated(method));
}
