import {
  type Analysis,
  type Definition,
  hasDecorator,
  isProperty,
  ownDeclarations,
  ownerClass,
  ownerOf,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { type Expression, walk } from "@pylair/parser";
import { stdlibStubs } from "@pylair/typeshed";
import type { Progress, Range } from "./data.ts";
import { isConstantName } from "./declarations.ts";

/** LSP's standard names. The first six are in the order of jedi-language-server's legend. */
export const SEMANTIC_TOKEN_TYPES = [
  "namespace",
  "class",
  "function",
  "parameter",
  "variable",
  "property",
  "method",
  "enum",
  "enumMember",
  "type",
  "typeParameter",
  "decorator",
] as const;

export const SEMANTIC_TOKEN_MODIFIERS = [
  "declaration",
  "readonly",
  "static",
  "abstract",
  "async",
  "deprecated",
  "defaultLibrary",
] as const;

type TokenType = (typeof SEMANTIC_TOKEN_TYPES)[number];
type TokenModifier = (typeof SEMANTIC_TOKEN_MODIFIERS)[number];

export interface SemanticToken extends Range {
  readonly type: TokenType;
  readonly modifiers: readonly TokenModifier[];
}

type Meaning = Pick<SemanticToken, "type" | "modifiers">;

/** A name, with what the syntax around it says. */
interface WrittenName extends Range {
  /** The type of its token, where nothing needs to be looked up. */
  readonly type?: TokenType | undefined;
  /** For an attribute, what is before the dot. */
  readonly receiver?: Expression | undefined;
  readonly isCalled: boolean;
}

const NAMES_PER_STEP = 25;

/** What each name in the file, or in a range of it, stands for, in order. A name that is not defined gets no token. */
export function* semanticTokens(
  analysis: Analysis,
  file: SourceFile,
  range: Range = file.tree,
): Generator<Progress, SemanticToken[]> {
  const names = namesIn(file, range);
  const tokens: SemanticToken[] = [];
  const known = new Map<Definition, Meaning>();
  for (const [index, name] of names.entries()) {
    if (index % NAMES_PER_STEP === 0) yield { done: index, total: names.length };
    const { start, end, receiver } = name;
    const isWorthALook = !name.type && (!receiver || isCheapToInfer(file, receiver));
    const reference = isWorthALook ? analysis.referenceAt(file, end) : undefined;
    const [definition] = analysis.follow(reference?.node.start === start ? reference.definitions : []);
    if (!reference || !definition) {
      const type = name.type ?? (receiver && (name.isCalled ? "method" : "property"));
      if (type) tokens.push({ start, end, type, modifiers: [] });
      continue;
    }
    const meaning = known.get(definition) ?? {
      type: typeOf(analysis, definition),
      modifiers: modifiersOf(definition),
    };
    known.set(definition, meaning);
    const isDeclaration = reference.isDeclaration && reference.role !== "imported";
    const modifiers = isDeclaration ? ["declaration" as const, ...meaning.modifiers] : meaning.modifiers;
    tokens.push({ start, end, type: meaning.type, modifiers });
  }
  return tokens;
}

function namesIn(file: SourceFile, range: Range): WrittenName[] {
  const names: WrittenName[] = [];
  // Each is keyed by the end of the name that it is about, and filled in before the walk gets there.
  const types = new Map<number, TokenType>();
  const receivers = new Map<number, Expression>();
  const called = new Set<number>();
  walk(file.tree, (node) => {
    const decorators = "decorators" in node ? node.decorators : [];
    if (node.end <= range.start || (decorators[0] ?? node).start >= range.end) return false;
    for (const decorator of decorators)
      types.set(decorator.kind === "Call" ? decorator.func.end : decorator.end, "decorator");
    if (node.kind === "Keyword" && node.name) types.set(node.name.end, "parameter");
    if (node.kind === "Attribute") receivers.set(node.end, node.value);
    if (node.kind === "Call") called.add(node.func.end);
    if ((node.kind === "Name" || node.kind === "Identifier") && node.id !== "" && node.id !== "*") {
      const { start, end } = node;
      names.push({
        start,
        end,
        type: types.get(end),
        receiver: receivers.get(end),
        isCalled: called.has(end),
      });
    }
    return true;
  });
  return names;
}

/**
 * Whether it is `self`, an annotated name, or a dotted name of a module or class. The type of anything else may
 * take a search through the project, only to learn that what is called on it is a method.
 */
function isCheapToInfer(file: SourceFile, receiver: Expression): boolean {
  let root = receiver;
  while (root.kind === "Attribute") root = root.value;
  if (root.kind !== "Name") return false;
  const [first] = ownDeclarations(ownerOf(scopeAt(file, root.start), root.id) ?? file.scope, root.id);
  if (first?.kind === "variable") return root === receiver && first.annotation !== undefined;
  if (first?.kind !== "parameter") return true;
  return root === receiver && (first.parameter.annotation !== undefined || /^(self|cls)$/.test(root.id));
}

function typeOf(analysis: Analysis, definition: Definition): TokenType {
  switch (definition.kind) {
    case "module":
      return "namespace";
    case "class":
      return analysis.isEnum(definition) ? "enum" : "class";
    case "function":
      return definition.scope.kind !== "class" ? "function" : isProperty(definition) ? "property" : "method";
    case "parameter":
      return "parameter";
    case "type-alias":
      return "type";
    case "type-parameter":
      return "typeParameter";
    default: {
      const owner = ownerClass(definition);
      const isInBody = definition.scope.kind === "class" && !definition.name.startsWith("_");
      if (owner) return isInBody && analysis.isEnum(owner) ? "enumMember" : "property";
      // Only a name that is spelt like a type is worth inferring.
      if (definition.scope.kind !== "module" || !/^_*[A-Z]/.test(definition.name)) return "variable";
      const { kind } = analysis.typeOfDefinitions([definition]);
      if (kind === "type-variable") return "typeParameter";
      return kind === "class" ? "class" : kind === "alias" || kind === "special-form" ? "type" : "variable";
    }
  }
}

function modifiersOf(definition: Definition): TokenModifier[] {
  const path = definition.kind === "module" ? definition.path : definition.scope.file.path;
  const node =
    definition.kind === "function" || definition.kind === "class" ? definition.definition : undefined;
  const isMarked = (name: string): boolean => node !== undefined && hasDecorator(node, name);
  const holds: Record<TokenModifier, boolean> = {
    declaration: false,
    readonly: definition.kind === "variable" && isConstantName(definition.name),
    static: isMarked("staticmethod") || isMarked("classmethod"),
    abstract: isMarked("abstractmethod"),
    async: node?.kind === "FunctionDef" && node.isAsync,
    // One deprecated overload says nothing about the others.
    deprecated: isMarked("deprecated") && !isMarked("overload"),
    defaultLibrary: path?.startsWith(stdlibStubs) ?? false,
  };
  return SEMANTIC_TOKEN_MODIFIERS.filter((modifier) => holds[modifier]);
}
