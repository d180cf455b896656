import type { ClassDeclaration } from "../../binding/declaration.ts";
import { declarationsIn } from "../../binding/symbols.ts";
import { isNamed, positionalArguments } from "../../binding/syntax.ts";
import { optionalKeyword } from "../../calls/forwarding.ts";
import type { Signature } from "../../calls/signatures.ts";
import { attributeOf } from "../../classes/attributes.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { force, lazy } from "../../evaluation/slots.ts";
import type { Evaluator } from "../../evaluator.ts";
import { instanceOf, type Type, UNKNOWN } from "../../types/type.ts";
import type { Framework, Keyword, KeywordUse, StringPlace, Vocabulary } from "../framework.ts";
import {
  contract,
  field,
  isA,
  isModel,
  listOf,
  mappedAttributes,
  mappingCall,
  members,
  RELATIONSHIP,
  relatedModel,
} from "./models.ts";
import { entityOf, firstOf, pageItems, result } from "./queries.ts";

export const sqlalchemy: Framework = {
  packages: ["sqlalchemy", "flask_sqlalchemy"],
  members,
  field: (ev, declaration, owner) => field(ev, declaration, owner) ?? pageItems(ev, declaration, owner),
  result,
  keywords,
  vocabulary,
  contract,
  metaclasses: { as_declarative: "sqlalchemy.orm.DeclarativeMeta" },
  delegates: {
    "sqlalchemy.orm.scoping.scoped_session": "sqlalchemy.orm.Session",
    "sqlalchemy.ext.asyncio.scoping.async_scoped_session": "sqlalchemy.ext.asyncio.AsyncSession",
  },
  item(ev, base, { slice }) {
    const found = base.contents && isA(ev, base, "Query") ? entityOf(ev, base) : undefined;
    return found && (slice.kind === "Slice" ? listOf(ev, found) : found);
  },
};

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
