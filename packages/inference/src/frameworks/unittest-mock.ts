/**
 * `patch` names what it replaces in a string, and hands its mocks to the function that it decorates. A mock that is
 * made with a spec has that as its `contents`.
 */

import { type Attribute, type Call, type Expression, type Node, pathAt } from "@pylair/parser";
import type { ClassDeclaration, ParameterDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { dottedName, keywordValue, positionalArguments } from "../binding/syntax.ts";
import { call } from "../calls/call.ts";
import { undecorated } from "../calls/decorators.ts";
import { isSubclass } from "../classes/hierarchy.ts";
import { lookupOrder, ownMember, ownMemberNames } from "../classes/members.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { writtenOrigin } from "../evaluation/names.ts";
import { force, lazy } from "../evaluation/slots.ts";
import { standardInstance } from "../evaluation/standard-types.ts";
import { mapUnion, union } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import { nodesAt, offsetsOfWord } from "../files/text-search.ts";
import { membersOf, type Receiver, type Type, toInstance, UNKNOWN } from "../types/type.ts";
import type { Framework, FrameworkCall, GainedMember, StringPlace, Vocabulary } from "./framework.ts";

export const unittestMock: Framework = {
  packages: ["mock", "unittest", "pytest_mock"],
  // pytest-mock's fixture needs no import.
  concerns: ({ text }) => text.includes("mocker."),
  argument,
  standIn,
  vocabulary,
  result,
  members,
  field: (ev, { name }, { cls }) => (name === "return_value" && isMock(ev, cls) ? childMock(ev) : undefined),
};

const ENDS_STRING = /["']/y;

/** A call of `patch`, where `form` is empty, or of `patch.object` and the like. */
interface Patch {
  readonly node: Call;
  readonly form: string;
  readonly scope: Scope;
}

/** It goes by the imports, which tells it from the `patch` of an HTTP client at no cost. */
function asPatch(node: Node | undefined, scope: Scope): Patch | undefined {
  if (node?.kind !== "Call") return undefined;
  const name = writtenOrigin(node.func, scope) ?? dottedName(node.func) ?? "";
  const [found, form = ""] = /(?:^|\.|_)mock(?:er)?\.patch(?:\.(object|dict|multiple))?$/.exec(name) ?? [];
  return found ? { node, form, scope } : undefined;
}

/** The replacement that the call itself gives. */
function given({ node, form }: Patch): Expression | undefined {
  return keywordValue(node.arguments, "new") ?? positionalArguments(node)[form === "object" ? 2 : 1];
}

function mockOf(ev: Evaluator, { node, scope }: Patch): Type {
  const maker = keywordValue(node.arguments, "new_callable");
  if (maker) return call(ev, evaluate(ev, maker, contextIn(scope)), []);
  // For a coroutine function it is an `AsyncMock`, and `autospec` makes yet others.
  ev.lower("likely");
  return standardInstance(ev, "unittest.mock.MagicMock");
}

const isMock = (ev: Evaluator, cls: ClassDeclaration): boolean =>
  lookupOrder(ev, cls).some(({ name }) => name === "NonCallableMock");

/** What a mock makes up when it is asked for something, unless a test has put something else there. */
function childMock(ev: Evaluator): Type {
  return union([standardInstance(ev, "unittest.mock.MagicMock"), UNKNOWN]);
}

function result(ev: Evaluator, { callee, args }: FrameworkCall): Type | undefined {
  const spec = args.find(({ name }, index) =>
    name ? /^(spec(_set)?|wraps)$/.test(name) : index === 0,
  )?.value;
  if (callee.kind === "class")
    return spec && isMock(ev, callee.cls) ? { ...toInstance(callee), contents: spec } : undefined;
  const { declaration, outer } = callee.kind === "function" ? callee.scope : {};
  if (declaration?.name === "__getattr__" && outer?.declaration?.name === "NonCallableMock")
    return childMock(ev);
  return declaration?.name === "create_autospec"
    ? mapUnion(childMock(ev), (type) => (type.kind === "instance" ? { ...type, contents: spec } : type))
    : undefined;
}

function* members(ev: Evaluator, mock: Receiver): Generator<GainedMember> {
  const spec = mock.kind === "instance" ? force(ev, mock.contents) : UNKNOWN;
  if (spec.kind !== "class" && spec.kind !== "instance") return;
  for (const cls of lookupOrder(ev, spec.cls)) {
    for (const name of ownMemberNames(cls))
      yield { name, declaration: ownMember(cls, name)?.declarations[0], type: lazy(childMock) };
  }
}

/** The lowest decorator fills the first parameter, and those of the class come after the method's own. */
function argument(ev: Evaluator, { scope, index, name }: ParameterDeclaration): Type | undefined {
  const method = scope.declaration;
  if (method?.kind !== "function") return undefined;
  const cls = method.scope.kind === "class" ? method.scope.declaration : undefined;
  const patches = [method, ...(cls && method.name.startsWith("test") ? [cls] : [])].flatMap((owner) =>
    (owner.definition?.decorators ?? [])
      .toReversed()
      .flatMap((decorator) => asPatch(decorator, owner.scope) ?? []),
  );
  const byName = patches.find(({ form, node }) => form === "multiple" && keywordValue(node.arguments, name));
  const byPosition = patches.filter(
    (patch) => (patch.form === "" || patch.form === "object") && !given(patch),
  );
  const patch =
    byName ?? byPosition[index - Number(cls !== undefined && undecorated(method).binding !== "static")];
  return patch && mockOf(ev, patch);
}

/** Whether a patch holds at `offset`: in its `with`, in what it decorates, after it is started, or after a `setUp`. */
function isActive({ node, scope }: Patch, offset: number): boolean {
  const holders = pathAt(scope.file.tree, node.open);
  const decorated = holders.at(holders.indexOf(node) - 1);
  const isDecorator = decorated?.kind === "FunctionDef" || decorated?.kind === "ClassDef";
  const statement =
    decorated?.kind === "WithItem" ? holders.findLast(({ kind }) => kind === "With") : undefined;
  const setUp = /^set_?up/i.test(scope.declaration?.name ?? "") ? scope.outer.node : undefined;
  const { start, end } = isDecorator
    ? decorated
    : (statement ?? setUp ?? { start: node.end, end: scope.node.end });
  return start <= offset && offset <= end && !(node.start <= offset && offset <= node.end);
}

/** Whether a patch is made on `owner`, which is written as `written`, or on its class. */
function isMadeOn(ev: Evaluator, { node, form, scope }: Patch, owner: Type, written: Expression): boolean {
  const [target] = positionalArguments(node);
  if (!target || (form === "object" && scope.file.textOf(target) === scope.file.textOf(written)))
    return target !== undefined;
  const patched = form === "object" ? evaluate(ev, target, contextIn(scope)) : undefined;
  const holder = target.kind === "String" ? target.value.split(".").at(-2) : undefined;
  return membersOf(owner).some((type) =>
    "cls" in type
      ? type.cls.name === holder || (patched?.kind === "class" && isSubclass(ev, type.cls, patched.cls))
      : type.kind === "module" &&
        holder !== undefined &&
        [type.name, dottedName(written) ?? ""].some((name) => `.${name}`.endsWith(`.${holder}`)),
  );
}

function standIn(ev: Evaluator, node: Attribute, owner: Type, { file }: Scope): Type | undefined {
  for (const offset of offsetsOfWord(file.text, node.attr.id, undefined, ENDS_STRING)) {
    const [, site] = /[."']/.test(file.text.charAt(offset - 1)) ? nodesAt(file, offset) : [];
    const patch = asPatch(site, scopeAt(file, offset));
    if (!patch || !isActive(patch, node.start) || !isMadeOn(ev, patch, owner, node.value)) continue;
    // It may have been stopped since, or not yet started.
    ev.lower("likely");
    const replacement = given(patch);
    return replacement ? evaluate(ev, replacement, contextIn(patch.scope)) : mockOf(ev, patch);
  }
  return undefined;
}

function vocabulary(ev: Evaluator, { argument, scope }: StringPlace): Vocabulary | undefined {
  const isSpy = argument?.key === 1 && /mocker\.spy$/.test(dottedName(argument.node.func) ?? "");
  const patch = isSpy ? { node: argument.node, form: "object", scope } : asPatch(argument?.node, scope);
  if (!argument || !patch) return undefined;
  if (patch.form !== "object")
    return argument.key === 0 || argument.key === "target" ? { kind: "dotted-name" } : undefined;
  const target = positionalArguments(patch.node)[0] ?? keywordValue(patch.node.arguments, "target");
  return target && (argument.key === 1 || argument.key === "attribute")
    ? { kind: "attribute", owner: evaluate(ev, target, contextIn(scope)) }
    : undefined;
}
