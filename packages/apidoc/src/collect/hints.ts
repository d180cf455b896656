/** Puts type hints where `typehints` wants them. */
import { type Docstring, type NamedEntry, parseDocstring } from "@pylair/docstring";
import { type ApiObject, type ApiParameter, type Code, type Docs, isClass, textOf } from "../model.ts";
import type { Options } from "../options.ts";
import { starredName } from "../write/signature.ts";

const PARAMETER_LISTS = ["parameters", "keywordParameters", "otherParameters"] as const;

const bareName = ({ name }: NamedEntry): string => name.replace(/^[\\*]+/, "");

const documents = ({ model }: Docs, name?: string): boolean =>
  PARAMETER_LISTS.some((list) => model[list].some((entry) => name === undefined || bareName(entry) === name));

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
  const main = editors.find(({ docs }) => documents(docs)) ?? editors[0];
  for (const [index, parameter] of parameters.entries()) {
    const { name, type: hint } = parameter;
    if (!hint) continue;
    const home = editors.find(({ docs }) => documents(docs, name));
    if (home) {
      // A type that the docstring states is kept.
      const typed = (entries: NamedEntry[], type: string): NamedEntry[] =>
        entries.map((entry) => (bareName(entry) === name && !entry.type ? { ...entry, type } : entry));
      home.change(hint, (model, type) =>
        Object.fromEntries(PARAMETER_LISTS.map((list) => [list, typed(model[list], type)])),
      );
    } else if (options.typehintsDescriptionTarget === "all") {
      const earlier = parameters.slice(0, index).map((before) => before.name);
      main?.change(hint, (model, type) => {
        const at = model.parameters.findLastIndex((entry) => earlier.includes(bareName(entry))) + 1;
        const entry = { name: starredName(parameter), type, description: "" };
        return { parameters: model.parameters.toSpliced(at, 0, entry) };
      });
    }
  }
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
