import type { Call } from "@pylair/parser";
import { scopeAt } from "../binding/scope-at.ts";
import { keywordValue } from "../binding/syntax.ts";
import { call } from "../calls/call.ts";
import { withKeywords } from "../calls/special-calls.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { lazy } from "../evaluation/slots.ts";
import { standardInstance } from "../evaluation/standard-types.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { findMethodCalls } from "../files/text-search.ts";
import { nameOf } from "../types/names.ts";
import { type Slot, type Type, UNKNOWN } from "../types/type.ts";
import type { Framework } from "./framework.ts";

/** A namespace has the attributes that it was given, or that a parser's options make. */
export const argparse: Framework = {
  packages: ["argparse"],
  result(ev, { callee, args, written }) {
    const name = nameOf(callee);
    if (name === "argparse.Namespace") return withKeywords(ev, callee, args);
    return written && name === "argparse.ArgumentParser.parse_args"
      ? parsedArguments(ev, written.context.scope.file)
      : undefined;
  },
};

const ACTION_TYPES: Readonly<Record<string, string>> = {
  store_true: "bool",
  store_false: "bool",
  count: "int",
};

/** What `parse_args()` gives: an attribute for each `add_argument` in the file. */
function parsedArguments(ev: Evaluator, file: SourceFile): Type {
  const entries = new Map<string, Slot>();
  for (const site of findMethodCalls(file, "add_argument")) {
    const name = destination(site);
    if (name)
      entries.set(
        name,
        lazy((asker) => valueOfOption(asker, site, file)),
      );
  }
  const namespace = standardInstance(ev, "argparse.Namespace");
  return namespace.kind === "instance" ? { ...namespace, entries } : namespace;
}

function textOf(site: Call, keyword: string): string | undefined {
  const value = keywordValue(site.arguments, keyword);
  return value?.kind === "String" ? value.value : value?.kind === "Number" ? value.text : undefined;
}

function destination(site: Call): string | undefined {
  const flags = site.arguments.flatMap((argument) => (argument.kind === "String" ? argument.value : []));
  const flag = flags.find((each) => each.startsWith("--")) ?? flags[0];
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
