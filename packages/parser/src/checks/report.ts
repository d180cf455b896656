import type { Identifier, Range } from "../ast.ts";

export type Report = (range: Range, message: string) => void;

export function checkUnique(names: readonly Identifier[], what: string, report: Report): void {
  if (names.length < 2) return;
  const seen = new Set<string>();
  for (const name of names) {
    if (name.id !== "" && seen.has(name.id)) report(name, `The ${what} '${name.id}' is repeated`);
    seen.add(name.id);
  }
}
