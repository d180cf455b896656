/** A model's columns and relationships, and what reading them gives. */

import type { Call, Expression } from "@pylair/parser";
import {
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  ownerClass,
  type VariableDeclaration,
} from "../../binding/declaration.ts";
import { bodyOf } from "../../binding/scope.ts";
import { scopeAt } from "../../binding/scope-at.ts";
import { declarationsIn } from "../../binding/symbols.ts";
import { hasDecorator, isNamed, keywordValue, lastName, positionalArguments } from "../../binding/syntax.ts";
import { hierarchyOf } from "../../classes/hierarchy.ts";
import { findMember, lookupOrder } from "../../classes/members.ts";
import { contextIn } from "../../evaluation/context.ts";
import { declaredType } from "../../evaluation/declarations.ts";
import { classesNamed, searchedFiles } from "../../evaluation/evidence.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { force, lazy } from "../../evaluation/slots.ts";
import { standardInstance, tupleOf } from "../../evaluation/standard-types.ts";
import { union } from "../../evaluation/union.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { nodesAtName, offsetsOfWord } from "../../files/text-search.ts";
import { limits } from "../../limits.ts";
import { libraryClass } from "../../modules/library-class.ts";
import {
  type InstanceType,
  instanceOf,
  membersOf,
  type Receiver,
  type Slot,
  type Type,
  toInstance,
  UNKNOWN,
} from "../../types/type.ts";
import type { GainedMember } from "../framework.ts";
import { asExpression, columnCall, columnsOfGivenTable, tableOf } from "./tables.ts";

export const COLUMN = /^(Column|mapped_column|deferred)$/;
export const RELATIONSHIP = /^(relationship|relation|dynamic_loader)$/;
const NAMES_COLUMN = "SQLAlchemy uses this name for a column of the database.";
const DECLARATIVE = /^(DeclarativeMeta|DeclarativeAttributeIntercept|DeclarativeBaseNoMeta|Model)$/;
/** By the nearest ancestor of the column's type that is listed. */
const COLUMN_VALUES = new Map([
  ["String", "str"],
  ["Integer", "int"],
  ["Float", "float"],
  ["Numeric", "decimal.Decimal"],
  ["Boolean", "bool"],
  ["DateTime", "datetime.datetime"],
  ["Date", "datetime.date"],
  ["Time", "datetime.time"],
  ["Interval", "datetime.timedelta"],
  ["_Binary", "bytes"],
  ["Uuid", "uuid.UUID"],
  ["ARRAY", "list"],
]);

const isOwn = ({ scope }: ClassDeclaration): boolean => /^(flask_)?sqlalchemy\./.test(scope.file.moduleName);

/** Its classes move between modules from one version to the next, so they are told by their names. */
function derives(ev: Evaluator, cls: ClassDeclaration, names: RegExp): boolean {
  return lookupOrder(ev, cls).some((ancestor) => names.test(ancestor.name) && isOwn(ancestor));
}

export const isA = (ev: Evaluator, { cls }: InstanceType, name: string): boolean =>
  derives(ev, cls, new RegExp(`^${name}$`));

export function isModel(ev: Evaluator, cls: ClassDeclaration): boolean {
  const { metaclass } = hierarchyOf(ev, cls);
  return derives(ev, cls, DECLARATIVE) || (metaclass !== undefined && derives(ev, metaclass, DECLARATIVE));
}

export const listOf = (ev: Evaluator, element: Slot): Type => standardInstance(ev, "list", [element]);

export function own(ev: Evaluator, file: SourceFile, name: string, contents?: Slot): Type {
  const cls = libraryClass(ev, file, `sqlalchemy.${name}`);
  return cls ? { kind: "instance", cls, args: [], contents } : UNKNOWN;
}

/** The call that maps a variable of a class's body, or that a `declared_attr` returns. */
export function mappingCall(declaration: Declaration): Call | undefined {
  if (declaration.scope.kind !== "class") return undefined;
  const isComputed = declaration.kind === "function" && hasDecorator(declaration.definition, "declared_attr");
  const value = isComputed ? bodyOf(declaration).bindings.returns[0]?.value : assignedValue(declaration);
  return value?.kind === "Call" && (isNamed(value, COLUMN) || isNamed(value, RELATIONSHIP))
    ? value
    : undefined;
}

export function isAnnotatedAsMapped(declaration: Declaration): boolean {
  const annotation = declaration.kind === "variable" ? declaration.annotation : undefined;
  return annotation !== undefined && /Mapped\[/.test(declaration.scope.file.textOf(annotation));
}

/** The columns and relationships, with those of mixins. */
export function mappedAttributes(ev: Evaluator, model: ClassDeclaration): Declaration[] {
  return lookupOrder(ev, model)
    .filter((cls) => !isOwn(cls))
    .flatMap((cls) => declarationsIn(bodyOf(cls)))
    .filter((declaration) => mappingCall(declaration) ?? isAnnotatedAsMapped(declaration));
}

const typeIn = (ev: Evaluator, node: Expression, { scope }: Declaration): Type =>
  evaluate(ev, node, contextIn(scope));

export function columnValue(ev: Evaluator, call: Call, declaration: Declaration): Type {
  const typed = keywordValue(call.arguments, "type_");
  for (const node of typed ? [typed] : positionalArguments(call)) {
    if (node.kind === "Call" && isNamed(node, COLUMN)) return columnValue(ev, node, declaration);
    const [first] = node.kind === "Call" ? positionalArguments(node) : [];
    const enumeration = first && lastName(node) === "Enum" ? typeIn(ev, first, declaration) : undefined;
    if (enumeration?.kind === "class") return toInstance(enumeration);
    const type =
      node.kind === "String" ? UNKNOWN : typeIn(ev, node.kind === "Call" ? node.func : node, declaration);
    // `db.String` of Flask-SQLAlchemy is looked up at run time.
    const cls =
      "cls" in type ? type.cls : libraryClass(ev, declaration.scope.file, `sqlalchemy.${lastName(node)}`);
    const known = (cls ? lookupOrder(ev, cls) : []).find((ancestor) => COLUMN_VALUES.has(ancestor.name));
    if (known) return standardInstance(ev, COLUMN_VALUES.get(known.name) ?? "");
    if (cls?.name !== "ForeignKey") continue;
    // It has the type of the key that it refers to.
    return union([standardInstance(ev, "int"), UNKNOWN]);
  }
  return UNKNOWN;
}

export function relatedModel(
  ev: Evaluator,
  call: Call,
  declaration: Declaration,
): ClassDeclaration | undefined {
  const [written] = positionalArguments(call);
  const { file } = declaration.scope;
  if (written?.kind === "String") {
    const name = written.value.replace(/^.*\./, "");
    const beside = file.scope.bindings.symbols.get(name)?.find((found) => found.kind === "class");
    return beside ?? classesNamed(ev, file, name).next().value ?? undefined;
  }
  const node = written?.kind === "Lambda" ? written.body : written;
  if (node)
    return membersOf(evaluate(ev, node, contextIn(scopeAt(file, node.start)))).find(
      (type) => type.kind === "class",
    )?.cls;
  // In `Mapped[list[Bee]]` the model is the innermost type.
  let type = declaredType(ev, declaration);
  while (type.kind === "union" || (type.kind === "instance" && type.args.length > 0))
    type = force(ev, type.kind === "union" ? type.members[0] : type.args.at(-1));
  return type.kind === "instance" ? type.cls : undefined;
}

/** Whether one of a model's columns has a foreign key to the other's table. */
function refersTo(ev: Evaluator, model: ClassDeclaration, other: ClassDeclaration): boolean {
  const [named] = bodyOf(other)?.bindings.symbols.get("__tablename__") ?? [];
  const written = named && assignedValue(named);
  const table = written?.kind === "String" ? written.value : other.name;
  const plain = (name: string): string => name.replaceAll("_", "").toLowerCase();
  return mappedAttributes(ev, model).some((column) => {
    const call = mappingCall(column);
    const target =
      call && /ForeignKey\(\s*["']?(?:\w+\.)?(\w+)\.\w+/.exec(column.scope.file.textOf(call))?.[1];
    return target !== undefined && (plain(target) === plain(table) || target === other.name);
  });
}

/** What one side of a relationship holds. `options` is the call that describes that side. */
function relationshipValue(
  ev: Evaluator,
  options: Call | undefined,
  target: ClassDeclaration,
  isMany: boolean,
): Type {
  // The tables are matched by their spelling.
  ev.lower("likely");
  const option = (name: string): string | undefined => {
    const value = options && keywordValue(options.arguments, name);
    return value?.kind === "String" || value?.kind === "Constant" ? value.value : lastName(value);
  };
  const model = instanceOf(target);
  if (option("lazy") === "dynamic" || lastName(options) === "dynamic_loader")
    return own(ev, target.scope.file, "orm.dynamic.AppenderQuery", tupleOf(ev, [model]));
  if (option("uselist") === "False" || !(isMany || option("uselist") === "True")) return model;
  return standardInstance(ev, option("collection_class") === "set" ? "set" : "list", [model]);
}

const hasOption = (call: Call, name: string): boolean => keywordValue(call.arguments, name) !== undefined;

function isManyToOne(ev: Evaluator, call: Call, model: ClassDeclaration, target: ClassDeclaration): boolean {
  if (hasOption(call, "secondary")) return false;
  return model === target ? hasOption(call, "remote_side") : refersTo(ev, model, target);
}

export function field(ev: Evaluator, declaration: VariableDeclaration, owner: Receiver): Type | undefined {
  const { file } = declaration.scope;
  if (declaration.name === "__table__" && file.isLibrary && isModel(ev, owner.cls))
    return tableOf(ev, file, "Table", instanceOf(owner.cls));
  const isQuery =
    lastName(assignedValue(declaration)) === "query_property" ||
    (declaration.name === "query" && file.moduleName.startsWith("flask_sqlalchemy"));
  const call = isAnnotatedAsMapped(declaration) ? undefined : mappingCall(declaration);
  if (!(call || isQuery) || !isModel(ev, owner.cls)) return undefined;
  if (!call) {
    const query = declaration.annotation ? declaredType(ev, declaration) : own(ev, file, "orm.Query");
    return query.kind === "instance"
      ? { ...query, contents: tupleOf(ev, [instanceOf(owner.cls)]) }
      : undefined;
  }
  const value = lazy((asker) => {
    if (declaration.annotation) return declaredType(asker, declaration);
    // Until it is loaded again, it holds whatever was assigned.
    asker.lower("likely");
    if (isNamed(call, COLUMN)) return columnValue(asker, call, declaration);
    const target = relatedModel(asker, call, declaration);
    return target
      ? relationshipValue(asker, call, target, !isManyToOne(asker, call, owner.cls, target))
      : UNKNOWN;
  });
  if (owner.kind === "instance") return force(ev, value);
  return instanceOf(libraryClass(ev, file, "sqlalchemy.orm.attributes.InstrumentedAttribute"), [value]);
}

/** What other models add to this one with `backref`. */
function* backReferences(ev: Evaluator, model: ClassDeclaration): Generator<GainedMember> {
  for (const file of searchedFiles(
    ev,
    model.scope.file,
    [model.name, "backref"],
    "anywhere",
    limits.modelFiles,
  )) {
    for (const offset of offsetsOfWord(file.text, "backref", undefined, /\s*=/y)) {
      const [, keyword, call] = nodesAtName(file, offset);
      if (keyword?.kind !== "Keyword" || call?.kind !== "Call") continue;
      const declaration = declarationsIn(scopeAt(file, offset)).find((found) => mappingCall(found) === call);
      const other = declaration && ownerClass(declaration);
      const options = keyword.value.kind === "Call" ? keyword.value : undefined;
      const name = options ? options.arguments[0] : keyword.value;
      if (!other || name?.kind !== "String" || relatedModel(ev, call, declaration) !== model) continue;
      const type = lazy((asker) =>
        relationshipValue(
          asker,
          options,
          other,
          hasOption(call, "secondary") || isManyToOne(asker, call, other, model),
        ),
      );
      yield { name: name.value, type, declaration };
    }
  }
}

export function* members(ev: Evaluator, model: Receiver): Generator<GainedMember> {
  const { cls, kind } = model;
  if (!isModel(ev, cls)) return;
  const { file } = cls.scope;
  const gained = {
    metadata: "MetaData",
    registry: "orm.registry",
    __mapper__: "orm.Mapper",
  };
  yield { name: "__table__", type: lazy((asker) => tableOf(asker, file, "Table", instanceOf(cls))) };
  for (const [name, type] of Object.entries(gained))
    yield { name, type: lazy((asker) => own(asker, file, type)) };
  for (const column of columnsOfGivenTable(ev, model))
    yield kind === "class" ? asExpression(file, column) : column;
  for (const member of file.isLibrary ? [] : backReferences(ev, cls))
    yield kind === "instance"
      ? member
      : { name: member.name, type: own(ev, file, "orm.attributes.InstrumentedAttribute") };
}

export function contract(ev: Evaluator, declaration: Declaration): string | undefined {
  const { name } = declaration;
  if (declaration.kind === "class")
    return isNamedAfterClass(ev, declaration) ? "The name of the table is made from this name." : undefined;
  const call = mappingCall(declaration);
  if (columnCall(declaration)) return NAMES_COLUMN;
  if (declaration.scope.kind === "class" && /^__(table(name|_args)?|mapper_args|abstract)__$/.test(name))
    return "SQLAlchemy looks for this name.";
  if (!(call ? isNamed(call, COLUMN) : isAnnotatedAsMapped(declaration))) return undefined;
  const model = ownerClass(declaration);
  // A mixin derives from no base of SQLAlchemy's.
  const isMapped = model && (isModel(ev, model) || declaration.scope.file.text.includes("sqlalchemy"));
  const column =
    call?.arguments.find((argument) => argument.kind === "Call" && isNamed(argument, COLUMN)) ?? call;
  const isNamedApart =
    column?.kind === "Call" && (column.arguments[0]?.kind === "String" || hasOption(column, "name"));
  return isMapped && !isNamedApart ? NAMES_COLUMN : undefined;
}

/** By a base's `declared_attr`, or by Flask-SQLAlchemy where no name is given. */
function isNamedAfterClass(ev: Evaluator, model: ClassDeclaration): boolean {
  const isGiven = (name: string): boolean =>
    findMember(ev, model, name)?.declarations.some(
      (one) => !one.scope.file.isLibrary && assignedValue(one),
    ) === true;
  const isAbstract = declarationsIn(bodyOf(model)).some(({ name }) => name === "__abstract__");
  return (
    isModel(ev, model) &&
    mappedAttributes(ev, model).length > 0 &&
    !isAbstract &&
    !isGiven("__tablename__") &&
    !isGiven("__table__")
  );
}
