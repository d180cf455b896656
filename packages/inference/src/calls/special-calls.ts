import type { Call, Expression } from "@pylair/parser";
import type { Scope } from "../binding/scope.ts";
import { attributeOf } from "../classes/attributes.ts";
import { isEnum } from "../classes/enums.ts";
import { selfOf } from "../classes/hierarchy.ts";
import { isTypedDict, keywordValue, typedDictFields } from "../classes/records.ts";
import { syntheticClass } from "../classes/synthetic.ts";
import { annotationType } from "../evaluation/annotations.ts";
import { type Context, contextIn } from "../evaluation/context.ts";
import { typeOfDefinitions } from "../evaluation/declarations.ts";
import type { Evaluator } from "../evaluation/evaluator.ts";
import { deferred } from "../evaluation/expressions.ts";
import { djangoCall } from "../libraries/django.ts";
import { parsedArguments } from "../libraries/namespaces.ts";
import { resolveModule } from "../modules/imports.ts";
import { runtimeInstance } from "../types/assign.ts";
import { canonicalName, nameOf, standardInstance } from "../types/known.ts";
import { classesOf } from "../types/substitute.ts";
import type { CallableType } from "../types/type.ts";
import {
  type Argument,
  type FunctionType,
  force,
  lazy,
  membersOf,
  NONE,
  type Slot,
  type Type,
  type TypeVariable,
  toInstance,
  UNKNOWN,
} from "../types/type.ts";
import { mapUnion, union } from "../types/union.ts";
import { matchArguments } from "./arguments.ts";
import { call } from "./call.ts";
import { signaturesOf } from "./signatures.ts";

/** Standard calls whose results no signature can express. */

interface Site {
  readonly ev: Evaluator;
  readonly node: Call;
  readonly context: Context;
  readonly callee: Type;
  readonly args: readonly Argument[];
}

/** Gives undefined to leave the call to its signature. */
type Handler = (site: Site) => Type | undefined;

const valueAt = ({ ev, args }: Site, index: number): Type => force(ev, args[index]?.value);

function stringAt(site: Site, index: number): string | undefined {
  const value = valueAt(site, index);
  return value.kind === "instance" && typeof value.literal === "string" ? value.literal : undefined;
}

function makeClass({ node, context }: Site, base: Expression | string, hasFields = true): Type | undefined {
  const cls = syntheticClass(node, context.scope, base, hasFields);
  return cls && { kind: "class", cls, args: [] };
}

const typeVariable =
  (category: TypeVariable["category"]): Handler =>
  ({ node, context: { scope } }) => {
    const [name, ...rest] = node.arguments;
    const written = (nodes: readonly Expression[]): Slot =>
      lazy((ev) => union(nodes.map((each) => annotationType(ev, each, contextIn(scope)))));
    const bounds = [keywordValue(rest, "bound") ?? rest.filter((each) => each.kind !== "Keyword")].flat();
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
    mapUnion(valueAt(site, 0), (each) => (each.kind === "function" ? { ...each, binding } : each));

function superCall(site: Site): Type {
  const { ev, context } = site;
  let method: Scope | undefined = context.scope;
  while (method && method.outer.kind !== "class") method = method.parent;
  const named = site.args.length > 0 ? valueAt(site, 0) : undefined;
  const cls = named?.kind === "class" ? named.cls : method?.enclosingClass?.declaration;
  if (!cls) return UNKNOWN;
  const self =
    site.args.length > 1
      ? valueAt(site, 1)
      : typeOfDefinitions(ev, method?.parameters.slice(0, 1) ?? [], context.frame);
  const receiver = membersOf(self).find((each) => each.kind === "instance" || each.kind === "class");
  return { kind: "super", cls, receiver: receiver ?? selfOf(ev, cls) };
}

/** `partial(f, *args, **kwargs)` is `f` without the parameters that these fill. */
function partial(site: Site, binding: "static" | "instance"): Type | undefined {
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
function lookUpKey(site: Site): Type | undefined {
  const { ev, callee } = site;
  const receiver = callee.kind === "function" ? callee.receiver : undefined;
  if (receiver?.kind !== "instance" || !(receiver.entries || isTypedDict(ev, receiver.cls))) return undefined;
  const key = stringAt(site, 0) ?? "";
  const value = receiver.entries?.get(key) ?? typedDictFields(ev, receiver).get(key)?.type;
  if (!value) return undefined;
  return union([
    force(ev, value),
    ...(site.args.length > 1 ? [valueAt(site, 1)] : nameOf(callee)?.endsWith("get") ? [NONE] : []),
  ]);
}

/** `dict(a=1)` and its like, which remember each keyword's value. */
function withKeywords({ ev, callee, args }: Site): Type | undefined {
  if (args.length === 0 || args.some(({ name }) => name === undefined)) return undefined;
  const result = call(ev, callee, args);
  return result.kind === "instance"
    ? { ...result, entries: new Map(args.map(({ name = "", value }) => [name, value])) }
    : result;
}

function importByName(site: Site): Type {
  const [, dots = "", name = ""] = /^(\.*)(.+)$/.exec(stringAt(site, 0) ?? "") ?? [];
  const module =
    name === "" ? undefined : resolveModule(site.ev, site.context.scope.file, dots.length, name.split("."));
  return module ?? union([standardInstance(site.ev, "types.ModuleType"), UNKNOWN]);
}

const handlers: Readonly<Record<string, Handler>> = {
  super: superCall,
  type(site) {
    if (site.args.length === 1) {
      return mapUnion(valueAt(site, 0), (each) =>
        each.kind === "none" ? { kind: "alias", target: NONE } : classesOf(runtimeInstance(site.ev, each)),
      );
    }
    const bases = site.args[1]?.node;
    const [base] = bases?.kind === "Tuple" ? bases.elts : [];
    return base ? (makeClass(site, base, false) ?? force(site.ev, deferred(base, site.context))) : undefined;
  },
  getattr(site) {
    const name = stringAt(site, 1);
    const found = name === undefined ? undefined : attributeOf(site.ev, valueAt(site, 0), name);
    return union([found ?? UNKNOWN, ...(site.args.length > 2 ? [valueAt(site, 2)] : [])]);
  },
  dict: withKeywords,
  "types.SimpleNamespace": withKeywords,
  "argparse.Namespace": withKeywords,
  "argparse.ArgumentParser.parse_args": ({ ev, context }) => parsedArguments(ev, context.scope.file),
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

  "functools.update_wrapper": (site) => valueAt(site, 0),
  "importlib.import_module": importByName,
  "_pytest.outcomes.importorskip": importByName,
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
  if (callee.kind !== "class" && callee.kind !== "function") return undefined;
  const name = nameOf(callee) ?? "";
  if (Object.hasOwn(handlers, name)) return handlers[name]?.(site);
  if (callee.kind === "class" && args.length > 1 && name.startsWith("enum.") && isEnum(ev, callee.cls))
    return makeClass(site, canonicalName(callee.cls));
  return djangoCall(ev, name, context.scope.file, args);
}
