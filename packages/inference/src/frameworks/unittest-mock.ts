/**
 * `patch` names what it replaces in a string, and hands its mocks to the function that it decorates. A mock that is
 * made with a spec has that as its `contents`.
 */

import { type Attribute, type Call, type Expression, type Node, pathAt } from "@pylair/parser";
import type { ClassDeclaration, ParameterDeclaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { declarationsIn } from "../binding/symbols.ts";
import { dottedName, keywordValue, lastName, positionalArguments, stringsIn } from "../binding/syntax.ts";
import { call } from "../calls/call.ts";
import { undecorated } from "../calls/decorators.ts";
import { optionalKeyword } from "../calls/forwarding.ts";
import type { Signature } from "../calls/signatures.ts";
import { attributeOf } from "../classes/attributes.ts";
import { isSubclass } from "../classes/hierarchy.ts";
import { lookupOrder, ownMember, ownMemberNames } from "../classes/members.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { writtenOrigin } from "../evaluation/names.ts";
import { force, lazy } from "../evaluation/slots.ts";
import { standardInstance } from "../evaluation/standard-types.ts";
import { union } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import { nodesAt, offsetsOfWord } from "../files/text-search.ts";
import { fileOf, resolveModule } from "../modules/imports.ts";
import { membersOf, type Receiver, type Slot, type Type, toInstance, UNKNOWN } from "../types/type.ts";
import type {
  Framework,
  FrameworkCall,
  GainedMember,
  Keyword,
  KeywordUse,
  StringPlace,
  Vocabulary,
} from "./framework.ts";

export const unittestMock: Framework = {
  packages: ["mock", "unittest", "pytest_mock"],
  // pytest-mock's fixture needs no import.
  concerns: ({ text }) => text.includes("mocker."),
  argument,
  standIn,
  vocabulary,
  result,
  members,
  keywords,
  field: (ev, { name }, mock) =>
    name === "return_value" && isMock(ev, mock.cls) ? returnedBy(ev, mock) : undefined,
};

/** What follows the name of what is patched: the end of a string, or for `patch.multiple` the value of a keyword. */
const AFTER_NAME = /["']|=(?!=)/y;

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

/** The replacement that the call itself gives, for `patch.multiple` that of the attribute `name`. */
function given({ node, form }: Patch, name = ""): Expression | undefined {
  if (form === "multiple") {
    const value = keywordValue(node.arguments, name);
    return lastName(value) === "DEFAULT" ? undefined : value;
  }
  return keywordValue(node.arguments, "new") ?? positionalArguments(node)[form === "object" ? 2 : 1];
}

/** What the first argument names, and for `patch.object` then the second. */
function targetOf(ev: Evaluator, { node, form, scope }: Patch): Type {
  const [first = keywordValue(node.arguments, "target"), second] = positionalArguments(node);
  const [top = "", ...path] = first?.kind === "String" ? first.value.split(".") : [];
  const root =
    first && (top ? resolveModule(ev, scope.file, 0, [top]) : evaluate(ev, first, contextIn(scope)));
  return [...path, ...(form === "object" ? stringsIn(second).map(({ value }) => value) : [])].reduce<Type>(
    (owner, name) => attributeOf(ev, owner, name) ?? UNKNOWN,
    root ?? UNKNOWN,
  );
}

function mockOf(ev: Evaluator, patch: Patch): Type {
  const { node, scope, form } = patch;
  const maker = keywordValue(node.arguments, "new_callable");
  if (maker) return call(ev, evaluate(ev, maker, contextIn(scope)), []);
  // For a coroutine function it is an `AsyncMock`, and `autospec` makes yet others.
  ev.lower("likely");
  const mock = standardInstance(ev, "unittest.mock.MagicMock");
  return mock.kind === "instance" && form !== "multiple" && isSpecified(patch)
    ? { ...mock, contents: lazy((asker) => targetOf(asker, patch)) }
    : mock;
}

const isSpecified = ({ node }: Patch): boolean =>
  ["autospec", "spec"].some((name) => keywordValue(node.arguments, name)?.kind === "Constant");

const isMock = (ev: Evaluator, cls: ClassDeclaration): boolean =>
  lookupOrder(ev, cls).some(({ name }) => name === "NonCallableMock");

/** What a mock makes up when it is asked for something, unless a test has put something else there. */
function childMock(ev: Evaluator, contents?: Slot): Type {
  const mock = standardInstance(ev, "unittest.mock.MagicMock");
  return union([mock.kind === "instance" ? { ...mock, contents } : mock, UNKNOWN]);
}

/** The mock of a class makes mocks of its instances. */
function returnedBy(ev: Evaluator, mock: Receiver): Type {
  const spec = mock.kind === "instance" ? force(ev, mock.contents) : UNKNOWN;
  return childMock(ev, spec.kind === "class" ? toInstance(spec) : undefined);
}

/** What a patch gives when it is entered or started, where the stubs cannot say it. */
function startedAs(ev: Evaluator, patch: Patch): Type | undefined {
  if (patch.form !== "multiple") return isSpecified(patch) && !given(patch) ? mockOf(ev, patch) : undefined;
  const names = patch.node.arguments.flatMap((argument) =>
    argument.kind === "Keyword" && argument.name && !given(patch, argument.name.id) ? argument.name.id : [],
  );
  const mock = mockOf(ev, patch);
  const mocks = standardInstance(ev, "dict", [standardInstance(ev, "str"), mock]);
  return mocks.kind === "instance"
    ? { ...mocks, entries: new Map(names.map((name) => [name, mock])) }
    : mocks;
}

function result(ev: Evaluator, { callee, args, written }: FrameworkCall): Type | undefined {
  const patch = written && asPatch(written.node, written.context.scope);
  if (patch) {
    const started = startedAs(ev, patch);
    // pytest-mock starts it at once.
    const isStarted = /mocker\./.test(dottedName(patch.node.func) ?? "");
    return isStarted ? started : started && standardInstance(ev, "unittest.mock._patch", [started]);
  }
  const spec = args.find(({ name }, index) =>
    name ? /^(spec(_set)?|wraps)$/.test(name) : index === 0,
  )?.value;
  if (callee.kind === "class")
    return spec && isMock(ev, callee.cls) ? { ...toInstance(callee), contents: spec } : undefined;
  const { declaration, outer } = callee.kind === "function" ? callee.scope : {};
  if (declaration?.name === "__getattr__" && outer?.declaration?.name === "NonCallableMock")
    return childMock(ev);
  return declaration?.name === "create_autospec" ? childMock(ev, spec) : undefined;
}

/** The attributes that `patch.multiple` can replace. Any other patch, like a mock, takes what configures a mock. */
function keywords(ev: Evaluator, { constructs }: Signature, use: KeywordUse | undefined): Keyword[] {
  const patch = use && asPatch(use.node, use.context.scope);
  if (patch?.form === "multiple")
    return membersOf(targetOf(ev, patch))
      .flatMap((target) => attributesOf(ev, target))
      .map(({ name, declaration }) => ({ ...optionalKeyword(name, UNKNOWN, declaration), isShared: true }));
  const makesMock = patch ? patch.form !== "dict" : constructs && isMock(ev, constructs.cls);
  return makesMock
    ? ["return_value", "side_effect", "wraps", "name", "spec", "spec_set"].map((name) =>
        optionalKeyword(name, UNKNOWN),
      )
    : [];
}

function attributesOf(ev: Evaluator, owner: Type): Pick<GainedMember, "name" | "declaration">[] {
  if (owner.kind === "module")
    return declarationsIn(fileOf(ev, owner)?.scope).map((declaration) => ({
      name: declaration.name,
      declaration,
    }));
  return (owner.kind === "class" || owner.kind === "instance" ? lookupOrder(ev, owner.cls) : []).flatMap(
    (cls) =>
      ownMemberNames(cls).map((name) => ({ name, declaration: ownMember(cls, name)?.declarations[0] })),
  );
}

function members(ev: Evaluator, mock: Receiver): GainedMember[] {
  const spec = mock.kind === "instance" ? force(ev, mock.contents) : UNKNOWN;
  return attributesOf(ev, spec).map((attribute) => ({ ...attribute, type: lazy(childMock) }));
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
  const isOnObject = form === "object" || (form === "multiple" && target?.kind !== "String");
  if (!target || (isOnObject && scope.file.textOf(target) === scope.file.textOf(written)))
    return target !== undefined;
  const patched = isOnObject ? evaluate(ev, target, contextIn(scope)) : undefined;
  const holder =
    target.kind === "String" ? target.value.split(".").at(form === "multiple" ? -1 : -2) : undefined;
  return membersOf(owner).some((type) =>
    "cls" in type
      ? type.cls.name === holder || (patched?.kind === "class" && isSubclass(ev, type.cls, patched.cls))
      : type.kind === "module" &&
        holder !== undefined &&
        [type.name, dottedName(written) ?? ""].some((name) => `.${name}`.endsWith(`.${holder}`)),
  );
}

function standIn(ev: Evaluator, node: Attribute, owner: Type, { file }: Scope): Type | undefined {
  for (const offset of offsetsOfWord(file.text, node.attr.id, undefined, AFTER_NAME)) {
    const isKeyword = file.text[offset + node.attr.id.length] === "=";
    if (isKeyword ? !file.text.includes("patch.multiple") : !/[."']/.test(file.text.charAt(offset - 1)))
      continue;
    const patch = asPatch(nodesAt(file, offset)[isKeyword ? 2 : 1], scopeAt(file, offset));
    if (isKeyword !== (patch?.form === "multiple")) continue;
    if (!patch || !isActive(patch, node.start) || !isMadeOn(ev, patch, owner, node.value)) continue;
    // It may have been stopped since, or not yet started.
    ev.lower("likely");
    const replacement = given(patch, node.attr.id);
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
