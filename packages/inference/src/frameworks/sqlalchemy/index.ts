import { assignedValue } from "../../binding/declaration.ts";
import { bodyOf } from "../../binding/scope.ts";
import { declarationsIn, finalDeclarations } from "../../binding/symbols.ts";
import { isNamed, positionalArguments, stringsIn } from "../../binding/syntax.ts";
import { optionalKeyword } from "../../calls/forwarding.ts";
import type { Signature } from "../../calls/signatures.ts";
import { attributeOf } from "../../classes/attributes.ts";
import { isEnum } from "../../classes/enums.ts";
import { contextIn } from "../../evaluation/context.ts";
import { searchedFiles } from "../../evaluation/evidence.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { force, lazy } from "../../evaluation/slots.ts";
import type { Evaluator } from "../../evaluator.ts";
import { limits } from "../../limits.ts";
import { instanceOf, type Type, UNKNOWN } from "../../types/type.ts";
import type {
  Framework,
  GainedMember,
  Keyword,
  KeywordUse,
  Named,
  StringPlace,
  Vocabulary,
} from "../framework.ts";
import {
  contract,
  field,
  isA,
  isAnnotatedAsMapped,
  isModel,
  listOf,
  mappedAttributes,
  mappingCall,
  members,
  RELATIONSHIP,
  relatedModel,
} from "./models.ts";
import { entityOf, firstOf, pageItems, result } from "./queries.ts";
import { collectedColumns, columnsIn, columnsOfGivenTable, isTable } from "./tables.ts";

export const sqlalchemy: Framework = {
  packages: ["sqlalchemy", "flask_sqlalchemy"],
  members: (ev, receiver) =>
    isModel(ev, receiver.cls) ? members(ev, receiver) : collectedColumns(ev, receiver),
  field: (ev, declaration, owner) => field(ev, declaration, owner) ?? pageItems(ev, declaration, owner),
  result,
  keywords,
  vocabulary: (ev, place) => inRelationship(ev, place) ?? inForeignKey(ev, place) ?? inColumnIndex(ev, place),
  contract,
  serializes: (ev, declaration, cls) => isEnum(ev, cls) && isAnnotatedAsMapped(declaration),
  metaclasses: { as_declarative: "sqlalchemy.orm.DeclarativeMeta" },
  delegates: {
    "sqlalchemy.orm.scoping.scoped_session": "sqlalchemy.orm.Session",
    "sqlalchemy.ext.asyncio.scoping.async_scoped_session": "sqlalchemy.ext.asyncio.AsyncSession",
  },
  item(ev, base, { slice }) {
    if (slice.kind === "String") {
      const column = collectedColumns(ev, base).find(({ name }) => name === slice.value);
      return column && force(ev, column.type);
    }
    const found = base.contents && isA(ev, base, "Query") ? entityOf(ev, base) : undefined;
    return found && (slice.kind === "Slice" ? listOf(ev, found) : found);
  },
};

/** The model or the table that a query or a statement is about. */
function subjectOf(ev: Evaluator, source: Type | undefined, use: KeywordUse | undefined): Type | undefined {
  let node = use?.node.func;
  // In `update(Hive).where(…).values(…)` and after a `join`, it is the nearest model that the chain names.
  for (; node?.kind === "Attribute" && node.value.kind === "Call"; node = node.value.func) {
    const { func } = node.value;
    const [first] = isNamed(func, /^(query|select|update|insert|delete|(outer)?join)$/)
      ? [...positionalArguments(node.value), func.kind === "Attribute" ? func.value : undefined]
      : [];
    const named = first && use && evaluate(ev, first, use.context);
    if (named?.kind === "class" || isTable(named)) return named;
  }
  if (source?.kind !== "instance") return undefined;
  const [argument] = source.args;
  const row = source.contents ? firstOf(ev, source.contents) : force(ev, argument);
  return row.kind === "instance" && row.items ? firstOf(ev, row) : row;
}

function keywords(
  ev: Evaluator,
  { constructs, name, function: callee }: Signature,
  use: KeywordUse | undefined,
): Keyword[] {
  const subject =
    constructs ?? (/^(filter_by|values)$/.test(name) ? subjectOf(ev, callee?.receiver, use) : undefined);
  const asKeyword = ({ name, type, declaration }: GainedMember): Keyword =>
    optionalKeyword(name, type, declaration);
  if (isTable(subject)) return columnsIn(ev, subject.contents).map(asKeyword);
  if ((subject?.kind !== "class" && subject?.kind !== "instance") || !isModel(ev, subject.cls)) return [];
  const attributes = mappedAttributes(ev, subject.cls).map((declaration) => {
    const type = lazy((asker) => attributeOf(asker, instanceOf(subject.cls), declaration.name) ?? UNKNOWN);
    return { name: declaration.name, type, declaration };
  });
  return [...attributes, ...columnsOfGivenTable(ev, subject)].map(asKeyword);
}

const asNamed = ({ name, declaration }: GainedMember): Named => ({ name, definition: declaration });

/** The key in `table.c["…"]`. */
function inColumnIndex(ev: Evaluator, { holders: [holder], scope }: StringPlace): Vocabulary | undefined {
  if (holder?.kind !== "Subscript" || !isNamed(holder.value, /^(c|columns)$/)) return undefined;
  const columns = collectedColumns(ev, evaluate(ev, holder.value, contextIn(scope)));
  return columns.length > 0 ? { kind: "names", names: columns.map(asNamed), isForeign: true } : undefined;
}

/** `ForeignKey("table.column")`, for the tables of models. */
function inForeignKey(ev: Evaluator, { argument, scope }: StringPlace): Vocabulary | undefined {
  if (argument?.key !== 0 || !isNamed(argument.node, /^ForeignKey$/)) return undefined;
  const names = [...searchedFiles(ev, scope.file, ["__tablename__"], "anywhere", limits.modelFiles)]
    .flatMap((file) => declarationsIn(file.scope))
    .filter((found) => found.kind === "class")
    .flatMap((model) =>
      finalDeclarations(bodyOf(model) ?? scope, "__tablename__").flatMap((definition) =>
        stringsIn(assignedValue(definition)).map(({ value: name }) => ({
          name,
          definition,
          next: () => columnsIn(ev, instanceOf(model)).map(asNamed),
        })),
      ),
    );
  return { kind: "names", names, separator: ".", isForeign: true };
}

/** In a relationship, the model that it leads to and that model's side of it. */
function inRelationship(ev: Evaluator, { argument, literal, scope }: StringPlace): Vocabulary | undefined {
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
