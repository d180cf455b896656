/** A key and its value as some source wrote them, before either is checked against the schema. */
export interface RawSetting {
  readonly path: readonly string[];
  readonly value: unknown;
  /** From 1. The editor's options have none. */
  readonly line?: number;
}

export interface SyntaxMistake {
  /** As much of the key as could be read. */
  readonly path: readonly string[];
  readonly line: number;
  readonly reason: string;
}

export interface ParsedFile {
  readonly entries: readonly RawSetting[];
  readonly mistakes: readonly SyntaxMistake[];
}

/** After this many, the rest of a file is not read: it is most likely no settings file at all. */
export const MAX_MISTAKES = 20;

/** Deeper than any setting lies. */
const MAX_DEPTH = 8;

export function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** One entry for each value in nested tables. A dot in a key nests too, as some editors send it so. */
export function flatten(value: unknown, path: readonly string[] = [], line?: number): RawSetting[] {
  if (!isTable(value) || path.length > MAX_DEPTH) return [{ path, value, line }];
  return Object.entries(value).flatMap(([key, inner]) => flatten(inner, [...path, ...key.split(".")], line));
}

/** Those below `prefix`, with it taken off. */
export function below<T extends { readonly path: readonly string[] }>(
  prefix: readonly string[],
  items: readonly T[],
): T[] {
  return items
    .filter(({ path }) => prefix.every((name, index) => path[index] === name))
    .map((item) => ({ ...item, path: item.path.slice(prefix.length) }));
}

/** `auto-import`, `autoImport` and `auto_import` are one key. */
export const plainKey = (key: string): string => key.replace(/[-_]/g, "").toLowerCase();
