import { isConstantName } from "../declarations.ts";

/** The standard modules that most imports are from. Where several offer a name, the earlier one is meant. */
export const COMMON_MODULES: readonly string[] = `collections typing pathlib dataclasses functools itertools
  datetime enum abc contextlib collections.abc decimal fractions io copy pprint textwrap uuid time math random
  operator tempfile urllib.parse unittest unittest.mock argparse concurrent.futures os os.path`.split(/\s+/);

/** The names under which modules are imported by custom. */
export const CUSTOMARY_ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    np: "numpy",
    npt: "numpy.typing",
    pd: "pandas",
    pl: "polars",
    pa: "pyarrow",
    plt: "matplotlib.pyplot",
    mpl: "matplotlib",
    sns: "seaborn",
    px: "plotly.express",
    nx: "networkx",
    tf: "tensorflow",
    jnp: "jax.numpy",
    xr: "xarray",
    sa: "sqlalchemy",
    tk: "tkinter",
    ET: "xml.etree.ElementTree",
  }),
);

/** Sorts constants, then classes, then the rest, as isort and ruff do. `name` may go on with `as`. */
export function nameKey(name: string): string {
  const [own = ""] = name.split(" ");
  return `${isConstantName(own) ? 0 : /^[A-Z]/.test(own) ? 1 : 2}${name.toLowerCase()}`;
}
