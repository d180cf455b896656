/** Whether the members that are known of a class or a module are all that it has. */
import type { ClassDeclaration } from "../binding/declaration.ts";
import { finalDeclarations } from "../binding/symbols.ts";
import { isNamed } from "../binding/syntax.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { exportList } from "../modules/exports.ts";
import { fileOf, moduleImportedFrom } from "../modules/imports.ts";
import type { Module } from "../modules/module.ts";
import { isSure } from "../types/certainty.ts";
import { canonicalName } from "../types/names.ts";
import { hierarchyOf } from "./hierarchy.ts";
import { declares } from "./members.ts";
import { computesAttributes, computesGlobals } from "./writes.ts";

/** Class decorators that add nothing but special methods. */
const ADDS_NOTHING = /^(dataclass|final|total_ordering|runtime_checkable|unique|deprecated)$/;
const INTERCEPTS = ["__getattr__", "__getattribute__"];

function mayAddMembers(cls: ClassDeclaration): boolean {
  if (canonicalName(cls) === "object") return false;
  // The stubs of builtins declare `__getattribute__` without meaning anything by it.
  const hooks = cls.scope.file.moduleName === "builtins" ? [] : INTERCEPTS;
  if (hooks.some((name) => declares(cls, name))) return true;
  if (cls.scope.file.isStub) return false;
  return (
    computesAttributes(cls) ||
    declares(cls, "__init_subclass__") ||
    (cls.definition?.decorators.some((decorator) => !isNamed(decorator, ADDS_NOTHING)) ??
      cls.synthetic?.fields.length === 0)
  );
}

/** No unknown base, no `__getattr__`, and no metaclass, decorator or code of its own that may add to it. */
export function isClosedClass(ev: Evaluator, cls: ClassDeclaration): boolean {
  const { mro, metaclass, hasUnknownBase, certainty } = hierarchyOf(ev, cls);
  if (hasUnknownBase || !isSure(certainty) || metaclass?.scope.file.isStub === false) return false;
  return !mro.some((ancestor) => mayAddMembers(ancestor.cls));
}

/** No `__getattr__`, no computed globals, and no star import of names that are not all known. */
export function isClosedModule(ev: Evaluator, module: Module, visited = new Set<SourceFile>()): boolean {
  const file = fileOf(ev, module);
  // With no file it is a namespace package, or compiled.
  if (!file) return module.folders.length > 0;
  if (visited.has(file)) return true;
  visited.add(file);
  if (computesGlobals(file) || finalDeclarations(file.scope, "__getattr__").length > 0) return false;
  return file.scope.bindings.starImports.every((statement) => {
    const source = moduleImportedFrom(ev, file, statement);
    const sourceFile = source && fileOf(ev, source);
    return sourceFile && !exportList(ev, sourceFile)?.isOpen && isClosedModule(ev, source, visited);
  });
}
