import { type Analysis, type Definition, isProperty } from "@pylair/inference";
import type { SymbolKind } from "./data.ts";

export const isConstantName = (name: string): boolean => /^_*[A-Z][A-Z\d_]+$/.test(name);

/** What a name stands for in the source, or in its stub where it is compiled. */
export function inSource(analysis: Analysis, definition: Definition): readonly Definition[] {
  const source = analysis.sourceOf(definition);
  return source.length > 0 ? source : [definition];
}

/** What naming conventions say about a name whose declaration is not at hand. */
export function kindByName(name: string): SymbolKind {
  return isConstantName(name) ? "constant" : /^_*[A-Z]/.test(name) ? "class" : "variable";
}

/** The kind of a definition, from its syntax alone. An import is not followed, but judged by its name. */
export function kindOf(definition: Definition): SymbolKind {
  switch (definition.kind) {
    case "module":
    case "class":
    case "type-parameter":
      return definition.kind;
    case "type-alias":
      return "class";
    case "parameter":
      return "variable";
    case "function":
      if (definition.scope.kind !== "class") return "function";
      return isProperty(definition) ? "property" : "method";
    case "variable":
      if (isConstantName(definition.name)) return "constant";
      return definition.receiver || definition.scope.kind === "class" ? "field" : "variable";
    case "import": {
      if (definition.statement.kind === "Import") return "module";
      const kind = kindByName(definition.name);
      return kind === "variable" ? "function" : kind;
    }
  }
}
