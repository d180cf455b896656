/**
 * A manager or query set carries its model as a type argument. A manager that was made from a query set has that
 * as a second one, and a related manager has what it adds, such as `add`, as its `contents`. After
 * `values()` a query set has its row there.
 */

import type { Subscript } from "@pylair/parser";
import { assignedValue, type ClassDeclaration } from "../../binding/declaration.ts";
import { bodyOf, type Scope } from "../../binding/scope.ts";
import { declarationsIn } from "../../binding/symbols.ts";
import { call } from "../../calls/call.ts";
import { attributeOf, declaredAttribute } from "../../classes/attributes.ts";
import { derivesFrom } from "../../classes/hierarchy.ts";
import { findMember, lookupOrder } from "../../classes/members.ts";
import { searchedFiles } from "../../evaluation/evidence.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { force, lazy } from "../../evaluation/slots.ts";
import { standardInstance, tupleOf } from "../../evaluation/standard-types.ts";
import { classesOf } from "../../evaluation/substitute.ts";
import { mapUnion, union } from "../../evaluation/union.ts";
import { type Evaluator, Table } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { offsetsOfWord } from "../../files/text-search.ts";
import { limits } from "../../limits.ts";
import { fileOf, resolveModule } from "../../modules/imports.ts";
import { libraryClass } from "../../modules/library-class.ts";
import { nameOf } from "../../types/names.ts";
import {
  type Argument,
  type ClassType,
  type FunctionType,
  type InstanceType,
  instanceOf,
  membersOf,
  NONE,
  type Receiver,
  type Slot,
  stringValue,
  type Type,
  toInstance,
  UNKNOWN,
} from "../../types/type.ts";
import type { FrameworkCall, GainedMember } from "../framework.ts";
import { fieldsOf, isModel, modelNamed, userModel } from "./models.ts";

const MANAGER = "django.db.models.manager.Manager";
const BASE_MANAGER = "django.db.models.manager.BaseManager";
const QUERY_SET = "django.db.models.query.QuerySet";
const RETURNS_QUERY_SET =
  /^(all|filter|exclude|order_by|reverse|distinct|annotate|alias|(select|prefetch)_related|select_for_update|defer|only|using|none|extra|values(_list)?|union|intersection|difference|get_queryset|__(and|or|xor)__)$/;
/** With a `construction`, a method's body is evaluated for this very receiver, and so knows its model. */
const NO_ARGUMENTS: readonly Argument[] = [];

const isManager = (ev: Evaluator, cls: ClassDeclaration): boolean => derivesFrom(ev, cls, BASE_MANAGER);
const holdsModels = (ev: Evaluator, cls: ClassDeclaration): boolean =>
  derivesFrom(ev, cls, QUERY_SET) || isManager(ev, cls);

const isOfModels = ({ file }: Scope): boolean =>
  file.isLibrary && file.moduleName.startsWith("django.db.models.");

/** Whether stubs have said what its rows are, as they do after `values()`. */
const hasTypedRows = (ev: Evaluator, { cls, args }: InstanceType): boolean =>
  cls.scope.file.isStub && args.length > 1 && !isManager(ev, cls);

function forModel(type: Type, model: ClassDeclaration): Type {
  if (type.kind !== "instance") return type;
  const construction = isOfModels(type.cls.scope) ? undefined : NO_ARGUMENTS;
  return { ...type, args: [instanceOf(model), ...type.args.slice(1)], construction, isSelf: false };
}

export const plainManager = (ev: Evaluator, model: ClassDeclaration): Type =>
  forModel(instanceOf(libraryClass(ev, model.scope.file, MANAGER)), model);

/** A manager, as it is read from a model. */
export function boundManager(ev: Evaluator, value: InstanceType, model: ClassDeclaration): Type | undefined {
  const isUnbound = (value.args[0] ?? UNKNOWN).kind === "unknown";
  return isUnbound && isManager(ev, value.cls) ? forModel(value, model) : undefined;
}

/** The first manager that a model declares. */
function defaultManager(ev: Evaluator, model: ClassDeclaration): Type {
  for (const declaration of lookupOrder(ev, model).flatMap((cls) => declarationsIn(bodyOf(cls)))) {
    const value = assignedValue(declaration);
    if (value?.kind !== "Call" || !/manager|query_?set/i.test(declaration.scope.file.textOf(value.func)))
      continue;
    const type = declaredAttribute(ev, { kind: "class", cls: model, args: [] }, declaration.name);
    if (type?.kind === "instance" && isManager(ev, type.cls)) return type;
  }
  return plainManager(ev, model);
}

export function relatedManager(ev: Evaluator, model: ClassDeclaration, isManyToMany: boolean): Type {
  const contents = lazy((asker) => {
    const module = resolveModule(
      asker,
      model.scope.file,
      0,
      "django.db.models.fields.related_descriptors".split("."),
    );
    const file = module && fileOf(asker, module);
    const name = isManyToMany ? "ManyRelatedManager" : "RelatedManager";
    // A stub has the class at its top level, and the source inside the function that makes it.
    const declared = declarationsIn(file?.scope).flatMap((declaration) =>
      declaration.kind === "function" && declaration.name.startsWith("create_")
        ? declarationsIn(bodyOf(declaration))
        : declaration,
    );
    return instanceOf(declared.filter((found) => found.kind === "class").find((cls) => cls.name === name));
  });
  const manager = defaultManager(ev, model);
  return manager.kind === "instance" ? { ...manager, contents } : manager;
}

/** The public methods that a manager takes from its query set, or from the class of related managers. */
export function* managerMembers(ev: Evaluator, manager: Receiver): Generator<GainedMember> {
  if (manager.kind !== "instance" || !isManager(ev, manager.cls)) return;
  for (const source of [querySetOf(ev, manager), force(ev, manager.contents)]) {
    if (source?.kind !== "instance") continue;
    const classes = lookupOrder(ev, source.cls).filter(
      (cls) => cls === source.cls || !cls.scope.file.isLibrary,
    );
    for (const declaration of classes.flatMap((cls) => declarationsIn(bodyOf(cls)))) {
      const { name, kind } = declaration;
      if (kind === "function" && !name.startsWith("_"))
        yield { name, declaration, type: lazy((asker) => declaredAttribute(asker, source, name) ?? UNKNOWN) };
    }
  }
}

/** The query set that a manager was made from. */
function querySetOf(ev: Evaluator, { args: [model, given] }: InstanceType): Type | undefined {
  return given && model?.kind === "instance" ? forModel(force(ev, given), model.cls) : undefined;
}

const usingModels = new Table<ClassDeclaration | undefined>(undefined);

/** For `self` in a manager's or query set's own code: the nearest model that uses it, or uses its manager. */
function modelUsing(ev: Evaluator, cls: ClassDeclaration): ClassDeclaration | undefined {
  ev.lower("likely");
  const usersIn = (file: SourceFile, used: ClassDeclaration): ClassDeclaration[] =>
    declarationsIn(file.scope)
      .filter((other) => other.kind === "class")
      .filter((other) => other !== used && offsetsOfWord(file.text, used.name, other.definition).length > 0);
  const home = cls.scope.file;
  const wanted = [cls, ...usersIn(home, cls)];
  const beside = wanted.flatMap((used) => usersIn(home, used)).find((user) => isModel(ev, user));
  if (beside) return beside;
  for (const used of wanted) {
    for (const file of searchedFiles(ev, home, [used.name], "anywhere", limits.searchFiles)) {
      const model = usersIn(file, used).find((user) => isModel(ev, user));
      if (model) return model;
    }
  }
  return undefined;
}

/** The model of a manager or a query set. */
export function modelOf(ev: Evaluator, type: Type | undefined): ClassDeclaration | undefined {
  if (type?.kind !== "instance" || !holdsModels(ev, type.cls)) return undefined;
  const model = type.args[0] && force(ev, type.args[0]);
  if (model?.kind === "instance") return model.cls;
  return type.cls.scope.file.isLibrary
    ? undefined
    : ev.lookUp(usingModels, type.cls, false, () => modelUsing(ev, type.cls));
}

/** One object of a manager or a query set, with what `annotate` has added to it. */
function rowOf(ev: Evaluator, type: InstanceType): InstanceType | undefined {
  const cls = hasTypedRows(ev, type) ? undefined : modelOf(ev, type);
  const row = force(ev, type.args[0]);
  return cls && (row.kind === "instance" ? row : { kind: "instance", cls, args: [] });
}

export function item(ev: Evaluator, type: InstanceType, { slice }: Subscript): Type | undefined {
  const row = rowOf(ev, type);
  return row && (slice.kind === "Slice" ? type : shapeOf(ev, type, row));
}

function shapeOf(ev: Evaluator, { cls, contents }: InstanceType, row: InstanceType): Type {
  return contents && !isManager(ev, cls) ? force(ev, contents) : row;
}

/** The row that `values` or `values_list` makes of a model's fields. */
function valuesRow(ev: Evaluator, method: string, row: InstanceType, args: readonly Argument[]): Type {
  const paths = args.flatMap(({ name, value }) => (name ? [] : (stringValue(force(ev, value)) ?? "")));
  const valueAt = (path: string): Slot =>
    lazy((asker) =>
      path.split("__").reduce<Type>((owner, name) => attributeOf(asker, owner, name) ?? UNKNOWN, row),
    );
  if (method === "values_list") {
    if (args.some(({ name }) => name === "flat")) return force(ev, valueAt(paths[0] ?? "pk"));
    return paths.length > 0 ? tupleOf(ev, paths.map(valueAt)) : standardInstance(ev, "tuple");
  }
  const all = [
    ...fieldsOf(ev, row.cls).map(({ declaration }) => declaration.name),
    ...(row.entries?.keys() ?? []),
  ];
  const keys = args.length > 0 ? paths : all;
  return dictOf(ev, [...keys.map((key) => [key, valueAt(key)] as const), ...keywordEntries(args)]);
}

type Entries = readonly (readonly [string, Slot])[];

const keywordEntries = (args: readonly Argument[]): Entries =>
  args.flatMap(({ name }) => (name ? [[name, UNKNOWN] as const] : []));

function dictOf(ev: Evaluator, entries: Entries): Type {
  const dict = standardInstance(ev, "dict", [standardInstance(ev, "str"), UNKNOWN]);
  return dict.kind === "instance" ? { ...dict, entries: new Map(entries) } : dict;
}

/** The names that `annotate` has added to a query set. */
export function annotationsOf(ev: Evaluator, type: Type | undefined): string[] {
  return type?.kind === "instance" ? [...(rowOf(ev, type)?.entries?.keys() ?? [])] : [];
}

function annotated(querySet: Type, row: InstanceType, args: readonly Argument[]): Type {
  const entries = new Map([...(row.entries ?? []), ...keywordEntries(args)]);
  return querySet.kind === "instance" ? { ...querySet, args: [{ ...row, entries }] } : querySet;
}

/** The query set that a model's default manager gives. */
export function querySetFor(ev: Evaluator, model: ClassDeclaration): Type {
  const manager = defaultManager(ev, model);
  return manager.kind === "instance" ? freshQuerySet(ev, manager, model, "all") : manager;
}

/** What a manager's `get_queryset` gives. An override is asked, unless this call is its own `super()`. */
function freshQuerySet(ev: Evaluator, manager: InstanceType, model: ClassDeclaration, name: string): Type {
  const isOverridden =
    name !== "get_queryset" &&
    findMember(ev, manager.cls, "get_queryset")?.owner.scope.file.isLibrary === false;
  const own = isOverridden
    ? call(ev, declaredAttribute(ev, manager, "get_queryset") ?? UNKNOWN, [])
    : UNKNOWN;
  const inherited = lookupOrder(ev, manager.cls).find(
    (cls) => !isManager(ev, cls) && derivesFrom(ev, cls, QUERY_SET),
  );
  const made = membersOf(own).find(
    (type) => type.kind === "instance" && derivesFrom(ev, type.cls, QUERY_SET),
  );
  const plain = instanceOf(inherited ?? libraryClass(ev, model.scope.file, QUERY_SET));
  return forModel(made ?? querySetOf(ev, manager) ?? plain, model);
}

function queryResult(
  ev: Evaluator,
  receiver: InstanceType,
  { scope }: FunctionType,
  args: readonly Argument[],
): Type | undefined {
  const model = scope.file.moduleName.startsWith("django.db.models.") ? rowOf(ev, receiver) : undefined;
  if (!model) return undefined;
  const name = scope.declaration?.name ?? "";
  if (RETURNS_QUERY_SET.test(name)) {
    const querySet = isManager(ev, receiver.cls) ? freshQuerySet(ev, receiver, model.cls, name) : receiver;
    if (name.startsWith("values") && querySet.kind === "instance")
      return { ...querySet, contents: lazy((asker) => valuesRow(asker, name, model, args)) };
    return name === "annotate" ? annotated(querySet, model, args) : querySet;
  }
  const row = shapeOf(ev, receiver, model);
  if (name === "db_manager") return receiver;
  if (name === "__iter__" || name === "iterator") return standardInstance(ev, "typing.Iterator", [row]);
  if (name === "__aiter__" || name === "aiterator")
    return standardInstance(ev, "typing.AsyncIterator", [row]);
  const isAsync = scope.node.kind === "FunctionDef" && scope.node.isAsync;
  const found = fetched(ev, isAsync ? name.slice(1) : name, row, args);
  return found && isAsync ? standardInstance(ev, "typing.Coroutine", [UNKNOWN, UNKNOWN, found]) : found;
}

function fetched(ev: Evaluator, method: string, model: Type, args: readonly Argument[]): Type | undefined {
  if (/^(get|create|latest|earliest)$/.test(method)) return model;
  if (/^(first|last)$/.test(method)) return union([model, NONE]);
  if (/^(get|update)_or_create$/.test(method)) return tupleOf(ev, [model, standardInstance(ev, "bool")]);
  if (method === "aggregate") return dictOf(ev, keywordEntries(args));
  if (method === "raw") return standardInstance(ev, "typing.Sequence", [model]);
  if (method === "bulk_create") return standardInstance(ev, "list", [model]);
  return method === "in_bulk" ? standardInstance(ev, "dict", [UNKNOWN, model]) : undefined;
}

/** `QuerySet.as_manager()` and `Manager.from_queryset(QuerySet)`. */
function madeManager(
  ev: Evaluator,
  receiver: ClassType,
  name: string,
  args: readonly Argument[],
): Type | undefined {
  const given = force(ev, args[0]?.value);
  if (name === "from_queryset" && given.kind === "class")
    return { ...receiver, args: [UNKNOWN, toInstance(given)] };
  return name === "as_manager"
    ? instanceOf(libraryClass(ev, receiver.cls.scope.file, MANAGER), [UNKNOWN, toInstance(receiver)])
    : undefined;
}

/** A model, or the model of a manager or a query set. */
export function modelIn(ev: Evaluator, type: Type): ClassDeclaration | undefined {
  return type.kind === "class" ? type.cls : modelOf(ev, type);
}

function shortcutResult(ev: Evaluator, { callee, args, written }: FrameworkCall): Type | undefined {
  const name = nameOf(callee) ?? "";
  const file = written?.context.scope.file;
  if (file && name === "django.contrib.auth.get_user_model")
    return union([classesOf(instanceOf(userModel(ev, file))), UNKNOWN]);
  if (file && name === "django.apps.registry.Apps.get_model") {
    const parts = args.map(({ value }) => stringValue(force(ev, value)));
    const model = parts.includes(undefined) ? undefined : modelNamed(ev, file, parts.join("."));
    return model && classesOf(instanceOf(model));
  }
  const [, isAsync, shape] = /^django\.shortcuts\.(a?)get_(object|list)_or_404$/.exec(name) ?? [];
  if (!shape) return undefined;
  const model = mapUnion(force(ev, args[0]?.value), (type) => instanceOf(modelIn(ev, type)));
  const found = shape === "list" ? standardInstance(ev, "list", [model]) : model;
  return isAsync ? standardInstance(ev, "typing.Coroutine", [UNKNOWN, UNKNOWN, found]) : found;
}

export function result(ev: Evaluator, site: FrameworkCall): Type | undefined {
  const { callee, args, written } = site;
  if (callee.kind === "class") {
    // `TicketQuerySet(self.model)`, in a manager.
    const source = args[0]?.node;
    const isFromManager =
      written &&
      source?.kind === "Attribute" &&
      source.attr.id === "model" &&
      !callee.cls.scope.file.isLibrary;
    const model = isFromManager ? modelOf(ev, evaluate(ev, source.value, written.context)) : undefined;
    return model && holdsModels(ev, callee.cls) ? forModel(toInstance(callee), model) : undefined;
  }
  if (callee.kind !== "function") return undefined;
  const { receiver, scope } = callee;
  if (receiver?.kind === "class") return madeManager(ev, receiver, scope.declaration?.name ?? "", args);
  const found = receiver?.kind === "instance" ? queryResult(ev, receiver, callee, args) : undefined;
  return found ?? shortcutResult(ev, site);
}
