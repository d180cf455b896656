import type { Call, Expression, Subscript } from "@pylair/parser";
import { assignedValue, type ClassDeclaration, type Declaration } from "../binding/declaration.ts";
import { bodyOf } from "../binding/scope.ts";
import { keywordValue, lastName } from "../binding/syntax.ts";
import { derivesFrom, hierarchyOf } from "../classes/hierarchy.ts";
import { classesNamed } from "../evaluation/evidence.ts";
import { force, lazy } from "../evaluation/slots.ts";
import { standardInstance, tupleOf } from "../evaluation/standard-types.ts";
import { classesOf } from "../evaluation/substitute.ts";
import { atMost, union } from "../evaluation/union.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import { topLevelDefinitions } from "../modules/imports.ts";
import { libraryClass } from "../modules/library-class.ts";
import { nameOf } from "../types/names.ts";
import {
  type Argument,
  type FunctionType,
  type InstanceType,
  instanceOf,
  membersOf,
  NONE,
  type Receiver,
  type Slot,
  type Type,
  toClass,
  UNKNOWN,
} from "../types/type.ts";
import type { Framework, GainedMember } from "./framework.ts";

/**
 * What Django's metaclasses build at run time. A manager or query set carries its model as a type argument.
 * With django-stubs installed these classes come from stubs, and only what stubs cannot say is added.
 */
export const django: Framework = {
  packages: ["django"],
  bases,
  members,
  descriptor,
  item,
  contract,
  delegates: { "django.conf.LazySettings": "django.conf.global_settings" },
  result: (ev, { callee, args }) =>
    callee.kind === "function" ? (queryResult(ev, callee) ?? shortcutResult(ev, callee, args)) : undefined,
};

const MODEL = "django.db.models.base.Model";
const MANAGER = "django.db.models.manager.Manager";
const BASE_MANAGER = "django.db.models.manager.BaseManager";
const QUERY_SET = "django.db.models.query.QuerySet";
const USER = "django.contrib.auth.models.User";
const FIELD = "django.db.models.fields.Field";

const FIELD_VALUES: Readonly<Record<string, string>> = {
  DateTimeField: "datetime.datetime",
  DateField: "datetime.date",
  TimeField: "datetime.time",
  DurationField: "datetime.timedelta",
  CharField: "str",
  TextField: "str",
  FilePathField: "str",
  GenericIPAddressField: "str",
  IntegerField: "int",
  FloatField: "float",
  BooleanField: "bool",
  DecimalField: "decimal.Decimal",
  UUIDField: "uuid.UUID",
  BinaryField: "bytes",
};
const RELATIONS = new Set(["ForeignKey", "OneToOneField", "ManyToManyField"]);
const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));
const RETURN_QUERY_SET = words(
  "all filter exclude order_by reverse distinct annotate alias select_related prefetch_related select_for_update defer only using none extra union intersection difference get_queryset",
);
const RETURN_MODEL = words("get create latest earliest first last");
const RETURN_PAIR = words("get_or_create update_or_create");

const reverseRelations = new Table<ReadonlyMap<string, Relation>>(new Map());

interface Relation {
  readonly model: ClassDeclaration;
  readonly isSingle: boolean;
}

const djangoClass = (ev: Evaluator, near: ClassDeclaration, dotted: string): ClassDeclaration | undefined =>
  libraryClass(ev, near.scope.file, dotted);

const isModel = (ev: Evaluator, cls: ClassDeclaration): boolean =>
  hierarchyOf(ev, cls).metaclass?.name === "ModelBase" && derivesFrom(ev, cls, MODEL);
const modelInstance = (cls: ClassDeclaration): InstanceType => ({ kind: "instance", cls, args: [] });
const managerOf = (ev: Evaluator, model: ClassDeclaration): Type =>
  instanceOf(djangoClass(ev, model, MANAGER), [modelInstance(model)]);

/** `BaseManager.from_queryset(QuerySet)` as a base stands for both. */
function bases(node: Call): Expression[] | undefined {
  if (node.func.kind !== "Attribute" || node.func.attr.id !== "from_queryset") return undefined;
  const [querySet] = node.arguments;
  return querySet && querySet.kind !== "Keyword" ? [node.func.value, querySet] : undefined;
}

/** The calls that declare a model's own relations, by field name. */
function relationFields(model: ClassDeclaration): [string, Call][] {
  return [...(bodyOf(model)?.bindings.symbols ?? [])].flatMap(([name, [first]]): [string, Call][] => {
    const value = first && assignedValue(first);
    return value?.kind === "Call" && RELATIONS.has(lastName(value) ?? "") ? [[name, value]] : [];
  });
}

/** The relations to `model` from the models in its file, by the name that they have on it. */
function relationsTo(ev: Evaluator, model: ClassDeclaration): ReadonlyMap<string, Relation> {
  return ev.lookUp(reverseRelations, model, model.scope.file.isLibrary, () => {
    const found = new Map<string, Relation>();
    for (const other of [...model.scope.bindings.symbols.values()]
      .flat()
      .filter((declaration) => declaration.kind === "class")) {
      for (const [, field] of relationFields(other)) {
        const target = keywordValue(field.arguments, "to") ?? field.arguments[0];
        const written =
          target?.kind === "String"
            ? target.value.replace(/^.*\./, "")
            : target?.kind === "Name"
              ? target.id
              : undefined;
        if (written !== model.name && !(written === "self" && other === model)) continue;
        const isSingle = lastName(field) === "OneToOneField";
        const given = keywordValue(field.arguments, "related_name");
        const name =
          given?.kind === "String" ? given.value : other.name.toLowerCase() + (isSingle ? "" : "_set");
        if (/^\w+$/.test(name)) found.set(name, { model: other, isSingle });
      }
    }
    return found;
  });
}

function foreignKeyIds(ev: Evaluator, model: ClassDeclaration): string[] {
  const fields = hierarchyOf(ev, model).mro.flatMap(({ cls }) => relationFields(cls));
  return fields.filter(([, field]) => lastName(field) !== "ManyToManyField").map(([name]) => `${name}_id`);
}

/** The attributes that a model has without declaring them. The dearest to find come last. */
function* members(ev: Evaluator, { kind, cls }: Receiver): Generator<GainedMember> {
  if (!isModel(ev, cls)) return;
  const error = (name: string): Slot =>
    lazy((asker) => classesOf(instanceOf(djangoClass(asker, cls, `django.core.exceptions.${name}`))));
  yield {
    name: "_meta",
    type: lazy((asker) => instanceOf(djangoClass(asker, cls, "django.db.models.options.Options"))),
  };
  yield { name: "DoesNotExist", type: error("ObjectDoesNotExist") };
  yield { name: "MultipleObjectsReturned", type: error("MultipleObjectsReturned") };
  if (kind === "class") {
    for (const name of ["objects", "_default_manager", "_base_manager"])
      yield { name, type: lazy((asker) => managerOf(asker, cls)) };
    return;
  }
  // A primary key of another type can be declared.
  const key = atMost(standardInstance(ev, "int"), "likely");
  for (const name of ["id", ...foreignKeyIds(ev, cls)]) yield { name, type: key };
  for (const [name, { model, isSingle }] of relationsTo(ev, cls))
    yield { name, type: isSingle ? modelInstance(model) : lazy((asker) => managerOf(asker, model)) };
}

function contract(_: Evaluator, { name, scope }: Declaration): string | undefined {
  return scope.kind === "module" && /^(urlpatterns|app_name|handler\d{3})$/.test(name)
    ? "Django looks for this name in a module of URLs."
    : undefined;
}

/** What reading a field from a model's instance gives, or a manager from the model. */
function descriptor(ev: Evaluator, value: InstanceType, owner: Receiver): Type | undefined {
  if (!isModel(ev, owner.cls)) return undefined;
  if (value.args.length === 0 && derivesFrom(ev, value.cls, BASE_MANAGER))
    return { ...value, args: [modelInstance(owner.cls)] };
  if (owner.kind === "class" || !derivesFrom(ev, value.cls, FIELD)) return undefined;
  for (const { cls } of hierarchyOf(ev, value.cls).mro) {
    if (Object.hasOwn(FIELD_VALUES, cls.name)) return standardInstance(ev, FIELD_VALUES[cls.name] ?? "");
    if (cls.name === "FileField")
      return instanceOf(djangoClass(ev, cls, "django.db.models.fields.files.FieldFile"));
    if (!RELATIONS.has(cls.name) || cls.scope.file.isStub) continue;
    const model = relatedModel(ev, value.construction ?? [], owner.cls);
    return cls.name === "ManyToManyField" ? (model ? managerOf(ev, model) : UNKNOWN) : instanceOf(model);
  }
  return value.cls.scope.file.isStub ? undefined : UNKNOWN;
}

function relatedModel(
  ev: Evaluator,
  args: readonly Argument[],
  owner: ClassDeclaration,
): ClassDeclaration | undefined {
  const argument = args.find(({ name }) => name === "to") ?? args[0];
  if (argument?.node && lastName(argument.node) === "AUTH_USER_MODEL") return djangoClass(ev, owner, USER);
  const target = force(ev, argument?.value);
  if (target.kind === "class") return target.cls;
  if (target.kind !== "instance" || typeof target.literal !== "string") return undefined;
  if (target.literal === "self") return owner;
  const name = target.literal.replace(/^.*\./, "");
  const [found] = owner.scope.file.isLibrary
    ? topLevelDefinitions(ev, owner.scope.file, name)
    : classesNamed(ev, owner.scope.file, name);
  return found?.kind === "class" ? found : undefined;
}

/** The model of a manager or query set that is known from source. */
function modelOf(ev: Evaluator, type: Type | undefined): InstanceType | undefined {
  const [model] = type?.kind === "instance" && !type.cls.scope.file.isStub ? type.args : [];
  return type?.kind === "instance" && model?.kind === "instance" && derivesFrom(ev, type.cls, QUERY_SET)
    ? model
    : undefined;
}

function queryResult(ev: Evaluator, { receiver, scope }: FunctionType): Type | undefined {
  const model =
    scope.file.moduleName.startsWith("django.db.models.") && !scope.file.isStub
      ? modelOf(ev, receiver)
      : undefined;
  if (!model || receiver?.kind !== "instance") return undefined;
  const name = scope.declaration?.name ?? "";
  if (RETURN_QUERY_SET.has(name))
    return derivesFrom(ev, receiver.cls, BASE_MANAGER)
      ? instanceOf(djangoClass(ev, model.cls, QUERY_SET), [model])
      : receiver;
  if (name === "__iter__" || name === "iterator") return standardInstance(ev, "typing.Iterator", [model]);
  if (name === "__aiter__" || name === "aiterator")
    return standardInstance(ev, "typing.AsyncIterator", [model]);
  const isAsync = scope.node.kind === "FunctionDef" && scope.node.isAsync;
  const plain = isAsync ? name.slice(1) : name;
  const pair = RETURN_PAIR.has(plain) ? tupleOf(ev, [model, standardInstance(ev, "bool")]) : undefined;
  const result = RETURN_MODEL.has(plain)
    ? union([model, ...(plain === "first" || plain === "last" ? [NONE] : [])])
    : pair;
  return result && isAsync ? standardInstance(ev, "typing.Coroutine", [UNKNOWN, UNKNOWN, result]) : result;
}

function item(ev: Evaluator, type: InstanceType, { slice }: Subscript): Type | undefined {
  const model = modelOf(ev, type);
  return model && (slice.kind === "Slice" ? type : model);
}

function shortcutResult(ev: Evaluator, callee: FunctionType, [first]: readonly Argument[]): Type | undefined {
  const [name, { file }] = [nameOf(callee), callee.scope];
  if (name === "django.contrib.auth.get_user_model") {
    const user = libraryClass(ev, file, USER);
    return union([user ? toClass(modelInstance(user)) : UNKNOWN, UNKNOWN]);
  }
  const isList = name === "django.shortcuts.get_list_or_404";
  if (!isList && name !== "django.shortcuts.get_object_or_404") return undefined;
  const model = union(
    membersOf(force(ev, first?.value)).map((member) =>
      member.kind === "class" ? modelInstance(member.cls) : (modelOf(ev, member) ?? UNKNOWN),
    ),
  );
  return isList ? standardInstance(ev, "list", [model]) : model;
}
