import { ClassAttributes } from "../binding/class-attributes.ts";
import type { ClassDeclaration } from "../binding/declaration.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { argumentsOf, solveArguments } from "../calls/arguments.ts";
import { call, chooseOverload } from "../calls/call.ts";
import { argumentFrame } from "../calls/returns.ts";
import { annotatedReturn, parameterAnnotation } from "../calls/signatures.ts";
import { Solver } from "../calls/solver.ts";
import type { Frame } from "../evaluation/context.ts";
import { typeOfDefinitions } from "../evaluation/declarations.ts";
import { slotAtMost } from "../evaluation/slots.ts";
import { solutionFor, substitute } from "../evaluation/substitute.ts";
import type { Evaluator } from "../evaluator.ts";
import { findMethodCalls } from "../files/text-search.ts";
import { canonicalName } from "../types/names.ts";
import {
  type Argument,
  type ClassType,
  type FunctionType,
  type InstanceType,
  isVague,
  membersOf,
  SELF,
  type SignatureParameter,
  type Slot,
  type Type,
  toInstance,
} from "../types/type.ts";
import { declaredAttribute } from "./attributes.ts";
import { asAncestor, hierarchyOf, isSubclass } from "./hierarchy.ts";
import { findMembers } from "./members.ts";
import { generatedParameters } from "./records.ts";

/** What receives a class's arguments: a method of `owner`, or the constructor that is generated for it. */
export interface Constructor {
  readonly owner: ClassDeclaration;
  readonly method?: FunctionType;
  readonly parameters?: readonly SignatureParameter[];
}

function ownMethod(ev: Evaluator, owner: ClassDeclaration, name: string): FunctionType | undefined {
  const declarations = ClassAttributes.of(owner).onClass(name);
  if (declarations.length === 0) return undefined;
  const types = membersOf(typeOfDefinitions(ev, declarations));
  return types
    .map((type) => (type.kind === "callable" ? type.origin : type))
    .find((member) => member?.kind === "function");
}

function takesAnything({ scope, overloads }: FunctionType): boolean {
  const rest = scope.parameters.slice(1);
  return (
    !overloads && rest.length > 0 && rest.every(({ parameter }) => parameter.category.startsWith("var-"))
  );
}

/** The nearest constructor, with `self` or `cls` bound and the class's type variables still open. */
export function constructorOf(ev: Evaluator, type: ClassType): Constructor | undefined {
  for (const { cls: owner } of hierarchyOf(ev, type.cls).mro) {
    if (canonicalName(owner) === "object") break;
    const init = ownMethod(ev, owner, "__init__");
    const parameters = init ? undefined : generatedParameters(ev, owner);
    if (parameters) return { owner, parameters };
    const create = ownMethod(ev, owner, "__new__");
    if (init && !(create && takesAnything(init) && !takesAnything(create)))
      return { owner, method: { ...init, receiver: toInstance(type) } };
    if (create && (!takesAnything(create) || owner.scope.file.isStub))
      return { owner, method: { ...create, receiver: type } };
  }
  return undefined;
}

/** The result of calling a class. */
export function construct(ev: Evaluator, type: ClassType, args: readonly Argument[]): Type {
  const { typeParameters, metaclass, hasUnknownBase } = hierarchyOf(ev, type.cls);
  // Another class may have a say in what is made.
  if (metaclass || hasUnknownBase) ev.lower("declared");
  const construction = args.length > 0 && !type.cls.scope.file.isStub ? args : undefined;
  const instance: InstanceType = { ...toInstance(type), construction };
  const isOpen = typeParameters.length > 0 && type.args.length === 0;
  const replaced = metaclassResult(ev, type, args) ?? createdByNew(ev, type, args);
  if (replaced) return replaced;
  if (!isOpen) return instance;
  const { value: solved, certainty } = ev.weigh(() => {
    const found = constructorOf(ev, type);
    return found && solveTypeArguments(ev, type.cls, found, args);
  });
  // `list(x)` is a list however little is known of `x`.
  return solved ? { ...instance, args: solved.map((slot) => slotAtMost(slot, certainty)) } : instance;
}

/** What a metaclass's typed `__call__` gives in place of an instance. */
function metaclassResult(ev: Evaluator, type: ClassType, args: readonly Argument[]): Type | undefined {
  const { metaclass } = hierarchyOf(ev, type.cls);
  if (!metaclass || metaclass.scope.file.isStub) return undefined;
  const method = declaredAttribute(
    ev,
    { kind: "instance", cls: metaclass, args: [] },
    "__call__",
    undefined,
    type,
  );
  const result =
    method?.kind === "function" && annotatedReturn(ev, method.scope).kind !== "unknown"
      ? call(ev, method, args)
      : undefined;
  return result && !isVague(result) ? result : undefined;
}

/** What a typed `__new__` gives, unless that is plain `Self`. */
function createdByNew(ev: Evaluator, type: ClassType, args: readonly Argument[]): Type | undefined {
  const owner = hierarchyOf(ev, type.cls).mro.find(
    ({ cls }) => ClassAttributes.of(cls).onClass("__new__").length > 0,
  )?.cls;
  const create = owner && canonicalName(owner) !== "object" ? ownMethod(ev, owner, "__new__") : undefined;
  if (!create) return undefined;
  ev.lower("declared");
  const isSpecial = (scope: FunctionType["scope"]): boolean =>
    !["unknown", "type-variable"].includes(annotatedReturn(ev, scope).kind);
  if (!(create.overloads ?? [create.scope]).some(isSpecial))
    return unrelatedResult(ev, { ...create, receiver: type }, type.cls, args);
  const { value: result, certainty } = ev.weigh(() => {
    const chosen = chooseOverload(ev, { ...create, receiver: type }, args).function;
    return isSpecial(chosen.scope) && type.args.length === 0 ? call(ev, chosen, args) : undefined;
  });
  // For the class itself, the arguments decide only the type arguments.
  if (result?.kind === "instance" && result.cls === type.cls)
    return { ...result, args: result.args.map((slot) => slotAtMost(slot, certainty)) };
  if (result) ev.lower(certainty);
  // An inherited `__new__` that names its own class still makes an instance of the subclass.
  return result?.kind === "instance" && result.cls === owner && owner !== type.cls ? undefined : result;
}

/** What an untyped `__new__` gives, if that is plainly of another class, as a factory's result is. */
function unrelatedResult(
  ev: Evaluator,
  create: FunctionType,
  cls: ClassDeclaration,
  args: readonly Argument[],
): Type | undefined {
  if (create.scope.file.isLibrary || annotatedReturn(ev, create.scope).kind !== "unknown") return undefined;
  const result = ev.weigh(() => call(ev, create, args));
  const made = membersOf(result.value);
  const unrelated = made.filter((member) => member.kind === "instance" && !isSubclass(ev, cls, member.cls));
  if (unrelated.length > 0 && unrelated.length === made.length) return ev.accept(result);
  if (unrelated.length > 0) ev.lower("likely");
  return undefined;
}

function solveTypeArguments(
  ev: Evaluator,
  cls: ClassDeclaration,
  { owner, method, parameters }: Constructor,
  args: readonly Argument[],
): Slot[] {
  const { typeParameters } = hierarchyOf(ev, cls);
  const own: InstanceType = { kind: "instance", cls, args: typeParameters };
  const chosen = method && chooseOverload(ev, { ...method, receiver: { kind: "unknown" } }, args);
  const solution = new Map(chosen?.solution ?? solveArguments(ev, parameters ?? [], args).solution);
  solution.delete(SELF);
  // `def __init__(self: dict[str, V], **kwargs: V)` says more than the parameters do.
  const [self] = chosen?.function.scope.parameters ?? [];
  const annotated = self && parameterAnnotation(ev, self);
  const ownerParameters = hierarchyOf(ev, owner).typeParameters;
  const solvedOwner = substitute(
    ev,
    annotated?.kind === "instance" ? annotated : { kind: "instance", cls: owner, args: ownerParameters },
    solution,
    "erase",
  );
  if (solvedOwner.kind === "instance" && solvedOwner.cls === cls) return [...solvedOwner.args];
  const solver = new Solver(ev);
  solver.assign(asAncestor(ev, own, owner) ?? own, solvedOwner);
  return [
    ...solutionFor(
      ev,
      typeParameters,
      typeParameters.map(({ id }) => solver.solution.get(id) ?? { kind: "unknown" }),
    ).values(),
  ];
}

/** The call of the `__init__` with this scope that made the instance, followed through `super().__init__(…)`. */
export function constructorFrame(ev: Evaluator, receiver: InstanceType, wanted: Scope): Frame | undefined {
  let args = receiver.construction;
  if (wanted.declaration?.name !== "__init__") return undefined;
  for (const { declarations } of args ? findMembers(ev, receiver.cls, "__init__") : []) {
    const method = declarations.at(-1);
    if (!args || method?.kind !== "function") break;
    const scope = bodyOf(method);
    const frame = argumentFrame(
      ev,
      { kind: "function", scope, closure: undefined, binding: "instance", receiver },
      args,
    );
    if (scope === wanted) return frame;
    // The first call is taken to be the one that leads there.
    ev.lower("likely");
    const site = [...findMethodCalls(scope.file, "__init__", scope.node)].find(
      ({ func }) => func.kind === "Attribute",
    );
    const passesSelf = site?.func.kind === "Attribute" && site.func.value.kind !== "Call";
    args = site && argumentsOf(site, { scope, frame }).slice(Number(passesSelf));
  }
  return undefined;
}
