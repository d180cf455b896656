import type { ClassDeclaration } from "../binding/declaration.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { finalDeclarations } from "../binding/symbols.ts";
import { declares } from "../classes/members.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import type { Usage } from "../files/word-filter.ts";
import { limits } from "../limits.ts";

/** The project's other files that use all of `words` in this way, nearest to `file` first. */
export function* filesNear(
  ev: Evaluator,
  file: SourceFile,
  words: readonly string[],
  usage: Usage,
): Generator<SourceFile> {
  ev.dependOnRequest();
  ev.lower("likely");
  for (const path of ev.words.near(file.path, words, usage)) {
    const other = ev.files.file(path);
    if (other && words.every((word) => other.text.includes(word))) yield other;
  }
}

/** `file` itself and then the nearest others, up to `count` in all. */
export function* searchedFiles(
  ev: Evaluator,
  file: SourceFile,
  words: readonly string[],
  usage: Usage,
  count: number,
): Generator<SourceFile> {
  yield file;
  let left = count - 1;
  if (left <= 0) return;
  for (const other of filesNear(ev, file, words, usage)) {
    yield other;
    if (--left <= 0) return;
  }
}

/** The project's top-level classes of this name, nearest to `file` first. */
export function* classesNamed(ev: Evaluator, file: SourceFile, name: string): Generator<ClassDeclaration> {
  for (const other of searchedFiles(ev, file, [name], "class", limits.searchFiles)) {
    yield* finalDeclarations(other.scope, name).filter((declaration) => declaration.kind === "class");
  }
}

/** How a class would be spelled that is named like this variable: `TokenList` for `_token_list`. */
export function asClassName(word: string): string {
  return word.replace(/^_+/, "").replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** The classes that themselves declare a member of this name, in the nearest `count` files that may. */
export function classesDeclaring(
  ev: Evaluator,
  file: SourceFile,
  name: string,
  count: number,
): ClassDeclaration[] {
  const found = new Set<ClassDeclaration>();
  const add = (scope: Scope): void => {
    for (const cls of [...scope.bindings.symbols.values()].flat()) {
      if (cls.kind !== "class" || !scope.file.textOf(cls.definition ?? cls.node).includes(name)) continue;
      if (declares(cls, name)) found.add(cls);
      const body = bodyOf(cls);
      if (body) add(body);
    }
  };
  for (const other of searchedFiles(ev, file, [name], "defined", count)) add(other.scope);
  return [...found];
}
