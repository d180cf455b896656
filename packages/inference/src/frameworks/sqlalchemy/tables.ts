/**
 * Tables, subqueries and their `c`. Each has as its `contents` what lists its columns: a model, a row, or for
 * `Table(…)` a class that is made up to declare them.
 */

import type { Call } from "@pylair/parser";
import { type Declaration, newVariable, type VariableDeclaration } from "../../binding/declaration.ts";
import type { Scope } from "../../binding/scope.ts";
import { isNamed, positionalArguments } from "../../binding/syntax.ts";
import { declaredAttribute } from "../../classes/attributes.ts";
import { findMember } from "../../classes/members.ts";
import { classMadeBy } from "../../classes/synthetic.ts";
import type { WrittenCall } from "../../evaluation/context.ts";
import { force, lazy } from "../../evaluation/slots.ts";
import { atMost } from "../../evaluation/union.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { insideQuotes } from "../../files/text.ts";
import { libraryClass } from "../../modules/library-class.ts";
import {
  type InstanceType,
  instanceOf,
  membersOf,
  type Receiver,
  type Slot,
  type Type,
  UNKNOWN,
} from "../../types/type.ts";
import type { GainedMember } from "../framework.ts";
import {
  COLUMN,
  columnValue,
  isA,
  isModel,
  mappedAttributes,
  mappingCall,
  own,
  RELATIONSHIP,
} from "./models.ts";

/** A table, an alias or a subquery, whose `c` has these columns. */
export function tableOf(ev: Evaluator, file: SourceFile, name: string, columns: Slot | undefined): Type {
  const table = own(ev, file, name, columns);
  const collection = lazy((asker) => own(asker, file, "sql.base.ColumnCollection", columns));
  const entries = new Map([
    ["c", collection],
    ["columns", collection],
  ]);
  // Which class an alias or a subquery has varies with the release and with what it is made from.
  return table.kind === "instance"
    ? atMost({ ...table, entries }, name === "Table" ? "declared" : "likely")
    : table;
}

export const isTable = (type: Type | undefined): type is InstanceType & { readonly contents: Slot } =>
  type?.kind === "instance" && type.contents !== undefined && type.entries?.has("columns") === true;

function declaredBy(node: Call, scope: Scope): VariableDeclaration | [] {
  const [name] = node.arguments;
  return name?.kind === "String" && isNamed(node, /^[Cc]olumn$/)
    ? newVariable({ name: name.value, node: insideQuotes(scope.file.text, name), scope, statement: node })
    : [];
}

/** What `Table("name", metadata, Column(…), …)` makes. */
export function writtenTable(ev: Evaluator, { node, context: { scope } }: WrittenCall): Type {
  const columns = classMadeBy(node, scope, "Table", node.func, () => ({
    base: "object",
    fields: positionalArguments(node).flatMap((column) =>
      column.kind === "Call" ? declaredBy(column, scope) : [],
    ),
  }));
  return tableOf(ev, scope.file, "Table", instanceOf(columns));
}

/** The call that makes a column of `Table(…)`. */
export function columnCall(declaration: Declaration): Call | undefined {
  const statement = declaration.kind === "variable" ? declaration.statement : undefined;
  return statement?.kind === "Call" && isNamed(statement, COLUMN) ? statement : undefined;
}

function columnOf(declaration: Declaration, type: Slot): GainedMember {
  const [name] = mappingCall(declaration)?.arguments ?? [];
  return name?.kind === "String" && name.value !== declaration.name
    ? { name: name.value, type }
    : { name: declaration.name, type, declaration };
}

/** The columns that a table's `contents` list, each with the type of its value. */
export function columnsIn(ev: Evaluator, contents: Slot | undefined): GainedMember[] {
  return membersOf(force(ev, contents)).flatMap((source): GainedMember[] => {
    if (source.kind !== "instance") return [];
    if (source.items)
      return [...(source.entries ?? [])].flatMap(([name, type]) => {
        const selected = force(ev, type);
        return selected.kind === "instance" && isModel(ev, selected.cls)
          ? columnsIn(ev, selected)
          : { name, type };
      });
    if (isModel(ev, source.cls))
      return mappedAttributes(ev, source.cls)
        .filter((declaration) => !isNamed(mappingCall(declaration), RELATIONSHIP))
        .map((declaration) =>
          columnOf(
            declaration,
            lazy((asker) => declaredAttribute(asker, source, declaration.name) ?? UNKNOWN),
          ),
        );
    return (source.cls.synthetic?.fields ?? []).map((declaration) => {
      const call = columnCall(declaration);
      const type = lazy((asker) => {
        asker.lower("likely");
        return call ? columnValue(asker, call, declaration) : UNKNOWN;
      });
      return { name: declaration.name, type, declaration };
    });
  });
}

/** The columns of a model that is given a ready table. */
export function columnsOfGivenTable(ev: Evaluator, model: Receiver): GainedMember[] {
  const table =
    findMember(ev, model.cls, "__table__")?.owner.scope.file.isLibrary === false
      ? declaredAttribute(ev, model, "__table__")
      : undefined;
  return isTable(table) ? columnsIn(ev, table.contents) : [];
}

/** A column as queries use it, given the one with its value. */
export function asExpression(file: SourceFile, column: GainedMember): GainedMember {
  return {
    ...column,
    type: lazy((ev) => instanceOf(libraryClass(ev, file, "sqlalchemy.Column"), [column.type])),
  };
}

/** The members of a table's `c`. */
export function collectedColumns(ev: Evaluator, type: Type): GainedMember[] {
  return type.kind === "instance" && type.contents && isA(ev, type, "ColumnCollection")
    ? columnsIn(ev, type.contents).map((column) => asExpression(type.cls.scope.file, column))
    : [];
}
