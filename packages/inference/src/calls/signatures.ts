import { parseFunctionTypeComment } from "@pylair/parser";
import type { ParameterDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { lastName, positionalArguments } from "../binding/syntax.ts";
import { specialMethod } from "../classes/attributes.ts";
import { constructorOf } from "../classes/constructors.ts";
import { hierarchyOf, inheritedArguments } from "../classes/hierarchy.ts";
import { annotationType, typeCommentType } from "../evaluation/annotations.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { force, lazy } from "../evaluation/slots.ts";
import { classesOf, substituteSlot } from "../evaluation/substitute.ts";
import { mapUnion } from "../evaluation/union.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { frameworkKeywords } from "../frameworks/dispatch.ts";
import {
  type ClassType,
  type FunctionType,
  membersOf,
  NEVER,
  type SignatureParameter,
  type Slot,
  type Solution,
  type Type,
  toInstance,
  UNKNOWN,
} from "../types/type.ts";
import { returnOf } from "./returns.ts";

export interface Signature {
  readonly name: string;
  /** Without the one that is bound to a receiver. */
  readonly parameters: readonly SignatureParameter[];
  readonly returns: Slot;
  /** The function, or the one overload of it, that this describes. */
  readonly function: FunctionType | undefined;
  /** The class that it constructs. */
  readonly constructs?: ClassType;
}

const annotations = new Table<Type>(UNKNOWN);
const parameterLists = new WeakMap<Scope, readonly SignatureParameter[]>();

function functionComment({ node, file }: Scope): ReturnType<typeof parseFunctionTypeComment> {
  const comment = node.kind === "FunctionDef" ? node.typeComment : undefined;
  return comment && parseFunctionTypeComment(file.text, comment.start, comment.end);
}

/** The type that an annotation or a type comment gives a parameter. */
export function parameterAnnotation(ev: Evaluator, declaration: ParameterDeclaration): Type {
  const { parameter, scope, index } = declaration;
  if (
    !parameter.annotation &&
    !parameter.typeComment &&
    !("typeComment" in scope.node && scope.node.typeComment)
  )
    return UNKNOWN;
  return ev.infer(annotations, declaration, undefined, scope.file.isLibrary, () => {
    const context = contextIn(scope.header);
    if (parameter.annotation) return annotationType(ev, parameter.annotation, context);
    if (parameter.typeComment) return typeCommentType(ev, parameter.typeComment, context);
    // The comment may leave out `self`.
    const listed = functionComment(scope)?.parameters ?? [];
    const written = listed[index - (scope.parameters.length - listed.length)];
    return written ? annotationType(ev, written, context) : UNKNOWN;
  });
}

/** The annotated return type, as written: that of an `async def` is not wrapped in a coroutine. */
export function annotatedReturn(ev: Evaluator, scope: Scope): Type {
  const { node } = scope;
  if (node.kind !== "FunctionDef" || (!node.returns && !node.typeComment)) return UNKNOWN;
  return ev.infer(annotations, scope, undefined, scope.file.isLibrary, () => {
    const written = node.returns ?? functionComment(scope)?.returns;
    return written ? annotationType(ev, written, contextIn(scope.header)) : UNKNOWN;
  });
}

/** All the parameters of a function, with their annotated types. */
function declaredParameters(scope: Scope): readonly SignatureParameter[] {
  let parameters = parameterLists.get(scope);
  if (!parameters) {
    parameters = scope.parameters.map((declaration) => ({
      name: declaration.name,
      category: declaration.parameter.category,
      type: lazy((ev) => parameterAnnotation(ev, declaration)),
      defaultText: declaration.parameter.default && scope.file.textOf(declaration.parameter.default),
      declaration,
    }));
    parameterLists.set(scope, parameters);
  }
  return parameters;
}

/** The parameters that a call's arguments go to. */
export function openParameters({ scope, receiver }: FunctionType): readonly SignatureParameter[] {
  const parameters = declaredParameters(scope);
  return receiver && parameters[0]?.category !== "var-positional" ? parameters.slice(1) : parameters;
}

export function overloadsOf(type: FunctionType): readonly FunctionType[] {
  return type.overloads?.map((scope) => ({ ...type, scope, overloads: undefined })) ?? [type];
}

function specialized(
  ev: Evaluator,
  parameters: readonly SignatureParameter[],
  solution: Solution | undefined,
): readonly SignatureParameter[] {
  return solution
    ? parameters.map((parameter) => ({ ...parameter, type: substituteSlot(ev, parameter.type, solution) }))
    : parameters;
}

/** In a method of a class that is generic in `P`, what `*args: P.args, **kwargs: P.kwargs` stand for. */
function withParamSpec(
  ev: Evaluator,
  parameters: readonly SignatureParameter[],
  { scope, solution }: FunctionType,
): readonly SignatureParameter[] {
  const annotation = solution && scope.parameters.at(-2)?.parameter.annotation;
  if (annotation?.kind !== "Attribute" || annotation.attr.id !== "args") return parameters;
  const variable = annotationType(ev, annotation.value, contextIn(scope.header));
  const solved = force(ev, variable.kind === "type-variable" ? solution?.get(variable.id) : undefined);
  return solved.kind === "callable" && !solved.rest
    ? [...parameters.slice(0, -2), ...solved.parameters]
    : parameters;
}

export function functionSignature(ev: Evaluator, type: FunctionType): Signature {
  return {
    name: type.scope.declaration?.name ?? "lambda",
    parameters: withParamSpec(ev, specialized(ev, openParameters(type), type.solution), type),
    returns: lazy((asker) => returnOf(asker, type)),
    function: type,
  };
}

const ANY_ARGUMENTS: readonly SignatureParameter[] = [
  { name: "args", category: "var-positional", type: UNKNOWN, defaultText: undefined, declaration: undefined },
  { name: "kwargs", category: "var-keyword", type: UNKNOWN, defaultText: undefined, declaration: undefined },
];

/** Each way in which a value can be called. */
export function signaturesOf(ev: Evaluator, type: Type): Signature[] {
  if (!ev.enter()) return [];
  const signatures = membersOf(type).flatMap((member) => signaturesOfOne(ev, member));
  ev.leave();
  return signatures;
}

function signaturesOfOne(ev: Evaluator, type: Type): Signature[] {
  switch (type.kind) {
    case "function":
      return wrappedSignatures(ev, type) ?? overloadsOf(type).map((member) => functionSignature(ev, member));
    case "callable": {
      const parameters = type.rest ? [...type.parameters, ...ANY_ARGUMENTS] : type.parameters;
      return [
        {
          name: type.origin?.scope.declaration?.name ?? "",
          parameters,
          returns: type.returns,
          function: type.origin,
        },
      ];
    }
    case "class":
      return constructorSignatures(ev, type);
    case "instance": {
      const method = type.wrapped ?? specialMethod(ev, type, "__call__");
      return method ? signaturesOf(ev, method) : [];
    }
    case "type-variable":
      return signaturesOf(ev, type.isClass ? classesOf(force(ev, type.bound)) : force(ev, type.bound));
    case "alias":
      return signaturesOf(ev, classesOf(type.target));
    default:
      return [];
  }
}

/** A function that takes anything and is marked with `@wraps(other)` has the other's parameters, as `inspect` has it. */
function wrappedSignatures(ev: Evaluator, wrapper: FunctionType): Signature[] | undefined {
  const { scope, closure, receiver } = wrapper;
  const mark =
    scope.node.kind === "FunctionDef"
      ? scope.node.decorators.find((node) => lastName(node) === "wraps")
      : undefined;
  const [node] = mark?.kind === "Call" ? positionalArguments(mark) : [];
  const open = node ? openParameters(wrapper) : [];
  if (!node || open.length === 0 || !open.every(({ category }) => category.startsWith("var-")))
    return undefined;
  const original = mapUnion(evaluate(ev, node, contextIn(scope.outer, closure)), (member) =>
    member.kind === "function" && member.scope !== scope
      ? { ...member, receiver: member.receiver ?? receiver, wrapper }
      : NEVER,
  );
  // The wrapper may supply arguments of its own, or take some away.
  ev.lower("likely");
  const returns = lazy((asker) => returnOf(asker, wrapper));
  const name = scope.declaration?.name ?? "";
  const signatures = signaturesOf(ev, original).map((signature) => ({ ...signature, name, returns }));
  return signatures.length > 0 ? signatures : undefined;
}

function constructorSignatures(ev: Evaluator, type: ClassType): Signature[] {
  const returns = toInstance(type);
  const shared = { name: type.cls.name, returns, constructs: type };
  const found = constructorOf(ev, type);
  if (!found) {
    const bare = { ...shared, parameters: [], function: undefined };
    if (hierarchyOf(ev, type.cls).hasUnknownBase) return [{ ...bare, parameters: ANY_ARGUMENTS }];
    return [frameworkKeywords(ev, bare).length > 0 ? { ...bare, parameters: ANY_ARGUMENTS.slice(1) } : bare];
  }
  const isOpen = found.owner === type.cls && type.args.length === 0;
  const solution = isOpen ? undefined : inheritedArguments(ev, returns, found.owner);
  if (!found.method)
    return [
      { ...shared, parameters: specialized(ev, found.parameters ?? [], solution), function: undefined },
    ];
  return signaturesOfOne(ev, { ...found.method, solution }).map((signature) => ({ ...signature, ...shared }));
}
