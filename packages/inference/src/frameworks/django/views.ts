/** A generic view shows the objects of the `model` or the `queryset` that its class names, and a model form saves them. */

import type { Declaration } from "../../binding/declaration.ts";
import { call } from "../../calls/call.ts";
import { declaredAttribute } from "../../classes/attributes.ts";
import { derivesFrom } from "../../classes/hierarchy.ts";
import { lookupOrder } from "../../classes/members.ts";
import { mapUnion } from "../../evaluation/union.ts";
import type { Evaluator } from "../../evaluator.ts";
import { instanceOf, isVague, membersOf, type Receiver, type Type, UNKNOWN } from "../../types/type.ts";
import type { FrameworkCall } from "../framework.ts";
import { classAt, metaOption } from "./models.ts";
import { modelIn, querySetFor } from "./queries.ts";

const SETTERS = new Map([
  ["object", "get_object"],
  ["object_list", "get_queryset"],
]);

const isOfViews = ({ scope }: Declaration): boolean =>
  scope.file.moduleName.startsWith("django.views.generic.");

function resultOf(ev: Evaluator, view: Receiver, method: string): Type | undefined {
  const result = call(ev, declaredAttribute(ev, view, method) ?? UNKNOWN, []);
  return isVague(result) ? undefined : result;
}

function savedBy(ev: Evaluator, { cls }: Receiver): Type | undefined {
  for (const form of derivesFrom(ev, cls, "django.forms.models.BaseModelForm") ? lookupOrder(ev, cls) : []) {
    const node = metaOption(form, "model");
    const model = node && classAt(ev, node, form.scope);
    if (model) return instanceOf(model);
  }
  return undefined;
}

export function viewResult(ev: Evaluator, { callee }: FrameworkCall): Type | undefined {
  if (callee.kind !== "function") return undefined;
  const { receiver, scope } = callee;
  const method = scope.declaration;
  if (receiver?.kind !== "instance" || !method) return undefined;
  if (method.name === "save") return savedBy(ev, receiver);
  if (!isOfViews(method)) return undefined;
  if (method.name === "get_object") {
    const querySet = resultOf(ev, receiver, "get_queryset");
    return querySet && mapUnion(querySet, (type) => instanceOf(modelIn(ev, type)));
  }
  if (method.name !== "get_queryset") return undefined;
  const [model] = ["queryset", "model"]
    .flatMap((name) => membersOf(declaredAttribute(ev, receiver, name) ?? UNKNOWN))
    .flatMap((type) => modelIn(ev, type) ?? []);
  return model && querySetFor(ev, model);
}

export function viewField(ev: Evaluator, declaration: Declaration, view: Receiver): Type | undefined {
  if (declaration.name === "instance") return savedBy(ev, view);
  const setter = SETTERS.get(declaration.name);
  return setter && isOfViews(declaration) ? resultOf(ev, view, setter) : undefined;
}
