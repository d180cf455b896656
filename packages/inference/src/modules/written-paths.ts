/** The paths that code builds from `__file__` and from literals, read from one file's syntax alone. */

import { dirname, isAbsolute, join, normalize, resolve } from "node:path";
import type { Argument, Call, InterpolatedString } from "@pylair/parser";
import { assignedValue } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { allDeclarations, ownerOf } from "../binding/symbols.ts";
import { dottedName, lastName, positionalArguments } from "../binding/syntax.ts";
import type { SourceFile } from "../files/source-file.ts";
import { insideQuotes } from "../files/text.ts";
import { nodesAtName, offsetsOfWord } from "../files/text-search.ts";
import { limits } from "../limits.ts";

const JOINS = /^(join|joinpath|(Pure)?(Posix)?Path)$/;
const KEEPS = /^(abspath|realpath|normpath|str|fspath|resolve|absolute|as_posix)$/;
const addedPaths = new WeakMap<SourceFile, readonly string[]>();

/** What the variable of a loop holds in one round. */
interface Round {
  readonly variable: string;
  readonly value: Argument;
}

function joined(parts: readonly (string | undefined)[]): string | undefined {
  return parts.reduce(
    (path, part) =>
      path === undefined || part === undefined ? undefined : isAbsolute(part) ? part : join(path, part),
    ".",
  );
}

/** The path that an expression gives. A relative one is relative to where the program is started. */
export function writtenPath(
  node: Argument | undefined,
  scope: Scope,
  depth = 0,
  round?: Round,
): string | undefined {
  const read = (part: Argument | undefined): string | undefined => writtenPath(part, scope, depth + 1, round);
  const above = (path: string | undefined, levels = 1): string | undefined =>
    path === undefined ? undefined : join(path, "../".repeat(Math.min(levels, limits.pathSteps)));
  if (depth > limits.pathSteps) return undefined;
  switch (node?.kind) {
    case "String":
      return node.value;
    case "Name": {
      if (node.id === "__file__") return scope.file.path;
      if (node.id === round?.variable) return writtenPath(round.value, scope, depth + 1);
      const owner = ownerOf(scope, node.id);
      const last =
        owner &&
        allDeclarations(owner, node.id).findLast(
          (found) => found.kind !== "variable" || found.statement.end <= node.start || owner !== scope,
        );
      return last && writtenPath(assignedValue(last), last.scope, depth + 1, round);
    }
    case "Attribute":
      if (node.attr.id === "parent") return above(read(node.value));
      return node.attr.id === "pardir" ? ".." : node.attr.id === "sep" ? "/" : undefined;
    case "Subscript":
      if (scope.file.textOf(node) === "sys.path[0]") return dirname(scope.file.path);
      if (
        node.value.kind === "Call" &&
        lastName(node.value) === "split" &&
        scope.file.textOf(node.slice) === "0"
      )
        return above(read(node.value.arguments[0]));
      return node.value.kind === "Attribute" &&
        node.value.attr.id === "parents" &&
        node.slice.kind === "Number"
        ? above(read(node.value.value), (Number(node.slice.text) || 0) + 1)
        : undefined;
    case "BinOp": {
      const [left, right] = [read(node.left), read(node.right)];
      if (node.op === "/") return joined([left, right]);
      if (node.op === "%" && right !== undefined) return left?.replace("%s", () => right);
      return node.op === "+" && left !== undefined && right !== undefined
        ? normalize(left + right)
        : undefined;
    }
    case "JoinedStr":
      return interpolated(node, scope.file, read);
    case "Call": {
      const name = lastName(node) ?? "";
      if (name === "getcwd" || name === "cwd") return ".";
      const parts = pathOperands(node).map(read);
      if (name === "dirname") return above(parts[0]);
      return JOINS.test(name) ? joined(parts) : KEEPS.test(name) ? parts[0] : undefined;
    }
    default:
      return undefined;
  }
}

/** The text of an f-string up to `end`, if each field before that is a path too. */
export function interpolated(
  node: InterpolatedString,
  { text }: SourceFile,
  read: (field: Argument) => string | undefined,
  end = insideQuotes(text, node).end,
): string | undefined {
  let path = "";
  let next = insideQuotes(text, node).start;
  for (const field of node.fields.filter(({ start }) => start < end)) {
    const part = read(field.value);
    if (part === undefined) return undefined;
    path += text.slice(next, field.start) + part;
    next = field.end;
  }
  return path + text.slice(next, end);
}

/** A call's arguments, after its receiver if it is a method of a path. */
function pathOperands(node: Call): Argument[] {
  const { func } = node;
  const isMethod = func.kind === "Attribute" && /^(joinpath|resolve|absolute|as_posix)$/.test(func.attr.id);
  return [...(isMethod ? [func.value] : []), ...positionalArguments(node)];
}

/** What stands before `part` in a call that joins paths, or on the left of its `/` or `+`. Undefined if it is in neither. */
export function pathBefore(part: Argument, holder: Argument, scope: Scope): string | undefined {
  if (holder.kind === "BinOp") {
    const isJoin = holder.op === "/" || (holder.op === "+" && /^\w*["']\//.test(scope.file.textOf(part)));
    return isJoin && holder.right === part ? writtenPath(holder.left, scope) : undefined;
  }
  const isJoin =
    holder.kind === "Call" &&
    JOINS.test(lastName(holder) ?? "") &&
    !(holder.func.kind === "Attribute" && holder.func.value.kind === "String");
  const operands = isJoin ? pathOperands(holder) : [];
  const index = operands.indexOf(part);
  return index < 0
    ? undefined
    : joined(operands.slice(0, index).map((operand) => writtenPath(operand, scope)));
}

/** Where a path may lead. A program is mostly started in its own folder, or in one above that. */
export function placesOf(path: string, file: SourceFile, roots: readonly string[]): string[] {
  return [...new Set([dirname(file.path), file.sourceRoot, ...roots].map((folder) => resolve(folder, path)))];
}

/** The paths that a file adds to `sys.path`. */
export function pathsAddedBy(file: SourceFile): readonly string[] {
  let paths = addedPaths.get(file);
  if (!paths) {
    const { text } = file;
    const offsets = ["sys.path", "addsitedir", "from sys import"].some((words) => text.includes(words))
      ? [
          ...offsetsOfWord(text, "path", undefined, /\.(insert|append|extend)\(|(\[[\d:]*\])? *\+?=(?!=)/y),
          ...offsetsOfWord(text, "addsitedir"),
        ]
      : [];
    paths = offsets.flatMap((offset) => addedAt(file, offset).flatMap((node) => pathsOf(node, file, offset)));
    addedPaths.set(file, paths);
  }
  return paths;
}

/** The paths that an expression gives: one for each round, if it is in a loop over a display. */
function pathsOf(node: Argument, file: SourceFile, offset: number): string[] {
  const scope = scopeAt(file, offset);
  const loop = nodesAtName(file, offset).find((holder) => holder.kind === "For");
  const rounds = loop?.target.kind === "Name" && "elts" in loop.iter ? loop.iter.elts : [];
  const variable = lastName(loop?.target) ?? "";
  return (rounds.length > 0 ? rounds : [undefined]).flatMap(
    (round) => writtenPath(node, scope, 0, round && { variable, value: round }) ?? [],
  );
}

function addedAt(file: SourceFile, offset: number): Argument[] {
  const listed = (node: Argument | undefined): Argument[] =>
    node?.kind === "BinOp"
      ? [...listed(node.left), ...listed(node.right)]
      : node && "elts" in node
        ? [...node.elts]
        : [];
  const holder = nodesAtName(file, offset).find(
    ({ kind }) => kind === "Call" || kind === "Assign" || kind === "AugAssign",
  );
  if (holder?.kind === "Assign" || holder?.kind === "AugAssign")
    return file.text.startsWith("sys.path", holder.start) ? listed(holder.value) : [];
  const [name, method] =
    (holder?.kind === "Call" && /^(?:sys\.)?path\.(\w+)$|addsitedir$/.exec(dottedName(holder.func) ?? "")) ||
    [];
  if (holder?.kind !== "Call" || !name) return [];
  return method === "extend"
    ? listed(holder.arguments[0])
    : holder.arguments.slice(method === "insert" ? 1 : 0);
}
