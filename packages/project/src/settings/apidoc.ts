import * as v from "valibot";
import { choice, flag, type Setting, text, texts, type ValuesOf } from "./setting.ts";

/** An option that is on, off, or on for a list of names. */
function names(value: boolean, description: string): Setting<boolean | readonly string[]> {
  const schema = v.union([flag(value, "").schema, v.array(v.string())]);
  return { schema, default: value, expected: "true, false or a list of names", description };
}

/** Pairs and not a table, since the dots in a table's keys would nest. */
function pairs<T>(
  value: v.GenericSchema<unknown, T>,
  description: string,
): Setting<readonly (readonly [string, T])[]> {
  const schema = v.array(v.strictTuple([v.string(), value]));
  return { schema, default: [], expected: "a list of [name, value] pairs", description };
}

/** The options that a rule can set for one module or class. */
const perObject = {
  members: names(true, "Document the members of modules and classes."),
  undocMembers: flag(true, "Include members that have no docstring."),
  undocData: flag(
    true,
    "With `undoc-members`, also include type aliases, exported variables and annotated instance attributes.",
  ),
  privateMembers: names(false, "Include members whose names start with an underscore."),
  specialMembers: names(false, "Include members such as `__call__`."),
  inheritedMembers: names(false, "Include inherited members. A list names the base classes to leave out."),
  excludeMembers: texts([], "Names of members to leave out."),
  importedMembers: flag(false, "Include the classes and functions that a module imports."),
  ignoreModuleAll: flag(false, "Choose a module's members as if it had no `__all__`."),
  memberOrder: choice(["alphabetical", "bysource", "groupwise"], "alphabetical", "The order of members."),
  showInheritance: flag(true, "List the bases of a class."),
  inheritDocstrings: flag(true, "Give a member without a docstring that of the member it overrides."),
  includeInitWithDoc: flag(false, "Include `__init__` where it has a docstring."),
  includePrivateWithDoc: flag(false, "Include private members that have a docstring."),
  includeSpecialWithDoc: flag(true, "Include special methods that have a docstring."),
  autoclassContent: choice(["class", "init", "both"], "class", "Whose docstring describes a class."),
  classSignature: choice(
    ["mixed", "separated"],
    "mixed",
    "`mixed` shows a constructor's parameters after the class's name, `separated` as a method.",
  ),
  docstringSignature: flag(true, "Take a signature from the first line of a docstring that has one."),
  typehints: choice(["signature", "description", "both", "none"], "signature", "Where type hints are shown."),
  typehintsDescriptionTarget: choice(
    ["all", "documented", "documented_params"],
    "all",
    "Which hints a description gets. `documented_params` is `documented`, and always the return type.",
  ),
  typehintsFormat: choice(["short", "fully-qualified"], "short", "`short` shows type hints as written."),
};

type Rule = Partial<ValuesOf<typeof perObject>> & { readonly match?: string; readonly base?: string };

const camelCase = (key: string): string => key.replace(/[-_](\w)/g, (_, next: string) => next.toUpperCase());

const rule = v.pipe(
  v.record(v.string(), v.unknown()),
  v.transform((table) =>
    Object.fromEntries(Object.entries(table).map(([k, value]) => [camelCase(k), value])),
  ),
  v.strictObject({
    ...Object.fromEntries(Object.entries(perObject).map(([key, { schema }]) => [key, v.optional(schema)])),
    match: v.optional(v.string()),
    base: v.optional(v.string()),
  }),
  v.check(({ match, base }) => match !== undefined || base !== undefined),
);

const rules: Setting<readonly Rule[]> = {
  schema: v.array(rule),
  default: [],
  expected: "a list of tables, each with match or base and the member options to set",
  description: "Options for the modules and classes that `match` a name pattern or derive from a `base`.",
};

export const apidoc = {
  ...perObject,
  rules,
  exclude: texts(["*.tests", "*.conftest"], "Patterns of modules to leave out, with all that is below them."),
  privateModules: flag(false, "Give pages to modules whose names start with an underscore."),
  publicNames: flag(true, "Document a re-exported object once, under its public name."),
  developer: flag(false, "Also write a reference with all that is private, in the folder `dev`."),
  summarySignatures: choice(["long", "short", "none"], "long", "The signatures in summary tables."),
  stubs: choice(["none", "top-level", "all"], "none", "Which objects get a page of their own."),
  overwrite: flag(true, "Write stub pages anew. Off keeps those that exist."),
  filenameMap: pairs(v.string(), "File names for the pages of objects, without a suffix."),
  templates: text("", "A folder of autosummary templates. They wait for `pylair trust`."),
  context: pairs(v.unknown(), "More variables for templates."),
  title: text("", "The title of the reference. Empty means the package's name."),
  projectVersion: text("", "For `|version|`, `objects.inv` and `source-url`. Empty means the project's own."),
  inventories: pairs(
    v.string(),
    "Other projects to link to: the address of each, and its `objects.inv` on disk.",
  ),
  sourceUrl: text("", "Where source links lead. It may hold `{path}`, `{line}` and `{version}`."),
  sourcePages: flag(false, "Add pages with the source to the HTML, and link to them."),
  logo: text("", "An image for the top of each HTML page."),
  stylesheet: text("", "A CSS file that HTML pages load after their own."),
};
