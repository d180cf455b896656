/** Finds what a directive or a summary table names. */
import { assignedValue, type ClassDeclaration, dottedName, type Module } from "@pylair/inference";
import type { Placement } from "../collect/collector.ts";
import type { Reader } from "../collect/reader.ts";
import type { ObjectKind } from "../model.ts";
import type { Entity } from "../source/entities.ts";

export type Named = { readonly name: string; readonly kind: ObjectKind } & (
  | { readonly module: Module; readonly entity?: undefined }
  | { readonly entity: Entity; readonly placement: Placement }
);

export function lookUpModule({ workspace }: Reader, name: string): Named | undefined {
  const module = workspace.owns(name) ? workspace.module(name) : undefined;
  return module && { name, kind: "module", module };
}

/** A class, or the one that an accessor gives, as `str = CachedAccessor("str", StringMethods)` does. */
function classBehind({ names }: Reader, { subject, owner }: Entity): ClassDeclaration | undefined {
  if (subject.kind === "class") return subject;
  const value = owner && assignedValue(subject);
  const last = value?.kind === "Call" ? value.arguments.at(-1) : undefined;
  const written =
    last && last.kind !== "Keyword" && dottedName(last.kind === "Subscript" ? last.value : last);
  const found = written ? names.definitionInScope(written, subject.scope) : undefined;
  return found?.kind === "class" ? found : undefined;
}

function inModule(
  reader: Reader,
  moduleName: string,
  [first = "", ...rest]: readonly string[],
): Named | undefined {
  const { workspace, entities } = reader;
  const module = workspace.module(moduleName);
  const file = module && workspace.fileOf(module);
  let entity = module && file && entities.inModule(module, file, first);
  let placement: Placement = { parent: moduleName, module: moduleName, classes: [] };
  for (const part of rest) {
    const cls = entity && classBehind(reader, entity);
    if (!entity || !cls) return undefined;
    placement = {
      ...placement,
      parent: `${placement.parent}.${entity.name}`,
      classes: [...placement.classes, cls],
    };
    [entity] = entities.inClass(cls, part);
  }
  return entity && { name: `${placement.parent}.${entity.name}`, kind: entity.kind, entity, placement };
}

/** A member of a module or class. `package.module::Class.method` says where the module's name ends. */
export function lookUpMember(reader: Reader, name: string): Named | undefined {
  if (!reader.workspace.owns(name.replace("::", "."))) return undefined;
  const [module = "", path] = name.split("::");
  if (path !== undefined) return inModule(reader, module, path.split("."));
  const parts = name.split(".");
  for (let length = parts.length - 1; length > 0; length--) {
    const found = inModule(reader, parts.slice(0, length).join("."), parts.slice(length));
    if (found) return found;
  }
  return undefined;
}
