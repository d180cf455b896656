/** What a model has because of its fields, and of the fields that lead to it. */

import {
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  newVariable,
} from "../../binding/declaration.ts";
import { keywordValue } from "../../binding/syntax.ts";
import { attributeOf } from "../../classes/attributes.ts";
import { derivesFrom } from "../../classes/hierarchy.ts";
import { lookupOrder } from "../../classes/members.ts";
import { lazy } from "../../evaluation/slots.ts";
import { standardInstance } from "../../evaluation/standard-types.ts";
import { classesOf } from "../../evaluation/substitute.ts";
import { atMost } from "../../evaluation/union.ts";
import type { Evaluator } from "../../evaluator.ts";
import { libraryClass } from "../../modules/library-class.ts";
import {
  type InstanceType,
  instanceOf,
  type Receiver,
  type Slot,
  type Type,
  UNKNOWN,
} from "../../types/type.ts";
import type { GainedMember } from "../framework.ts";
import { childModels, FIELD, type Field, fieldsOf, primaryKeyOf, relationsTo, targetOf } from "./models.ts";
import { plainManager, relatedManager } from "./queries.ts";

/** By the nearest ancestor of the field's class that is listed. */
const FIELD_VALUES = new Map([
  ["DateTimeField", "datetime.datetime"],
  ["DateField", "datetime.date"],
  ["TimeField", "datetime.time"],
  ["DurationField", "datetime.timedelta"],
  ["CharField", "str"],
  ["TextField", "str"],
  ["FilePathField", "str"],
  ["GenericIPAddressField", "str"],
  ["IntegerField", "int"],
  ["FloatField", "float"],
  ["BooleanField", "bool"],
  ["DecimalField", "decimal.Decimal"],
  ["UUIDField", "uuid.UUID"],
  ["BinaryField", "bytes"],
]);

const installed = (ev: Evaluator, near: ClassDeclaration, name: string): Type =>
  instanceOf(libraryClass(ev, near.scope.file, `django.${name}`));

/** The standard class of what a field holds. */
export function valueClassOf(ev: Evaluator, field: ClassDeclaration): string | undefined {
  return lookupOrder(ev, field).flatMap(({ name }) => FIELD_VALUES.get(name) ?? [])[0];
}

/** What reading a field from a model's instance gives. */
export function fieldValue(ev: Evaluator, { cls }: InstanceType, owner: Receiver): Type | undefined {
  if (owner.kind === "class" || !derivesFrom(ev, cls, FIELD)) return undefined;
  const standard = valueClassOf(ev, cls);
  if (standard) return standardInstance(ev, standard);
  if (derivesFrom(ev, cls, "django.db.models.fields.files.FileField"))
    return installed(ev, cls, `db.models.fields.files.${cls.name === "ImageField" ? "Image" : ""}FieldFile`);
  return cls.scope.file.isStub ? undefined : UNKNOWN;
}

/** What reading a relation or `pk` from a model gives. */
export function relatedValue(ev: Evaluator, declaration: Declaration, owner: Receiver): Type | undefined {
  if (assignedValue(declaration)?.kind !== "Call") return undefined;
  if (declaration.name === "pk" && owner.kind === "instance") {
    const key = primaryKeyOf(fieldsOf(ev, owner.cls));
    // It is `None` until the object is saved, and whatever was assigned after that.
    ev.lower("likely");
    return attributeOf(ev, owner, key ? `${key.declaration.name}${key.relation ? "_id" : ""}` : "id");
  }
  const field = fieldsOf(ev, owner.cls).find((one) => one.relation && one.declaration === declaration);
  if (owner.kind === "class")
    return field?.relation === "ManyToManyField"
      ? installed(ev, owner.cls, "db.models.fields.related_descriptors.ManyToManyDescriptor")
      : undefined;
  const target = field && targetOf(ev, field, owner.cls);
  return (
    target && (field.relation === "ManyToManyField" ? relatedManager(ev, target, true) : instanceOf(target))
  );
}

/** The metaclass of `TextChoices` and its like makes this property in some releases. */
export function choiceMembers(ev: Evaluator, { kind, cls }: Receiver): GainedMember[] {
  return kind === "instance" && derivesFrom(ev, cls, "django.db.models.enums.Choices")
    ? [{ name: "label", type: standardInstance(ev, "str") }]
    : [];
}

/** A member that stands where the field that makes it is declared. */
function madeBy({ declaration: { node, scope }, call }: Field, name: string, type: Slot): GainedMember {
  const declaration: Declaration = newVariable({ name, node, scope, statement: call });
  return { name, type, declaration };
}

const method = (returns: Slot): Type => ({ kind: "callable", parameters: [], rest: "any", returns });

function* fromField(ev: Evaluator, field: Field, model: ClassDeclaration): Generator<GainedMember> {
  const { declaration, call, relation, cls } = field;
  const { name } = declaration;
  // A primary key of another type can be declared.
  if (relation && relation !== "ManyToManyField")
    yield madeBy(field, `${name}_id`, atMost(standardInstance(ev, "int"), "likely"));
  if (keywordValue(call.arguments, "choices"))
    yield madeBy(field, `get_${name}_display`, method(standardInstance(ev, "str")));
  const isOrdered =
    /^datetime\.date/.test(valueClassOf(ev, cls) ?? "") && !keywordValue(call.arguments, "null");
  for (const direction of isOrdered ? ["next", "previous"] : [])
    yield madeBy(field, `get_${direction}_by_${name}`, method(instanceOf(model)));
}

/** The attributes that a model has without declaring them. The dearest to find come last. */
export function* modelMembers(ev: Evaluator, { kind, cls }: Receiver): Generator<GainedMember> {
  const error = (name: string): Slot =>
    lazy((asker) => classesOf(installed(asker, cls, `core.exceptions.${name}`)));
  yield { name: "_meta", type: lazy((asker) => installed(asker, cls, "db.models.options.Options")) };
  yield { name: "DoesNotExist", type: error("ObjectDoesNotExist") };
  yield { name: "MultipleObjectsReturned", type: error("MultipleObjectsReturned") };
  if (kind === "class") {
    for (const name of ["objects", "_default_manager", "_base_manager"])
      yield { name, type: lazy((asker) => plainManager(asker, cls)) };
    return;
  }
  yield { name: "id", type: atMost(standardInstance(ev, "int"), "likely") };
  for (const field of fieldsOf(ev, cls)) yield* fromField(ev, field, cls);
  for (const child of childModels(ev, cls)) yield { name: child.name.toLowerCase(), type: instanceOf(child) };
  for (const { field, name, source } of relationsTo(ev, cls)) {
    const manager = lazy((asker) => relatedManager(asker, source, field.relation === "ManyToManyField"));
    yield madeBy(field, name, field.relation === "OneToOneField" ? instanceOf(source) : manager);
  }
}
