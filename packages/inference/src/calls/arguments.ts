import type { Call } from "@pylair/parser";
import { tupleItems } from "../classes/records.ts";
import { entryOf } from "../evaluation/collections.ts";
import type { Context } from "../evaluation/context.ts";
import { deferred } from "../evaluation/expressions.ts";
import { elementOf, positionsOf } from "../evaluation/iteration.ts";
import { force, lazy, widenSlot } from "../evaluation/slots.ts";
import { tupleOf } from "../evaluation/standard-types.ts";
import type { Evaluator } from "../evaluator.ts";
import { type Argument, type SignatureParameter, type Slot, UNKNOWN } from "../types/type.ts";
import { typeVariablesIn } from "../types/variables.ts";
import { Solver } from "./solver.ts";

/** A call's arguments. None is evaluated until something depends on it. */
export function argumentsOf(call: Call, context: Context): Argument[] {
  return call.arguments.map((argument) => {
    if (argument.kind !== "Keyword" && argument.kind !== "Starred")
      return { value: deferred(argument, context), node: argument };
    const name = argument.kind === "Keyword" ? argument.name?.id : undefined;
    const unpack = argument.kind === "Starred" ? "*" : name === undefined ? "**" : undefined;
    return { value: deferred(argument.value, context), name, unpack, node: argument.value };
  });
}

/** Spells out `*args` and `**kwargs` whose contents are known, as they are inside a wrapper's call. */
export function spelledOut(ev: Evaluator, args: readonly Argument[]): readonly Argument[] {
  return args.flatMap((argument): readonly Argument[] => {
    const type = argument.unpack ? force(ev, argument.value) : undefined;
    if (type?.kind !== "instance") return [argument];
    if (argument.unpack === "*") return tupleItems(ev, type)?.map((value) => ({ value })) ?? [argument];
    // A dict may have gained keys since it was made.
    const named = [...(type.entries?.keys() ?? [])].map((name) => ({
      name,
      value: entryOf(type, name) ?? UNKNOWN,
    }));
    return [...named, argument];
  });
}

export interface Pairing {
  readonly parameter: SignatureParameter;
  readonly argument: Argument;
}

export interface Match {
  readonly pairs: readonly Pairing[];
  /** Whether no argument is left over and no required parameter is left out. */
  readonly fits: boolean;
}

export const takesPosition = ({ category }: Pick<SignatureParameter, "category">): boolean =>
  category === "positional-only" || category === "ordinary";
export const takesKeyword = ({ category }: Pick<SignatureParameter, "category">): boolean =>
  category === "ordinary" || category === "keyword-only";

/** Pairs arguments with parameters as Python does. */
export function matchArguments(parameters: readonly SignatureParameter[], args: readonly Argument[]): Match {
  const positional = parameters.filter(takesPosition);
  const variadic = parameters.find(({ category }) => category === "var-positional");
  const keywords = parameters.find(({ category }) => category === "var-keyword");
  const pairs: Pairing[] = [];
  let position = 0;
  let fits = true;
  for (const argument of args) {
    if (argument.unpack === "**") continue;
    if (argument.unpack === "*") {
      for (const [index, parameter] of [
        ...positional.slice(position),
        ...(variadic ? [variadic] : []),
      ].entries()) {
        if (parameter.defaultText === undefined)
          pairs.push({
            parameter,
            argument: { value: unpacked(argument.value, parameter === variadic ? undefined : index) },
          });
      }
      position = positional.length;
      continue;
    }
    const { name } = argument;
    const parameter =
      name === undefined
        ? (positional[position++] ?? variadic)
        : (parameters.find((other) => other.name === name && takesKeyword(other)) ?? keywords);
    if (parameter) pairs.push({ parameter, argument });
    else fits = false;
  }
  const isGiven = (parameter: SignatureParameter): boolean =>
    parameter.defaultText !== undefined ||
    parameter === variadic ||
    parameter === keywords ||
    pairs.some((pair) => pair.parameter === parameter);
  return { pairs, fits: fits && (args.some(({ unpack }) => unpack === "**") || parameters.every(isGiven)) };
}

/** The element of `*values` that lands at `index`, or any element. */
function unpacked(values: Slot, index: number | undefined): Slot {
  return lazy((ev) => {
    const type = force(ev, values);
    const items = type.kind === "instance" && index !== undefined ? positionsOf(ev, type) : undefined;
    return items ? force(ev, items[index ?? 0] ?? UNKNOWN) : elementOf(ev, type);
  });
}

export interface Attempt {
  readonly solution: ReadonlyMap<object, Slot>;
  readonly fits: boolean;
}

/**
 * Solves type variables from the arguments. With `checksAll` every argument is compared with its parameter,
 * and otherwise only those whose parameter has a variable.
 */
export function solveArguments(
  ev: Evaluator,
  parameters: readonly SignatureParameter[],
  args: readonly Argument[],
  solver = new Solver(ev, undefined, false),
  checksAll = false,
): Attempt {
  const match = matchArguments(parameters, args);
  let { fits } = match;
  // A function's own parameters get their types from the other arguments, as `key` does in `sorted`.
  const targets = match.pairs.map((pair) => ({
    ...pair,
    target: checksAll && !fits ? UNKNOWN : force(ev, pair.parameter.type),
  }));
  const isFunction = (pair: (typeof targets)[number]): number =>
    Number(pair.target.kind === "callable" || pair.argument.node?.kind === "Lambda");
  const packed: Slot[] = [];
  for (const { argument, target, parameter } of targets.sort((a, b) => isFunction(a) - isFunction(b))) {
    if (checksAll && !fits) break;
    if (
      parameter.category === "var-positional" &&
      target.kind === "type-variable" &&
      target.category === "TypeVarTuple"
    ) {
      packed.push(widenSlot(argument.value));
      solver.solution.set(target.id, tupleOf(ev, [...packed]));
    } else if (checksAll || typeVariablesIn([target]).length > 0) {
      fits = solver.assign(target, argument.value) && fits;
    }
  }
  return { solution: solver.solution, fits };
}
