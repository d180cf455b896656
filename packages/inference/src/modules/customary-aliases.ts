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
