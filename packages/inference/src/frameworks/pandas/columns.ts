/** A frame, a grouped one and one of its rows have the names of its columns as its `contents`: a tuple of strings. */

import { type Expression, isIdentifier, type Node, pathAt, type StringLiteral } from "@pylair/parser";
import { newVariable, type ParameterDeclaration } from "../../binding/declaration.ts";
import type { Scope } from "../../binding/scope.ts";
import {
  dottedName,
  isNamed,
  keywordValue,
  lastName,
  positionalArguments,
  stringsIn,
} from "../../binding/syntax.ts";
import { call } from "../../calls/call.ts";
import type { Attached } from "../../classes/attached.ts";
import { derivesFrom } from "../../classes/hierarchy.ts";
import { typeFromCallSites } from "../../evaluation/call-sites.ts";
import { type Context, contextIn } from "../../evaluation/context.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { elementOf, positionsOf } from "../../evaluation/iteration.ts";
import { force, lazy } from "../../evaluation/slots.ts";
import { literalOf, standardInstance, tupleOf } from "../../evaluation/standard-types.ts";
import { atMost, mapUnion } from "../../evaluation/union.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { insideQuotes } from "../../files/text.ts";
import { libraryClass } from "../../modules/library-class.ts";
import { placesOf, writtenPath } from "../../modules/written-paths.ts";
import { nameOf } from "../../types/names.ts";
import {
  type Argument,
  type InstanceType,
  instanceOf,
  membersOf,
  type Receiver,
  type Slot,
  stringValue,
  type Type,
  UNKNOWN,
} from "../../types/type.ts";
import type { FrameworkCall, GainedMember, StringPlace, Vocabulary } from "../framework.ts";

export const FRAME = "pandas.core.frame.DataFrame";
export const SERIES = "pandas.core.series.Series";

const MAKES_FRAME = /^(DataFrame|from_(dict|records)|read_\w+|concat|merge)$/;
/** The methods whose result has columns that come from the data. */
const RESHAPES = /^(T|transpose|pivot(_table)?|melt|(un)?stack|add_(pre|suf)fix|set_axis|apply|pipe)$/;
const TAKES_COLUMN_FIRST =
  /^(groupby|sort_values|set_index|drop(_duplicates)?|duplicated|value_counts|explode|pop|get|astype|agg|aggregate|filter|melt|plot|boxplot|hist)$/;
const COLUMN_KEYWORDS =
  /^(by|(left_|right_)?on|subset|columns?|index|values|keys|items|[xyc]|(id|value)_vars)$/;

const holdsColumns = (ev: Evaluator, type: Type): boolean =>
  type.kind === "instance" &&
  (derivesFrom(ev, type.cls, FRAME) ||
    type.cls.name === "DataFrameGroupBy" ||
    (type.cls.name === "Series" && type.contents !== undefined));

function named(ev: Evaluator, type: Type, names: (asker: Evaluator) => readonly string[]): Type {
  const contents = lazy((asker) =>
    tupleOf(
      asker,
      [...new Set(names(asker))].map((name) => literalOf(asker, "str", name)),
    ),
  );
  // What is declared to be a frame or a series keeps them either way, as `reset_index` shows.
  const mayBeFrame = membersOf(type).some((member) => holdsColumns(ev, member));
  return mapUnion(type, (member) =>
    member.kind === "instance" && (holdsColumns(ev, member) || (mayBeFrame && member.cls.name === "Series"))
      ? { ...member, contents }
      : member,
  );
}

/** The strings that a value lists: itself, a list's elements, a dict's keys, or a frame's columns. */
function labelsOf(ev: Evaluator, slot: Slot | undefined): string[] {
  return membersOf(force(ev, slot)).flatMap((type) => {
    if (type.kind !== "instance") return [];
    if (holdsColumns(ev, type)) return labelsOf(ev, type.contents);
    const items = positionsOf(ev, type) ?? [type];
    return [...(type.entries?.keys() ?? items.flatMap((item) => stringValue(force(ev, item)) ?? []))];
  });
}

/** The columns that data has: a dict of columns, a frame, or a list of records or of frames. */
function columnsOfData(ev: Evaluator, slot: Slot | undefined): string[] {
  return membersOf(force(ev, slot)).flatMap((type) => {
    const rows =
      nameOf(type) === "list" || nameOf(type) === "tuple" ? membersOf(elementOf(ev, type)) : [type];
    return rows.flatMap((row) =>
      row.kind === "instance" && (row.entries || holdsColumns(ev, row)) ? labelsOf(ev, row) : [],
    );
  });
}

const keyword = (args: readonly Argument[], ...names: string[]): Slot | undefined =>
  args.find(({ name = "" }) => names.includes(name))?.value;

/** The first line of a table that is read from a path which the code spells. */
function headerOf(ev: Evaluator, args: readonly Argument[], { scope }: Context): string[] {
  ev.dependOnRequest();
  const path = keyword(args, "header", "skiprows") ? undefined : writtenPath(args[0]?.node, scope);
  const places = path === undefined ? [] : placesOf(path, scope.file, ev.resolver.projectRoots);
  const [line = ""] = places.flatMap((place) => ev.files.host.readStart?.(place)?.split(/[\r\n]/, 1) ?? []);
  const separator =
    stringValue(force(ev, keyword(args, "sep", "delimiter"))) ?? (line.includes("\t") ? "\t" : ",");
  const cells = line
    .split(/("[^"]*")/)
    .map((part, index) => (index % 2 ? part.slice(1, -1) : part.replaceAll(separator, "\n")));
  return /[\0\ufffd]/.test(line) ? [] : cells.join("").split("\n").filter(Boolean);
}

function madeColumns(ev: Evaluator, name: string, args: readonly Argument[], context: Context): string[] {
  const listed = labelsOf(
    ev,
    keyword(args, "columns", "usecols", "names") ??
      (name === "DataFrame" && !args[2]?.name ? args[2]?.value : undefined),
  );
  if (listed.length > 0) return listed;
  // `columns=list("ABC")` is the usual way to give single letters.
  const written = args.find((argument) => argument.name === "columns")?.node;
  const [letters] = written?.kind === "Call" && lastName(written) === "list" ? written.arguments : [];
  if (letters?.kind === "String") return [...letters.value];
  if (/^read_(csv|table)$/.test(name))
    return [
      ...headerOf(ev, args, context),
      ...["dtype", "parse_dates"].flatMap((option) => labelsOf(ev, keyword(args, option))),
    ];
  const data = args.filter((argument) => /^(data|objs|left|right|)$/.test(argument.name ?? ""));
  return data.slice(0, name === "merge" ? 2 : 1).flatMap(({ value }) => columnsOfData(ev, value));
}

function changedColumns(ev: Evaluator, before: string[], name: string, args: readonly Argument[]): string[] {
  const given = force(ev, keyword(args, "columns") ?? (keyword(args, "axis") && args[0]?.value));
  switch (name) {
    case "assign":
      return [...before, ...args.flatMap((argument) => argument.name ?? [])];
    case "agg":
    case "aggregate":
      return [...args.flatMap((argument) => argument.name ?? []), ...before];
    case "merge":
    case "join":
      return [...before, ...columnsOfData(ev, args[0]?.value)];
    case "drop": {
      const dropped = labelsOf(ev, given);
      return before.filter((column) => !dropped.includes(column));
    }
    case "rename":
      return before.map(
        (column) =>
          stringValue(force(ev, given.kind === "instance" ? given.entries?.get(column) : undefined)) ??
          column,
      );
    default:
      return RESHAPES.test(name) ? [] : before;
  }
}

function seriesOf(ev: Evaluator, frame: InstanceType, contents: Slot | undefined): Type {
  const cls = libraryClass(ev, frame.cls.scope.file, SERIES);
  return cls ? { kind: "instance", cls, args: [], contents } : UNKNOWN;
}

function rowOf(ev: Evaluator, frame: InstanceType, method: string): Type {
  if (method === "iterrows") return tupleOf(ev, [UNKNOWN, seriesOf(ev, frame, frame.contents)]);
  const row = standardInstance(ev, "typing.NamedTuple");
  const entries = new Map(
    ["Index", ...labelsOf(ev, frame).filter(isIdentifier)].map((name) => [name, UNKNOWN]),
  );
  return row.kind === "instance" ? { ...row, entries } : row;
}

/** What the call gives anyway, with its columns. */
export function withColumns(ev: Evaluator, { callee, args, written }: FrameworkCall): Type | undefined {
  const grouped =
    callee.kind === "function" && callee.scope.declaration?.name === "__iter__" && callee.receiver;
  if (grouped && grouped.kind === "instance" && grouped.cls.name === "DataFrameGroupBy") {
    const group = named(ev, instanceOf(libraryClass(ev, grouped.cls.scope.file, FRAME)), (asker) =>
      labelsOf(asker, grouped),
    );
    return standardInstance(ev, "typing.Iterator", [tupleOf(ev, [UNKNOWN, group])]);
  }
  // The call below is not a written one, and so does not come back here.
  if (!written || written.context.scope.file.isLibrary) return undefined;
  const name = nameOf(callee)?.replace(/^.*\./, "") ?? "";
  const receiver = callee.kind === "function" ? callee.receiver : undefined;
  if (receiver?.kind === "instance" && receiver.contents && /^iter(rows|tuples)$/.test(name))
    return standardInstance(ev, "typing.Iterator", [lazy((asker) => rowOf(asker, receiver, name))]);
  if (receiver && holdsColumns(ev, receiver))
    return named(ev, call(ev, callee, args), (asker) => {
      const { func } = written.node;
      const added = addedTo(func.kind === "Attribute" ? func.value : undefined, written.context.scope.file);
      return changedColumns(
        asker,
        [...labelsOf(asker, receiver), ...added.map(({ value }) => value)],
        name,
        args,
      );
    });
  return MAKES_FRAME.test(name)
    ? named(ev, call(ev, callee, args), (asker) => madeColumns(asker, name, args, written.context))
    : undefined;
}

/** A frame that is indexed with a list of names has only those. */
export function selectColumns(
  ev: Evaluator,
  frame: Type,
  key: Expression | undefined,
  context: Context,
): Type {
  if (key?.kind !== "List" && key?.kind !== "Name") return frame;
  return named(ev, frame, (asker) => {
    const listed = labelsOf(asker, evaluate(asker, key, context));
    return listed.length > 0 ? listed : labelsOf(asker, frame);
  });
}

/** What a frame's method passes to a lambda: the frame itself, or with `axis=1` each row. */
export function lambdaArgument(ev: Evaluator, { scope, index }: ParameterDeclaration): Type | undefined {
  const { node, file, outer } = scope;
  if (node.kind !== "Lambda" || index > 0) return undefined;
  const site = pathAt(file.tree, node.start).findLast(
    (holder) => holder.kind === "Call" && holder.open < node.start,
  );
  if (site?.kind !== "Call" || site.func.kind !== "Attribute" || !isNamed(site, /^(assign|pipe|apply)$/))
    return undefined;
  const frame = membersOf(evaluate(ev, site.func.value, contextIn(outer))).find((type) =>
    holdsColumns(ev, type),
  );
  if (frame?.kind !== "instance" || frame.cls.name !== "DataFrame") return undefined;
  if (site.func.attr.id !== "apply") return frame;
  const axis = keywordValue(site.arguments, "axis");
  return seriesOf(ev, frame, axis && /^(1|.columns.)$/.test(file.textOf(axis)) ? frame.contents : undefined);
}

export function columnMembers(ev: Evaluator, frame: Receiver): GainedMember[] {
  if (frame.kind !== "instance" || !frame.contents || !holdsColumns(ev, frame)) return [];
  const column = derivesFrom(ev, frame.cls, FRAME)
    ? libraryClass(ev, frame.cls.scope.file, SERIES)
    : undefined;
  const type = atMost(instanceOf(column), "likely");
  return labelsOf(ev, frame)
    .filter(isIdentifier)
    .map((name) => ({ name, type }));
}

/** The expressions that may be the frame of which a string names a column. */
function framesFor({ argument, holders, literal }: StringPlace): (Expression | undefined)[] {
  const owner = (node: Expression | undefined): Expression | undefined =>
    node?.kind === "Attribute" ? node.value : undefined;
  const [item] = holders;
  if (item?.kind === "DictItem" && item.key !== literal) return [];
  if (argument) {
    const { node, key } = argument;
    const name = lastName(node) ?? "";
    const isFirst =
      key === 0 && (TAKES_COLUMN_FIRST.test(name) || (name === "fillna" && item?.kind === "DictItem"));
    const isColumn =
      typeof key === "string"
        ? COLUMN_KEYWORDS.test(key)
        : isFirst || (key === 1 && /^n(larg|small)est$/.test(name));
    return isColumn ? [owner(node.func), owner(owner(node.func)), positionalArguments(node)[0]] : [];
  }
  const outer = holders.findIndex(({ kind }) => kind !== "List" && kind !== "Tuple" && kind !== "Slice");
  const subscript: Node | undefined = holders[outer];
  if (subscript?.kind !== "Subscript") return [];
  const { value, slice } = subscript;
  if (!/^(loc|at)$/.test(lastName(value) ?? "") || value.kind !== "Attribute") return [value];
  return slice.kind === "Tuple" && (slice.elts[0]?.end ?? 0) < literal.start ? [value.value] : [];
}

/** The columns that a file adds in place: by `frame["new"] = …`, `frame.loc[…, "new"] = …`, `insert` or `columns = …`. */
function addedTo(frame: Expression | undefined, file: SourceFile): StringLiteral[] {
  return [...file.text.matchAll(/^[ \t]*([\w.]+?)(?:(\.loc)?\[|\.columns *=|\.insert\()/gm)]
    .filter(({ 1: name }) => name === dottedName(frame))
    .flatMap(({ index, 0: lead, 2: loc }) => {
      const path = pathAt(file.tree, index + lead.length - 1);
      if (lead.endsWith("(")) {
        const site = path.findLast((node) => node.kind === "Call");
        return stringsIn(site && positionalArguments(site)[1]);
      }
      const statement = path.find((node) => node.kind === "Assign");
      const [target] = statement?.targets ?? [];
      if (target?.kind !== "Subscript") return stringsIn(statement?.value);
      return stringsIn(
        !loc ? target.slice : target.slice.kind === "Tuple" ? target.slice.elts[1] : undefined,
      );
    });
}

/** Those columns as attributes. */
export function addedColumns(ev: Evaluator, frame: InstanceType, node: Expression, scope: Scope): Attached[] {
  return (derivesFrom(ev, frame.cls, FRAME) ? addedTo(node, scope.file) : [])
    .filter(({ value }) => isIdentifier(value))
    .map((literal) => {
      const { value: name } = literal;
      const declaration = newVariable({
        name,
        node: insideQuotes(scope.file.text, literal),
        scope,
        statement: literal,
        receiver: node,
      });
      return { name, declaration, type: seriesOf(ev, frame, undefined) };
    });
}

/** An annotation says that a parameter is a frame, and only its callers say which. */
function columnsPassedFor(ev: Evaluator, node: Expression, scope: Scope): string[] {
  const parameter = scope.parameters.find(({ name }) => name === dottedName(node));
  return parameter ? columnsOfData(ev, typeFromCallSites(ev, parameter)) : [];
}

export function vocabulary(ev: Evaluator, place: StringPlace): Vocabulary | undefined {
  const { scope, literal } = place;
  for (const node of framesFor(place)) {
    const frames = node
      ? membersOf(evaluate(ev, node, contextIn(scope))).filter((type) => holdsColumns(ev, type))
      : [];
    if (!node || frames.length === 0) continue;
    const assigned = addedTo(node, scope.file).flatMap((name) => (name === literal ? [] : name.value));
    const known = frames.flatMap((frame) => labelsOf(ev, frame));
    const names = [...(known.length > 0 ? known : columnsPassedFor(ev, node, scope)), ...assigned];
    return { kind: "names", names: names.map((name) => ({ name })), isForeign: true };
  }
  return undefined;
}
