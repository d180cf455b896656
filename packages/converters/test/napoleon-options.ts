const typeAliases = { array_like: ":term:`array_like`", ndarray: "numpy.ndarray", Series: "pandas.Series" };

export const OPTION_SETS = {
  "the defaults": {},
  "lists for fields": { useParam: false, useKeyword: false, useRtype: false, useIvar: true },
  admonitions: {
    useAdmonitionForExamples: true,
    useAdmonitionForNotes: true,
    useAdmonitionForReferences: true,
  },
  "preprocessed types": { preprocessTypes: true, typeAliases },
  "custom sections": {
    customSections: [
      "Usage",
      ["Notes", "warning"],
      ["Attributes", "params_style"],
      ["Yields", "returns_style"],
    ],
  },
  "Google off": { google: false },
  "NumPy off": { numpy: false },
};

/** The same options under the names that `conf.py` uses. */
export function napoleonNames(options) {
  const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [
      `napoleon_${name === "google" || name === "numpy" ? `${name}_docstring` : snakeCase(name)}`,
      value,
    ]),
  );
}
