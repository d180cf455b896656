/** The values that `parametrize` and a fixture's `params` list. What `pytest.param` makes has its values as `contents`. */
import type { Expression } from "@pylair/parser";
import { type FunctionDeclaration, ownerClass } from "../../binding/declaration.ts";
import type { Scope } from "../../binding/scope.ts";
import { keywordValue, lastName, positionalArguments, stringsIn } from "../../binding/syntax.ts";
import { contextIn } from "../../evaluation/context.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { elementOf, unpack } from "../../evaluation/iteration.ts";
import { force } from "../../evaluation/slots.ts";
import { tupleOf } from "../../evaluation/standard-types.ts";
import { mapUnion, widen } from "../../evaluation/union.ts";
import type { Evaluator } from "../../evaluator.ts";
import { libraryClass } from "../../modules/library-class.ts";
import type { Argument, Type } from "../../types/type.ts";

interface Mark {
  /** Without those that go to a fixture first. */
  readonly names: readonly string[];
  /** Every name, where each value is a row. Undefined where it is the one parameter's own. */
  readonly columns: readonly string[] | undefined;
  readonly values: Expression;
  readonly scope: Scope;
}

function asMark(node: Expression, scope: Scope): Mark | [] {
  if (node.kind !== "Call" || lastName(node) !== "parametrize") return [];
  const [written, values, indirect] = ["argnames", "argvalues", "indirect"].map(
    (name, index) => keywordValue(node.arguments, name) ?? positionalArguments(node)[index],
  );
  const all = stringsIn(written).flatMap(({ value }) => value.split(/[\s,]+/).filter(Boolean));
  const isIndirect = (name: string): boolean =>
    indirect?.kind === "Constant"
      ? indirect.value === "True"
      : stringsIn(indirect).some(({ value }) => value === name);
  const columns = all.length === 1 && written?.kind === "String" ? undefined : all;
  return values ? { names: all.filter((name) => !isIndirect(name)), columns, values, scope } : [];
}

/** The `parametrize` marks of a test and of its class. */
export function marksOn(test: FunctionDeclaration): Mark[] {
  const cls = test.name.startsWith("test") ? ownerClass(test) : undefined;
  return [test, ...(cls ? [cls] : [])].flatMap(({ definition, scope }) =>
    (definition?.decorators ?? []).flatMap((decorator) => asMark(decorator, scope)),
  );
}

export function parameterSet(ev: Evaluator, callee: Type, args: readonly Argument[]): Type | undefined {
  const cls =
    callee.kind === "function" && libraryClass(ev, callee.scope.file, "_pytest.mark.structures.ParameterSet");
  const values = args.filter(({ name }) => name === undefined).map(({ value }) => value);
  return cls && !args.some((argument) => argument.unpack)
    ? { kind: "instance", cls, args: [], contents: tupleOf(ev, values) }
    : undefined;
}

/** One of `values`, or with `column` that part of one. */
export function parameterValue(
  ev: Evaluator,
  values: Expression,
  scope: Scope,
  column?: { index: number; count: number },
): Type {
  // Other marks and hooks may add values.
  ev.lower("likely");
  const place = { index: 0, count: 1, star: -1, ...column };
  return widen(
    mapUnion(elementOf(ev, evaluate(ev, values, contextIn(scope))), (row) => {
      if (row.kind === "instance" && row.cls.name === "ParameterSet")
        return unpack(ev, force(ev, row.contents), place);
      return column ? unpack(ev, row, place) : row;
    }),
  );
}

/** What `@pytest.mark.parametrize` gives a parameter. */
export function parametrized(ev: Evaluator, test: FunctionDeclaration, name: string): Type | undefined {
  const mark = marksOn(test).find(({ names }) => names.includes(name));
  const column = mark?.columns && { index: mark.columns.indexOf(name), count: mark.columns.length };
  return mark && parameterValue(ev, mark.values, mark.scope, column);
}
