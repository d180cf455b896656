/** The extensions and callbacks of a `conf.py`. None is run, so one that would change the result is named. */
import { join } from "node:path";
import { type Node, walk } from "@pylair/parser";
import { readOptionalText } from "@pylair/project";
import type { Options } from "../options.ts";
import { headName } from "../source/syntax.ts";
import type { Place, Warnings } from "../warnings.ts";
import type { Literal } from "./literals.ts";

export interface Hook {
  readonly kind: "extension" | "callback";
  /** The extension's module, or the event. */
  readonly name: string;
  readonly place: Place;
}

const TYPEHINTS = "sphinx_autodoc_typehints";

/** Those whose work is done here. */
const COVERED =
  /^(?:sphinx\.ext\.(?!linkcode)|sphinx_autodoc_typehints|sphinx_autosummary_accessors|autodocsumm$|myst_parser)/;

const USE_AUTODOC = "pages that need it must be built by Sphinx, with autodoc";
const USE_SPHINX = "to keep its work, write --format rst and build that with Sphinx";

/** What to do instead, for each kind that changes which objects are shown or how. */
const FOR_OBJECTS: readonly (readonly [RegExp, string])[] = [
  [/^autodoc-skip-member$/, "choose members with apidoc.rules, exclude-members or :meta private:"],
  [/^autodoc-process-docstring$/, "put its text into the docstrings, or into a template"],
  [
    /^autodoc-(?:before-)?process-signature$/,
    "state the signature in the directive, or on the docstring's first line",
  ],
  [/^autodoc-process-bases$/, "show-inheritance lists the bases as they are written"],
  [/^numpydoc/, "NumPy style is read as napoleon reads it, and a template can add the tables of members"],
  [
    /^(?:autoapi|autodoc2|sphinxcontrib\.apidoc|sphinx_automodapi)/,
    "give pylair apidoc the package in place of the docs",
  ],
  [/autodoc|autoenum|autosummary|^sphinxcontrib_trio/, USE_AUTODOC],
];

/** The same for those that change only Sphinx's pages. A directive of an unknown one is named where it stands. */
const FOR_PAGES: readonly (readonly [RegExp, string])[] = [
  [/^sphinx\.ext\.linkcode$/, "give --source-url"],
  [/^sphinx_issues$/, "roles that extlinks defines are linked"],
  [
    /^(?:source-read|builder-inited|doctree-\w+|myst_nb|nbsphinx|sphinx_gallery.*|jupyter_sphinx)$/,
    USE_SPHINX,
  ],
];

/** sphinx-autodoc-typehints does what options of ours do. */
export function typehintsOptions(
  extensions: readonly string[],
  values: ReadonlyMap<string, Literal | undefined>,
): Partial<Options> {
  if (!extensions.includes(TYPEHINTS)) return {};
  const returns = values.get("typehints_document_rtype") === false ? "documented" : "documented_params";
  return {
    typehints: values.get("typehints_use_signature") ? "both" : "description",
    typehintsDescriptionTarget: values.get("always_document_param_types") ? "all" : returns,
    ...(values.get("typehints_fully_qualified") ? { typehintsFormat: "fully-qualified" } : {}),
  };
}

export function hooksIn(
  module: Node,
  extensions: readonly string[],
  offset: number | undefined,
  placeAt: (offset?: number) => Place,
): Hook[] {
  const hooks = extensions.map((name): Hook => ({ kind: "extension", name, place: placeAt(offset) }));
  walk(module, (node) => {
    if (node.kind !== "Call") return;
    const [first] = node.arguments;
    const called = headName(node);
    const name = called === "connect" && first?.kind === "String" ? first.value : called;
    if (name !== called || called === "add_autodocumenter")
      hooks.push({ kind: "callback", name, place: placeAt(node.start) });
  });
  return hooks;
}

/** The events of autodoc that an extension's own source names, if it is in one of these folders. */
function eventsOf(extension: string, folders: readonly string[]): string[] {
  const paths = folders.map((folder) => join(folder, ...extension.split(".")));
  const source = paths.flatMap(
    (path) => readOptionalText(`${path}.py`) ?? readOptionalText(join(path, "__init__.py")) ?? [],
  );
  return source[0]?.match(/(?<=connect\(\s*["'])autodoc-[\w-]+|add_autodocumenter/g) ?? [];
}

export function warnOfHooks(
  hooks: readonly Hook[],
  folders: readonly string[],
  rendersPages: boolean,
  warnings: Warnings,
): void {
  const table = rendersPages ? [...FOR_OBJECTS, ...FOR_PAGES] : FOR_OBJECTS;
  const adviceFor = (name: string): string | undefined => table.find(([pattern]) => pattern.test(name))?.[1];
  for (const { kind, name, place } of hooks) {
    if (kind === "extension" && COVERED.test(name)) continue;
    const advice =
      adviceFor(name) ?? (kind === "extension" ? eventsOf(name, folders).map(adviceFor)[0] : undefined);
    if (advice) warnings.addOnce(place, `the ${kind} ${name} is not run: ${advice}`);
  }
}
