import type { ParameterDeclaration } from "../binding/declaration.ts";
import { assignedValue, type FunctionDeclaration } from "../binding/declaration.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { lastName } from "../binding/syntax.ts";
import { isAccessor, undecorated } from "../calls/decorators.ts";
import { declaredReturn } from "../calls/returns.ts";
import { parameterAnnotation } from "../calls/signatures.ts";
import { inheritedArguments, selfOf } from "../classes/hierarchy.ts";
import { findMembers } from "../classes/members.ts";
import { isTypedDict } from "../classes/records.ts";
import { stubOf } from "../classes/stub-source.ts";
import type { Evaluator } from "../evaluator.ts";
import { frameworkArgument } from "../frameworks/dispatch.ts";
import { hasUnknown, isVague, NEVER, SELF, type Type, toClass, UNKNOWN } from "../types/type.ts";
import { packedAtCallSite, typeFromCallSites } from "./call-sites.ts";
import { typeAsCallback } from "./callbacks.ts";
import type { Frame } from "./context.ts";
import { typeFromDispatch } from "./dispatch-by-name.ts";
import { documentedParameter } from "./documented-types.ts";
import { evaluate } from "./expressions.ts";
import { force, lazy } from "./slots.ts";
import { standardInstance, tupleOf } from "./standard-types.ts";
import { substitute } from "./substitute.ts";
import { union, widen } from "./union.ts";

/** The type of a parameter inside its function, by the order of evidence. */
export function parameterType(
  ev: Evaluator,
  declaration: ParameterDeclaration,
  frames: Frame | undefined,
): Type {
  const { scope, parameter } = declaration;
  const frame = frames?.scope === scope ? frames : undefined;
  const annotated = parameterAnnotation(ev, declaration);
  const given = frame?.values?.get(declaration);
  if (parameter.category.startsWith("var-"))
    return given && annotated.kind === "unknown"
      ? force(ev, given)
      : withCallSite(collected(ev, declaration, annotated), declaration, annotated, frame);
  if (annotated.kind === "type-variable" && annotated.id === SELF)
    return receiverType(ev, declaration, frame) ?? annotated;
  const isLoose =
    annotated.kind === "unknown" ||
    (given !== undefined && (annotated.kind === "type-variable" || annotated.kind === "callable"));
  if (!isLoose) return annotated;
  // A descriptor may hand a function out unbound, and its first parameter is then like any other.
  const receiver =
    given && !/^(self|cls)$/.test(declaration.name) ? undefined : receiverType(ev, declaration, frame);
  if (receiver) return receiver;
  const passed = given ? force(ev, given) : UNKNOWN;
  if (given && !hasUnknown(passed) && passed.kind !== "never") return passed;
  if (annotated.kind !== "unknown") return annotated;
  const declared = declaredElsewhere(ev, declaration);
  if (!isVague(declared))
    return union(
      [given ? passed : NEVER, declared].map((member) => (member.kind === "unknown" ? NEVER : member)),
    );
  const fallback = parameter.default
    ? widen(evaluate(ev, parameter.default, { scope: scope.outer, frame: undefined }))
    : NEVER;
  // In a call whose arguments are known, the other calls do not matter.
  const observed = frame ? passed : observedType(ev, declaration);
  return union([observed, isSentinel(fallback) ? NEVER : fallback, UNKNOWN]);
}

/** A default such as `object()` marks an absent argument, and says nothing about a present one. */
function isSentinel(type: Type): boolean {
  return type.kind === "instance" && type.cls.name === "object";
}

function observedType(ev: Evaluator, declaration: ParameterDeclaration): Type {
  if (declaration.scope.node.kind === "Lambda")
    return frameworkArgument(ev, declaration) ?? typeAsCallback(ev, declaration);
  const dispatched = typeFromDispatch(ev, declaration);
  if (dispatched.kind !== "unknown") return dispatched;
  const cls = declaration.scope.outer.declaration;
  // A value is mostly compared with its own kind.
  if (
    cls?.kind === "class" &&
    declaration.index === 1 &&
    /^__(eq|ne|[lg][te])__$/.test(declaration.scope.declaration?.name ?? "")
  )
    return selfOf(ev, cls);
  const passed = frameworkArgument(ev, declaration) ?? typeFromCallSites(ev, declaration);
  if (passed.kind !== "unknown" || declaration.scope.file.isLibrary) return passed;
  const given = ev.search(UNKNOWN, () => typeAsCallback(ev, declaration));
  // So it is mostly combined with its own kind, where nothing shows otherwise.
  const isPeer = cls?.kind === "class" && declaration.index === 1 && declaration.name === "other";
  return isPeer && given.kind === "unknown" ? selfOf(ev, cls) : given;
}

/** One element of an untyped `*args` or `**kwargs` is what a call gives there. */
function withCallSite(
  type: Type,
  parameter: ParameterDeclaration,
  annotated: Type,
  frame: Frame | undefined,
): Type {
  if (frame || annotated.kind !== "unknown" || type.kind !== "instance" || parameter.scope.file.isLibrary)
    return type;
  return { ...type, contents: lazy((ev) => packedAtCallSite(ev, parameter)) };
}

/** The tuple or dict that `*args` or `**kwargs` is. */
function collected(ev: Evaluator, declaration: ParameterDeclaration, annotated: Type): Type {
  const { parameter, scope } = declaration;
  const element = annotated.kind === "unknown" ? documentedParameter(ev, declaration) : annotated;
  const isUnpacked =
    parameter.annotation !== undefined &&
    /^["']?(\*|[\w.]*Unpack\[)/.test(scope.file.textOf(parameter.annotation));
  if (parameter.category === "var-keyword") {
    const isRecord = isUnpacked && element.kind === "instance" && isTypedDict(ev, element.cls);
    return isRecord ? element : standardInstance(ev, "dict", [standardInstance(ev, "str"), element]);
  }
  if (isUnpacked) return element.kind === "instance" ? element : tupleOf(ev, [element]);
  return standardInstance(ev, "tuple", [element]);
}

/** `self` or `cls`. */
function receiverType(
  ev: Evaluator,
  { scope, index, name }: ParameterDeclaration,
  frame: Frame | undefined,
): Type | undefined {
  if (index > 0) return undefined;
  if (frame?.receiver && frame.receiver.kind !== "unknown") return frame.receiver;
  const cls = scope.outer.kind === "class" ? scope.outer.declaration : undefined;
  if (cls?.kind !== "class") return undefined;
  ev.lower("declared");
  const method = scope.declaration;
  if (method?.kind !== "function") return name === "self" ? selfOf(ev, cls) : undefined;
  const binding = bindingByCall(method) ?? undecorated(method).binding;
  const isOnClass =
    binding === "class" ||
    method.name === "__new__" ||
    (name === "cls" && method.definition.decorators.length > 0);
  if (isOnClass) return toClass(selfOf(ev, cls));
  return binding === "static" ? undefined : selfOf(ev, cls);
}

/** The older way to write the decorators: `load = classmethod(load)`. */
function bindingByCall({ scope, name }: FunctionDeclaration): "class" | "static" | undefined {
  const last = scope.bindings.symbols.get(name)?.at(-1);
  const wrapper = last?.kind === "variable" ? lastName(assignedValue(last)) : undefined;
  return wrapper === "classmethod" ? "class" : wrapper === "staticmethod" ? "static" : undefined;
}

/** What a stub, a docstring, a property's getter or the overridden method says. */
function declaredElsewhere(ev: Evaluator, declaration: ParameterDeclaration): Type {
  const inStub = stubParameter(ev, declaration);
  const own = inStub && parameterAnnotation(ev, inStub);
  if (own && !isVague(own)) return own;
  const documented = documentedParameter(ev, declaration);
  if (!isVague(documented)) return documented;
  const { scope } = declaration;
  const method = scope.declaration;
  const cls = scope.outer.declaration;
  if (method?.kind !== "function" || cls?.kind !== "class") return UNKNOWN;
  if (isAccessor(method)) {
    const [getter] = scope.outer.bindings.symbols.get(method.name) ?? [];
    return getter?.kind === "function" && getter !== method ? declaredReturn(ev, bodyOf(getter)) : UNKNOWN;
  }
  for (const { owner, declarations } of findMembers(ev, cls, method.name, cls)) {
    const inherited = declarations.find((declared) => declared.kind === "function");
    const same = inherited && counterpart(declaration, bodyOf(inherited), method.name === "__init__");
    if (!same) continue;
    const annotated = parameterAnnotation(ev, same);
    const type = annotated.kind === "unknown" ? documentedParameter(ev, same) : annotated;
    if (isVague(type) || isSentinel(type)) continue;
    return substitute(ev, type, inheritedArguments(ev, selfOf(ev, cls), owner));
  }
  return UNKNOWN;
}

/** The same parameter in an overridden method. A constructor's are the same only by name. */
function counterpart(
  { name, index, scope }: ParameterDeclaration,
  other: Scope,
  byNameOnly: boolean,
): ParameterDeclaration | undefined {
  const byPosition =
    byNameOnly || other.parameters.length !== scope.parameters.length ? undefined : other.parameters[index];
  const found = other.parameters.find((parameter) => parameter.name === name) ?? byPosition;
  return found?.parameter.category.startsWith("var-") ? undefined : found;
}

/** The same parameter in the stub that describes this source file. */
function stubParameter(
  ev: Evaluator,
  { scope, name }: ParameterDeclaration,
): ParameterDeclaration | undefined {
  const stubs = scope.declaration ? stubOf(ev, scope.declaration) : [];
  return stubs
    .flatMap((stub) => (stub.kind === "function" ? bodyOf(stub).parameters : []))
    .find((parameter) => parameter.name === name);
}
