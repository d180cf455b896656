/**
 * What passes between a Python session and pylair, as lines of JSON.
 *
 * The session sends `{id, complete}`. pylair sends `{id, ask, about}` for each thing that it needs to know and
 * gets `{id, reply}`, and it ends with `{id, place, typed, items}` or `{id, error}`. A new `id` drops the last one.
 */
import type { SearchPath } from "@pylair/inference";

export interface Python {
  readonly executable: string;
  readonly minor: number;
  /** `sys.path` as it is now. */
  readonly paths: readonly SearchPath[];
}

/** The cell or statement that is being typed, cut at the cursor. Offsets would differ between the languages. */
export interface Request {
  readonly before: string;
  readonly after: string;
  readonly python: Python;
}

/** The kind is in IPython's words. The signature, such as `(a, b=1)`, is empty where there is none. */
export type Item = readonly [text: string, kind: string, signature: string];

export interface Answer {
  readonly place: "member" | "name" | "argument" | "key" | "string" | "import" | "other";
  /** The text before the cursor that each item replaces, and starts with. */
  readonly typed: string;
  readonly items: readonly Item[];
}

/** Stands for a live object until the request ends. */
export type Handle = number;

/** A class, a function or one of `typing`'s forms. */
export interface DefinitionValue {
  readonly kind: "definition";
  readonly handle: Handle;
  /** The module from which `name` can be imported, if there is one. */
  readonly module: string | null;
  readonly name: string;
}

export interface InstanceValue {
  readonly kind: "instance";
  readonly cls: Value;
  /** For each type parameter, some of the values that it stands for. */
  readonly arguments: readonly (readonly Value[])[];
  readonly attributes: readonly Variable[];
}

/** As much of a live value as types can say. */
export type Value =
  | { readonly kind: "unknown" }
  | { readonly kind: "type-variable" }
  | { readonly kind: "literal"; readonly source: string }
  | { readonly kind: "module"; readonly name: string }
  | { readonly kind: "method"; readonly of: Value; readonly name: string }
  | DefinitionValue
  | InstanceValue;

export type Variable = readonly [name: string, value: Value];

/** Where a class or function was written. */
export interface Origin {
  readonly name: string;
  /** The whole file or cell, and a line inside the definition. */
  readonly text: string | null;
  readonly line: number | null;
  /** Null for a function. */
  readonly bases: readonly Value[] | null;
}

/** `.name`, or `[key]` or `.get(key)` with the source of the key. */
export type Step = { readonly attribute: string } | { readonly key: string } | { readonly get: string };

export interface Members {
  readonly items: readonly Item[];
  /** Whether a `__getattr__` may serve more. */
  readonly isDynamic: boolean;
}

/** The methods of `Questions` in `questions.py`. `deep` asks for the attributes of libraries' objects too. */
export interface Questions {
  walk(about: { root: string; steps: readonly Step[]; evaluates: boolean }): Handle[];
  find(about: { module: string; name: string }): Handle | null;
  describe(about: { handle: Handle; deep: boolean }): Value;
  variables(about: { names: readonly string[]; within: Handle | null; deep: boolean }): Variable[];
  origin(about: { handle: Handle }): Origin;
  names(about: { typed: string }): Item[];
  members(about: { handle: Handle; typed: string }): Members;
  inherited(about: { handle: Handle; typed: string }): Members & { readonly hasDict: boolean };
  keys(about: {
    handle: Handle;
    through: string | null;
    typed: string;
    quote: string;
    closing: string;
  }): Item[];
  parameters(about: { handle: Handle }): string[];
}

export type Ask = <Name extends keyof Questions>(
  name: Name,
  about: Parameters<Questions[Name]>[0],
) => Promise<ReturnType<Questions[Name]>>;
