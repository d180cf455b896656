import { type Analysis, type Definition, isProperty, type SourceFile } from "@pylair/inference";
import { type Identifier, type Name, walk } from "@pylair/parser";
import { stdlibStubs } from "@pylair/typeshed";
import type { Progress, Range } from "./data.ts";
import { isConstantName, ownerClass } from "./declarations.ts";
import { hasDecorator } from "./syntax/nodes.ts";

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

const NAMES_PER_STEP = 25;

/** What each name in the file, or in a range of it, stands for. They come in order, and none for what is unknown. */
export function* semanticTokens(
  analysis: Analysis,
  file: SourceFile,
  range: Range = file.tree,
): Generator<Progress, SemanticToken[]> {
  const names: (Name | Identifier)[] = [];
  const decorators = new Set<number>();
  walk(file.tree, (node) => {
    const start = "decorators" in node ? (node.decorators[0] ?? node).start : node.start;
    if (node.end <= range.start || start >= range.end) return false;
    for (const each of "decorators" in node ? node.decorators : [])
      decorators.add(each.kind === "Call" ? each.func.end : each.end);
    if ((node.kind === "Name" || node.kind === "Identifier") && node.id !== "" && node.id !== "*")
      names.push(node);
    return true;
  });
  const tokens: SemanticToken[] = [];
  const known = new Map<Definition, Pick<SemanticToken, "type" | "modifiers">>();
  for (const [index, { start, end }] of names.entries()) {
    if (index % NAMES_PER_STEP === 0) yield { done: index, total: names.length };
    const reference = analysis.referenceAt(file, end);
    const [definition] = analysis.follow(reference?.definitions ?? []);
    if (!definition || reference?.node.start !== start) continue;
    const meaning = known.get(definition) ?? {
      type: typeOf(analysis, definition),
      modifiers: modifiersOf(definition),
    };
    known.set(definition, meaning);
    const type = decorators.has(end)
      ? "decorator"
      : reference.role === "keyword"
        ? "parameter"
        : meaning.type;
    const isDeclaration = reference.isDeclaration && reference.role !== "imported";
    tokens.push({
      start,
      end,
      type,
      modifiers: isDeclaration ? ["declaration", ...meaning.modifiers] : meaning.modifiers,
    });
  }
  return tokens;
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
