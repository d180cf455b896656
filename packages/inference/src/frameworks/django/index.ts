/**
 * What Django's metaclasses build at run time. `models.ts` reads fields and relations, `attributes.ts` says what a
 * model gains from them, `queries.ts` follows a model through managers and query sets, and `lookups.ts` gives the
 * keywords and strings that name fields. `plumbing.ts` has what its registries give and its callbacks get.
 *
 * With django-stubs installed the classes come from stubs, and only what stubs cannot say is added.
 */
import type { Call, Expression } from "@pylair/parser";
import type { Declaration } from "../../binding/declaration.ts";
import type { Evaluator } from "../../evaluator.ts";
import type { Framework } from "../framework.ts";
import { fieldValue, modelMembers } from "./attributes.ts";
import { keywords, vocabulary } from "./lookups.ts";
import { isModel } from "./models.ts";
import { addedMembers, argument, handledBy, lookedUp } from "./plumbing.ts";
import { boundManager, item, managerMembers, result } from "./queries.ts";

export const django: Framework = {
  packages: ["django"],
  bases,
  members: (ev, receiver) =>
    isModel(ev, receiver.cls)
      ? modelMembers(ev, receiver)
      : [...managerMembers(ev, receiver), ...addedMembers(ev, receiver)],
  descriptor: (ev, value, owner) =>
    isModel(ev, owner.cls) ? (boundManager(ev, value, owner.cls) ?? fieldValue(ev, value, owner)) : undefined,
  item: (ev, base, node) => item(ev, base, node) ?? handledBy(ev, base),
  result: (ev, call) => result(ev, call) ?? lookedUp(ev, call),
  argument,
  keywords,
  vocabulary,
  contract,
  delegates: {
    "django.conf.LazySettings": "django.conf.global_settings",
    "django.db.backends.utils.CursorWrapper": "_typeshed.dbapi.DBAPICursor",
  },
};

/** `BaseManager.from_queryset(QuerySet)` as a base stands for both. */
function bases(node: Call): Expression[] | undefined {
  if (node.func.kind !== "Attribute" || node.func.attr.id !== "from_queryset") return undefined;
  const [querySet] = node.arguments;
  return querySet && querySet.kind !== "Keyword" ? [node.func.value, querySet] : undefined;
}

function contract(_: Evaluator, { name, scope }: Declaration): string | undefined {
  return scope.kind === "module" && /^(urlpatterns|app_name|handler\d{3})$/.test(name)
    ? "Django looks for this name in a module of URLs."
    : undefined;
}
