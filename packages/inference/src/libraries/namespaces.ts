import type { Call } from "@pylair/parser";
import { scopeAt } from "../binding/scope-at.ts";
import { call } from "../calls/call.ts";
import { keywordValue } from "../classes/records.ts";
import { contextIn } from "../evaluation/context.ts";
import type { Evaluator } from "../evaluation/evaluator.ts";
import { evaluate } from "../evaluation/expressions.ts";
import type { SourceFile } from "../files/source-file.ts";
import { findMethodCalls } from "../files/text-search.ts";
import { canonicalName, standardInstance } from "../types/known.ts";
import { type InstanceType, lazy, type Slot, type Type, UNKNOWN } from "../types/type.ts";

/** Objects whose attributes are whatever they were given. They hold them as a dict display holds its keys. */

const NAMESPACES = new Set(["types.SimpleNamespace", "argparse.Namespace"]);
const ACTION_TYPES: Readonly<Record<string, string>> = {
  store_true: "bool",
  store_false: "bool",
  count: "int",
};

export function namespaceAttributes({ cls, entries }: InstanceType): ReadonlyMap<string, Slot> | undefined {
  return entries && NAMESPACES.has(canonicalName(cls)) ? entries : undefined;
}

/** What `parse_args()` gives: an attribute for each `add_argument` in the file. */
export function parsedArguments(ev: Evaluator, file: SourceFile): Type {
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
  const flags = site.arguments.flatMap((each) => (each.kind === "String" ? each.value : []));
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
