import type { ClassDeclaration } from "../binding/declaration.ts";
import type { Evaluator } from "../evaluation/evaluator.ts";
import { resolveModule } from "../modules/imports.ts";
import { canonicalName } from "../types/known.ts";
import { instanceOf, type Type } from "../types/type.ts";
import { libraryClass } from "./library-class.ts";

/** Classes whose attributes are copied at run time from a module or another class, in ways that no reading can follow. */
const DELEGATES: Readonly<Record<string, string>> = {
  "django.conf.LazySettings": "django.conf.global_settings",
  "pandas.core.indexes.accessors.DatetimeProperties": "pandas.core.arrays.datetimes.DatetimeArray",
  "pandas.core.indexes.accessors.TimedeltaProperties": "pandas.core.arrays.timedeltas.TimedeltaArray",
  "pandas.core.indexes.datetimes.DatetimeIndex": "pandas.core.arrays.datetimes.DatetimeArray",
  "pandas.core.indexes.timedeltas.TimedeltaIndex": "pandas.core.arrays.timedeltas.TimedeltaArray",
  "pandas.core.indexes.period.PeriodIndex": "pandas.core.arrays.period.PeriodArray",
  "pandas.core.arrays.categorical.CategoricalAccessor": "pandas.core.arrays.categorical.Categorical",
};

/** What else the instances of these classes take attributes from. */
export function delegatesOf(ev: Evaluator, classes: readonly ClassDeclaration[]): Type[] {
  return classes.flatMap((cls) => {
    const name = canonicalName(cls);
    const target = Object.hasOwn(DELEGATES, name) ? DELEGATES[name] : undefined;
    if (target === undefined) return [];
    const { file } = cls.scope;
    return resolveModule(ev, file, 0, target.split(".")) ?? instanceOf(libraryClass(ev, file, target));
  });
}
