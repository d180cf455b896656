/** The values of Python expressions that need no running. */

import { dirname, resolve } from "node:path";
import { dottedName } from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import { headName } from "../source/syntax.ts";

export type Literal =
  string | number | boolean | null | readonly Literal[] | { readonly [key: string]: Literal };

/** Names can be doubled line by line into a value of any size, so this much is all that one may hold. */
const MAX_SIZE = 100_000;

const CONSTANTS = { None: null, True: true, False: false, "...": undefined };

export const entriesIn = (value: Literal | undefined): [string, Literal][] =>
  typeof value === "object" && value !== null && !Array.isArray(value) ? Object.entries(value) : [];

export const textsIn = (value: Literal | undefined): string[] =>
  (Array.isArray(value) ? value : [value]).filter((item) => typeof item === "string");

function all(values: readonly (Literal | undefined)[]): Literal[] | undefined {
  return values.every((value) => value !== undefined) ? [...values] : undefined;
}

function table(
  entries: readonly (readonly [Literal | undefined, Literal | undefined])[],
): Literal | undefined {
  const isWhole = entries.every(([key, value]) => typeof key === "string" && value !== undefined);
  return isWhole ? Object.fromEntries(entries) : undefined;
}

/** Undefined for anything but a literal, `dict(…)`, a sum of lists or strings, or a name in `known`. */
export function literalOf(
  node: Expression,
  known: ReadonlyMap<string, Literal | undefined>,
): Literal | undefined {
  const value = evaluate(node, known);
  return value !== undefined && JSON.stringify(value).length <= MAX_SIZE ? value : undefined;
}

function evaluate(node: Expression, known: ReadonlyMap<string, Literal | undefined>): Literal | undefined {
  const read = (part: Expression | undefined): Literal | undefined => part && evaluate(part, known);
  switch (node.kind) {
    case "String":
      return node.value;
    case "Number":
      return Number(node.text.replaceAll("_", ""));
    case "Constant":
      return CONSTANTS[node.value];
    case "Name":
      return known.get(node.id);
    case "List":
    case "Tuple":
    case "Set":
      return all(node.elts.map(read));
    case "Dict":
      return table(node.items.map(({ key, value }) => [read(key), read(value)]));
    case "Call":
      if (dottedName(node.func) !== "dict") return undefined;
      return table(
        node.arguments.map((argument) =>
          argument.kind === "Keyword" ? [argument.name?.id, read(argument.value)] : [0, 0],
        ),
      );
    case "BinOp": {
      const [left, right] = node.op === "+" ? [read(node.left), read(node.right)] : [];
      if (typeof left === "string" && typeof right === "string") return left + right;
      return Array.isArray(left) && Array.isArray(right) ? [...left, ...right] : undefined;
    }
    default:
      return undefined;
  }
}

/** The path that an expression in `file` builds with `os.path` or `pathlib`. */
export function pathOf(
  node: Expression,
  file: string,
  known: ReadonlyMap<string, string>,
): string | undefined {
  const read = (part: Expression): string | undefined => pathOf(part, file, known);
  const joined = (parts: readonly (string | undefined)[]): string | undefined =>
    parts.every((part) => part !== undefined) ? resolve(dirname(file), ...parts) : undefined;
  switch (node.kind) {
    case "String":
      return node.value.includes("\0") ? undefined : node.value;
    case "Name":
      return node.id === "__file__" ? file : known.get(node.id);
    case "BinOp":
      return node.op === "/" ? joined([read(node.left), read(node.right)]) : undefined;
    case "Attribute":
      if (node.attr.id === "pardir") return "..";
      return node.attr.id === "parent" ? joined([read(node.value), ".."]) : undefined;
    case "Subscript": {
      const { value, slice } = node;
      if (value.kind !== "Attribute" || value.attr.id !== "parents" || slice.kind !== "Number")
        return undefined;
      return joined([read(value.value), "../".repeat(Math.min(Number(slice.text) + 1, 99))]);
    }
    case "Call": {
      const name = headName(node);
      const given = node.arguments.map((argument) =>
        argument.kind === "Keyword" ? undefined : read(argument),
      );
      if (name === "dirname") return joined([...given, ".."]);
      if (/^(?:abspath|realpath|normpath|fspath|join|str|Path|getcwd|cwd)$/.test(name)) return joined(given);
      const isMethod =
        node.func.kind === "Attribute" && /^(?:resolve|absolute|as_posix|joinpath)$/.test(name);
      return isMethod && node.func.kind === "Attribute"
        ? joined([read(node.func.value), ...given])
        : undefined;
    }
    default:
      return undefined;
  }
}
