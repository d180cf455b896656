/** Whether a decorated function still takes exactly what its `def` says. A decorator's annotations do not show that. */
import { type Expression, type FunctionDef, type Node, walk } from "@pylair/parser";
import type { FunctionDeclaration } from "../../binding/declaration.ts";
import { bodyOf, type Scope } from "../../binding/scope.ts";
import { allDeclarations } from "../../binding/symbols.ts";
import { isNamed } from "../../binding/syntax.ts";
import { sourceOf } from "../../classes/stub-source.ts";
import { contextIn } from "../../evaluation/context.ts";
import { evaluate } from "../../evaluation/expressions.ts";
import type { Evaluator } from "../../evaluator.ts";
import { offsetsOfWord } from "../../files/text-search.ts";

const STANDARD =
  /^(staticmethod|classmethod|abstractmethod|overload|final|override|deprecated|no_type_check|type_check_only|(async)?contextmanager|lru_cache|cache|wraps)$/;

const IS_REMADE = /\.__(?:(?:kw)?defaults|code)__ *=/y;

export function keepsSignature(ev: Evaluator, { definition, scope }: FunctionDeclaration): boolean {
  if (
    !scope.file.isStub &&
    offsetsOfWord(scope.file.text, definition.name.id, undefined, IS_REMADE).length > 0
  )
    return false;
  return definition.decorators.every(
    (decorator) => isNamed(decorator, STANDARD) || passesOn(ev, decorator, scope),
  );
}

function passesOn(ev: Evaluator, decorator: Expression, scope: Scope): boolean {
  const callee = evaluate(ev, decorator.kind === "Call" ? decorator.func : decorator, contextIn(scope));
  if (callee.kind !== "function" || callee.wrapper) return false;
  const declared = callee.scope.declaration;
  const [written] = declared?.scope.file.isStub ? sourceOf(ev, declared) : [declared];
  if (written?.kind !== "function") return false;
  const body = bodyOf(written);
  if (decorator.kind !== "Call") return givesBack(body, Number(callee.receiver !== undefined));
  return returnsOnly(body, (made) => {
    const inner = functionNamed(body, made);
    return inner !== undefined && givesBack(bodyOf(inner), 0);
  });
}

function returnsOnly({ bindings }: Scope, test: (value: Expression) => boolean): boolean {
  return bindings.returns.length > 0 && bindings.returns.every(({ value }) => value && test(value));
}

function functionNamed(scope: Scope, node: Expression): FunctionDeclaration | undefined {
  const [only, ...others] = node.kind === "Name" ? allDeclarations(scope, node.id) : [];
  return only?.kind === "function" && others.length === 0 ? only : undefined;
}

/** Whether a decorator returns the function that it is given, or a wrapper that hands all arguments to that. */
function givesBack(decorator: Scope, position: number): boolean {
  const given = decorator.parameters[position]?.name;
  if (given === undefined || allDeclarations(decorator, given).length > 1) return false;
  return returnsOnly(decorator, (value) => {
    if (value.kind === "Name" && value.id === given) return true;
    const wrapper = functionNamed(decorator, value)?.definition;
    return wrapper !== undefined && onlyForwards(wrapper, given);
  });
}

/** Whether it is `def wrapper(*args, **kwargs)`, perhaps with `self`, and does nothing with those but pass them on. */
function onlyForwards({ parameters, body, decorators }: FunctionDef, target: string): boolean {
  const names = parameters.map(({ name }) => name.id);
  const shape = parameters.map(({ category }) => category).join();
  if (!/^(ordinary,)?var-positional,var-keyword$/.test(shape) || parameters[0]?.default) return false;
  const passed = (node: Node): string | undefined => {
    const value = node.kind === "Starred" || node.kind === "Keyword" ? node.value : node;
    return value.kind === "Name" ? value.id : undefined;
  };
  let [forwards, meddles] = [false, false];
  for (const statement of body) {
    walk(statement, (node) => {
      const isForward =
        node.kind === "Call" &&
        passed(node.func) === target &&
        node.arguments.map(passed).join() === names.join();
      forwards ||= isForward;
      meddles ||= node.kind === "Name" && [target, ...names.slice(-2)].includes(node.id);
      return !isForward && !(node.kind === "Attribute" && passed(node.value) === target);
    });
  }
  return forwards && !meddles && decorators.every((decorator) => isNamed(decorator, STANDARD));
}
