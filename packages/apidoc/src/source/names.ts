/** What a name in the source refers to. Imports of other packages are taken at their word, and never opened. */
import {
  allDeclarations,
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  type Definition,
  finalDeclarations,
  type ImportDeclaration,
  importedName,
  ownMember,
  qualifiedName,
  type Scope,
} from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import { pythonDocsUrl } from "../links/python-docs.ts";
import { parentName, shortName, type Target } from "../model.ts";
import { guardAt, isImportFallback } from "./syntax.ts";
import type { Workspace } from "./workspace.ts";

/** A definition, or the dotted name of something in another package. */
export type Meaning = Definition | string;

const isNone = (value: Expression | undefined): boolean =>
  value?.kind === "Constant" && value.value === "None";

/** The declaration that gives a top-level name its value when the module is imported. */
export function declarationOnImport(scope: Scope, name: string): Declaration | undefined {
  const runs = (declaration: Declaration): boolean =>
    declaration.scope === scope && guardAt(scope.file, declaration.node.start) !== "main";
  const final = finalDeclarations(scope, name).filter(runs);
  // Of alternatives, the first is the intended one and the rest are fallbacks, as a `None` before them is.
  const sorted = final.toSorted(
    (a, b) => Number(isImportFallback(a)) - Number(isImportFallback(b)) || a.node.start - b.node.start,
  );
  return (
    sorted.find((declaration) => !isNone(assignedValue(declaration))) ??
    sorted[0] ??
    allDeclarations(scope, name).findLast(runs)
  );
}

export class Names {
  readonly #workspace: Workspace;
  readonly #cache = new WeakMap<Scope, Map<string, Meaning | undefined>>();
  readonly #targets = new Map<Meaning, Target>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** A dotted name as code in `scope` would see it. */
  inScope(dotted: string, scope: Scope): Meaning | undefined {
    const known = this.#cache.get(scope) ?? new Map<string, Meaning | undefined>();
    this.#cache.set(scope, known);
    if (!known.has(dotted)) {
      const [first = "", ...rest] = dotted.split(".");
      known.set(dotted, this.descend(this.#follow(this.#workspace.analysis.lookUp(first, scope)), rest));
    }
    return known.get(dotted);
  }

  /** As `inScope`, but it opens another package to find what the name stands for there. */
  definitionInScope(dotted: string, scope: Scope): Definition | undefined {
    const meaning = this.inScope(dotted, scope);
    if (typeof meaning !== "string") return meaning;
    const { analysis } = this.#workspace;
    const module = meaning.includes(".") ? analysis.module(parentName(meaning)) : undefined;
    const found = module ? analysis.follow(analysis.attributeDefinitions(module, shortName(meaning))) : [];
    return found.flatMap((definition) => analysis.sourceOf(definition))[0] ?? found[0];
  }

  /** A name that begins with a documented package. */
  absolute(dotted: string): Meaning | undefined {
    if (!this.#workspace.owns(dotted)) return undefined;
    const parts = dotted.split(".");
    // A function may hide the submodule that it is named after, so each way to split the name is tried.
    for (let length = 1; length <= parts.length; length++) {
      const module = this.#workspace.module(parts.slice(0, length).join("."));
      const found = module && this.descend(module, parts.slice(length));
      if (found || !module) return found;
    }
    return undefined;
  }

  descend(from: Meaning | undefined, parts: readonly string[]): Meaning | undefined {
    return parts.reduce((meaning, part) => meaning && this.#attribute(meaning, part), from);
  }

  #attribute(of: Meaning, name: string): Meaning | undefined {
    if (typeof of === "string") return `${of}.${name}`;
    if (of.kind === "module") return this.#follow(this.#workspace.analysis.attributeDefinitions(of, name));
    // The attributes of a value, such as `P.args`, are documented with it if at all.
    return of.kind === "class" ? this.member(of, name) : of.kind === "function" ? undefined : of;
  }

  member(cls: ClassDeclaration, name: string): Meaning | undefined {
    for (const owner of this.#workspace.analysis.mro(cls)) {
      const found = ownMember(owner, name);
      if (found) return this.#follow(found.declarations);
    }
    return undefined;
  }

  #follow(definitions: readonly Definition[]): Meaning | undefined {
    const stops = (declaration: ImportDeclaration): boolean => this.#wordOf(declaration) !== undefined;
    const [found] = this.#workspace.analysis.follow(definitions, stops);
    return found?.kind === "import" ? this.#wordOf(found) : found;
  }

  /** The dotted name of an import that is taken at its word. */
  #wordOf(declaration: ImportDeclaration): string | undefined {
    const name = importedName(declaration);
    if (!name.startsWith(".") && !this.#workspace.owns(name)) return name;
    // A compiled module without a stub may hold any name.
    const from = this.#workspace.analysis.module(
      name.replace(/(?<=\w)\.\w+$|\w+$/, ""),
      declaration.scope.file,
    );
    const isCompiled = from !== undefined && from.path === undefined && from.folders.length === 0;
    return isCompiled ? `${from.name}.${shortName(name)}` : undefined;
  }

  targetOf(meaning: Meaning): Target {
    let target = this.#targets.get(meaning);
    if (!target) {
      const isModule = typeof meaning !== "string" && meaning.kind === "module";
      const name = typeof meaning === "string" ? meaning : isModule ? meaning.name : qualifiedName(meaning);
      const url = this.#workspace.owns(name) ? undefined : pythonDocsUrl(name);
      target = { name: name.replace(/^builtins\./, ""), isModule, url };
      this.#targets.set(meaning, target);
    }
    return target;
  }
}
