import type { Call, Range } from "@pylair/parser";
import { assignedValue, type Declaration, newVariable, ownerClass } from "../binding/declaration.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { declarationsIn } from "../binding/symbols.ts";
import { isNamed, keywordValue } from "../binding/syntax.ts";
import { call } from "../calls/call.ts";
import { withKeywords } from "../calls/special-calls.ts";
import { construct } from "../classes/constructors.ts";
import { derivesFrom } from "../classes/hierarchy.ts";
import { lookupOrder } from "../classes/members.ts";
import { contextIn, type WrittenCall } from "../evaluation/context.ts";
import { filesNear } from "../evaluation/evidence.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { elementOf } from "../evaluation/iteration.ts";
import { force, lazy } from "../evaluation/slots.ts";
import { standardInstance, tupleOf } from "../evaluation/standard-types.ts";
import { mapUnion } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { ENDS_ARGUMENT, findMethodCalls, nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";
import { nameOf } from "../types/names.ts";
import { membersOf, type Receiver, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import type { Framework, FrameworkCall, GainedMember } from "./framework.ts";

/**
 * A namespace has the attributes that it was given, or that a parser's options make. Options are found by file: a
 * parser has those near its construction as its `contents`, and `parse_args` adds those near itself.
 */
export const argparse: Framework = {
  packages: ["argparse"],
  result,
  members,
  contract(ev, declaration) {
    const cls = declaration.kind === "variable" ? ownerClass(declaration) : undefined;
    return cls && derivesFrom(ev, cls, "argparse.Namespace")
      ? "argparse sets this by the name of an option."
      : undefined;
  },
};

const PARSER = "argparse.ArgumentParser";
const MAKES_PARSER = /Parser$|^add_(subparsers|parser|\w+_group)$/;
/** Where each attribute's option is added. */
const declarations = new WeakMap<Slot, Declaration>();

type Options = readonly (readonly [name: string, value: Slot])[];

function namespaceOf(ev: Evaluator, options: Options): Type {
  const namespace = standardInstance(ev, "argparse.Namespace");
  return namespace.kind === "instance" ? { ...namespace, entries: new Map(options) } : namespace;
}

function result(ev: Evaluator, { callee, args, written }: FrameworkCall): Type | undefined {
  if (nameOf(callee) === "argparse.Namespace") return withKeywords(ev, callee, args);
  if (!written) return undefined;
  if (callee.kind === "class" && derivesFrom(ev, callee.cls, PARSER)) {
    const parents = args.find(({ name }) => name === "parents")?.value;
    const contents = lazy((asker) =>
      namespaceOf(asker, [
        ...(parents ? optionsOf(asker, elementOf(asker, force(asker, parents))) : []),
        ...optionsNear(asker, written),
      ]),
    );
    return mapUnion(construct(ev, callee, args), (made) =>
      made.kind === "instance" ? { ...made, contents } : made,
    );
  }
  const [parses, known] =
    /^argparse\.ArgumentParser\.parse(_known)?(?:_intermixed)?_args$/.exec(nameOf(callee) ?? "") ?? [];
  if (!parses || callee.kind !== "function") return undefined;
  const options = ev.weigh(() => [
    ...optionsOf(ev, callee.receiver ?? UNKNOWN),
    ...optionsNear(ev, written),
  ]).value;
  const namespace = namespaceOf(ev, options);
  return known
    ? tupleOf(ev, [namespace, standardInstance(ev, "list", [standardInstance(ev, "str")])])
    : namespace;
}

/** A namespace that is only declared, as a parameter is, may have the options of any parser of the project. */
function members(ev: Evaluator, receiver: Receiver): GainedMember[] {
  if (receiver.kind !== "instance" || nameOf(receiver) !== "argparse.Namespace") return [];
  const options: Options[number][] = [...(receiver.entries ?? [])];
  let filesLeft: number = limits.searchFiles;
  for (const file of receiver.entries
    ? []
    : filesNear(ev, receiver.cls.scope.file, ["add_argument"], "called")) {
    options.push(...optionsIn(file));
    if (--filesLeft === 0) break;
  }
  return options.map(([name, type]) => ({ name, type, declaration: declarations.get(type) }));
}

/** The options that a parser got where it was made, and in its own class. */
function optionsOf(ev: Evaluator, parser: Type): Options {
  return membersOf(parser).flatMap((type) => {
    if (type.kind !== "instance") return [];
    const known = membersOf(force(ev, type.contents)).flatMap((made) =>
      made.kind === "instance" ? [...(made.entries ?? [])] : [],
    );
    return [
      ...lookupOrder(ev, type.cls).flatMap(({ scope }) => (scope.file.isStub ? [] : optionsIn(scope.file))),
      ...known,
    ];
  });
}

/** The options in the file of a call, and in those of the functions that its scope hands a parser to. */
function optionsNear(ev: Evaluator, { node, context: { scope } }: WrittenCall): Options {
  const { file } = scope;
  const parsers = declarationsIn(scope).flatMap((variable) =>
    isNamed(assignedValue(variable), MAKES_PARSER) ? variable.name : [],
  );
  const receiver =
    node.func.kind === "Attribute" && node.func.value.kind === "Name" ? [node.func.value.id] : [];
  const helpers = [...new Set([...parsers, ...receiver])]
    .flatMap((name) => offsetsOfWord(file.text, name, scope.node, ENDS_ARGUMENT))
    .flatMap((offset) => {
      const site = nodesAtName(file, offset)
        .slice(1, 3)
        .find((holder) => holder.kind === "Call");
      return site && site !== node
        ? membersOf(evaluate(ev, site.func, contextIn(scopeAt(file, offset))))
        : [];
    })
    .flatMap((helper) => (helper.kind === "function" && !helper.scope.file.isStub ? helper.scope.file : []));
  return [...new Set([...helpers, file])].flatMap(optionsIn);
}

const ACTION_TYPES: Readonly<Record<string, string>> = {
  store_true: "bool",
  store_false: "bool",
  count: "int",
};

function optionsIn(file: SourceFile): Options {
  const option = (name: string, node: Range, site: Call, type: (ev: Evaluator) => Type): Options[number] => {
    const value = lazy(type);
    declarations.set(value, newVariable({ name, node, scope: scopeAt(file, site.open), statement: site }));
    return [name, value];
  };
  const defaults = [...findMethodCalls(file, "set_defaults")].flatMap((site) =>
    site.arguments.flatMap((argument) =>
      argument.kind === "Keyword" && argument.name
        ? [
            option(argument.name.id, argument.name, site, (ev) =>
              evaluate(ev, argument.value, contextIn(scopeAt(file, site.open))),
            ),
          ]
        : [],
    ),
  );
  const added = [
    ...findMethodCalls(file, "add_argument"),
    ...findMethodCalls(file, "add_subparsers"),
  ].flatMap((site) => {
    const name = destination(site);
    return name ? [option(name, site.arguments[0] ?? site, site, (ev) => valueOfOption(ev, site, file))] : [];
  });
  return [...defaults, ...added];
}

function textOf(site: Call, keyword: string): string | undefined {
  const value = keywordValue(site.arguments, keyword);
  return value?.kind === "String" ? value.value : value?.kind === "Number" ? value.text : undefined;
}

function destination(site: Call): string | undefined {
  const flags = site.arguments.flatMap((argument) => (argument.kind === "String" ? argument.value : []));
  const flag = flags.find((spelling) => spelling.startsWith("--")) ?? flags[0];
  return textOf(site, "dest") ?? flag?.replace(/^-+/, "").replaceAll("-", "_");
}

function valueOfOption(ev: Evaluator, site: Call, file: SourceFile): Type {
  const action = textOf(site, "action") ?? "store";
  if (Object.hasOwn(ACTION_TYPES, action)) return standardInstance(ev, ACTION_TYPES[action] ?? "");
  if (action !== "store" && action !== "append" && action !== "extend") return UNKNOWN;
  const convert = keywordValue(site.arguments, "type");
  const text = standardInstance(ev, "str");
  const value = convert
    ? call(ev, evaluate(ev, convert, contextIn(scopeAt(file, site.open))), [{ value: text }])
    : text;
  const isList = action !== "store" || (textOf(site, "nargs") ?? "?") !== "?";
  return isList ? standardInstance(ev, "list", [value]) : value;
}
