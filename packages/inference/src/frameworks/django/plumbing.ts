/**
 * The objects that Django looks up by a name or a setting, and passes to the code that it calls back. Its source
 * has no types, and its registries hide them. All of this goes by its documented conventions, and so is only likely.
 */

import { type ParameterDeclaration, qualifiedName } from "../../binding/declaration.ts";
import { hasDecorator, keywordValue, lastName } from "../../binding/syntax.ts";
import { call } from "../../calls/call.ts";
import { derivesFrom } from "../../classes/hierarchy.ts";
import { subclassesIn } from "../../classes/subclasses.ts";
import { force, lazy } from "../../evaluation/slots.ts";
import { standardInstance } from "../../evaluation/standard-types.ts";
import { classesOf } from "../../evaluation/substitute.ts";
import { mapUnion, union } from "../../evaluation/union.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { SourceFile } from "../../files/source-file.ts";
import { libraryClass } from "../../modules/library-class.ts";
import { instanceOf, isVague, type Receiver, type Type, UNKNOWN } from "../../types/type.ts";
import type { FrameworkCall, GainedMember } from "../framework.ts";
import { classAt } from "./models.ts";

/** A class below `django.`. The first word can make it `class X`, the class itself, or `list X`. */
type Described = string;

const MODEL = "class db.models.base.Model";
const FIELD = "db.models.fields.Field";
const CONNECTION = "db.backends.base.base.BaseDatabaseWrapper";
const EDITOR = "db.backends.base.schema.BaseDatabaseSchemaEditor";
const STATE = "db.migrations.state.ProjectState";
const REQUEST = "http.request.HttpRequest";
const RELATION = "db.models.fields.reverse_related.ForeignObjectRel";
const QUERY = "db.models.sql.query.Query";
const COMPILER = "db.models.sql.compiler.SQLCompiler";
const QUERY_SET = "db.models.query.QuerySet";

/** By the qualified name of a function or property. */
const RESULTS: readonly (readonly [RegExp, Described])[] = [
  [/^django\.apps\.\w+\.\w+\.get_model$|\.ContentType\.model_class$/, MODEL],
  [/^django\.apps\.\w+\.\w+\.get_models$/, `list ${MODEL}`],
  [/\.options\.Options\.get_field$/, FIELD],
  [/\.options\.Options\.(get_fields|fields|(local_)?concrete_fields|many_to_many)$/, `list ${FIELD}`],
  [/\.options\.Options\.related_objects$/, `list ${RELATION}`],
];

/** What a handler, as in `connections["default"]`, and the proxy for its default give. */
const HANDLED: Readonly<Record<string, Described>> = {
  "django.db.utils.ConnectionHandler": CONNECTION,
  "django.core.cache.CacheHandler": "core.cache.backends.base.BaseCache",
};

interface Callback {
  /** The names of the functions that get these, or a base of the class whose methods do. */
  readonly of: RegExp | string;
  readonly gets: Readonly<Record<string, Described>>;
}

const CALLBACKS: readonly Callback[] = [
  { of: /^(?!test)/, gets: { request: REQUEST, schema_editor: EDITOR } },
  { of: /^process_(template_)?response$/, gets: { response: "http.response.HttpResponse" } },
  {
    of: /^(as_\w+|process_[lr]hs|get_db_prep_\w+|from_db_value|db_type)$/,
    gets: { compiler: COMPILER, connection: CONNECTION },
  },
  { of: /^resolve_expression$/, gets: { query: QUERY } },
  { of: /^(state|database)_(for|back)wards$/, gets: { state: STATE, from_state: STATE, to_state: STATE } },
  { of: /^(contribute_to_class|db_for_(read|write))$/, gets: { cls: MODEL, model: MODEL } },
  {
    of: `django.${EDITOR}`,
    gets: { connection: CONNECTION, model: MODEL, field: FIELD, old_field: FIELD, new_field: FIELD },
  },
  { of: `django.${COMPILER}`, gets: { query: QUERY, connection: CONNECTION } },
  { of: `django.${FIELD}`, gets: { rel: RELATION } },
  { of: `django.${RELATION}`, gets: { field: FIELD, to: MODEL, through: MODEL } },
  { of: "django.db.models.options.Options", gets: { field: FIELD } },
  { of: "django.template.base.Node", gets: { context: "template.context.Context" } },
  { of: "django.core.management.base.BaseCommand", gets: { parser: "core.management.base.CommandParser" } },
  {
    of: "django.contrib.admin.options.BaseModelAdmin",
    gets: { model: MODEL, queryset: QUERY_SET, db_field: FIELD },
  },
];

/** Functions that are told by their parameters: a data migration, an action of the admin, and a template tag. */
const BY_PARAMETERS: Readonly<Record<string, Readonly<Record<string, Described>>>> = {
  "apps schema_editor": { apps: "apps.registry.Apps" },
  "parser token": { parser: "template.base.Parser", token: "template.base.Token" },
  "modeladmin request queryset": { modeladmin: "contrib.admin.options.ModelAdmin", queryset: QUERY_SET },
};

/** What the usual middleware adds to a request. */
const ON_REQUEST: Readonly<Record<string, Described>> = {
  user: "contrib.auth.models.AbstractUser",
  session: "contrib.sessions.backends.base.SessionBase",
};

const CLIENT_REQUEST =
  /^django\.test\.client\.Client\.(get|post|put|patch|delete|head|options|trace|request)$/;
const ON_TEST_RESPONSE: Readonly<Record<string, Described | undefined>> = {
  client: "test.client.Client",
  context: "test.utils.ContextList",
  json: undefined,
  redirect_chain: undefined,
  resolver_match: "urls.resolvers.ResolverMatch",
  templates: "list template.base.Template",
  url: undefined,
  wsgi_request: REQUEST,
};

/** The roles in which a management command can colour its output. */
const STYLES =
  `SUCCESS WARNING ERROR NOTICE SQL_FIELD SQL_COLTYPE SQL_KEYWORD SQL_TABLE HTTP_INFO HTTP_SUCCESS HTTP_REDIRECT
  HTTP_NOT_MODIFIED HTTP_BAD_REQUEST HTTP_NOT_FOUND HTTP_SERVER_ERROR MIGRATE_HEADING MIGRATE_LABEL`.split(
    /\s+/,
  );

function typeOf(ev: Evaluator, near: SourceFile, described: Described | undefined): Type | undefined {
  if (described === undefined) return undefined;
  ev.lower("likely");
  const [first, ...rest] = described.split(" ");
  const inner = rest.length > 0 ? typeOf(ev, near, rest.join(" ")) : undefined;
  if (inner)
    return first === "list" ? standardInstance(ev, "list", [inner]) : union([classesOf(inner), UNKNOWN]);
  const cls = libraryClass(ev, near, `django.${described}`);
  // A project's own subclass arrives, and has more. A relation is always one of the kinds beside its base.
  const kinds = cls && described === RELATION ? subclassesIn(ev, cls.scope.file, cls) : [];
  return cls && union([...[cls, ...kinds].map((kind) => instanceOf(kind)), UNKNOWN]);
}

export function handledBy(ev: Evaluator, handler: Type): Type | undefined {
  const file = handler.kind === "instance" ? handler.cls.scope.file : undefined;
  return handler.kind === "instance" && file && !file.isStub
    ? typeOf(ev, file, HANDLED[qualifiedName(handler.cls)])
    : undefined;
}

/** The test client adds these to a view's response. */
function testResponse(ev: Evaluator, near: SourceFile): Type | undefined {
  const entries = new Map(
    Object.entries(ON_TEST_RESPONSE).map(([name, described]) => [
      name,
      lazy((asker) => typeOf(asker, near, described) ?? UNKNOWN),
    ]),
  );
  const response = typeOf(ev, near, "http.response.HttpResponse");
  return response && mapUnion(response, (type) => (type.kind === "instance" ? { ...type, entries } : type));
}

export function lookedUp(ev: Evaluator, { callee, args }: FrameworkCall): Type | undefined {
  if (callee.kind === "class") {
    const { name } = callee.cls;
    if (name === "ConnectionProxy") return handledBy(ev, force(ev, args[0]?.value));
    const made = name === "SimpleLazyObject" ? call(ev, force(ev, args[0]?.value), []) : UNKNOWN;
    return isVague(made) ? undefined : union([made, UNKNOWN]);
  }
  const called = callee.kind === "function" ? callee.scope.declaration : undefined;
  if (!called) return undefined;
  const name = qualifiedName(called);
  if (CLIENT_REQUEST.test(name) && !called.scope.file.isStub) return testResponse(ev, called.scope.file);
  const described = RESULTS.find(([pattern]) => pattern.test(name))?.[1];
  // The stubs type all of these but the model, which they leave to a plugin.
  return called.scope.file.isStub && described !== MODEL
    ? undefined
    : typeOf(ev, called.scope.file, described);
}

/** A receiver of a model's signal gets that model and one of its instances. */
export function signalArgument(ev: Evaluator, { name, scope }: ParameterDeclaration): Type | undefined {
  if ((name !== "instance" && name !== "sender") || scope.node.kind !== "FunctionDef") return undefined;
  const senders = scope.node.decorators.flatMap((node) =>
    node.kind === "Call" && lastName(node) === "receiver" && !scope.file.textOf(node).includes("m2m_changed")
      ? (keywordValue(node.arguments, "sender") ?? [])
      : [],
  );
  if (senders.length === 0) return undefined;
  ev.lower("likely");
  const models = union(senders.map((sender) => instanceOf(classAt(ev, sender, scope.outer))));
  return name === "sender" ? classesOf(models) : models;
}

export function argument(ev: Evaluator, { name, scope }: ParameterDeclaration): Type | undefined {
  const { declaration: method, outer, file, parameters } = scope;
  if (method?.kind !== "function" || hasDecorator(method.definition, "fixture")) return undefined;
  const cls = outer.declaration?.kind === "class" ? outer.declaration : undefined;
  const applies = ({ of, gets }: Callback): boolean =>
    Object.hasOwn(gets, name) &&
    (typeof of === "string" ? cls !== undefined && derivesFrom(ev, cls, of) : of.test(method.name));
  const all = parameters.map((parameter) => parameter.name).join(" ");
  const byParameters = parameters.length > 1 ? BY_PARAMETERS[all]?.[name] : undefined;
  return typeOf(ev, file, CALLBACKS.find(applies)?.gets[name] ?? byParameters);
}

export function* addedMembers(ev: Evaluator, { kind, cls }: Receiver): Generator<GainedMember> {
  if (kind !== "instance") return;
  for (const [name, described] of derivesFrom(ev, cls, `django.${REQUEST}`) ? Object.entries(ON_REQUEST) : [])
    yield { name, type: lazy((asker) => typeOf(asker, cls.scope.file, described) ?? UNKNOWN) };
  for (const name of qualifiedName(cls) === "django.core.management.color.Style" ? STYLES : [])
    yield {
      name,
      type: { kind: "callable", parameters: [], rest: "any", returns: standardInstance(ev, "str") },
    };
}
