import { ClassAttributes } from "../binding/class-attributes.ts";
import { assignedValue, type ClassDeclaration, type Declaration } from "../binding/declaration.ts";
import { typeOfDefinitions } from "../evaluation/declarations.ts";
import { standardInstance } from "../evaluation/standard-types.ts";
import { mapUnion, union, widen } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import { limits } from "../limits.ts";
import { nameOf } from "../types/names.ts";
import type { InstanceType, Type } from "../types/type.ts";
import { derivesFrom, hierarchyOf } from "./hierarchy.ts";

export function isEnum(ev: Evaluator, cls: ClassDeclaration): boolean {
  return hierarchyOf(ev, cls).metaclass !== undefined && derivesFrom(ev, cls, "enum.Enum");
}

function memberDeclaration(cls: ClassDeclaration, name: string): Declaration | undefined {
  const [declaration] = name.startsWith("_") ? [] : ClassAttributes.of(cls).onClass(name);
  if (declaration?.kind !== "variable") return undefined;
  return cls.synthetic || (declaration.source && assignedValue(declaration)?.kind !== "Lambda")
    ? declaration
    : undefined;
}

/** The type of `Colour.RED`. */
export function enumMember(ev: Evaluator, cls: ClassDeclaration, name: string): Type | undefined {
  return isEnum(ev, cls) && memberDeclaration(cls, name)
    ? { kind: "instance", cls, args: [], literal: name }
    : undefined;
}

/** A member's `value`, or another member reached through it. */
export function enumAttribute(ev: Evaluator, { cls, literal }: InstanceType, name: string): Type | undefined {
  if (name !== "value" || !isEnum(ev, cls)) return enumMember(ev, cls, name);
  const names =
    typeof literal === "string"
      ? [literal]
      : ClassAttributes.of(cls)
          .listed(false)
          .map((listed) => listed.name);
  const members = ev.cut(
    names.flatMap((member) => memberDeclaration(cls, member) ?? []),
    limits.elements,
  );
  if (members.length === 0) return undefined;
  // A mixed-in class or a `__new__` may convert what is written.
  ev.lower("declared");
  const automatic = standardInstance(ev, derivesFrom(ev, cls, "str") ? "str" : "int");
  if (cls.synthetic) return automatic;
  const values = union(members.map((member) => widen(typeOfDefinitions(ev, [member]))));
  return mapUnion(values, (value) => (nameOf(value) === "enum.auto" ? automatic : value));
}
