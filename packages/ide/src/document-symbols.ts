import { hasDecorator, isNamed, onOneLine, type SourceFile } from "@pylair/inference";
import {
  type ClassDef,
  type Expression,
  type FunctionDef,
  fullStart,
  type Identifier,
  type Name,
  type Statement,
} from "@pylair/parser";
import type { Range, SymbolKind } from "./data.ts";
import { isConstantName } from "./declarations.ts";
import { forEachStatement } from "./syntax/nodes.ts";
import { shortened } from "./syntax/text.ts";

/** The range runs from the first decorator to the last token of the body. */
export interface DocumentSymbol extends Range {
  readonly name: string;
  readonly kind: SymbolKind;
  /** A function's parameters, a class's bases or a variable's annotation. */
  readonly detail?: string | undefined;
  readonly nameRange: Range;
  readonly children: readonly DocumentSymbol[];
}

type Container = "module" | "class" | "enum" | "function";

const MAX_DETAIL_LENGTH = 80;

/** The outline of a file. Imports and the variables of functions are left out. */
export function documentSymbols(file: SourceFile): DocumentSymbol[] {
  return symbolsIn(file.text, file.tree.body, "module", true);
}

/** Without `isFull`, it gives no details and stays out of functions, whose bodies then need no parsing. */
export function symbolsIn(
  text: string,
  body: readonly Statement[],
  container: Container,
  isFull: boolean,
): DocumentSymbol[] {
  const symbols: DocumentSymbol[] = [];
  const variables = new Set<string>();
  const detailOf = (range: Range | undefined): string | undefined =>
    range && isFull ? shortened(onOneLine(text.slice(range.start, range.end)), MAX_DETAIL_LENGTH) : undefined;
  const add = (
    name: Name | Identifier,
    kind: SymbolKind,
    whole: Range,
    rest: Partial<DocumentSymbol>,
  ): void => {
    const nameRange = { start: name.start, end: name.end };
    if (name.id !== "")
      symbols.push({
        name: name.id,
        kind,
        start: whole.start,
        end: whole.end,
        nameRange,
        children: [],
        ...rest,
      });
  };

  forEachStatement(body, (statement) => {
    if (statement.kind === "FunctionDef" || statement.kind === "ClassDef") {
      const kind = definitionKind(statement, container);
      const inner = kind === "class" || kind === "enum" ? kind : "function";
      const children = isFull || inner !== "function" ? symbolsIn(text, statement.body, inner, isFull) : [];
      if (isFull && statement.kind === "FunctionDef" && kind !== "function")
        children.push(...attributesSetIn(statement, variables));
      const header = detailOf({ start: statement.name.end, end: statement.bodyStart });
      const detail = header?.replace(/\s*:$/, "") || undefined;
      const whole = { start: fullStart(text, statement), end: statement.end };
      add(statement.name, kind, whole, { detail, children: children.sort((a, b) => a.start - b.start) });
    } else if (statement.kind === "TypeAlias") {
      add(statement.name, "class", statement, { detail: detailOf(statement.value) });
    } else if (container !== "function") {
      const detail = detailOf(statement.kind === "AnnAssign" ? statement.annotation : undefined);
      for (const target of targetsOf(statement)) {
        if (target.kind !== "Name" || variables.has(target.id)) continue;
        variables.add(target.id);
        add(target, variableKind(target.id, container), statement, { detail });
      }
    }
  });
  return symbols;
}

/** The attributes that a method is the first to assign. They stand under it, since a child lies inside its parent. */
function attributesSetIn(method: FunctionDef, seen: Set<string>): DocumentSymbol[] {
  const self = hasDecorator(method, "staticmethod") ? undefined : method.parameters[0]?.name.id;
  const symbols: DocumentSymbol[] = [];
  forEachStatement(method.body, (statement) => {
    for (const target of targetsOf(statement)) {
      if (target.kind !== "Attribute" || target.value.kind !== "Name" || target.value.id !== self) continue;
      const { id: name, start, end } = target.attr;
      if (name === "" || seen.has(name)) continue;
      seen.add(name);
      const whole = { start: statement.start, end: statement.end };
      symbols.push({ name, kind: "field", ...whole, nameRange: { start, end }, children: [] });
    }
  });
  return symbols;
}

function targetsOf(statement: Statement): Expression[] {
  const unpack = (node: Expression): Expression[] =>
    "elts" in node ? node.elts.flatMap(unpack) : node.kind === "Starred" ? unpack(node.value) : [node];
  if (statement.kind === "AnnAssign") return [statement.target];
  return statement.kind === "Assign" ? statement.targets.flatMap(unpack) : [];
}

function definitionKind(node: FunctionDef | ClassDef, container: Container): SymbolKind {
  if (node.kind === "ClassDef") {
    const isEnum = node.arguments.some((base) => base.kind !== "Keyword" && isNamed(base, /(Enum|Flag)$/));
    return isEnum ? "enum" : "class";
  }
  if (container === "module" || container === "function") return "function";
  const isProperty = node.decorators.some((decorator) =>
    isNamed(decorator, /property$|^(setter|getter|deleter)$/i),
  );
  return isProperty ? "property" : "method";
}

function variableKind(name: string, container: Container): SymbolKind {
  if (container === "enum" && !name.startsWith("_")) return "enum-member";
  return isConstantName(name) ? "constant" : container === "module" ? "variable" : "field";
}
