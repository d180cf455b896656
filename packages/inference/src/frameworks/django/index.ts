/**
 * What Django's metaclasses build at run time. `models.ts` reads fields and relations, `attributes.ts` says what a
 * model gains from them, `queries.ts` follows a model through managers and query sets, and `lookups.ts` gives the
 * keywords and strings that name fields. `views.ts` has the objects of generic views and forms, `pages.ts` those of a
 * paginator, `project.ts` the names of settings and URLs, and `plumbing.ts` what registries give and callbacks get.
 *
 * With django-stubs installed the classes come from stubs. Those count on a plugin of mypy's, so the rules still apply.
 */

import type { Call, Expression } from "@pylair/parser";
import type { Declaration } from "../../binding/declaration.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { Receiver, Type } from "../../types/type.ts";
import type { Framework } from "../framework.ts";
import { choiceMembers, fieldValue, modelMembers, relatedValue } from "./attributes.ts";
import { keywords, vocabulary } from "./lookups.ts";
import { isModel, metaOption } from "./models.ts";
import { objectOfPage, pageResult } from "./pages.ts";
import { addedMembers, argument, handledBy, lookedUp, signalArgument } from "./plumbing.ts";
import { projectSettings, routeNames } from "./project.ts";
import { boundManager, item, managerMembers, modelOf, result } from "./queries.ts";
import { viewField, viewResult } from "./views.ts";

export const django: Framework = {
  packages: ["django"],
  bases,
  members: (ev, receiver) =>
    isModel(ev, receiver.cls)
      ? modelMembers(ev, receiver)
      : [...managerMembers(ev, receiver), ...addedMembers(ev, receiver), ...choiceMembers(ev, receiver)],
  descriptor: (ev, value, owner) =>
    isModel(ev, owner.cls) ? (boundManager(ev, value, owner.cls) ?? fieldValue(ev, value, owner)) : undefined,
  field,
  item: (ev, base, node) =>
    item(ev, base, node) ??
    handledBy(ev, base) ??
    (node.slice.kind === "Slice" ? undefined : objectOfPage(ev, base)),
  result: (ev, call) =>
    result(ev, call) ?? viewResult(ev, call) ?? pageResult(ev, call) ?? lookedUp(ev, call),
  argument: (ev, parameter) => signalArgument(ev, parameter) ?? argument(ev, parameter),
  keywords,
  vocabulary: (ev, place) => routeNames(ev, place) ?? vocabulary(ev, place),
  attached: (ev, value, _, scope) => projectSettings(ev, value, scope),
  contract,
  delegates: {
    "django.conf.LazySettings": "django.conf.global_settings",
    "django.db.backends.utils.CursorWrapper": "_typeshed.dbapi.DBAPICursor",
  },
};

function field(ev: Evaluator, declaration: Declaration, owner: Receiver): Type | undefined {
  if (isModel(ev, owner.cls)) return relatedValue(ev, declaration, owner);
  const model = declaration.name === "model" ? modelOf(ev, owner) : undefined;
  return model ? { kind: "class", cls: model, args: [] } : viewField(ev, declaration, owner);
}

/** `BaseManager.from_queryset(QuerySet)` as a base stands for both. */
function bases(node: Call): Expression[] | undefined {
  if (node.func.kind !== "Attribute" || node.func.attr.id !== "from_queryset") return undefined;
  const [querySet] = node.arguments;
  return querySet && querySet.kind !== "Keyword" ? [node.func.value, querySet] : undefined;
}

/** Matches `path:name`. */
const LOOKED_FOR =
  /:(urlpatterns|app_name|handler\d{3})$|\/commands\/\w+\.py:Command$|\/templatetags\/\w+\.py:register$|\/migrations\/\w+\.py:Migration$/;

function contract(ev: Evaluator, declaration: Declaration): string | undefined {
  const { name, scope } = declaration;
  if (declaration.kind === "class" && isModel(ev, declaration) && !metaOption(declaration, "abstract"))
    return "Django's migrations and database know the model by this name.";
  const place = `${scope.file.path}:${name}`;
  return scope.kind === "module" && LOOKED_FOR.test(place)
    ? "Django looks for this name in such a module."
    : undefined;
}
