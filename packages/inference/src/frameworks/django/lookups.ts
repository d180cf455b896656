/** The keywords and strings that name a model's fields, with `__` between the steps, or that name a model. */

import { pathAt } from "@pylair/parser";
import { assignedValue, type ClassDeclaration, type Declaration } from "../../binding/declaration.ts";
import type { Scope } from "../../binding/scope.ts";
import { scopeAt } from "../../binding/scope-at.ts";
import { declarationsIn, finalDeclarations } from "../../binding/symbols.ts";
import { isNamed, lastName, positionalArguments, stringsIn } from "../../binding/syntax.ts";
import { optionalKeyword } from "../../calls/forwarding.ts";
import type { Signature } from "../../calls/signatures.ts";
import { attributeOf } from "../../classes/attributes.ts";
import { derivesFrom } from "../../classes/hierarchy.ts";
import { type Context, contextIn } from "../../evaluation/context.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import { lazy } from "../../evaluation/slots.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { findMethodCalls } from "../../files/text-search.ts";
import { instanceOf, membersOf, type Type, UNKNOWN } from "../../types/type.ts";
import type { Keyword, KeywordUse, Named, StringPlace, Vocabulary } from "../framework.ts";
import { valueClassOf } from "./attributes.ts";
import {
  classAt,
  type Field,
  fieldsOf,
  isModel,
  modelNamed,
  primaryKeyOf,
  relationKind,
  relationsTo,
  targetOf,
} from "./models.ts";
import { annotationsOf, modelIn, modelOf } from "./queries.ts";

const SEPARATOR = "__";
const COMPARISONS = "exact in isnull gt gte lt lte range";
const TEXT_LOOKUPS = "icontains contains iexact startswith istartswith endswith iendswith regex iregex";
const DATE_PARTS = "year iso_year quarter month week week_day iso_week_day day";
const TIME_PARTS = "hour minute second";
/** By the class of the field's value. Each can be compared in its turn. */
const TRANSFORMS = new Map([
  ["datetime.date", DATE_PARTS],
  ["datetime.time", TIME_PARTS],
  ["datetime.datetime", `date time ${DATE_PARTS} ${TIME_PARTS}`],
]);

const TAKES_LOOKUPS = /^a?(filter|exclude|get|(get|update)_or_create|get_(object|list)_or_404)$/;
const TAKES_FIELDS = /^a?(create|update)$/;
const NAMES_FIELDS =
  /^(order_by|values(_list)?|only|defer|distinct|a?latest|a?earliest|dates|datetimes|(select|prefetch)_related)$/;
/** Expressions that name the fields of the query set that they are passed to. */
const EXPRESSIONS = /^django\.db\.models\.(expressions|aggregates|functions|query(_utils)?)\b/;
/** The settings of a `Meta` or an admin class that list fields. */
const LISTS_FIELDS =
  /^(ordering|unique_together|get_latest_by|fields|exclude|list_(display(_links)?|filter|editable|select_related)|(search|read_?only|raw_id|autocomplete)_fields|date_hierarchy|filter_(horizontal|vertical))$/;

const named = (words: string, next?: Named["next"]): Named[] =>
  words.split(" ").flatMap((name) => (name ? { name, ...(next && { next }) } : []));

function lookupsOf(ev: Evaluator, { cls }: Field): Named[] {
  const value = valueClassOf(ev, cls);
  const own =
    cls.name === "JSONField"
      ? "has_key has_keys has_any_keys contains contained_by"
      : value === "str"
        ? TEXT_LOOKUPS
        : "";
  return [
    ...named(`${own} ${COMPARISONS}`),
    ...named(TRANSFORMS.get(value ?? "") ?? "", () => named(COMPARISONS)),
  ];
}

interface Steps {
  /** Whether a path may end in a comparison. */
  readonly hasLookups: boolean;
  /** Whether a reverse relation has its attribute's name, as it does for `prefetch_related`. */
  readonly isByAttribute?: boolean;
}

/** The fields that can be given a value, with the `_id` of each foreign key. */
function ownNames(
  ev: Evaluator,
  model: ClassDeclaration,
  after: (field: Field) => readonly Named[],
): Named[] {
  const fields = fieldsOf(ev, model);
  const compared = (): Named[] => named(COMPARISONS);
  const keys = fields.filter(({ relation }) => relation && relation !== "ManyToManyField");
  return [
    ...fields.map((field) => ({
      name: field.declaration.name,
      definition: field.declaration,
      next: () => after(field),
    })),
    ...keys.map(({ declaration }) => ({
      name: `${declaration.name}_id`,
      definition: declaration,
      next: compared,
    })),
    ...named(primaryKeyOf(fields) ? "pk" : "id pk", compared),
  ];
}

function stepsFrom(ev: Evaluator, model: ClassDeclaration, steps: Steps): Named[] {
  const through = (target: ClassDeclaration | undefined): Named[] => [
    ...(target ? stepsFrom(ev, target, steps) : []),
    ...named(steps.hasLookups ? "in isnull exact" : ""),
  ];
  const after = (field: Field): Named[] =>
    field.relation ? through(targetOf(ev, field, model)) : steps.hasLookups ? lookupsOf(ev, field) : [];
  // The fields that are found without the search are no less sure for it.
  const reverse = ev
    .weigh(() => [...relationsTo(ev, model)])
    .value.map(({ name, queryName, field, source }) => ({
      name: steps.isByAttribute ? name : queryName,
      definition: field.declaration,
      next: () => {
        ev.lower("likely");
        return through(source);
      },
    }));
  return [...ownNames(ev, model, after), ...reverse];
}

const annotated = (ev: Evaluator, querySet: Type | undefined, hasLookups: boolean): Named[] =>
  named(annotationsOf(ev, querySet).join(" "), hasLookups ? () => named(COMPARISONS) : undefined);

/** The model of the nearest call around `offset` that is made on a query set, or that is given a model first. */
function modelAround(ev: Evaluator, offset: number, context: Context): ClassDeclaration | undefined {
  for (const node of pathAt(context.scope.file.tree, offset).reverse()) {
    if (node.kind !== "Call" || offset <= node.open) continue;
    const subject = isNamed(node, /_or_404$/)
      ? positionalArguments(node)[0]
      : node.func.kind === "Attribute" && node.func.value;
    const models = membersOf(subject ? evaluate(ev, subject, context) : UNKNOWN).flatMap(
      (type) => modelIn(ev, type) ?? [],
    );
    const model = models.find((cls) => isModel(ev, cls));
    if (model) return model;
  }
  return undefined;
}

/** For a `Q(…)` that is built apart: the model of the next `filter` in the same body. */
function modelFilteredAfter(ev: Evaluator, { node, context }: KeywordUse): ClassDeclaration | undefined {
  const { file, node: body } = context.scope;
  const [next] = findMethodCalls(file, "filter", { start: node.end, end: body.end });
  return next && modelAround(ev, next.open + 1, contextIn(scopeAt(file, next.open)));
}

/** The paths that go one step past what is written. Listing every path would never end. */
function pathsToward(
  names: readonly Named[],
  written: string,
  lead = "",
  definition?: Named["definition"],
): Keyword[] {
  const level = names.map((step) => {
    const field = step.definition ?? definition;
    return {
      ...optionalKeyword(lead + step.name, UNKNOWN, field?.kind === "module" ? undefined : field),
      isPrefix: step.next !== undefined,
    };
  });
  const deeper = names.flatMap((step) => {
    const path = lead + step.name + SEPARATOR;
    const isOnTheWay = written.startsWith(path) || (written.length > lead.length && path.startsWith(written));
    return isOnTheWay ? pathsToward(step.next?.() ?? [], written, path, step.definition ?? definition) : [];
  });
  return [...level, ...deeper];
}

export function keywords(ev: Evaluator, signature: Signature, use: KeywordUse | undefined): Keyword[] {
  const { constructs, name } = signature;
  const made = constructs && isModel(ev, constructs.cls) ? constructs.cls : undefined;
  const takesLookups = TAKES_LOOKUPS.test(name) || /^(Q|When)$/.test(name);
  if (!made && !takesLookups && !TAKES_FIELDS.test(name)) return [];
  const receiver = signature.function?.receiver;
  const stated =
    made ??
    (receiver && !constructs
      ? modelOf(ev, receiver)
      : use && modelAround(ev, use.node.open + 1, use.context));
  // A query set's own code, like a `Q` that is built apart, may serve other models too.
  const isShared = !stated || (receiver?.kind === "instance" && receiver.isSelf === true && !constructs);
  const model = stated ?? (use && name === "Q" ? modelFilteredAfter(ev, use) : undefined);
  if (!model) return [];
  const isManyToMany = (step: Named): boolean =>
    fieldsOf(ev, model).some(
      ({ declaration, relation }) => declaration === step.definition && relation === "ManyToManyField",
    );
  const found = takesLookups
    ? pathsToward(
        [...annotated(ev, receiver, true), ...stepsFrom(ev, model, { hasLookups: true })],
        use?.name ?? "",
      )
    : pathsToward(
        ownNames(ev, model, () => []).flatMap((step) =>
          isManyToMany(step) ? [] : { name: step.name, definition: step.definition },
        ),
        "",
      );
  return found
    .map((keyword) => ({ ...keyword, isShared }))
    .map((keyword) =>
      keyword.name === keyword.declaration?.name
        ? {
            ...keyword,
            type: lazy((asker) => attributeOf(asker, instanceOf(model), keyword.name) ?? UNKNOWN),
          }
        : keyword,
    );
}

/** The model that a `Meta`, an inline or an admin class is about. */
function modelOfOptions(ev: Evaluator, scope: Scope): ClassDeclaration | undefined {
  const cls = scope.declaration;
  if (cls?.kind !== "class") return undefined;
  const owner = scope.outer.declaration;
  if (cls.name === "Meta" && owner?.kind === "class" && isModel(ev, owner)) return owner;
  if (cls.name !== "Meta" && !derivesFrom(ev, cls, "django.contrib.admin.options.BaseModelAdmin"))
    return undefined;
  const [setting] = finalDeclarations(scope, "model");
  const registered = cls.definition?.decorators
    .filter((node) => node.kind === "Call")
    .find((node) => lastName(node) === "register");
  const node = setting ? assignedValue(setting) : registered && positionalArguments(registered)[0];
  const model = node && classAt(ev, node, setting ? scope : scope.outer);
  return model && isModel(ev, model) ? model : undefined;
}

/** The project's apps with their models, and then the models of this file. */
function modelNames(ev: Evaluator, file: SourceFile, written: string): Named[] {
  const modelsIn = (other: SourceFile | undefined): Named[] =>
    declarationsIn(other?.scope).flatMap((definition: Declaration) =>
      definition.kind === "class" && isModel(ev, definition) ? { name: definition.name, definition } : [],
    );
  const apps = new Map<string, string[]>();
  for (const path of [file.path, ...ev.words.near(file.path, ["models"], "anywhere")]) {
    const app = /(\w+)[\\/]models(\.py|[\\/]\w+\.py)$/.exec(path)?.[1];
    if (app) apps.set(app, [...(apps.get(app) ?? []), path]);
  }
  const [name = "", app] = written.split(".").reverse();
  const meant = (): Named[] => {
    const definition = modelNamed(ev, file, written);
    return definition ? [{ name, definition }] : [];
  };
  const inApp = (label: string): Named[] => {
    const listed = (apps.get(label) ?? []).flatMap((path) => modelsIn(ev.files.file(path)));
    return listed.length > 0 ? listed : meant();
  };
  const labels = [...new Set([...apps.keys(), ...(app ? [app] : [])])];
  return [
    ...(app ? [] : meant()),
    ...modelsIn(file),
    ...labels.map((label) => ({ name: label, next: () => inApp(label) })),
    { name: "self" },
  ];
}

export function vocabulary(
  ev: Evaluator,
  { argument, holders, scope, literal }: StringPlace,
): Vocabulary | undefined {
  const receiver = argument?.callee.kind === "function" ? argument.callee.receiver : undefined;
  const fieldNames = (model: ClassDeclaration | undefined, steps: Steps): Vocabulary | undefined =>
    model && {
      kind: "names",
      names: [...annotated(ev, receiver, false), ...stepsFrom(ev, model, steps)],
      separator: SEPARATOR,
      prefix: /^[-^=@]/,
    };
  const models = (): Vocabulary => ({
    kind: "names",
    names: modelNames(ev, scope.file, literal.value),
    separator: ".",
  });
  if (!argument) {
    const statement = holders.find(({ kind }) => kind !== "List" && kind !== "Tuple");
    const setting = (statement?.kind === "Assign" && lastName(statement.targets[0])) || "";
    if (setting === "AUTH_USER_MODEL") return models();
    return LISTS_FIELDS.test(setting)
      ? fieldNames(modelOfOptions(ev, scope), { hasLookups: false })
      : undefined;
  }
  const { callee, key, node } = argument;
  const name = lastName(node) ?? "";
  if (callee.kind === "class" && relationKind(ev, callee.cls))
    return key === 0 || key === "to" || key === "through" ? models() : undefined;
  if (name === "get_model" && node.arguments.length === 1) return models();
  const [app] = name === "get_model" ? stringsIn(positionalArguments(node)[0]) : [];
  if (app) {
    const apps = modelNames(ev, scope.file, `${app.value}.${literal.value}`).filter(({ next }) => next);
    return {
      kind: "names",
      names: key === 0 ? apps : (apps.find((one) => one.name === app.value)?.next?.() ?? []),
    };
  }
  const ownFields = (model: ClassDeclaration | undefined): Vocabulary | undefined =>
    model && isModel(ev, model)
      ? { kind: "names", names: ownNames(ev, model, () => []), prefix: /^-/ }
      : undefined;
  if (holders[0]?.kind === "DictItem")
    return holders[0].key === literal && /^(create_)?defaults$/.test(`${key}`)
      ? ownFields(modelOf(ev, receiver))
      : undefined;
  if (/^((update|unique)_)?fields$/.test(`${key}`) || (key === 1 && /^a?bulk_update$/.test(name))) {
    // An index or a constraint is about the model of its `Meta`.
    if (receiver?.kind !== "instance") return ownFields(modelOfOptions(ev, scope));
    return ownFields(modelOf(ev, receiver) ?? receiver.cls);
  }
  const { func } = node;
  if (name === "get_field" && func.kind === "Attribute" && func.value.kind === "Attribute") {
    const owner = evaluate(ev, func.value.value, contextIn(scope));
    return ownFields("cls" in owner ? owner.cls : undefined);
  }
  const isExpression =
    callee.kind === "class" &&
    key === 0 &&
    name !== "Value" &&
    EXPRESSIONS.test(callee.cls.scope.file.moduleName);
  if (
    !isExpression &&
    !(NAMES_FIELDS.test(name) && typeof key === "number" && (key === 0 || !name.startsWith("date")))
  )
    return undefined;
  const model = modelAround(ev, literal.start, contextIn(scope));
  return fieldNames(model, { hasLookups: false, isByAttribute: /^prefetch/i.test(name) });
}
