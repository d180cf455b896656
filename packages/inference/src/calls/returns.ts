import type { FunctionDef } from "@pylair/parser";
import type { ParameterDeclaration } from "../binding/declaration.ts";
import { UNREACHABLE } from "../binding/flow.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { lastName } from "../binding/syntax.ts";
import { withOwnAttributes } from "../classes/attached.ts";
import { declaredAttribute } from "../classes/attributes.ts";
import { inheritedArguments, selfOf } from "../classes/hierarchy.ts";
import { findMembers, ownMember } from "../classes/members.ts";
import { sourceOf } from "../classes/stub-source.ts";
import { subclassesNear } from "../classes/subclasses.ts";
import { inOrder } from "../evaluation/collections.ts";
import type { Context, Frame } from "../evaluation/context.ts";
import { documentedReturn } from "../evaluation/documented-types.ts";
import { deferred, evaluate } from "../evaluation/expressions.ts";
import { elementOf } from "../evaluation/iteration.ts";
import { canBeReached, isRuledOut } from "../evaluation/reachability.ts";
import { force, lazy, unionOfSlots, widenSlot } from "../evaluation/slots.ts";
import { standardInstance, tupleOf } from "../evaluation/standard-types.ts";
import { substitute } from "../evaluation/substitute.ts";
import { mapUnion, orUnknown, union, widen } from "../evaluation/union.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { limits } from "../limits.ts";
import {
  type Argument,
  type FunctionType,
  hasUnknown,
  isVague,
  membersOf,
  NEVER,
  NONE,
  type Slot,
  type Type,
  toClass,
  UNKNOWN,
} from "../types/type.ts";
import { matchArguments, spelledOut } from "./arguments.ts";
import { call } from "./call.ts";
import { annotatedReturn, openParameters } from "./signatures.ts";

const declaredReturns = new Table<Type>(UNKNOWN);
const generalReturns = new Table<Type>(UNKNOWN, NEVER);
const generalFrames = new Table<Frame | undefined>(undefined);
const bodyResults = new Table<Type>(UNKNOWN);

/** Whether calling it gives a generator. In a stub, an annotation says so instead. */
export function isGenerator(scope: Scope): boolean {
  return (
    !scope.file.isStub && scope.file.textOf(scope.node).includes("yield") && scope.bindings.yields.length > 0
  );
}

function asCoroutine(ev: Evaluator, scope: Scope, result: Slot): Type {
  const isCoroutine = scope.node.kind === "FunctionDef" && scope.node.isAsync && !isGenerator(scope);
  if (isCoroutine) ev.lower("declared");
  return isCoroutine
    ? standardInstance(ev, "typing.Coroutine", [UNKNOWN, UNKNOWN, result])
    : force(ev, result);
}

export function generatorOf(ev: Evaluator, scope: Scope, yields: Slot, returns: Slot): Type {
  // The run-time class is one that implements this one.
  ev.lower("declared");
  const isAsync = scope.node.kind === "FunctionDef" && scope.node.isAsync;
  return standardInstance(
    ev,
    isAsync ? "typing.AsyncGenerator" : "typing.Generator",
    isAsync ? [yields, UNKNOWN] : [yields, UNKNOWN, returns],
  );
}

/** What a call gives according to the annotation, or else the docstring. */
export function declaredReturn(ev: Evaluator, scope: Scope): Type {
  return ev.infer(declaredReturns, scope, undefined, scope.file.isLibrary, () => {
    const annotated = annotatedReturn(ev, scope);
    const declared = annotated.kind === "unknown" ? documentedReturn(ev, scope) : annotated;
    return declared.kind === "unknown" ? declared : asCoroutine(ev, scope, declared);
  });
}

/** What a function returns for any arguments. Its own type variables stay. */
export function returnOf(ev: Evaluator, type: FunctionType): Type {
  const declared = declaredReturn(ev, type.scope);
  if (declared.kind === "unknown") return inferredReturn(ev, type, undefined);
  return type.solution ? substitute(ev, declared, type.solution) : declared;
}

/** A call of the function in which its parameters have these values. */
export function argumentFrame(ev: Evaluator, type: FunctionType, written: readonly Argument[]): Frame {
  ev.dependOnRequest();
  const args = spelledOut(ev, written);
  const parameters = openParameters(type);
  const { pairs } = matchArguments(parameters, args);
  const values = new Map<ParameterDeclaration, Slot>();
  const isOpenEnded = args.some(({ unpack }) => unpack !== undefined);
  for (const parameter of parameters) {
    const { declaration, category } = parameter;
    if (declaration?.kind !== "parameter") continue;
    const given = pairs.filter((pair) => pair.parameter === parameter).map(({ argument }) => argument);
    const slots = given.map(({ value }) => value);
    const fallback = declaration.parameter.default;
    if (category === "var-positional") {
      values.set(
        declaration,
        args.some(({ unpack }) => unpack === "*")
          ? standardInstance(ev, "tuple", [unionOfSlots([...slots, UNKNOWN])])
          : tupleOf(ev, slots),
      );
    } else if (category === "var-keyword") {
      const dict = standardInstance(ev, "dict", [
        standardInstance(ev, "str"),
        unionOfSlots([...slots, UNKNOWN]),
      ]);
      values.set(
        declaration,
        dict.kind === "instance"
          ? { ...dict, entries: new Map(given.map(({ name = "", value }) => [name, value])) }
          : dict,
      );
    } else if (slots[0]) values.set(declaration, slots[0]);
    else if (fallback) {
      const value = deferred(fallback, { scope: type.scope.outer, frame: type.closure });
      values.set(declaration, isOpenEnded ? unionOfSlots([value, UNKNOWN]) : value);
    }
  }
  return { scope: type.scope, receiver: type.receiver, values, closure: type.closure, isLibrary: false };
}

/** What the body returns. It is evaluated with the arguments only if the result without them has gaps. */
export function inferredReturn(
  ev: Evaluator,
  type: FunctionType,
  args: readonly Argument[] | undefined,
): Type {
  const { scope, receiver } = type;
  if (scope.file.isStub) return returnInSource(ev, type, args);
  const hasOwnState =
    type.closure !== undefined || (receiver?.kind === "instance" && receiver.construction !== undefined);
  const forAnyArguments = ev.weigh(() => (hasOwnState ? UNKNOWN : generalReturn(ev, type)));
  const general = forAnyArguments.value;
  const hasArguments = args !== undefined && openParameters(type).length > 0;
  if (!hasOwnState && !(hasArguments && mayDependOnArguments(general))) return ev.accept(forAnyArguments);
  if (ev.activeCalls.includes(scope)) return ev.giveUp(hasOwnState ? NEVER : general);
  if (ev.activeCalls.length >= limits.callDepth) return ev.giveUp(general);
  const frame = { ...argumentFrame(ev, type, args ?? []), ...(args ? {} : { values: undefined }) };
  ev.activeCalls.push(scope);
  const specific = ev.infer(bodyResults, frame, undefined, false, () => bodyResult(ev, { scope, frame }));
  ev.activeCalls.pop();
  return isVague(specific) && !isVague(general)
    ? ev.accept(forAnyArguments)
    : withReceiverArguments(ev, type, specific);
}

function withReceiverArguments(ev: Evaluator, { solution }: FunctionType, result: Type): Type {
  return solution && solution.size > 1 ? substitute(ev, result, solution) : result;
}

function mayDependOnArguments(type: Type): boolean {
  const hasAlternatives = membersOf(type).filter(({ kind }) => kind !== "none").length > 1;
  return (
    hasAlternatives ||
    membersOf(type).some(
      (member) =>
        member.kind === "unknown" ||
        (member.kind === "function" && member.closure !== undefined) ||
        (member.kind === "instance" &&
          (member.construction !== undefined || member.args.some(({ kind }) => kind === "lazy"))),
    )
  );
}

/** The result for this class of receiver, whatever the arguments. */
function generalReturn(ev: Evaluator, type: FunctionType): Type {
  const { scope, receiver } = type;
  const cls = receiver?.kind === "instance" || receiver?.kind === "class" ? receiver.cls : undefined;
  const isLibrary = scope.file.isLibrary && (cls?.scope.file.isLibrary ?? true);
  const variant = receiver?.kind === "class" ? ((cls && bodyOf(cls)) ?? cls) : cls;
  const general = ev.infer(generalReturns, scope, variant, isLibrary, () => {
    // The frame is remembered too, since it is the key to what is worked out in it.
    const frame = ev.infer(generalFrames, scope, variant, isLibrary, () => {
      const self = cls && selfOf(ev, cls);
      return {
        scope,
        receiver: self && receiver?.kind === "class" ? toClass(self) : self,
        values: undefined,
        closure: undefined,
        isLibrary,
      };
    });
    return frame ? bodyResult(ev, { scope, frame }) : UNKNOWN;
  });
  // Only `self` as a method sees it may be of any subclass.
  const exact =
    receiver?.kind === "instance" && !receiver.isSelf
      ? mapUnion(general, (member) =>
          member.kind === "instance" && member.isSelf && member.cls === cls ? receiver : member,
        )
      : general;
  return withReceiverArguments(ev, type, exact);
}

/** What a function returns when its parameters have the types that they are known to have anywhere. */
export function returnOutsideCall(ev: Evaluator, scope: Scope): Type {
  const declared = declaredReturn(ev, scope);
  if (declared.kind !== "unknown" || scope.file.isStub) return declared;
  return ev.infer(bodyResults, scope, undefined, scope.file.isLibrary, () =>
    bodyResult(ev, { scope, frame: undefined }),
  );
}

function bodyResult(ev: Evaluator, context: Context): Type {
  const { scope, frame } = context;
  const { node } = scope;
  if (node.kind === "Lambda") return widen(evaluate(ev, node.body, context));
  if (node.kind !== "FunctionDef") return UNKNOWN;
  const { returns, yields, flow } = scope.bindings;
  const returned = (asker: Evaluator): Type => {
    const possible = frame?.values
      ? returns.filter((statement) => !isRuledOut(asker, flow.pointOf.get(statement), context))
      : returns;
    const values = (possible.length > 0 ? possible : returns).map(({ value }) => {
      const type = value ? widen(evaluate(asker, value, context)) : NONE;
      return value?.kind === "Name" ? withOwnAttributes(asker, type, value.id, context) : type;
    });
    if (flow.mayResume) asker.lower("declared");
    if (
      flow.current !== UNREACHABLE &&
      canBeReached(asker, flow.current, context) &&
      !(frame?.values && values.length > 0 && isRuledOut(asker, flow.current, context))
    )
      values.push(NONE);
    return union(values);
  };
  if (yields.length > 0) {
    const yielded = yields.map(({ node: { kind, value }, scope: inner }) => {
      const slot = value ? deferred(value, { scope: inner, frame }) : NONE;
      return kind === "Yield" ? widenSlot(slot) : lazy((asker) => elementOf(asker, force(asker, slot)));
    });
    const isInSequence = ({ node: inner }: (typeof yields)[number]): boolean =>
      inner.kind === "Yield" &&
      node.body.some((statement) => statement.kind === "Expr" && statement.value === inner);
    const generator = generatorOf(ev, scope, unionOfSlots(yielded), lazy(returned));
    return inOrder(generator, () => (yields.every(isInSequence) ? yielded : undefined));
  }
  if (isPlaceholder(node, scope)) return placeholderResult(ev, scope);
  if (node.isAsync) return asCoroutine(ev, scope, lazy(returned));
  const result = returned(ev);
  return hasUnknown(result) ? union([result, inheritedReturn(ev, scope)]) : result;
}

/** Whether a body is there only to be overridden or filled in. */
function isPlaceholder({ body }: FunctionDef, scope: Scope): boolean {
  const last = body.at(-1);
  if (scope.bindings.returns.length > 0) return false;
  if (last?.kind === "Raise") return last.exc !== undefined && lastName(last.exc) === "NotImplementedError";
  const isAbstract =
    "decorators" in scope.node &&
    scope.node.decorators.some((decorator) => lastName(decorator)?.startsWith("abstract"));
  return isAbstract || (last?.kind === "Expr" && last.value.kind === "Constant");
}

/** What the method that this one overrides is declared to return. */
function inheritedReturn(ev: Evaluator, scope: Scope): Type {
  const cls = scope.outer.declaration;
  const name = scope.declaration?.name;
  if (cls?.kind !== "class" || !name) return UNKNOWN;
  for (const { owner, declarations } of findMembers(ev, cls, name, cls)) {
    const [inherited] = declarations;
    const declared = inherited?.kind === "function" ? declaredReturn(ev, bodyOf(inherited)) : UNKNOWN;
    if (!isVague(declared))
      return substitute(ev, declared, inheritedArguments(ev, selfOf(ev, cls), owner), "erase");
  }
  return UNKNOWN;
}

/** What an ancestor declares for a placeholder, or else what the nearest override returns. */
function placeholderResult(ev: Evaluator, scope: Scope): Type {
  ev.lower("declared");
  const cls = scope.outer.declaration;
  const name = scope.declaration?.name;
  const inherited = inheritedReturn(ev, scope);
  if (cls?.kind !== "class" || !name || inherited.kind !== "unknown") return inherited;
  if (scope.file.isLibrary) return UNKNOWN;
  return ev.search(UNKNOWN, () => {
    for (const subclass of subclassesNear(ev, cls).filter((ancestor) => ownMember(ancestor, name))) {
      const override = declaredAttribute(ev, selfOf(ev, subclass), name) ?? UNKNOWN;
      const result = override.kind === "function" ? call(ev, override, []) : override;
      if (!isVague(result)) return union([result, UNKNOWN]);
    }
    return UNKNOWN;
  });
}

/** For a stub that gives no return type, what the source says. The standard library's stubs mean their `Any`. */
function returnInSource(ev: Evaluator, type: FunctionType, args: readonly Argument[] | undefined): Type {
  const { declaration, node, file } = type.scope;
  const written = node.kind === "FunctionDef" && node.returns ? file.textOf(node.returns) : "Incomplete";
  const source =
    declaration && written === "Incomplete"
      ? sourceOf(ev, declaration).find((definition) => definition.kind === "function")
      : undefined;
  if (!source) return asCoroutine(ev, type.scope, UNKNOWN);
  const inSource: FunctionType = { ...type, scope: bodyOf(source), overloads: undefined };
  const result = args ? call(ev, inSource, args) : returnOf(ev, inSource);
  return orUnknown(result);
}
