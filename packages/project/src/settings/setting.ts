import * as v from "valibot";

/** One setting. Its type, its validation, its JSON Schema and its documentation all come from this. */
export interface Setting<T = unknown> {
  readonly schema: v.GenericSchema<unknown, T>;
  readonly default: T;
  /** Ends the sentence "It must be …". */
  readonly expected: string;
  /** Markdown, for the reference page and the template. */
  readonly description: string;
  /** Whether the value can make a program run, so that a project's file needs trust to set it. */
  readonly runsCode?: boolean;
}

/** Keys are camelCase here and kebab-case in files. */
export interface Section {
  readonly [key: string]: Setting | Section;
}

export type ValuesOf<S> = {
  readonly [K in keyof S]: S[K] extends Setting<infer T> ? T : ValuesOf<S[K]>;
};

export function isSetting(node: Setting | Section): node is Setting {
  return typeof node.expected === "string";
}

// No path or argument can hold a NUL, and Node throws on one.
const string = v.pipe(
  v.string(),
  v.check((text) => !text.includes("\0")),
);

export function flag(value: boolean, description: string): Setting<boolean> {
  // Vim script has long written booleans as 0 and 1.
  const schema = v.union([
    v.boolean(),
    v.pipe(
      v.picklist([0, 1]),
      v.transform((bit) => bit === 1),
    ),
  ]);
  return { schema, default: value, expected: "true or false", description };
}

export function count(value: number, description: string): Setting<number> {
  const schema = v.pipe(v.number(), v.integer(), v.minValue(0));
  return { schema, default: value, expected: "a whole number, 0 or more", description };
}

export function text(value: string, description: string): Setting<string> {
  return { schema: string, default: value, expected: "a string", description };
}

export function identifier(value: string, description: string): Setting<string> {
  const isName = (name: string): boolean => /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(name);
  const schema = v.pipe(v.string(), v.check(isName));
  return { schema, default: value, expected: "a Python name", description };
}

export function texts(value: readonly string[], description: string): Setting<readonly string[]> {
  return { schema: v.array(string), default: value, expected: "a list of strings", description };
}

export function patterns(description: string): Setting<readonly string[]> {
  const schema = v.array(v.pipe(v.string(), v.check(isRegExp)));
  return { schema, default: [], expected: "a list of regular expressions", description };
}

export function choice<const T extends string>(
  options: readonly T[],
  value: NoInfer<T>,
  description: string,
): Setting<T> {
  return { schema: v.picklist(options), default: value, expected: `one of ${quoted(options)}`, description };
}

export function choices<const T extends string>(
  options: readonly T[],
  value: readonly NoInfer<T>[],
  description: string,
): Setting<readonly T[]> {
  const schema = v.array(v.picklist(options));
  return { schema, default: value, expected: `a list of ${quoted(options)}`, description };
}

/** A program and its first arguments. No shell is involved, so a lone string is one path. */
export function command(description: string): Setting<readonly string[]> {
  const program = v.pipe(
    string,
    v.transform((path) => (path === "" ? [] : [path])),
  );
  const schema = v.union([v.array(string), program]);
  return runsCode({ schema, default: [], expected: "a path, or a list of strings", description });
}

export function runsCode<T>(setting: Setting<T>): Setting<T> {
  return { ...setting, runsCode: true };
}

const quoted = (options: readonly string[]): string => options.map((option) => `"${option}"`).join(", ");

function isRegExp(source: string): boolean {
  try {
    return Boolean(new RegExp(source));
  } catch {
    return false;
  }
}
