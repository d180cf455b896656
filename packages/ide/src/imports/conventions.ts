import { isConstantName } from "../declarations.ts";

/** The standard modules that most imports are from. Where several offer a name, the earlier one is meant. */
export const COMMON_MODULES: readonly string[] = `collections typing pathlib dataclasses functools itertools
  datetime enum abc contextlib collections.abc decimal fractions io copy pprint textwrap uuid time math random
  operator tempfile urllib.parse unittest unittest.mock argparse concurrent.futures os os.path`.split(/\s+/);

/** Sorts constants, then classes, then the rest, as isort and ruff do. `name` may go on with `as`. */
export function nameKey(name: string): string {
  const [own = ""] = name.split(" ");
  return `${isConstantName(own) ? 0 : /^[A-Z]/.test(own) ? 1 : 2}${name.toLowerCase()}`;
}

/** Test helpers that are meant to be imported. */
export const IMPORTED_TEST_MODULES: ReadonlySet<string> = new Set(["django.test", "werkzeug.test"]);
