/** Names that exist on some platforms only. Code that uses one may well be loaded only there. */
import type { Scope } from "../binding/scope.ts";
import { ownDeclarations } from "../binding/symbols.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { nodesAt, offsetsOfWord } from "../files/text-search.ts";
import { fileOf, moduleImportedFrom } from "./imports.ts";

const STAR_FOLLOWS = /\s+\*/y;

function isUnderPlatformTest(file: SourceFile, offset: number): boolean {
  return nodesAt(file, offset).some(
    (node) => node.kind === "If" && /platform|\bos\.name/.test(file.textOf(node.test)),
  );
}

export function isForSomePlatform(scope: Scope, name: string): boolean {
  return ownDeclarations(scope, name).some(({ node }) => isUnderPlatformTest(scope.file, node.start));
}

/** The same for a module, with its star imports, whichever platform they are for. */
export function hasForSomePlatform(
  ev: Evaluator,
  file: SourceFile,
  name: string,
  isConditional = false,
  visited = new Set<SourceFile>(),
): boolean {
  if (visited.has(file)) return false;
  visited.add(file);
  if (isConditional ? ownDeclarations(file.scope, name).length > 0 : isForSomePlatform(file.scope, name))
    return true;
  return offsetsOfWord(file.text, "import", undefined, STAR_FOLLOWS).some((offset) => {
    const statement = nodesAt(file, offset).find((node) => node.kind === "ImportFrom");
    const module = statement && moduleImportedFrom(ev, file, statement);
    const source = module && fileOf(ev, module);
    return (
      source &&
      hasForSomePlatform(ev, source, name, isConditional || isUnderPlatformTest(file, offset), visited)
    );
  });
}
