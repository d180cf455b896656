import type { Expression, Subscript } from "@pylair/parser";
import { derivesFrom } from "../../classes/hierarchy.ts";
import type { Context } from "../../evaluation/context.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { mapUnion, union } from "../../evaluation/union.ts";
import type { Evaluator } from "../../evaluator.ts";
import { libraryClass } from "../../modules/library-class.ts";
import { canonicalName } from "../../types/names.ts";
import { type InstanceType, instanceOf, NEVER, type Type, UNKNOWN } from "../../types/type.ts";
import type { Framework, FrameworkCall } from "../framework.ts";
import {
  addedColumns,
  columnMembers,
  FRAME,
  lambdaArgument,
  SERIES,
  selectColumns,
  vocabulary,
  withColumns,
} from "./columns.ts";

/** A frame's columns, and what indexing gives, which the source leaves untyped. With pandas-stubs the stubs decide the latter. */
export const pandas: Framework = {
  packages: ["pandas"],
  item,
  result: (ev, call) => plotted(ev, call) ?? withColumns(ev, call),
  members: columnMembers,
  attached: addedColumns,
  argument: lambdaArgument,
  vocabulary,
  delegates: {
    "pandas.core.indexes.accessors.DatetimeProperties": "pandas.core.arrays.datetimes.DatetimeArray",
    "pandas.core.indexes.accessors.TimedeltaProperties": "pandas.core.arrays.timedeltas.TimedeltaArray",
    "pandas.core.indexes.datetimes.DatetimeIndex": "pandas.core.arrays.datetimes.DatetimeArray",
    "pandas.core.indexes.timedeltas.TimedeltaIndex": "pandas.core.arrays.timedeltas.TimedeltaArray",
    "pandas.core.indexes.period.PeriodIndex": "pandas.core.arrays.period.PeriodArray",
    "pandas.core.arrays.categorical.CategoricalAccessor": "pandas.core.arrays.categorical.Categorical",
  },
};

/** `frame.plot(…)` and `frame.plot.bar(…)` give axes, unless another back end is set or subplots are asked for. */
function plotted(ev: Evaluator, { callee }: FrameworkCall): Type | undefined {
  const accessor = callee.kind === "function" ? callee.receiver : callee;
  if (accessor?.kind !== "instance" || accessor.cls.name !== "PlotAccessor") return undefined;
  const { file } = accessor.cls.scope;
  return file.isStub
    ? undefined
    : union([instanceOf(libraryClass(ev, file, "matplotlib.axes.Axes")), UNKNOWN]);
}

const SCALARS = new Set(["str", "int", "float", "bool"]);

/** Whether a key picks one label, which drops a dimension. Undefined if that cannot be told. */
function picksOne(ev: Evaluator, key: Expression, context: Context): boolean | undefined {
  if (key.kind === "Slice" || key.kind === "Compare") return false;
  const type = evaluate(ev, key, context);
  return type.kind === "instance" ? SCALARS.has(canonicalName(type.cls)) : undefined;
}

function item(
  ev: Evaluator,
  base: InstanceType,
  { value, slice }: Subscript,
  context: Context,
): Type | undefined {
  const { file } = base.cls.scope;
  if (file.isStub || !file.moduleName.startsWith("pandas.")) return undefined;
  // A label that stands twice keeps its dimension.
  ev.lower("likely");
  const ofClass = (name: string): Type => instanceOf(libraryClass(ev, file, name));
  const keys = slice.kind === "Tuple" ? slice.elts : [slice];
  const select = (source: Type): Type => {
    const dimensions =
      source.kind !== "instance"
        ? 0
        : derivesFrom(ev, source.cls, FRAME)
          ? 2
          : Number(derivesFrom(ev, source.cls, SERIES));
    const picks = keys.map((key) => picksOne(ev, key, context));
    const most = dimensions - picks.filter(Boolean).length;
    const least = most - picks.filter((pick) => pick === undefined).length;
    return union([
      least <= 1 && most >= 1 ? ofClass(SERIES) : NEVER,
      most === 2 ? selectColumns(ev, source, keys.at(-1), context) : NEVER,
      least <= 0 ? UNKNOWN : NEVER,
    ]);
  };
  if (/^_i?LocIndexer$/.test(base.cls.name))
    return value.kind === "Attribute" ? mapUnion(evaluate(ev, value.value, context), select) : undefined;
  return [FRAME, SERIES].includes(canonicalName(base.cls)) ? select(base) : undefined;
}
