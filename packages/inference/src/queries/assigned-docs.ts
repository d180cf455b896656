/** Docstrings that code assigns: `f.__doc__ = g.__doc__`, `f.__doc__ += "…"`, `__doc__ = …` in a class, and the same in a decorator. */

import type { Argument, InterpolatedString } from "@pylair/parser";
import { type Expression, pathAt } from "@pylair/parser";
import { assignedValue, type Declaration } from "../binding/declaration.ts";
import { bodyOf, type Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { isNamed, keywordValue, lastName, positionalArguments } from "../binding/syntax.ts";
import { type FoundDocs, writtenDocs } from "../binding/written-docs.ts";
import { attachedTo } from "../classes/attached.ts";
import { sourceOf } from "../classes/stub-source.ts";
import { contextIn } from "../evaluation/context.ts";
import { typeOfDefinitions } from "../evaluation/declarations.ts";
import { evaluate } from "../evaluation/expressions.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { limits } from "../limits.ts";
import { follow } from "../modules/imports.ts";
import { stringValue } from "../types/type.ts";
import { referenceAt } from "./reference-at.ts";

interface Assignment {
  /** What stands before `.__doc__`, or undefined in a class's own body. */
  readonly owner: Expression | undefined;
  readonly value: Expression;
  readonly appends: boolean;
  readonly scope: Scope;
}

const assignmentsByFile = new WeakMap<SourceFile, Map<string, Assignment[]>>();

/** The key of the assignments to a module's own `__doc__`. */
const MODULE = "";

function assignmentAt(file: SourceFile, offset: number): Omit<Assignment, "scope"> | undefined {
  const path = pathAt(file.tree, offset + 1);
  const [site, leaf] = path.slice(-2);
  if (leaf?.kind === "String") {
    const [owner, , value] =
      site?.kind === "Call" && lastName(site) === "setattr" ? positionalArguments(site) : [];
    return value && { owner, value, appends: false };
  }
  const statement = path.findLast((node) => node.kind === "Assign" || node.kind === "AugAssign");
  const targets = statement?.kind === "Assign" ? statement.targets : [statement?.target];
  const target = targets.find((node) => node?.end === offset + "__doc__".length);
  const owner = target?.kind === "Attribute" ? target.value : undefined;
  return statement && target && { owner, value: statement.value, appends: statement.kind === "AugAssign" };
}

/** The assignments that run when what they describe is made, by the last name of what they describe. */
function assignmentsIn(file: SourceFile): Map<string, Assignment[]> {
  const known = assignmentsByFile.get(file);
  if (known) return known;
  const found = new Map<string, Assignment[]>();
  for (const { index } of file.text.matchAll(/\b__doc__(?=\s*\+?=[^=]|["'],)/g)) {
    const written = assignmentAt(file, index);
    if (!written) continue;
    const scope = scopeAt(file, index);
    let { owner } = written;
    // A method's docstring is set through `__func__` once the class has wrapped it.
    if (owner?.kind === "Attribute" && ["__func__", "fget"].includes(owner.attr.id)) owner = owner.value;
    const name = owner ? lastName(owner) : scope.kind === "module" ? MODULE : scope.declaration?.name;
    const isMadeHere =
      owner?.kind === "Name" && scope.bindings.symbols.get(owner.id)?.[0]?.kind === "function";
    if (name === undefined || (scope.kind === "function" && !isMadeHere)) continue;
    const assignment = { ...written, owner, scope };
    found.set(name, [...(found.get(name) ?? []), assignment]);
  }
  assignmentsByFile.set(file, found);
  return found;
}

/** Undefined unless the declaration's own file assigns it, before `offset`, a docstring that can be worked out. */
export function assignedDocs(
  ev: Evaluator,
  declaration: Declaration,
  depth = 0,
  offset = Number.POSITIVE_INFINITY,
): FoundDocs | undefined {
  const last = assignmentsIn(declaration.scope.file)
    .get(declaration.name)
    ?.findLast((assignment) => assignment.value.end <= offset && describes(ev, assignment, declaration));
  if (depth > limits.borrowedDocs) return undefined;
  if (!last) return docsFromDecorator(ev, declaration, depth + 1);
  const added = textOf(ev, last.value, last.scope.file, depth + 1);
  if (!added || !last.appends) return added;
  return joined(docsBefore(ev, declaration, depth + 1, last.value.start), added);
}

/** What a module without a docstring assigns to `__doc__`. */
export function assignedModuleDocs(ev: Evaluator, file: SourceFile): FoundDocs | undefined {
  const first = assignmentsIn(file).get(MODULE)?.[0];
  return first && textOf(ev, first.value, file, 1);
}

/** What one of the project's decorators assigns, from its arguments and from the docstring that is written. */
function docsFromDecorator(ev: Evaluator, declaration: Declaration, depth: number): FoundDocs | undefined {
  const isDecorated =
    (declaration.kind === "function" || declaration.kind === "class") &&
    declaration.definition?.decorators.length;
  if (!isDecorated || declaration.scope.file.isLibrary) return undefined;
  const decorated = typeOfDefinitions(ev, [declaration]);
  const assigned = attachedTo(ev, decorated.kind === "property" ? decorated.getter : decorated).find(
    ({ name }) => name === "__doc__",
  );
  const value = assigned && assignedValue(assigned.declaration);
  if (!value || assigned.declaration.scope.kind !== "function") return undefined;
  const { scope } = assigned.declaration;
  const context = contextIn(scope, assigned.frame?.());
  const read = (node: Expression): FoundDocs | undefined => {
    if (node.kind === "BinOp" && node.op === "+") return joined(read(node.left), read(node.right));
    const filled = filledTemplate(node, read);
    if (filled) return filled;
    if (node.kind === "BoolOp" && node.op === "or") return node.values.map(read).find(Boolean);
    const documented = documentedIn(node);
    const type = evaluate(ev, documented ?? node, context);
    const text = documented ? undefined : stringValue(type);
    if (text !== undefined) return { text, range: declaration.node, file: declaration.scope.file };
    const owner =
      type.kind === "function" ? type.scope.declaration : type.kind === "class" ? type.cls : undefined;
    const [source = owner] = owner ? sourceOf(ev, owner) : [];
    if (!documented || !source || source.kind === "module") return undefined;
    return docsBefore(ev, source, source === declaration ? Number.POSITIVE_INFINITY : depth);
  };
  return read(value);
}

/** The `f` of `f.__doc__`, `inspect.getdoc(f)` or `getattr(f, "__doc__", "")`. */
function documentedIn(node: Expression): Expression | undefined {
  if (node.kind === "Attribute") return node.attr.id === "__doc__" ? node.value : undefined;
  const [subject, name] = node.kind === "Call" ? positionalArguments(node) : [];
  const isRead = lastName(node) === "getattr" && name?.kind === "String" && name.value === "__doc__";
  return isRead || lastName(node) === "getdoc" ? subject : undefined;
}

function describes(ev: Evaluator, { owner, scope }: Assignment, declaration: Declaration): boolean {
  if (!owner) return declaration.kind === "class" && bodyOf(declaration) === scope;
  return meaningOf(ev, owner, scope.file)?.scope === declaration.scope;
}

/** What a name or an attribute stands for, in the source where there is one. */
function meaningOf(ev: Evaluator, node: Expression, file: SourceFile): Declaration | undefined {
  if (node.kind !== "Name" && node.kind !== "Attribute") return undefined;
  const found = follow(ev, referenceAt(ev, file, node.end - 1)?.definitions ?? []);
  const [meant] = [...found.flatMap((definition) => sourceOf(ev, definition)), ...found];
  return meant?.kind === "module" ? undefined : meant;
}

function docsBefore(
  ev: Evaluator,
  declaration: Declaration,
  depth: number,
  offset?: number,
): FoundDocs | undefined {
  const written = writtenDocs(declaration);
  return (
    assignedDocs(ev, declaration, depth, offset) ?? (written && { ...written, file: declaration.scope.file })
  );
}

/** Strings, constants that hold them, other docstrings, and sums of those. */
function textOf(ev: Evaluator, node: Expression, file: SourceFile, depth: number): FoundDocs | undefined {
  if (node.kind === "String") return { text: node.value, range: node, file };
  if (node.kind === "BinOp" && node.op === "+")
    return joined(textOf(ev, node.left, file, depth), textOf(ev, node.right, file, depth));
  const filled = filledTemplate(node, (part) => textOf(ev, part, file, depth));
  if (filled) return filled;
  if (node.kind === "JoinedStr") return formatted(node, file, (part) => textOf(ev, part, file, depth));
  const [indented] =
    node.kind === "Call" && isNamed(node, /^(dedent|cleandoc)$/) ? positionalArguments(node) : [];
  if (indented) return textOf(ev, indented, file, depth);
  // `g.__doc__ or ""` guards against `python -OO`.
  if (node.kind === "BoolOp" && node.op === "or" && node.values[0])
    return textOf(ev, node.values[0], file, depth);
  const documented = documentedIn(node);
  const meant = depth <= limits.borrowedDocs ? meaningOf(ev, documented ?? node, file) : undefined;
  if (!meant) return undefined;
  // The assignment that is being read has not happened yet.
  if (documented) return docsBefore(ev, meant, depth, meant.scope.file === file ? node.start : undefined);
  const value = assignedValue(meant);
  return value && textOf(ev, value, meant.scope.file, depth + 1);
}

function formatted(
  node: InterpolatedString,
  file: SourceFile,
  read: (part: Expression) => FoundDocs | undefined,
): FoundDocs {
  const written = node.fields.reduce(
    (text, field) => text.replace(file.textOf(field), (source) => read(field.value)?.text ?? source),
    file.textOf(node).replace(/^\w+("{3}|'{3}|["'])(.*)\1$/s, "$2"),
  );
  return { text: written.replace(/\\\r?\n/g, "").replaceAll("\\n", "\n"), range: node, file };
}

/** `template % values` and `template.format(…)`. A field whose value cannot be read stays as it is written. */
function filledTemplate(
  node: Expression,
  read: (part: Expression) => FoundDocs | undefined,
): FoundDocs | undefined {
  const fill = (template: Expression, field: RegExp, values: readonly Argument[]): FoundDocs | undefined => {
    const docs = read(template);
    let next = 0;
    const text = docs?.text.replace(field, (written, key = "") => {
      const value = keywordValue(values, key) ?? values[key === "" ? next++ : Number(key)];
      return (value && value.kind !== "Keyword" ? read(value)?.text : undefined) ?? written;
    });
    return docs && { ...docs, text: text ?? "" };
  };
  if (node.kind === "BinOp" && node.op === "%")
    return fill(node.left, /%(?:\((\w+)\))?s/g, node.right.kind === "Tuple" ? node.right.elts : [node.right]);
  return node.kind === "Call" && node.func.kind === "Attribute" && node.func.attr.id === "format"
    ? fill(node.func.value, /\{(\w*)\}/g, node.arguments)
    : undefined;
}

/** Names are looked up, and problems reported, where the longer part is written. */
function joined(first: FoundDocs | undefined, second: FoundDocs | undefined): FoundDocs | undefined {
  if (!first || !second) return undefined;
  return { ...(first.text.length >= second.text.length ? first : second), text: first.text + second.text };
}
