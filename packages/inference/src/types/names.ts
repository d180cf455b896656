import { type Declaration, qualifiedName } from "../binding/declaration.ts";
import type { Type } from "./type.ts";

const canonicalNames = new WeakMap<Declaration, string>();

/** The name by which the engine knows a declaration. Builtins are bare, and backports count as `typing`. */
export function canonicalName(declaration: Declaration): string {
  let name = canonicalNames.get(declaration);
  if (name === undefined) {
    name = qualifiedName(declaration)
      .replace(/^builtins\./, "")
      .replace(/^typing_extensions\./, "typing.");
    canonicalNames.set(declaration, name);
  }
  return name;
}

/** The canonical name of the class of an instance, or of a class or function itself. */
export function nameOf(type: Type): string | undefined {
  if (type.kind === "instance" || type.kind === "class") return canonicalName(type.cls);
  const declaration = type.kind === "function" ? type.scope.declaration : undefined;
  return declaration && canonicalName(declaration);
}
