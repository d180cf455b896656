import type { ClassDeclaration } from "../binding/declaration.ts";
import { finalDeclarations } from "../binding/symbols.ts";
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
