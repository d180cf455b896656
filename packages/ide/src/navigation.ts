import {
  type Analysis,
  type Declaration,
  type Definition,
  isAccessor,
  membersOf,
  ownDeclarations,
  ownerClass,
  type Reference,
  type SourceFile,
  type Type,
} from "@pylair/inference";
import { fullStart, pathAt } from "@pylair/parser";
import type { Location, Range } from "./data.ts";
import { inSource } from "./declarations.ts";
import { type GuessOptions, guessFor, guessNote } from "./guesses.ts";
import { type Doctest, doctestAt, inDocstring } from "./syntax/doctests.ts";

/** The name of a declaration, or the start of a module. */
export interface NavigationTarget extends Location {
  /** The whole statement, with its decorators and body. */
  readonly extent: Range;
}

export interface Navigation {
  /** The name under the cursor. */
  readonly origin: Range;
  /** Never empty. */
  readonly targets: readonly NavigationTarget[];
  /** Where the targets only fit by their names, a sentence that says so. */
  readonly guess?: string;
}

/** Where the name at `offset` is defined: past all imports, and in the source where a stub describes it. */
export function definition(
  analysis: Analysis,
  file: SourceFile,
  offset: number,
  options: GuessOptions = {},
): Navigation | undefined {
  const doctest = doctestAt(file, offset);
  if (doctest)
    return fromDoctest(definition(analysis, doctest.file, offset + doctest.shift, options), file, doctest);
  const written = analysis.referenceAt(file, offset) ?? analysis.impliedReferenceAt(file, offset);
  const guess = guessFor(analysis, file, written, options);
  const reference = guess ?? written;
  if (!reference) return namedFile(analysis, file, offset);
  const followed = analysis.follow(reference.definitions).flatMap((target) => {
    const provider = target.kind === "parameter" && reference.isDeclaration && analysis.providerOf(target);
    return provider ? [provider] : inSource(analysis, target);
  });
  // An import of something compiled or missing is itself the nearest thing to a definition.
  const found = navigation(reference, followed) ?? navigation(reference, reference.definitions);
  return found && guess ? { ...found, guess: guessNote(analysis, guess, "plaintext") } : found;
}

/** What an example defines itself is past the end of the real text, and is left out. */
function fromDoctest(
  found: Navigation | undefined,
  file: SourceFile,
  doctest: Doctest,
): Navigation | undefined {
  const targets = found?.targets.filter(({ path, start }) => path !== file.path || start < file.text.length);
  return found && targets?.length
    ? { ...found, origin: inDocstring(found.origin, doctest), targets }
    : undefined;
}

function namedFile(analysis: Analysis, file: SourceFile, offset: number): Navigation | undefined {
  const literal = pathAt(file.tree, offset).at(-1);
  const path =
    literal?.kind === "String" || literal?.kind === "JoinedStr"
      ? analysis.fileInString(file, literal)
      : undefined;
  const top = { start: 0, end: 0 };
  return literal && path
    ? { origin: { start: literal.start, end: literal.end }, targets: [{ path, ...top, extent: top }] }
    : undefined;
}

/** Where the name at `offset` is declared. It stops at an import or a stub, and from an import takes one step. */
export function declaration(analysis: Analysis, file: SourceFile, offset: number): Navigation | undefined {
  const reference = analysis.referenceAt(file, offset);
  if (!reference) return undefined;
  const found = reference.definitions.flatMap((target): readonly Definition[] => {
    if (target.kind === "module" || !reference.isDeclaration) return [target];
    return target.kind === "import" ? analysis.importedBy(target) : analysis.stubOf(target);
  });
  return navigation(reference, found) ?? navigation(reference, reference.definitions);
}

/** Where the type of the name at `offset` is defined. */
export function typeDefinition(analysis: Analysis, file: SourceFile, offset: number): Navigation | undefined {
  const reference = analysis.referenceAt(file, offset);
  if (!reference) return undefined;
  const found = definitionsOfType(analysis.force(reference.type));
  return navigation(
    reference,
    found.flatMap((target) => inSource(analysis, target)),
  );
}

/** The classes, functions and modules that a type is made of. */
export function definitionsOfType(type: Type): Definition[] {
  return membersOf(type).flatMap((member): Definition[] => {
    switch (member.kind) {
      case "instance":
      case "class":
        return [member.cls];
      case "module":
        return [member];
      case "function":
        return member.scope.declaration ? [member.scope.declaration] : [];
      case "callable":
        return member.origin ? definitionsOfType(member.origin) : [];
      case "alias":
        return definitionsOfType(member.target);
      default:
        return [];
    }
  });
}

function navigation(reference: Reference, definitions: readonly Definition[]): Navigation | undefined {
  const targets = new Map<string, NavigationTarget>();
  for (const target of principal(definitions).flatMap((candidate) => targetOf(candidate) ?? []))
    targets.set(`${target.start} ${target.path}`, target);
  const { start, end } = reference.node;
  return targets.size > 0 ? { origin: { start, end }, targets: [...targets.values()] } : undefined;
}

/** One declaration for each attribute, since an editor jumps to a single target but only lists several. */
function principal(definitions: readonly Definition[]): Definition[] {
  const byOwner = new Map<object, Definition>();
  const isInitial = (target: Definition): boolean =>
    target.kind !== "module" &&
    (target.scope.kind === "class" || target.scope.declaration?.name === "__init__");
  for (const target of definitions.map(getterOf)) {
    const key = (target.kind === "module" ? undefined : ownerClass(target)) ?? target;
    const earlier = byOwner.get(key);
    if (!earlier || (!isInitial(earlier) && isInitial(target))) byOwner.set(key, target);
  }
  return [...byOwner.values()];
}

/** For a property's setter or deleter, its getter. */
export function getterOf(definition: Definition): Definition {
  if (definition.kind !== "function" || !isAccessor(definition)) return definition;
  const siblings = ownDeclarations(definition.scope, definition.name);
  return siblings.find((sibling) => sibling.kind === "function" && !isAccessor(sibling)) ?? definition;
}

function targetOf(definition: Definition): NavigationTarget | undefined {
  if (definition.kind === "module") {
    const top = { start: 0, end: 0 };
    return definition.path === undefined ? undefined : { path: definition.path, ...top, extent: top };
  }
  const { start, end } = definition.node;
  const whole = extentOf(definition);
  const extent = { start: Math.min(start, whole.start), end: Math.max(end, whole.end) };
  return { path: definition.scope.file.path, start, end, extent };
}

function extentOf(found: Declaration): Range {
  switch (found.kind) {
    case "function":
    case "class": {
      const node = found.definition;
      return node ? { start: fullStart(found.scope.file.text, node), end: node.end } : found.node;
    }
    case "variable":
    case "import":
      return found.statement;
    case "parameter":
      return found.parameter;
    default:
      return found.definition;
  }
}
