import type { Call, Expression } from "@pylair/parser";
import type { Scope } from "../binding/scope.ts";
import { keywordValue, lastName, positionalArguments } from "../binding/syntax.ts";
import { attributeOf } from "../classes/attributes.ts";
import { construct } from "../classes/constructors.ts";
import { isEnum } from "../classes/enums.ts";
import { selfOf } from "../classes/hierarchy.ts";
import { isTypedDict, typedDictFields } from "../classes/records.ts";
import { syntheticClass } from "../classes/synthetic.ts";
import { annotationType } from "../evaluation/annotations.ts";
import { elementsInOrder, entryOf, inOrder } from "../evaluation/collections.ts";
import { type Context, contextIn, type WrittenCall } from "../evaluation/context.ts";
import { typeOfDefinitions } from "../evaluation/declarations.ts";
import { deferred } from "../evaluation/expressions.ts";
import { elementOf } from "../evaluation/iteration.ts";
import { runtimeInstance } from "../evaluation/runtime-instance.ts";
import { force, lazy, widenSlot } from "../evaluation/slots.ts";
import { standardInstance } from "../evaluation/standard-types.ts";
import { classesOf } from "../evaluation/substitute.ts";
import { mapUnion, union } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { resolveModule } from "../modules/imports.ts";
import { canonicalName, nameOf } from "../types/names.ts";
import {
  type Argument,
  type CallableType,
  type FunctionType,
  membersOf,
  NONE,
  type Slot,
  stringValue,
  type Type,
  type TypeVariable,
  toInstance,
  UNKNOWN,
} from "../types/type.ts";
import { matchArguments } from "./arguments.ts";
import { call } from "./call.ts";
import { signaturesOf } from "./signatures.ts";

/** Standard calls whose results no signature can express. */

interface SpecialCall extends WrittenCall {
  readonly ev: Evaluator;
  readonly callee: Type;
  readonly args: readonly Argument[];
}

/** Gives undefined to leave the call to its signature. */
type Handler = (site: SpecialCall) => Type | undefined;

const valueAt = ({ ev, args }: SpecialCall, index: number): Type => force(ev, args[index]?.value);

const stringAt = ({ ev, args }: SpecialCall, index: number): string | undefined =>
  stringValue(force(ev, args[index]?.value));

function makeClass(
  { node, context }: SpecialCall,
  base: Expression | string,
  hasFields = true,
): Type | undefined {
  const cls = syntheticClass(node, context.scope, base, hasFields);
  return cls && { kind: "class", cls, args: [] };
}

const typeVariable =
  (category: TypeVariable["category"]): Handler =>
  ({ node, context: { scope } }) => {
    const [name, ...rest] = node.arguments;
    const written = (nodes: readonly Expression[]): Slot =>
      lazy((ev) => union(nodes.map((part) => annotationType(ev, part, contextIn(scope)))));
    const bounds = [
      keywordValue(rest, "bound") ?? rest.filter((argument) => argument.kind !== "Keyword"),
    ].flat();
    const fallback = keywordValue(rest, "default");
    return {
      kind: "alias",
      target: {
        kind: "type-variable",
        id: node,
        name: name?.kind === "String" ? name.value : "T",
        category,
        bound: bounds.length > 0 ? written(bounds) : UNKNOWN,
        default: fallback && written([fallback]),
      },
    };
  };

const withBinding =
  (binding: FunctionType["binding"]): Handler =>
  (site) =>
    mapUnion(valueAt(site, 0), (member) => (member.kind === "function" ? { ...member, binding } : member));

function superCall(site: SpecialCall): Type {
  const { ev, context } = site;
  let method: Scope | undefined = context.scope;
  while (method && method.outer.kind !== "class") method = method.parent;
  const named = site.args.length > 0 ? valueAt(site, 0) : undefined;
  const own = method?.enclosingClass?.declaration;
  // Of two classes with one name, each means itself.
  const cls = named?.kind === "class" && named.cls.name !== own?.name ? named.cls : own;
  if (!cls) return UNKNOWN;
  const self =
    site.args.length > 1
      ? valueAt(site, 1)
      : typeOfDefinitions(ev, method?.parameters.slice(0, 1) ?? [], context.frame);
  const receiver = membersOf(self).find((member) => member.kind === "instance" || member.kind === "class");
  return { kind: "super", cls, receiver: receiver ?? selfOf(ev, cls) };
}

/** `partial(f, *args, **kwargs)` is `f` without the parameters that these fill. */
function partial(site: SpecialCall, binding: "static" | "instance"): Type | undefined {
  const { ev, callee } = site;
  const target = valueAt(site, 0);
  const [signature] = signaturesOf(ev, target);
  if (!signature || callee.kind !== "class") return undefined;
  // A `partialmethod` leaves the first parameter to `self`.
  const given = [...(binding === "instance" ? [{ value: UNKNOWN }] : []), ...site.args.slice(1)];
  const { pairs } = matchArguments(signature.parameters, given);
  const parameters = signature.parameters.flatMap((parameter) => {
    const argument = parameter.category.startsWith("var-")
      ? undefined
      : pairs.find((pair) => pair.parameter === parameter)?.argument;
    if (!argument) return [parameter];
    const defaultText = argument.node ? site.context.scope.file.textOf(argument.node) : "...";
    return argument.name === undefined ? [] : [{ ...parameter, defaultText }];
  });
  const returns = lazy((asker) => call(asker, target, [...given, { value: UNKNOWN, unpack: "**" }]));
  const origin = signature.function && { ...signature.function, binding: "static" as const };
  const wrapped: CallableType = {
    kind: "callable",
    parameters,
    rest: undefined,
    returns,
    origin,
    applies: { target, args: given },
  };
  return binding === "instance" ? wrapped : { ...toInstance(callee), args: [returns], wrapped };
}

/** `get` and `pop` with a literal key, on a typed dict or a dict display. */
function lookUpKey(site: SpecialCall): Type | undefined {
  const { ev, callee } = site;
  const receiver = callee.kind === "function" ? callee.receiver : undefined;
  if (receiver?.kind !== "instance" || !(receiver.entries || isTypedDict(ev, receiver.cls))) return undefined;
  const key = stringAt(site, 0) ?? "";
  const value = entryOf(receiver, key) ?? typedDictFields(ev, receiver).get(key)?.type;
  if (!value) return undefined;
  return union([
    force(ev, value),
    ...(site.args.length > 1 ? [valueAt(site, 1)] : nameOf(callee)?.endsWith("get") ? [NONE] : []),
  ]);
}

/** `list(pair)` and `tuple(row)`. */
function inSameOrder({ ev, callee, args }: SpecialCall): Type | undefined {
  const [source] = args;
  return source && !source.unpack
    ? inOrder(call(ev, callee, args), (asker) => elementsInOrder(asker, source.value))
    : undefined;
}

/** `zip(*rows)` gives a tuple for each position of a row. */
function transposed({ ev, callee, args }: SpecialCall): Type | undefined {
  const [rows, ...others] = args.filter(({ name }) => name === undefined);
  if (rows?.unpack !== "*" || others.length > 0) return undefined;
  return inOrder(call(ev, callee, args), (asker) =>
    elementsInOrder(asker, elementOf(asker, force(asker, rows.value)))?.map((cell) =>
      standardInstance(asker, "tuple", [widenSlot(cell)]),
    ),
  );
}

function copied({ callee }: SpecialCall): Type | undefined {
  const receiver = callee.kind === "function" ? callee.receiver : undefined;
  const isPlain = receiver?.kind === "instance" && receiver.cls.scope.file.moduleName === "builtins";
  return isPlain && (receiver.entries || receiver.contents) ? receiver : undefined;
}

/** `dict(a=1)` and its like, which remember each keyword's value. */
export function withKeywords(ev: Evaluator, callee: Type, args: readonly Argument[]): Type | undefined {
  if (callee.kind !== "class" || args.length === 0 || args.some(({ name }) => name === undefined))
    return undefined;
  const result = construct(ev, callee, args);
  return result.kind === "instance"
    ? { ...result, entries: new Map(args.map(({ name = "", value }) => [name, value])) }
    : result;
}

/** The module that the first argument names, as `importer` would find it. */
export function importByName(ev: Evaluator, args: readonly Argument[], importer: SourceFile): Type {
  const [, dots = "", name = ""] = /^(\.*)(.+)$/.exec(stringValue(force(ev, args[0]?.value)) ?? "") ?? [];
  const module = name === "" ? undefined : resolveModule(ev, importer, dots.length, name.split("."));
  return module ?? union([standardInstance(ev, "types.ModuleType"), UNKNOWN]);
}

/** A function that takes anything, and has been given another's name and docs, has its signature too. */
function wrapping(wrapper: Type, original: Type): Type {
  const takesAnything =
    wrapper.kind === "function" && wrapper.scope.parameters[0]?.parameter.category === "var-positional";
  return takesAnything && original.kind === "function" ? { ...original, wrapper } : wrapper;
}

const handlers: Readonly<Record<string, Handler>> = {
  super: superCall,
  type(site) {
    if (site.args.length === 1) {
      const value = valueAt(site, 0);
      // `list[int]` stands for a class here, and is an alias when it runs.
      if (value.kind === "class" && site.args[0]?.node?.kind === "Subscript") return UNKNOWN;
      return mapUnion(value, (member) =>
        member.kind === "none"
          ? { kind: "alias", target: NONE }
          : classesOf(runtimeInstance(site.ev, member)),
      );
    }
    const bases = site.args[1]?.node;
    const [base] = bases?.kind === "Tuple" ? bases.elts : [];
    const made = base && makeClass(site, base, false);
    if (made || !base) return made;
    // With a name that is computed, its base has to stand for it.
    site.ev.lower("likely");
    return force(site.ev, deferred(base, site.context));
  },
  getattr(site) {
    const name = stringAt(site, 1);
    const found = name === undefined ? undefined : attributeOf(site.ev, valueAt(site, 0), name);
    return union([found ?? UNKNOWN, ...(site.args.length > 2 ? [valueAt(site, 2)] : [])]);
  },
  dict: ({ ev, callee, args }) => withKeywords(ev, callee, args),
  zip: transposed,
  list: inSameOrder,
  tuple: inSameOrder,
  "list.copy": copied,
  "dict.copy": copied,
  "types.SimpleNamespace": ({ ev, callee, args }) => withKeywords(ev, callee, args),
  property: (site) =>
    site.args[0] && (site.args[0].name ?? "fget") === "fget"
      ? { kind: "property", getter: valueAt(site, 0), isOnClass: false }
      : undefined,
  staticmethod: withBinding("static"),
  classmethod: withBinding("class"),
  "dict.get": lookUpKey,
  "dict.pop": lookUpKey,
  "typing.Mapping.get": lookUpKey,
  "typing._TypedDict.pop": lookUpKey,
  "typing.cast": ({ ev, args: [type], context }) => type?.node && annotationType(ev, type.node, context),
  "typing.TypeVar": typeVariable("TypeVar"),
  "typing.ParamSpec": typeVariable("ParamSpec"),
  "typing.TypeVarTuple": typeVariable("TypeVarTuple"),
  "typing.TypeAliasType": ({ ev, args: [, value], context }) =>
    value?.node && { kind: "alias", target: annotationType(ev, value.node, context) },
  "typing.NewType": (site) => site.args[1]?.node && makeClass(site, site.args[1].node, false),
  "typing.NamedTuple": (site) => makeClass(site, "typing.NamedTuple"),
  "collections.namedtuple": (site) => makeClass(site, "typing.NamedTuple"),
  "functools.partial": (site) => partial(site, "static"),
  "functools.partialmethod": (site) => partial(site, "instance"),
  "_weakref.proxy": (site) => valueAt(site, 0),
  "functools.update_wrapper": (site) => wrapping(valueAt(site, 0), valueAt(site, 1)),
  "importlib.import_module": ({ ev, args, context }) => importByName(ev, args, context.scope.file),
};

/** The result of a call that needs more than its callee's signature, if this is one. */
export function specialCall(
  ev: Evaluator,
  node: Call,
  context: Context,
  callee: Type,
  args: readonly Argument[],
): Type | undefined {
  const site = { ev, node, context, callee, args };
  if (callee.kind === "special-form")
    return callee.name === "TypedDict" ? makeClass(site, "typing._TypedDict") : undefined;
  const [original] =
    node.func.kind === "Call" && lastName(node.func.func) === "wraps" ? positionalArguments(node.func) : [];
  if (original) return wrapping(valueAt(site, 0), force(ev, deferred(original, context)));
  if (callee.kind !== "class" && callee.kind !== "function") return undefined;
  const name = nameOf(callee) ?? "";
  if (Object.hasOwn(handlers, name)) return handlers[name]?.(site);
  const makesEnum =
    callee.kind === "class" && args.length > 1 && name.startsWith("enum.") && isEnum(ev, callee.cls);
  return makesEnum ? makeClass(site, canonicalName(callee.cls)) : undefined;
}
