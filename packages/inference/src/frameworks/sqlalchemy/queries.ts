/** Sessions, statements and results. The latter two carry their row, as a tuple, in `contents`. */

import type { Expression } from "@pylair/parser";
import { assignedValue, type Declaration } from "../../binding/declaration.ts";
import type { Scope } from "../../binding/scope.ts";
import { declarationsIn } from "../../binding/symbols.ts";
import { hasDecorator, isNamed, keywordValue, lastName } from "../../binding/syntax.ts";
import { classMadeBy } from "../../classes/synthetic.ts";
import { asClassName } from "../../evaluation/evidence.ts";
import { force, lazy } from "../../evaluation/slots.ts";
import { standardInstance, tupleOf } from "../../evaluation/standard-types.ts";
import { atMost, mapUnion, union } from "../../evaluation/union.ts";
import type { Evaluator } from "../../evaluator.ts";
import { libraryClass } from "../../modules/library-class.ts";
import { nameOf } from "../../types/names.ts";
import {
  type Argument,
  type FunctionType,
  type InstanceType,
  membersOf,
  NONE,
  type Receiver,
  type Slot,
  type Type,
  toInstance,
  UNKNOWN,
} from "../../types/type.ts";
import type { FrameworkCall } from "../framework.ts";
import { isA, isModel, listOf, own } from "./models.ts";
import { columnsIn, isTable, tableOf, writtenTable } from "./tables.ts";

/** The methods that give another statement or result with the same rows, and that `@_generative` does not mark. */
const KEEPS_ROWS =
  /^(where|filter(_by)?|(outer)?join(_from)?|(union|intersect|except)_?(all)?|with_parent|with_labels|from_self|unique)$/;

const MAKES_SUBQUERY = /^(subquery|cte|alias)$/;

const RUNS_STATEMENTS = "((Async)?(Session|Connection)|(async_)?scoped_session|Engine|SQLAlchemy)";

/** What a row gives where it is read as one value. */
export function entityOf(ev: Evaluator, source: InstanceType): Type {
  const isScalar = isA(ev, source, "((Async)?ScalarResult|Pagination)");
  return mapUnion(force(ev, source.contents), (row) => {
    const [first, ...others] = (row.kind === "instance" && row.items) || [];
    // A query for one model gives the model, and any other a row.
    const entity = force(ev, first);
    const isModelAlone = others.length === 0 && entity.kind === "instance" && isModel(ev, entity.cls);
    if (isScalar || (isModelAlone && isA(ev, source, "Query"))) return entity;
    const cls = libraryClass(ev, source.cls.scope.file, "sqlalchemy.engine.Row");
    return cls && row.kind === "instance" ? { ...row, cls, args: row.items ?? [] } : row;
  });
}

const rowOf = (args: readonly Argument[]): Slot => lazy((ev) => selectedRow(ev, args));

function selectedValue(ev: Evaluator, selected: Type): Type {
  return mapUnion(selected, (type) => {
    if (type.kind === "class") return toInstance(type);
    return type.kind === "instance" && /^(InstrumentedAttribute|Column)$/.test(type.cls.name)
      ? force(ev, type.args[0])
      : UNKNOWN;
  });
}

function selectedRow(ev: Evaluator, args: readonly Argument[]): Type {
  const columns = args.flatMap(({ value, node }): { name: string | undefined; type: Slot }[] => {
    // A call is no table, and may be dear to work out.
    const table = node?.kind === "Call" ? undefined : ev.weigh(() => force(ev, value)).value;
    if (isTable(table)) return columnsIn(ev, table.contents);
    return [{ name: nameInRow(node), type: lazy((asker) => selectedValue(asker, force(asker, value))) }];
  });
  const items = columns.map(({ type }) => type);
  const entries = new Map(columns.flatMap(({ name, type }) => (name ? [[name, type] as const] : [])));
  const row = tupleOf(ev, items);
  return row.kind === "instance" ? { ...row, entries } : row;
}

/** The attribute under which a row has what was selected. */
function nameInRow(node: Expression | undefined): string | undefined {
  if (node?.kind !== "Call") return lastName(node);
  const [label] = isNamed(node, /^label$/) ? node.arguments : [];
  return label?.kind === "String" ? label.value : undefined;
}

/** The row of a statement. In version 2, that of a single model is in its type arguments. */
function rowSelectedBy(ev: Evaluator, statement: Slot | undefined): Type {
  return mapUnion(force(ev, statement), (type) => {
    if (type.kind !== "instance" || type.contents)
      return force(ev, type.kind === "instance" ? type.contents : undefined);
    const selected = force(ev, type.args[0]);
    return selected.kind === "instance" && !selected.items ? tupleOf(ev, [selected]) : selected;
  });
}

function subqueryOf(ev: Evaluator, { file }: Scope, method: string, columns: Slot | undefined): Type {
  return tableOf(ev, file, `sql.selectable.${method === "cte" ? "CTE" : "Subquery"}`, columns);
}

function tableResult(ev: Evaluator, table: InstanceType, { file }: Scope, method: string): Type | undefined {
  if (method === "alias") return tableOf(ev, file, "sql.selectable.Alias", table.contents);
  if (/^(insert|update|delete)$/.test(method)) return own(ev, file, `sql.dml.${asClassName(method)}`);
  return method === "select" ? own(ev, file, "sql.selectable.Select", rowOf([{ value: table }])) : undefined;
}

function pageOf(ev: Evaluator, { file }: Scope, contents: Slot | undefined): Type {
  const cls = libraryClass(ev, file, "flask_sqlalchemy.pagination.Pagination");
  return cls ? { kind: "instance", cls, args: [], contents } : UNKNOWN;
}

export function pageItems(ev: Evaluator, { name }: Declaration, page: Receiver): Type | undefined {
  return name === "items" && page.kind === "instance" && page.contents
    ? listOf(ev, entityOf(ev, page))
    : undefined;
}

export const firstOf = (ev: Evaluator, row: Slot | undefined): Type =>
  mapUnion(force(ev, row), (type) => force(ev, type.kind === "instance" ? type.items?.[0] : undefined));

function fetched(
  ev: Evaluator,
  source: InstanceType,
  { scope }: FunctionType,
  args: readonly Argument[],
): Type | undefined {
  const name = scope.declaration?.name ?? "";
  const entity = lazy((asker) => entityOf(asker, source));
  if (MAKES_SUBQUERY.test(name)) return subqueryOf(ev, scope, name, source.contents);
  if (/^(with_entities|with_only_columns)$/.test(name)) return { ...source, contents: rowOf(args) };
  if (/^add_(entity|columns?)$/.test(name)) return { ...source, contents: undefined };
  if (KEEPS_ROWS.test(name) || ("decorators" in scope.node && hasDecorator(scope.node, "_generative")))
    return source;
  if (/^(one|\w+_or_404)$/.test(name)) return force(ev, entity);
  if (/^(first|one_or_none|get|fetchone)$/.test(name)) return union([force(ev, entity), NONE]);
  if (/^(all|fetchall|fetchmany)$/.test(name)) return listOf(ev, entity);
  if (/^scalar(_one(_or_none)?)?$/.test(name)) return firstOf(ev, source.contents);
  if (name === "count") return standardInstance(ev, "int");
  if (name === "paginate") return pageOf(ev, scope, source.contents);
  if (name === "scalars") return own(ev, scope.file, "engine.ScalarResult", source.contents);
  return name === "__iter__" ? standardInstance(ev, "typing.Iterator", [entity]) : undefined;
}

function sessionResult(ev: Evaluator, { scope }: FunctionType, args: readonly Argument[]): Type | undefined {
  const row = lazy((asker) => rowSelectedBy(asker, args[0]?.value));
  switch (scope.declaration?.name) {
    case "query":
      return own(ev, scope.file, "orm.Query", rowOf(args));
    case "get":
      return union([firstOf(ev, rowOf(args)), NONE]);
    case "merge":
      return force(ev, args[0]?.value);
    case "execute":
      return own(ev, scope.file, "engine.CursorResult", row);
    case "scalars":
      return own(ev, scope.file, "engine.ScalarResult", row);
    case "scalar":
    case "first_or_404":
    case "one_or_404":
      return firstOf(ev, row);
    case "paginate":
      return pageOf(ev, scope, row);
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

/** Annotations follow a single model. They lose the names of a row's columns, and Flask's helpers have none. */
function needsRow(ev: Evaluator, { scope }: FunctionType, args: readonly Argument[]): boolean {
  const name = scope.declaration?.name ?? "";
  if (/^(paginate|(first|one)_or_404)$/.test(name)) return true;
  const first = /^(select|query|execute|scalars?)$/.test(name) ? membersOf(force(ev, args[0]?.value)) : [];
  return /^(select|query)$/.test(name)
    ? args.length > 1 || first.some(({ kind }) => kind === "instance")
    : first.some((type) => type.kind === "instance" && type.contents);
}

export function result(ev: Evaluator, { callee, args, written }: FrameworkCall): Type | undefined {
  if (callee.kind === "instance") return sessionOf(ev, callee);
  if (callee.kind === "class")
    return written && nameOf(callee)?.endsWith(".schema.Table") ? writtenTable(ev, written) : undefined;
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
  if (isTable(receiver)) return tableResult(ev, receiver, callee.scope, name.id);
  if (receiver?.kind === "instance" && receiver.contents && !isA(ev, receiver, "ColumnCollection"))
    return fetched(ev, receiver, callee, args);
  if (receiver?.kind === "instance" && MAKES_SUBQUERY.test(name.id) && isA(ev, receiver, "(Select|Query)"))
    return subqueryOf(
      ev,
      callee.scope,
      name.id,
      lazy((asker) => firstOf(asker, rowSelectedBy(asker, receiver))),
    );
  if (!returns && callee.scope.outer.declaration?.name === "ColumnOperators")
    return atMost(own(ev, callee.scope.file, "sql.elements.ColumnElement"), "likely");
  if (returns && !needsRow(ev, callee, args)) return undefined;
  if (returns && !receiver) return own(ev, callee.scope.file, "Select", rowOf(args));
  // 1.4 compiles its public functions from constructors.
  if (/^(public_factory|aliased)$/.test(name.id)) return force(ev, args[0]?.value);
  if (
    receiver?.kind === "class" &&
    receiver.cls.name === "Select" &&
    /^_create(_future_select)?$/.test(name.id)
  )
    return { ...toInstance(receiver), contents: rowOf(args) };
  if (receiver?.kind !== "instance") return undefined;
  if (hasDecorator(callee.scope.node, "_generative")) return receiver;
  const session = name.id === "begin" ? sessionOf(ev, receiver) : undefined;
  if (session) return standardInstance(ev, "contextlib.AbstractContextManager", [session]);
  const found = isA(ev, receiver, RUNS_STATEMENTS) ? sessionResult(ev, callee, args) : undefined;
  return found && isAsync ? standardInstance(ev, "typing.Coroutine", [UNKNOWN, UNKNOWN, found]) : found;
}
