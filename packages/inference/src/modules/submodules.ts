import { isInside } from "@pylair/project";
import type { Evaluator } from "../evaluator.ts";
import type { Module } from "./module.ts";

/**
 * The modules directly below a package that have Python code or a stub, by name. A folder without
 * `__init__.py` counts if it holds some.
 */
export function submodulesOf(ev: Evaluator, parent: Module): Module[] {
  const { files, resolver } = ev;
  const realFolders = ({ folders }: Module): string[] =>
    folders.map((folder) => files.host.realPath?.(folder) ?? folder);
  const below = (module: Module, above: readonly string[]): Module[] => {
    const passed = [...above, ...realFolders(module)];
    return [...resolver.submoduleNames(module)].sort().flatMap((name) => {
      const child = resolver.submodule(module, name);
      // A link back to a folder above would make the package endless.
      if (!child || realFolders(child).some((folder) => passed.some((path) => isInside(path, folder))))
        return [];
      return child.path !== undefined || below(child, passed).length > 0 ? child : [];
    });
  };
  // Links may also lead back and forth between two packages, so the whole way down to `parent` counts.
  const parts = parent.name.split(".");
  const ancestors = parts.flatMap((_, length) => resolver.absolute(parts.slice(0, length), undefined) ?? []);
  return below(parent, ancestors.flatMap(realFolders));
}

/** The top-level modules in a folder, which need not be on a search path. */
export function modulesIn(ev: Evaluator, folder: string): Module[] {
  const nameless = { name: "", path: undefined, sourcePath: undefined, isInstalled: true, isLibrary: false };
  return submodulesOf(ev, { kind: "module", folders: [folder], ...nameless });
}
