import type { Call } from "@pylair/parser";
import {
  assignedValue,
  type Declaration,
  type ValueSource,
  type VariableDeclaration,
} from "../binding/declaration.ts";
import { ownerOf } from "../binding/symbols.ts";
import { keywordValue, lastName } from "../binding/syntax.ts";
import { call } from "../calls/call.ts";
import { decoratedFunction } from "../calls/decorators.ts";
import { parameterAnnotation } from "../calls/signatures.ts";
import { isAssignable } from "../calls/solver.ts";
import { withOwnAttributes } from "../classes/attached.ts";
import { asFieldCall, isTypedDict } from "../classes/records.ts";
import { allowForWritesToModule } from "../classes/writes.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { limits } from "../limits.ts";
import { type Definition, follow } from "../modules/imports.ts";
import { isVague, membersOf, NEVER, type Type, UNKNOWN } from "../types/type.ts";
import {
  annotationType,
  declaredTypeParameters,
  specialFormOf,
  typeCommentType,
  typeParameterOf,
} from "./annotations.ts";
import { type Context, contextIn, type Frame, isLibraryContext } from "./context.ts";
import { leadingType } from "./documented-types.ts";
import { deferred, evaluate } from "./expressions.ts";
import { withInsertions } from "./filled-containers.ts";
import { elementOf, entered, unpack } from "./iteration.ts";
import { admitted } from "./narrowing.ts";
import { binaryResult } from "./operators.ts";
import { parameterType } from "./parameters.ts";
import { capturedType, narrowByPattern } from "./patterns.ts";
import { force, unlessVague } from "./slots.ts";
import { standardInstance } from "./standard-types.ts";
import { filterUnion, mapUnion, union } from "./union.ts";

const declarationTypes = new Table<Type>(UNKNOWN, NEVER);
const declaredTypes = new Table<Type>(UNKNOWN);
const values = new Table<Type>(UNKNOWN, NEVER);

/** The type of a name that has these definitions. `frame` is the call in which it is read, if any. */
export function typeOfDefinitions(ev: Evaluator, definitions: readonly Definition[], frame?: Frame): Type {
  return union(definitions.map((definition) => typeOfDefinition(ev, definition, frame)));
}

/** The same for a name that is read away from the code that binds it, so that other modules may have set it. */
export function typeOfGlobals(ev: Evaluator, definitions: readonly Definition[], frame?: Frame): Type {
  const type = typeOfDefinitions(ev, definitions, frame);
  allowForWritesToModule(ev, definitions, type);
  return type;
}

function typeOfDefinition(ev: Evaluator, definition: Definition, frames: Frame | undefined): Type {
  if (definition.kind === "module") return definition;
  // A class's decorators are not followed, and may replace it.
  if (
    definition.scope.file.isStub ||
    (definition.kind === "class" && definition.definition?.decorators.length)
  )
    ev.lower("declared");
  const special = definition.kind === "import" ? undefined : specialFormOf(ev, definition);
  if (special) return special;
  if (definition.kind === "class") return { kind: "class", cls: definition, args: [] };
  if (definition.kind === "type-parameter") return { kind: "alias", target: typeParameterOf(definition) };
  const context = contextIn(definition.scope, frames);
  const { frame } = context;
  return ev.infer(declarationTypes, definition, frame, isLibraryContext(context), () => {
    switch (definition.kind) {
      case "import": {
        const targets = follow(ev, [definition]);
        return targets.length > 0 ? typeOfGlobals(ev, targets) : UNKNOWN;
      }
      case "function":
        return decoratedFunction(ev, definition, frame);
      case "parameter":
        return parameterType(ev, definition, frame);
      case "type-alias": {
        const scope = definition.scope.child(definition.definition);
        return {
          kind: "alias",
          target: annotationType(ev, definition.definition.value, contextIn(scope)),
          parameters: declaredTypeParameters(scope),
        };
      }
      case "variable":
        return variableType(ev, definition, frame);
    }
  });
}

/** What a variable's own annotation or type comment says. Unknown if it has none, or a bare `Final`. */
export function declaredType(ev: Evaluator, declaration: Declaration): Type {
  if (declaration.kind === "parameter")
    return declaration.parameter.category.startsWith("var-") ? UNKNOWN : parameterAnnotation(ev, declaration);
  if (declaration.kind !== "variable" || !(declaration.annotation ?? declaration.typeComment)) return UNKNOWN;
  const { annotation, typeComment, scope, unpacking } = declaration;
  return ev.infer(declaredTypes, declaration, undefined, scope.file.isLibrary, () => {
    const context = contextIn(scope);
    const value = assignedValue(declaration);
    if (annotation && value && /\bTypeAlias["']?$/.test(scope.file.textOf(annotation)))
      return { kind: "alias", target: annotationType(ev, value, context) };
    if (annotation) return annotationType(ev, annotation, context);
    return typeComment
      ? unpacking.reduce((type, step) => unpack(ev, type, step), typeCommentType(ev, typeComment, context))
      : UNKNOWN;
  });
}

function variableType(ev: Evaluator, declaration: VariableDeclaration, frame: Frame | undefined): Type {
  const own = declaredType(ev, declaration);
  if (own.kind !== "unknown") return own;
  const { name, scope, receiver, annotation } = declaration;
  if (lastName(annotation) === "Any") ev.lower("likely");
  const documented =
    receiver || scope.kind !== "function" ? unlessVague(ev, () => leadingType(ev, declaration)) : undefined;
  if (documented) return documented;
  const value = assignedType(ev, declaration, frame);
  const others = receiver ? [] : (ownerOf(scope, name)?.bindings.symbols.get(name) ?? []);
  // The value holds without an annotation, so missing one is no cause for doubt.
  const declared = ev
    .weigh(() => ev.cut(others, limits.annotatedDeclarations))
    .value.map((other) => declaredType(ev, other))
    .find(({ kind }) => kind !== "unknown");
  return declared ? narrowToAssigned(ev, declared, value) : value;
}

/** The type of a variable right after this assignment, which may be narrower than its annotation. */
export function typeAfterAssignment(ev: Evaluator, declaration: Declaration, frame: Frame | undefined): Type {
  const type = typeOfDefinitions(ev, [declaration], frame);
  if (declaration.kind !== "variable" || !declaration.annotation || type.kind !== "union") return type;
  const value = assignedType(ev, declaration, contextIn(declaration.scope, frame).frame);
  const kept = isVague(value)
    ? type
    : filterUnion(type, (member) =>
        membersOf(value).some((alternative) => isAssignable(ev, member, alternative)),
      );
  return kept.kind === "never" ? type : kept;
}

/** The assigned value's type, with the declared one standing in wherever that says more. */
export function narrowToAssigned(ev: Evaluator, declared: Type, assigned: Type): Type {
  if (isVague(assigned)) return assigned.kind === "never" ? assigned : declared;
  return mapUnion(assigned, (value) => {
    if (value.kind === "unknown") return declared;
    if (value.kind !== "instance") return value;
    const saysMore = (member: Type): boolean =>
      member.kind === "instance" &&
      (member.args.length > 0 || member.isDeclared === true || isTypedDict(ev, member.cls)) &&
      isAssignable(ev, { ...member, args: [], items: undefined }, value);
    return membersOf(declared).find(saysMore) ?? value;
  });
}

/** The type of what is assigned, whatever is declared. */
export function assignedType(
  ev: Evaluator,
  declaration: VariableDeclaration,
  frame: Frame | undefined,
): Type {
  const { source, scope, unpacking } = declaration;
  if (!source) return UNKNOWN;
  return ev.infer(values, declaration, frame, isLibraryContext({ scope, frame }), () => {
    const element = source.kind === "iteration" && frame?.scope === scope ? frame.element : undefined;
    const whole = element
      ? force(ev, element)
      : sourceType(ev, source, declaration, { scope: source.scope, frame });
    const value = unpacking.reduce((type, step) => unpack(ev, type, step), whole);
    const { name, receiver } = declaration;
    const isMade = receiver?.kind === "Name" && source.kind === "value" && source.value.kind === "Call";
    const made = isMade ? withOwnAttributes(ev, value, `${receiver.id}.${name}`, { scope, frame }) : value;
    return withInsertions(made, declaration, frame);
  });
}

function sourceType(
  ev: Evaluator,
  source: ValueSource,
  { node }: VariableDeclaration,
  context: Context,
): Type {
  if (source.kind === "augmented") {
    const { target, op, value } = source.statement;
    return binaryResult(ev, op, evaluate(ev, target, context), deferred(value, context), true);
  }
  const field = asFieldCall(source.value, context.scope);
  if (field) return fieldValue(ev, field, context);
  const value = evaluate(ev, source.value, context);
  switch (source.kind) {
    case "value":
      return value;
    case "iteration":
      return elementOf(ev, value, source.isAsync);
    case "context":
      return entered(ev, value, source.isAsync);
    case "exception":
      return source.isGroup
        ? standardInstance(ev, "ExceptionGroup", [admitted(ev, value)])
        : admitted(ev, value);
    case "capture": {
      const unmatched = source.earlier.reduce(
        (rest, pattern) => narrowByPattern(ev, rest, pattern, false, context),
        value,
      );
      return capturedType(ev, unmatched.kind === "never" ? value : unmatched, source.pattern, node, context);
    }
  }
}

/** The value of a field that has no annotation, as in `attr.ib(factory=list)`. */
function fieldValue(ev: Evaluator, { arguments: args }: Call, context: Context): Type {
  ev.lower("likely");
  const type = keywordValue(args, "type");
  if (type) return annotationType(ev, type, context);
  const factory =
    keywordValue(args, "factory") ?? keywordValue(args, "default_factory") ?? keywordValue(args, "converter");
  if (factory) return call(ev, evaluate(ev, factory, context), []);
  const fallback = keywordValue(args, "default");
  return fallback && fallback.kind !== "Call" ? union([evaluate(ev, fallback, context), UNKNOWN]) : UNKNOWN;
}
