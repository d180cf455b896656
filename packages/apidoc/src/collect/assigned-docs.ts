/** Docstrings that code assigns: `f.__doc__ = g.__doc__`, `f.__doc__ += "…"`, and `__doc__ = …` in a class. */

import {
  assignedValue,
  bodyOf,
  type Declaration,
  dottedName,
  type Scope,
  type SourceFile,
  scopeAt,
  writtenDocs,
} from "@pylair/inference";
import { type Expression, pathAt } from "@pylair/parser";
import type { Entity } from "../source/entities.ts";
import type { Names } from "../source/names.ts";
import type { FoundDocs } from "./docstrings.ts";

interface Assignment {
  /** The dotted name before `.__doc__`, or undefined in a class's own body. */
  readonly owner: string | undefined;
  readonly value: Expression;
  readonly appends: boolean;
  readonly scope: Scope;
}

/** Of docstrings that are taken from docstrings. It also ends a circle. */
const MAX_DEPTH = 6;

const assignmentsByFile = new WeakMap<SourceFile, Map<string, Assignment[]>>();

/** The assignments that run on import, by the last name of what they describe. */
function assignmentsIn(file: SourceFile): Map<string, Assignment[]> {
  const known = assignmentsByFile.get(file);
  if (known) return known;
  const found = new Map<string, Assignment[]>();
  for (const { index } of file.text.matchAll(/\b__doc__(?=\s*\+?=[^=])/g)) {
    const statement = pathAt(file.tree, index).findLast(
      ({ kind }) => kind === "Assign" || kind === "AugAssign",
    );
    const scope = scopeAt(file, index);
    if ((statement?.kind !== "Assign" && statement?.kind !== "AugAssign") || scope.kind === "function")
      continue;
    const targets = statement.kind === "Assign" ? statement.targets : [statement.target];
    const target = targets.find(({ end }) => end === index + "__doc__".length);
    // A method's docstring is set through `__func__` once the class has wrapped it.
    const owner =
      target?.kind === "Attribute"
        ? dottedName(target.value)?.replace(/\.(?:__func__|fget)$/, "")
        : undefined;
    const name = target?.kind === "Name" ? scope.declaration?.name : owner?.split(".").at(-1);
    if (!name) continue;
    const assignment = { owner, value: statement.value, appends: statement.kind === "AugAssign", scope };
    found.set(name, [...(found.get(name) ?? []), assignment]);
  }
  assignmentsByFile.set(file, found);
  return found;
}

export class AssignedDocs {
  readonly #names: Names;

  constructor(names: Names) {
    this.#names = names;
  }

  /** Undefined unless the member's own file assigns it a docstring that can be worked out. */
  of({ declaration, subject }: Entity): FoundDocs | undefined {
    return (
      this.#assigned(declaration, 0) ??
      (subject.kind === "function" && subject !== declaration ? this.#assigned(subject, 0) : undefined)
    );
  }

  #assigned(
    declaration: Declaration,
    depth: number,
    before = Number.POSITIVE_INFINITY,
  ): FoundDocs | undefined {
    const { file } = declaration.scope;
    const last = assignmentsIn(file)
      .get(declaration.name)
      ?.findLast((assignment) => assignment.value.start < before && this.#describes(assignment, declaration));
    if (!last || depth > MAX_DEPTH) return undefined;
    const added = this.#evaluate(last.value, last.scope, depth + 1, last.value.start);
    if (!added || !last.appends) return added;
    return joined(this.#docsOf(declaration, depth + 1, last.value.start), added);
  }

  #describes({ owner, scope }: Assignment, declaration: Declaration): boolean {
    if (owner === undefined) return declaration.kind === "class" && bodyOf(declaration) === scope;
    const meant = this.#names.inScope(owner, scope);
    return typeof meant === "object" && meant.kind !== "module" && meant.scope === declaration.scope;
  }

  #docsOf(declaration: Declaration, depth: number, before?: number): FoundDocs | undefined {
    const written = writtenDocs(declaration);
    return (
      this.#assigned(declaration, depth, before) ?? (written && { ...written, file: declaration.scope.file })
    );
  }

  /** Strings, constants that hold them, other docstrings, and sums of those. */
  #evaluate(node: Expression, scope: Scope, depth: number, at: number): FoundDocs | undefined {
    if (node.kind === "String") return { text: node.value, range: node, file: scope.file };
    if (node.kind === "BinOp" && node.op === "+")
      return joined(
        this.#evaluate(node.left, scope, depth, at),
        this.#evaluate(node.right, scope, depth, at),
      );
    // `g.__doc__ or ""` guards against `python -OO`.
    if (node.kind === "BoolOp" && node.op === "or" && node.values[0])
      return this.#evaluate(node.values[0], scope, depth, at);
    const isDocs = node.kind === "Attribute" && node.attr.id === "__doc__";
    const name = dottedName(isDocs ? node.value : node);
    const meant = name && depth <= MAX_DEPTH ? this.#names.definitionInScope(name, scope) : undefined;
    if (!meant || meant.kind === "module") return undefined;
    if (isDocs) return this.#docsOf(meant, depth, meant.scope.file === scope.file ? at : undefined);
    const value = assignedValue(meant);
    return value && this.#evaluate(value, meant.scope, depth + 1, value.start);
  }
}

/** Names are looked up, and problems reported, where the longer part is written. */
function joined(first: FoundDocs | undefined, second: FoundDocs | undefined): FoundDocs | undefined {
  if (!first || !second) return undefined;
  return { ...(first.text.length >= second.text.length ? first : second), text: first.text + second.text };
}
