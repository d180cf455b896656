import type { ClassDeclaration } from "../binding/declaration.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { follow, moduleDefinitions, resolveModule } from "../modules/imports.ts";

/** A class by its dotted name, as `importer` would find it. */
export function libraryClass(
  ev: Evaluator,
  importer: SourceFile,
  dotted: string,
): ClassDeclaration | undefined {
  const parts = dotted.split(".");
  const module = resolveModule(ev, importer, 0, parts.slice(0, -1));
  return (
    module &&
    follow(ev, moduleDefinitions(ev, module, parts.at(-1) ?? "")).find(
      (definition) => definition.kind === "class",
    )
  );
}
