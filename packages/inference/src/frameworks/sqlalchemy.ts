/**
 * What SQLAlchemy's declarative mapping builds at run time. Version 2 annotates most of it, and its annotations
 * decide. The rules here are for 1.4 and for the older style, which has no `Mapped[…]`.
 *
 * A query, a `select` and a result carry their row, as a tuple, in `contents`.
 */
import type { Call, Expression } from "@pylair/parser";
import {
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  ownerClass,
  type VariableDeclaration,
} from "../binding/declaration.ts";
import { bodyOf } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { declarationsIn } from "../binding/symbols.ts";
import { hasDecorator, isNamed, keywordValue, lastName, positionalArguments } from "../binding/syntax.ts";
import { optionalKeyword } from "../calls/forwarding.ts";
import type { Signature } from "../calls/signatures.ts";
import { attributeOf } from "../classes/attributes.ts";
import { hierarchyOf } from "../classes/hierarchy.ts";
import { lookupOrder } from "../classes/members.ts";
import { classMadeBy } from "../classes/synthetic.ts";
import { contextIn } from "../evaluation/context.ts";
import { declaredType } from "../evaluation/declarations.ts";
import { classesNamed, searchedFiles } from "../evaluation/evidence.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { force, lazy } from "../evaluation/slots.ts";
import { standardInstance, tupleOf } from "../evaluation/standard-types.ts";
import { mapUnion, union } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { libraryClass } from "../modules/library-class.ts";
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
  toInstance,
  UNKNOWN,
} from "../types/type.ts";
import type {
  Framework,
  FrameworkCall,
  GainedMember,
  Keyword,
  KeywordUse,
  StringPlace,
  Vocabulary,
} from "./framework.ts";

export const sqlalchemy: Framework = {
  packages: ["sqlalchemy", "flask_sqlalchemy"],
  members,
  field,
  result,
  keywords,
  vocabulary,
  contract,
  delegates: {
    "sqlalchemy.orm.scoping.scoped_session": "sqlalchemy.orm.Session",
    "sqlalchemy.ext.asyncio.scoping.async_scoped_session": "sqlalchemy.ext.asyncio.AsyncSession",
  },
  item(ev, base, { slice }) {
    const found = base.contents && isA(ev, base, "Query") ? entityOf(ev, base) : undefined;
    return found && (slice.kind === "Slice" ? listOf(ev, found) : found);
  },
};

const COLUMN = /^(Column|mapped_column|deferred)$/;
const RELATIONSHIP = /^(relationship|relation|dynamic_loader)$/;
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
/** The methods that give another statement or result with the same rows, and that `@_generative` does not mark. */
const KEEPS_ROWS =
  /^(where|filter(_by)?|(outer)?join(_from)?|(union|intersect|except)_?(all)?|with_parent|with_labels|from_self|unique)$/;

const isOwn = ({ scope }: ClassDeclaration): boolean => /^(flask_)?sqlalchemy\./.test(scope.file.moduleName);

/** Its classes move between modules from one version to the next, so they are told by their names. */
function derives(ev: Evaluator, cls: ClassDeclaration, names: RegExp): boolean {
  return lookupOrder(ev, cls).some((ancestor) => names.test(ancestor.name) && isOwn(ancestor));
}

const isA = (ev: Evaluator, { cls }: InstanceType, name: string): boolean =>
  derives(ev, cls, new RegExp(`^${name}$`));

function isModel(ev: Evaluator, cls: ClassDeclaration): boolean {
  const { metaclass } = hierarchyOf(ev, cls);
  return derives(ev, cls, DECLARATIVE) || (metaclass !== undefined && derives(ev, metaclass, DECLARATIVE));
}

const listOf = (ev: Evaluator, element: Slot): Type => standardInstance(ev, "list", [element]);

function own(ev: Evaluator, file: SourceFile, name: string, contents?: Slot): Type {
  const cls = libraryClass(ev, file, `sqlalchemy.${name}`);
  return cls ? { kind: "instance", cls, args: [], contents } : UNKNOWN;
}

// Models

/** The call that maps a variable of a class's body. */
function mappingCall(declaration: Declaration): Call | undefined {
  const value = declaration.scope.kind === "class" ? assignedValue(declaration) : undefined;
  return value?.kind === "Call" && (isNamed(value, COLUMN) || isNamed(value, RELATIONSHIP))
    ? value
    : undefined;
}

function isAnnotatedAsMapped(declaration: Declaration): boolean {
  const annotation = declaration.kind === "variable" ? declaration.annotation : undefined;
  return annotation !== undefined && /Mapped\[/.test(declaration.scope.file.textOf(annotation));
}

/** The columns and relationships, with those of mixins. */
function mappedAttributes(ev: Evaluator, model: ClassDeclaration): Declaration[] {
  return lookupOrder(ev, model)
    .filter((cls) => !isOwn(cls))
    .flatMap((cls) => declarationsIn(bodyOf(cls)))
    .filter((declaration) => mappingCall(declaration) ?? isAnnotatedAsMapped(declaration));
}

const typeIn = (ev: Evaluator, node: Expression, { scope }: Declaration): Type =>
  evaluate(ev, node, contextIn(scope));

function columnValue(ev: Evaluator, call: Call, declaration: Declaration): Type {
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

function relatedModel(ev: Evaluator, call: Call, declaration: Declaration): ClassDeclaration | undefined {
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

function field(ev: Evaluator, declaration: VariableDeclaration, owner: Receiver): Type | undefined {
  const { file } = declaration.scope;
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

function* members(ev: Evaluator, { cls, kind }: Receiver): Generator<GainedMember> {
  if (!isModel(ev, cls)) return;
  const { file } = cls.scope;
  const gained = {
    metadata: "MetaData",
    registry: "orm.registry",
    __table__: "Table",
    __mapper__: "orm.Mapper",
  };
  for (const [name, type] of Object.entries(gained))
    yield { name, type: lazy((asker) => own(asker, file, type)) };
  for (const member of file.isLibrary ? [] : backReferences(ev, cls))
    yield kind === "instance"
      ? member
      : { name: member.name, type: own(ev, file, "orm.attributes.InstrumentedAttribute") };
}

function contract(ev: Evaluator, declaration: Declaration): string | undefined {
  const { name } = declaration;
  const call = mappingCall(declaration);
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
  return isMapped && !isNamedApart ? "SQLAlchemy uses this name for a column of the database." : undefined;
}

// Sessions, statements and results

/** What a row gives where it is read as one value. */
function entityOf(ev: Evaluator, source: InstanceType): Type {
  const isScalar = isA(ev, source, "(Async)?ScalarResult");
  return mapUnion(force(ev, source.contents), (row) => {
    const [first, ...others] = (row.kind === "instance" && row.items) || [];
    // A query for one model gives the model, and any other a row.
    const entity = force(ev, first);
    const isModelAlone = others.length === 0 && entity.kind === "instance" && isModel(ev, entity.cls);
    return isScalar || (isModelAlone && isA(ev, source, "Query")) ? entity : row;
  });
}

function rowOf(ev: Evaluator, args: readonly Argument[]): Type {
  const selected = ({ value }: Argument): Slot =>
    lazy((asker) =>
      mapUnion(force(asker, value), (type) => {
        if (type.kind === "class") return toInstance(type);
        return type.kind === "instance" && type.cls.name === "InstrumentedAttribute"
          ? force(asker, type.args[0])
          : UNKNOWN;
      }),
    );
  return tupleOf(ev, args.map(selected));
}

const firstOf = (ev: Evaluator, row: Slot | undefined): Type =>
  mapUnion(force(ev, row), (type) => force(ev, type.kind === "instance" ? type.items?.[0] : undefined));

function fetched(
  ev: Evaluator,
  source: InstanceType,
  { scope }: FunctionType,
  args: readonly Argument[],
): Type | undefined {
  const name = scope.declaration?.name ?? "";
  const entity = lazy((asker) => entityOf(asker, source));
  if (/^(with_entities|with_only_columns)$/.test(name)) return { ...source, contents: rowOf(ev, args) };
  if (/^add_(entity|columns?)$/.test(name)) return { ...source, contents: undefined };
  if (KEEPS_ROWS.test(name) || ("decorators" in scope.node && hasDecorator(scope.node, "_generative")))
    return source;
  if (/^(one|\w+_or_404)$/.test(name)) return force(ev, entity);
  if (/^(first|one_or_none|get|fetchone)$/.test(name)) return union([force(ev, entity), NONE]);
  if (/^(all|fetchall|fetchmany)$/.test(name)) return listOf(ev, entity);
  if (/^scalar(_one(_or_none)?)?$/.test(name)) return firstOf(ev, source.contents);
  if (name === "scalars") return own(ev, scope.file, "engine.ScalarResult", source.contents);
  return name === "__iter__" ? standardInstance(ev, "typing.Iterator", [entity]) : undefined;
}

function sessionResult(ev: Evaluator, { scope }: FunctionType, args: readonly Argument[]): Type | undefined {
  const row = lazy((asker) =>
    mapUnion(force(asker, args[0]?.value), (type) =>
      force(asker, type.kind === "instance" ? type.contents : undefined),
    ),
  );
  switch (scope.declaration?.name) {
    case "query":
      return own(ev, scope.file, "orm.Query", rowOf(ev, args));
    case "get":
      return union([firstOf(ev, rowOf(ev, args)), NONE]);
    case "merge":
      return force(ev, args[0]?.value);
    case "execute":
      return own(ev, scope.file, "engine.Result", row);
    case "scalars":
      return own(ev, scope.file, "engine.ScalarResult", row);
    case "scalar":
      return firstOf(ev, row);
    default:
      return undefined;
  }
}

/** The session that a `sessionmaker` or a scoped session makes. */
function sessionOf(ev: Evaluator, maker: InstanceType): Type | undefined {
  if (!isA(ev, maker, "(sessionmaker|(async_)?scoped_session)") || maker.args.length > 0) return undefined;
  const named = force(ev, maker.construction?.find(({ name }) => name === "class_")?.value);
  if (named.kind === "class") return toInstance(named);
  return own(
    ev,
    maker.cls.scope.file,
    maker.cls.name.startsWith("async") ? "ext.asyncio.AsyncSession" : "orm.Session",
  );
}

function result(ev: Evaluator, { callee, args, written }: FrameworkCall): Type | undefined {
  if (callee.kind === "instance") return sessionOf(ev, callee);
  if (callee.kind !== "function" || callee.scope.node.kind !== "FunctionDef") return undefined;
  const { receiver } = callee;
  const { name, returns, isAsync } = callee.scope.node;
  if (written && /^(declarative_base|generate_base)$/.test(name.id)) {
    const { node, context } = written;
    const base = keywordValue(node.arguments, "cls") ?? "object";
    const variable = declarationsIn(context.scope).find((found) => assignedValue(found) === node);
    const body = { base, metaclass: "sqlalchemy.orm.DeclarativeMeta", fields: [] };
    return {
      kind: "class",
      cls: classMadeBy(node, context.scope, variable?.name ?? "Base", node.func, () => body),
      args: [],
    };
  }
  if (receiver?.kind === "instance" && receiver.contents) return fetched(ev, receiver, callee, args);
  if (returns) return undefined;
  // 1.4 compiles its public functions from constructors.
  if (/^(public_factory|aliased)$/.test(name.id)) return force(ev, args[0]?.value);
  if (
    receiver?.kind === "class" &&
    receiver.cls.name === "Select" &&
    /^_create(_future_select)?$/.test(name.id)
  )
    return { ...toInstance(receiver), contents: rowOf(ev, args) };
  if (receiver?.kind !== "instance") return undefined;
  if (hasDecorator(callee.scope.node, "_generative")) return receiver;
  const session = name.id === "begin" ? sessionOf(ev, receiver) : undefined;
  if (session) return standardInstance(ev, "contextlib.AbstractContextManager", [session]);
  const found = isA(ev, receiver, "(Async)?Session") ? sessionResult(ev, callee, args) : undefined;
  return found && isAsync ? standardInstance(ev, "typing.Coroutine", [UNKNOWN, UNKNOWN, found]) : found;
}

// Keywords and strings

/** The model that a query or a statement is about. */
function modelBehind(
  ev: Evaluator,
  source: Type | undefined,
  use: KeywordUse | undefined,
): ClassDeclaration | undefined {
  let node = use?.node.func;
  // In `update(Hive).where(…).values(…)` and after a `join`, it is the nearest model that the chain names.
  for (; node?.kind === "Attribute" && node.value.kind === "Call"; node = node.value.func) {
    const [first] = isNamed(node.value, /^(query|select|update|insert|delete|(outer)?join)$/)
      ? positionalArguments(node.value)
      : [];
    const named = first && use && evaluate(ev, first, use.context);
    if (named?.kind === "class") return named.cls;
  }
  if (source?.kind !== "instance") return undefined;
  const [argument] = source.args;
  const row = source.contents ? firstOf(ev, source.contents) : force(ev, argument);
  const entity = row.kind === "instance" && row.items ? firstOf(ev, row) : row;
  return entity.kind === "instance" ? entity.cls : undefined;
}

function keywords(
  ev: Evaluator,
  { constructs, name, function: callee }: Signature,
  use: KeywordUse | undefined,
): Keyword[] {
  const model =
    constructs?.cls ??
    (/^(filter_by|values)$/.test(name) ? modelBehind(ev, callee?.receiver, use) : undefined);
  if (!model || !isModel(ev, model)) return [];
  return mappedAttributes(ev, model).map((declaration) => {
    const type = lazy((asker) => attributeOf(asker, instanceOf(model), declaration.name) ?? UNKNOWN);
    return optionalKeyword(declaration.name, type, declaration);
  });
}

/** In a relationship, the model that it leads to and that model's side of it. */
function vocabulary(ev: Evaluator, { argument, literal, scope }: StringPlace): Vocabulary | undefined {
  if (!argument || !isNamed(argument.node, RELATIONSHIP)) return undefined;
  const declaration = declarationsIn(scope).find((found) => mappingCall(found) === argument.node);
  const target = declaration && relatedModel(ev, argument.node, declaration);
  if (argument.key === "back_populates" && target)
    return {
      kind: "names",
      names: mappedAttributes(ev, target).map((definition) => ({ name: definition.name, definition })),
    };
  if (argument.key !== 0 || literal.value.includes(".")) return undefined;
  const beside = declarationsIn(scope.file.scope).filter((found) => found.kind === "class");
  const models = [...new Set([...(target ? [target] : []), ...beside])].filter((cls) => isModel(ev, cls));
  return { kind: "names", names: models.map((definition) => ({ name: definition.name, definition })) };
}
