import { specialMethod } from "../classes/attributes.ts";
import { construct } from "../classes/constructors.ts";
import { asAncestor, hierarchyOf } from "../classes/hierarchy.ts";
import type { WrittenCall } from "../evaluation/context.ts";
import { documentedReturn } from "../evaluation/documented-types.ts";
import { force, lazy, noted, slotAtMost } from "../evaluation/slots.ts";
import { tupleOf } from "../evaluation/standard-types.ts";
import { classesOf, substitute } from "../evaluation/substitute.ts";
import { isSame, mapUnion, orUnknown, union } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import { frameworkResult } from "../frameworks/dispatch.ts";
import {
  type Argument,
  type CallableType,
  type FunctionType,
  hasUnknown,
  type InstanceType,
  isVague,
  NEVER,
  type Slot,
  type Solution,
  type Type,
  UNKNOWN,
} from "../types/type.ts";
import { typeVariablesIn } from "../types/variables.ts";
import { matchArguments, solveArguments } from "./arguments.ts";
import { declaredReturn, inferredReturn } from "./returns.ts";
import { openParameters, overloadsOf, parameterAnnotation } from "./signatures.ts";
import { Solver } from "./solver.ts";

/** The result of calling a value. */
export function call(ev: Evaluator, callee: Type, args: readonly Argument[], written?: WrittenCall): Type {
  if (callee.kind === "none" || !ev.enter()) return UNKNOWN;
  const result = mapUnion(
    callee,
    (member) => frameworkResult(ev, { callee: member, args, written }) ?? callOne(ev, member, args),
  );
  ev.leave();
  return noted(ev, result);
}

function callOne(ev: Evaluator, callee: Type, args: readonly Argument[]): Type {
  switch (callee.kind) {
    case "function":
      return callFunction(ev, callee, args);
    case "callable":
      return callCallable(ev, callee, args);
    case "class":
      return construct(ev, callee, args);
    case "instance":
      return call(ev, callee.wrapped ?? specialMethod(ev, callee, "__call__") ?? UNKNOWN, args);
    case "type-variable":
      return callee.isClass ? { ...callee, isClass: false } : call(ev, force(ev, callee.bound), args);
    case "alias":
      return call(ev, classesOf(callee.target), args);
    case "none":
      return NEVER;
    default:
      return UNKNOWN;
  }
}

function callCallable(ev: Evaluator, callee: CallableType, args: readonly Argument[]): Type {
  if (callee.applies) return call(ev, callee.applies.target, [...callee.applies.args, ...args]);
  const returns = force(ev, callee.returns);
  if (typeVariablesIn([returns]).length === 0) return returns;
  return substitute(ev, returns, solveArguments(ev, callee.parameters, args).solution);
}

export interface Choice {
  readonly function: FunctionType;
  readonly solution: Solution;
  /** False when no overload takes these arguments, and the choice is only the likeliest. */
  readonly fits: boolean;
}

function attempt(
  ev: Evaluator,
  candidate: FunctionType,
  args: readonly Argument[],
  checksAll: boolean,
): Choice {
  const solver = new Solver(ev, candidate.solution, checksAll);
  const [first] = candidate.scope.parameters;
  const { receiver } = candidate;
  const takesReceiver =
    !receiver ||
    !first ||
    receiver.kind === "unknown" ||
    solver.assign(parameterAnnotation(ev, first), receiver);
  if (checksAll && !takesReceiver) return { function: candidate, solution: solver.solution, fits: false };
  return { function: candidate, ...solveArguments(ev, openParameters(candidate), args, solver, checksAll) };
}

/** The first overload that takes these arguments, with its type variables solved. */
export function chooseOverload(ev: Evaluator, callee: FunctionType, args: readonly Argument[]): Choice {
  if (!callee.overloads) return attempt(ev, callee, args, false);
  const candidates = candidatesFor(callee, args);
  for (const candidate of candidates) {
    const choice = attempt(ev, candidate, args, true);
    if (choice.fits) return choice;
  }
  return { ...attempt(ev, candidates[0] ?? overloadsOf(callee)[0] ?? callee, args, false), fits: false };
}

/** The overloads that take this number of arguments, with these keywords. */
function candidatesFor(callee: FunctionType, args: readonly Argument[]): FunctionType[] {
  return overloadsOf(callee).filter((member) => matchArguments(openParameters(member), args).fits);
}

/** The overload to use if the arguments' types cannot change the result, so that they need not be worked out. */
function evidentOverload(
  ev: Evaluator,
  callee: FunctionType,
  args: readonly Argument[],
): FunctionType | undefined {
  const [first, ...others] = candidatesFor(callee, args);
  const returns = first && declaredReturn(ev, first.scope);
  const isPlain = returns?.kind === "instance" && returns.args.length === 0;
  return others.every(({ scope }) => isPlain && isSame(returns, declaredReturn(ev, scope)))
    ? first
    : undefined;
}

function callFunction(ev: Evaluator, callee: FunctionType, args: readonly Argument[]): Type {
  const replaced =
    callee.wrapper &&
    call(ev, callee.wrapper, callee.receiver ? [{ value: callee.receiver }, ...args] : args);
  if (replaced && !hasUnknown(replaced) && !isVague(replaced)) return replaced;
  // The wrapper is taken to pass the result on.
  if (replaced) ev.lower("likely");
  const evident = callee.overloads ? evidentOverload(ev, callee, args) : callee;
  const choice = evident ? undefined : ev.weigh(() => chooseOverload(ev, callee, args));
  if (choice && !agreeOnClass(ev, candidatesFor(callee, args)))
    ev.lower(choice.value.fits ? choice.certainty : "likely");
  const chosen = choice?.value.function ?? evident ?? callee;
  const declared = declaredReturn(ev, chosen.scope);
  if (isVague(declared) && hasUnknown(declared)) {
    // Who writes `Any` means that the body's own types are not the whole story.
    if (callee.scope.node.kind === "FunctionDef" && callee.scope.node.returns) ev.lower("likely");
    // An implementation knows more than overloads that return `Any`.
    const inferred = inferredReturn(ev, { ...chosen, scope: callee.scope }, args);
    return declared.kind === "unknown" ? inferred : union([declared, inferred]);
  }
  const variables = typeVariablesIn([declared]);
  if (variables.length === 0) return withGapsFilled(ev, declared, callee, args);
  const isDecided = variables.every(({ id }) => callee.solution?.has(id));
  if (!choice && isDecided && callee.solution) return substitute(ev, declared, callee.solution, "erase");
  const { value, certainty } = choice ?? ev.weigh(() => chooseOverload(ev, chosen, args));
  // `sorted(x)` is a list however little is known of `x`.
  const solution = new Map([...value.solution].map(([id, slot]) => [id, slotAtMost(slot, certainty)]));
  return substitute(ev, declared, solution, "erase");
}

/** Whether the overloads differ at most in the type arguments of what they return. */
function agreeOnClass(ev: Evaluator, overloads: readonly FunctionType[]): boolean {
  const [first, ...others] = overloads.map(({ scope }) => ev.weigh(() => declaredReturn(ev, scope)).value);
  return (
    first?.kind === "instance" &&
    others.every((other) => other.kind === "instance" && other.cls === first.cls)
  );
}

/** Where a source function declares a bare `list`, or `Any` in a tuple, its docstring or body may say more. */
function withGapsFilled(
  ev: Evaluator,
  declared: Type,
  callee: FunctionType,
  args: readonly Argument[],
): Type {
  if (declared.kind !== "instance" || callee.scope.file.isStub) return declared;
  const filled = (read: (found: InstanceType) => Slot | undefined, asker: Evaluator): Type => {
    const pick = (type: Type): Type =>
      orUnknown(
        mapUnion(type, (member) => {
          const seen = member.kind === "instance" ? asAncestor(asker, member, declared.cls) : undefined;
          return seen ? force(asker, read(seen)) : NEVER;
        }),
      );
    const documented = pick(documentedReturn(asker, callee.scope));
    return isVague(documented) ? pick(inferredReturn(asker, callee, args)) : documented;
  };
  if (declared.items?.some(({ kind }) => kind === "unknown")) {
    const items = declared.items.map((item, index) =>
      item.kind === "unknown" ? lazy((asker) => filled(({ items }) => items?.[index], asker)) : item,
    );
    return tupleOf(ev, items);
  }
  if (declared.args.length > 0 || !declared.cls.scope.file.isStub || declared.literal !== undefined)
    return declared;
  const { typeParameters } = hierarchyOf(ev, declared.cls);
  return typeParameters.length === 0
    ? declared
    : {
        ...declared,
        args: typeParameters.map((_, index) => lazy((asker) => filled((found) => found.args[index], asker))),
      };
}
