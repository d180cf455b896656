/** Puts type hints where `typehints` wants them. */
import { type Docstring, type NamedEntry, parseDocstring } from "@pylair/docstring";
import { type ApiObject, type ApiParameter, type Code, type Docs, isClass, textOf } from "../model.ts";
import type { Options } from "../options.ts";
import { starredName } from "../write/signature.ts";

const PARAMETER_LISTS = ["parameters", "keywordParameters", "otherParameters"] as const;

const bareName = ({ name }: NamedEntry): string => name.replace(/^[\\*]+/, "");

const documentedNames = ({ model }: Docs): Set<string> =>
  new Set(PARAMETER_LISTS.flatMap((list) => model[list].map(bareName)));

/** Changes the docs of an object, which it shares with others until then. */
class DocsEditor {
  readonly #object: ApiObject;
  readonly #index: number;

  constructor(object: ApiObject, index: number) {
    this.#object = object;
    this.#index = index;
  }

  get docs(): Docs {
    return this.#object.docs[this.#index] ?? { model: parseDocstring(""), links: new Map() };
  }

  change(hint: Code, changes: (model: Docstring, type: string) => Partial<Docstring>): void {
    const { model, links } = this.docs;
    for (const { text, target } of hint) if (target) links.set(text, target);
    this.#object.docs[this.#index] = { model: { ...model, ...changes(model, textOf(hint)) }, links };
  }
}

const editorsOf = (object: ApiObject): DocsEditor[] =>
  (object.docs.length > 0 ? object.docs : [undefined]).map((_, index) => new DocsEditor(object, index));

function describeParameters(
  parameters: readonly ApiParameter[],
  editors: DocsEditor[],
  options: Options,
): void {
  const documented = editors.map(({ docs }) => documentedNames(docs));
  const main = Math.max(
    0,
    documented.findIndex((names) => names.size > 0),
  );
  const homeOf = ({ name }: ApiParameter): number => documented.findIndex((names) => names.has(name));
  const addsAll = options.typehintsDescriptionTarget === "all";
  for (const [index, editor] of editors.entries()) {
    const isHere = (home: number): boolean => home === index || (home < 0 && addsAll && index === main);
    const hints = new Map(
      parameters.flatMap((parameter) =>
        parameter.type && isHere(homeOf(parameter)) ? [[parameter.name, parameter.type]] : [],
      ),
    );
    if (hints.size === 0) continue;
    // A type that the docstring states is kept.
    const typed = (entry: NamedEntry): NamedEntry => {
      const hint = entry.type ? undefined : hints.get(bareName(entry));
      return hint ? { ...entry, type: textOf(hint) } : entry;
    };
    const isNew = (parameter: ApiParameter): boolean => hints.has(parameter.name) && homeOf(parameter) < 0;
    editor.change([...hints.values()].flat(), (model) => ({
      ...Object.fromEntries(PARAMETER_LISTS.map((list) => [list, model[list].map(typed)])),
      parameters: withEntriesFor(parameters, isNew, model.parameters).map(typed),
    }));
  }
}

/** Each new entry goes after the last of those for the parameters before it. */
function withEntriesFor(
  parameters: readonly ApiParameter[],
  isNew: (parameter: ApiParameter) => boolean,
  entries: readonly NamedEntry[],
): NamedEntry[] {
  const rows: NamedEntry[][] = [[], ...entries.map((entry) => [entry])];
  const rowOf = new Map(entries.map((entry, index) => [bareName(entry), index + 1]));
  let row = 0;
  for (const parameter of parameters) {
    if (isNew(parameter)) rows[row]?.push({ name: starredName(parameter), description: "" });
    row = Math.max(row, rowOf.get(parameter.name) ?? 0);
  }
  return rows.flat();
}

function describeResult(hint: Code, editor: DocsEditor, options: Options): void {
  const { returns } = editor.docs.model;
  const target = options.typehintsDescriptionTarget;
  const [only] = returns;
  if (only) {
    if (returns.length === 1 && !only.type)
      editor.change(hint, (_, type) => ({ returns: [{ ...only, type }] }));
  } else if (target === "all" || (target === "documented_params" && textOf(hint) !== "None")) {
    editor.change(hint, (_, type) => ({ returns: [{ type, description: "" }] }));
  }
}

function dropHints(object: ApiObject): void {
  object.signatures = object.signatures.map(({ typeParameters, parameters }) => ({
    typeParameters,
    parameters: parameters.map((parameter) => ({ ...parameter, type: undefined })),
  }));
}

/**
 * A class places its constructor's hints once its members are known, so that each goes to the docstring
 * that documents the parameter. Overloads keep theirs, since one description cannot hold several.
 */
export function placeHints(object: ApiObject, options: Options): void {
  const { typehints } = options;
  if (typehints === "signature") return;
  const constructors = isClass(object) ? object.members.filter(isConstructor) : [];
  const shown = [object, ...constructors];
  const [signature, overload] =
    shown.find((member) => member.signatures[0]?.parameters.length)?.signatures ?? object.signatures;
  if (typehints !== "none" && signature && !overload) {
    const editors = shown.flatMap(editorsOf);
    describeParameters(signature.parameters, editors, options);
    if (signature.returns && editors[0] && !isClass(object) && !isConstructor(object))
      describeResult(signature.returns, editors[0], options);
  }
  if (typehints === "none" || (typehints === "description" && !overload)) shown.forEach(dropHints);
}

export const isConstructor = ({ name, kind }: ApiObject): boolean =>
  kind === "method" && /\.__(?:init|new)__$/.test(name);
