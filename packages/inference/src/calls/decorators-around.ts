import type { Expression } from "@pylair/parser";
import type { Declaration } from "../binding/declaration.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import type { Evaluator } from "../evaluator.ts";
import { packageOf } from "../modules/module.ts";
import type { Type } from "../types/type.ts";

export interface WrittenDecorator {
  readonly node: Expression;
  /** What it names, or for `@route("/")` what it calls. */
  readonly callee: Type;
  /** The top-level package that defines the callee, if that is a known function. */
  readonly package: string | undefined;
}

/** The decorators of a function, or of the function that has a parameter. */
export function decoratorsAround(ev: Evaluator, declaration: Declaration): WrittenDecorator[] {
  const owner = declaration.kind === "parameter" ? declaration.scope.declaration : declaration;
  return (owner?.kind === "function" ? owner.definition.decorators : []).map((node) => {
    const context = contextIn(owner?.scope ?? declaration.scope);
    const callee = ev.weigh(() => evaluate(ev, node.kind === "Call" ? node.func : node, context)).value;
    return {
      node,
      callee,
      package: callee.kind === "function" ? packageOf(callee.scope.file.moduleName) : undefined,
    };
  });
}
