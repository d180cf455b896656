import { type ClassDeclaration, isSure, membersOf, ownMember, type Type } from "@pylair/inference";
import type { Entity } from "./entities.ts";
import type { Meaning, Reader } from "./occurrence.ts";

type Found = Pick<Meaning, "entities" | "isOpen" | "isForeign">;

/** Installed classes whose attributes are their own data. Any other `__getattr__` may stand in for the project's objects. */
const HOLDS_DATA = /^(\w*Namespace|Values|_?local|ColumnCollection|DataFrame|Series|Row)$/;
const OPEN: Found = { entities: [], isOpen: true };

/** What the name means after a value of this type. */
export function attributeMeaning(reader: Reader, receiver: Type): Meaning {
  const types = membersOf(receiver).filter(({ kind }) => kind !== "none");
  const parts = types.length > 0 ? types.map((type) => lookUpOn(reader, type)) : [OPEN];
  return {
    form: "attribute",
    entities: [...new Set(parts.flatMap(({ entities }) => entities))],
    isOpen: !isSure(receiver.certainty) || parts.some(({ isOpen }) => isOpen),
    isForeign: parts.some(({ isForeign }) => isForeign),
  };
}

function lookUpOn(reader: Reader, type: Type): Found {
  const { analysis, entities } = reader;
  if (type.kind === "type-variable") return attributeMeaning(reader, analysis.force(type.bound));
  if (type.kind === "instance" || type.kind === "class") return lookUpInClass(reader, type, type.cls);
  if (type.kind === "super") return lookUpInClass(reader, type, type.receiver.cls, type.cls);
  const found = declaredFor(reader, type);
  if (found.length > 0) return { entities: found };
  const path = type.kind === "module" ? (type.sourcePath ?? type.path) : undefined;
  const file = path === undefined ? undefined : analysis.file(path);
  if (type.kind === "module" && type.isLibrary)
    return { entities: [entities.unresolved(reader.file, type.name)] };
  // Other modules may set the name on this one, or its `__getattr__` may fetch it from anywhere.
  return file ? { entities: [entities.inScope(analysis, file.scope)], isOpen: true } : OPEN;
}

function declaredFor({ analysis, entities }: Reader, type: Type): Entity[] {
  return analysis
    .attributeDefinitions(type, entities.name)
    .map((definition) => entities.of(analysis, definition));
}

function lookUpInClass(reader: Reader, type: Type, cls: ClassDeclaration, after?: ClassDeclaration): Found {
  const { analysis, entities } = reader;
  const whole = analysis.mro(cls);
  const order = after ? whole.slice(whole.indexOf(after) + 1) : whole;
  const owner = order.find((ancestor) => ownMember(ancestor, entities.name));
  if (owner) return { entities: [entities.member(analysis, owner)] };
  const proxy = order.find((ancestor) => ownMember(ancestor, "__getattr__"));
  if (proxy && cls.scope.file.isLibrary && HOLDS_DATA.test(cls.name))
    return { entities: [], isForeign: true };
  // A metaclass may have it, or the source of a class whose stub leaves it out.
  const elsewhere = type.kind === "class" || cls.scope.file.isStub ? declaredFor(reader, type) : [];
  if (elsewhere.length > 0) return { entities: elsewhere };
  if (cls.scope.file.isLibrary) return OPEN;
  // A subclass or a fellow mixin may declare it, and is then linked to this entity.
  const isOpen = proxy !== undefined || analysis.hasUnknownBase(cls);
  return { entities: [entities.member(analysis, cls)], isOpen };
}
