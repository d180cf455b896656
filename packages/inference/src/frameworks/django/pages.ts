/** A page is a sequence of what its paginator was given. */
import { attributeOf } from "../../classes/attributes.ts";
import { derivesFrom } from "../../classes/hierarchy.ts";
import { elementOf } from "../../evaluation/iteration.ts";
import { standardInstance } from "../../evaluation/standard-types.ts";
import type { Evaluator } from "../../evaluator.ts";
import { type Type, UNKNOWN } from "../../types/type.ts";
import type { FrameworkCall } from "../framework.ts";

/** One object of a page. Stubs say that themselves. */
export function objectOfPage(ev: Evaluator, page: Type | undefined): Type | undefined {
  return page?.kind === "instance" &&
    !page.cls.scope.file.isStub &&
    derivesFrom(ev, page.cls, "django.core.paginator.Page")
    ? elementOf(ev, attributeOf(ev, page, "object_list") ?? UNKNOWN)
    : undefined;
}

export function pageResult(ev: Evaluator, { callee }: FrameworkCall): Type | undefined {
  const isLoop = callee.kind === "function" && callee.scope.declaration?.name === "__iter__";
  const object = isLoop ? objectOfPage(ev, callee.receiver) : undefined;
  return object && standardInstance(ev, "typing.Iterator", [object]);
}
